//! Between one system's coordinates and longitude and latitude, by `proj4rs`.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use crate::definition::datum::Datum;
use crate::definition::ellipsoid::Ellipsoid;
use crate::definition::method::Method;
use crate::definition::projection::{Axes, Projection, Role};
use crate::definition::system::{Kind, System};
use crate::transform::Position;
use crate::world_maps::WorldMap;

/// A position this far past a world map's rim, as a share of its half width, has only been rounded.
const RIM_SLACK: f64 = 1e-5;
const ALMOST_HALF_A_TURN: f64 = PI - 1e-12;
const ALMOST_A_POLE: f64 = FRAC_PI_2 - 1e-8;

/// Why points cannot be moved in or out of a system.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Uncomputable {
    /// Its definition is missing, or cannot be read.
    #[error("its definition is not known")]
    Definition,
    /// It is a grid of its own, or does not say what shape the Earth has.
    #[error("nothing ties it to the Earth")]
    NoDatum,
    /// It does not say what its coordinates count.
    #[error("its unit is not known")]
    Unit,
    /// The points that were tried lie outside what its projection can show.
    #[error("the map's coordinates lie off the Earth")]
    OffTheEarth,
    /// It has this projection, which is not supported.
    #[error("the projection {0} cannot be computed")]
    Projection(String),
}

/// Longitude from Greenwich and latitude, in radians, on some datum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LonLat {
    pub(crate) longitude: f64,
    pub(crate) latitude: f64,
}

#[derive(Debug)]
pub(crate) struct Projector {
    pub(crate) datum: Datum,
    /// In radians.
    prime_meridian: f64,
    /// In radians from Greenwich.
    central_meridian: f64,
    unit: f64,
    /// Nothing for longitude and latitude.
    plane: Option<Box<Plane>>,
}

#[derive(Debug)]
struct Plane {
    method: &'static Method,
    formulas: Formulas,
    axes: Axes,
}

#[derive(Debug)]
enum Formulas {
    /// The projected system of `proj4rs`, and its globe.
    Library(Box<[Proj; 2]>),
    Own {
        map: WorldMap,
        radius: f64,
        central_meridian: f64,
        origin: Position,
    },
}

/// A longitude, moved by whole turns to lie as near as it can to another. A tie leaves it.
pub(crate) fn nearest_turn(longitude: f64, other: f64, turn: f64) -> f64 {
    longitude - turn * ((longitude - other) / turn).round_ties_even()
}

impl Projector {
    pub(crate) fn new(system: &System) -> Result<Self, Uncomputable> {
        let unsupported = |projection: &Projection| Uncomputable::Projection(projection.name());
        if let Some(projection) = system.projection().filter(|own| !own.unknown.is_empty()) {
            return Err(unsupported(projection));
        }
        let datum = system.datum.clone().ok_or(Uncomputable::NoDatum)?;
        let plane = match &system.kind {
            Kind::Local => return Err(Uncomputable::NoDatum),
            Kind::Geographic => None,
            Kind::Projected(projection) => {
                let plane = Plane::new(projection, datum.ellipsoid);
                Some(Box::new(plane.ok_or_else(|| unsupported(projection))?))
            }
        };
        let centre = system
            .projection()
            .map_or(0.0, |own| own.get(Role::Longitude));
        Ok(Self {
            datum,
            prime_meridian: system.prime_meridian.to_radians(),
            central_meridian: (system.prime_meridian + centre).to_radians(),
            unit: system.unit.ok_or(Uncomputable::Unit)?,
            plane,
        })
    }

    pub(crate) fn central_meridian(&self) -> f64 {
        self.central_meridian
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.plane.is_none()
    }

    pub(crate) fn has_cut(&self) -> bool {
        self.plane
            .as_ref()
            .is_some_and(|plane| plane.method.has_cut())
    }

    /// About how many radians of the Earth a unit of its coordinates is.
    pub(crate) fn radians_per_unit(&self) -> f64 {
        match self.plane {
            Some(_) => self.unit / self.datum.ellipsoid.semi_major,
            None => self.unit,
        }
    }

    /// How far x goes once round the Earth, if it can go on from there.
    pub(crate) fn turn(&self) -> Option<f64> {
        let Some(plane) = &self.plane else {
            return Some(turn_in(self.unit));
        };
        let x = |east: f64| {
            let longitude = self.central_meridian + east;
            Some(
                self.to_map(LonLat {
                    longitude,
                    latitude: 0.0,
                })?
                .x,
            )
        };
        plane
            .method
            .is_cylindrical()
            .then_some(TAU * (x(1.0)? - x(0.0)?).abs())
    }

    /// Nothing for a position that is off the Earth.
    pub(crate) fn to_globe(&self, at: Position) -> Option<LonLat> {
        match self.along_parallel(at) {
            Some((share, _)) if share.abs() > 1.0 + RIM_SLACK => None,
            _ => self.inverse(at),
        }
    }

    /// A position on the globe, where one beside a world map's rim is taken to lie on that.
    pub(crate) fn to_globe_or_rim(&self, at: Position) -> Option<LonLat> {
        let Some((share, latitude)) = self.along_parallel(at) else {
            return self.inverse(at);
        };
        let longitude = self.central_meridian + share.clamp(-1.0, 1.0) * ALMOST_HALF_A_TURN;
        Some(LonLat {
            longitude,
            latitude,
        })
    }

    /// On a pseudocylindrical map, how far a position is from the middle towards the rim, which is
    /// at 1 and -1, and its latitude. Past the rim, an inverse would wrap it back onto the Earth.
    fn along_parallel(&self, at: Position) -> Option<(f64, f64)> {
        self.plane
            .as_ref()
            .filter(|plane| plane.method.is_pseudocylindrical())?;
        let on_map = |east: f64, latitude| {
            self.to_map(LonLat {
                longitude: self.central_meridian + east,
                latitude,
            })
        };
        let middle = on_map(0.0, 0.0)?.x;
        let latitude = self.inverse(Position { x: middle, y: at.y })?.latitude;
        // A pole may be a point, which has no width to divide by.
        let latitude = latitude.clamp(-ALMOST_A_POLE, ALMOST_A_POLE);
        let half_width = (on_map(1.0, latitude)?.x - middle) * PI;
        Some(((at.x - middle) / half_width, latitude))
    }

    fn inverse(&self, at: Position) -> Option<LonLat> {
        let mut at = at * self.unit;
        if let Some(plane) = &self.plane {
            at = plane.unproject(at)?;
        }
        let is_on_globe = at.x.is_finite() && at.y.abs() <= FRAC_PI_2 + 1e-9;
        is_on_globe.then_some(LonLat {
            longitude: at.x + self.prime_meridian,
            latitude: at.y,
        })
    }

    /// Nothing for a place that the projection cannot show.
    pub(crate) fn to_map(&self, place: LonLat) -> Option<Position> {
        let mut at = Position {
            x: place.longitude - self.prime_meridian,
            y: place.latitude,
        };
        if let Some(plane) = &self.plane {
            at = plane.project(at)?;
        }
        Some(at / self.unit)
    }

    /// Where a position is in space, in metres from the centre of its ellipsoid.
    pub(crate) fn to_space(&self, at: Position) -> Option<[f64; 3]> {
        Some(self.in_space(self.to_globe(at)?))
    }

    pub(crate) fn in_space(&self, place: LonLat) -> [f64; 3] {
        self.datum.ellipsoid.point(place.longitude, place.latitude)
    }
}

/// A full turn in a unit of so many radians, which texts give to too few digits.
pub(crate) fn turn_in(radians: f64) -> f64 {
    (TAU / radians * 1e6).round() / 1e6
}

fn convert(from: &Proj, to: &Proj, at: Position) -> Option<Position> {
    let (x, y) = transform_xy(from, to, at.x, at.y).ok()?;
    (x.is_finite() && y.is_finite()).then_some(Position { x, y })
}

impl Plane {
    fn new(projection: &Projection, shape: Ellipsoid) -> Option<Self> {
        // These take latitudes on the ellipsoid as if they were on a sphere.
        let shape = match projection.id() {
            "webmerc" => Ellipsoid::sphere(shape.semi_major),
            "laea authalic" => shape.authalic(),
            _ => shape,
        };
        let easting = projection.get(Role::Easting);
        let northing = projection.get(Role::Northing);
        // The false origin is along the map's own axes.
        let origin = turned(
            projection.axes,
            Position {
                x: easting,
                y: northing,
            },
        );
        let own = |map| Formulas::Own {
            map,
            radius: shape.semi_major,
            central_meridian: projection.get(Role::Longitude).to_radians(),
            origin,
        };
        let formulas = match projection.id() {
            "moll" => own(WorldMap::Mollweide),
            "igh" => own(WorldMap::Homolosine),
            _ => {
                let (method, shape) = (method_terms(projection)?, shape.terms());
                let terms = format!("{method} +x_0={} +y_0={} {shape}", origin.x, origin.y);
                let projected = Proj::from_proj_string(&terms)
                    .ok()
                    .filter(Proj::has_inverse)?;
                let globe = Proj::from_proj_string(&format!("+proj=longlat {shape}")).ok()?;
                Formulas::Library(Box::new([projected, globe]))
            }
        };
        Some(Self {
            method: projection.method?,
            formulas,
            axes: projection.axes,
        })
    }

    fn project(&self, place: Position) -> Option<Position> {
        let at = match self.formulas {
            Formulas::Library(ref systems) => convert(&systems[1], &systems[0], place)?,
            Formulas::Own {
                map,
                radius,
                central_meridian,
                origin,
            } => {
                let x = nearest_turn(place.x - central_meridian, 0.0, TAU);
                origin + map.project(Position { x, ..place }) * radius
            }
        };
        Some(turned(self.axes, at))
    }

    fn unproject(&self, at: Position) -> Option<Position> {
        let at = turned(self.axes, at);
        match self.formulas {
            Formulas::Library(ref systems) => convert(&systems[0], &systems[1], at),
            Formulas::Own {
                map,
                radius,
                central_meridian,
                origin,
            } => {
                let place = map.unproject((at - origin) / radius)?;
                Some(Position {
                    x: nearest_turn(place.x + central_meridian, 0.0, TAU),
                    ..place
                })
            }
        }
    }
}

/// From a map's axes to east and north, or back.
fn turned(axes: Axes, Position { x, y }: Position) -> Position {
    match axes {
        Axes::EastNorth => Position { x, y },
        Axes::WestSouth => Position { x: -x, y: -y },
        Axes::SouthWest => Position { x: -y, y: -x },
    }
}

fn method_terms(projection: &Projection) -> Option<String> {
    let get = |role| projection.get(role);
    let name = projection.method?.proj_name();
    let longitude = get(Role::Longitude);
    let parallel = get(Role::FirstParallel);
    let scale = get(Role::Scale);
    let origin = format!("+lat_0={} +lon_0={longitude}", get(Role::Latitude));
    let is_swiss = get(Role::Azimuth) == 90.0 && get(Role::GridAngle) == 90.0;
    Some(match projection.id() {
        "omerc" | "omerc natural" if is_swiss => format!("+proj=somerc {origin} +k_0={scale}"),
        "omerc" | "omerc natural" => format!(
            "+proj=omerc +lat_0={} +lonc={longitude} +alpha={} +gamma={} +k_0={scale} {}",
            get(Role::Latitude),
            get(Role::Azimuth),
            get(Role::GridAngle),
            if projection.id() == "omerc" {
                ""
            } else {
                "+no_uoff"
            }
        ),
        id if id != "krovak" && get(Role::Azimuth) != 0.0 => return None,
        "stere polar" => {
            let latitude = projection.polar_latitude();
            let pole = 90_f64.copysign(latitude);
            format!("+proj=stere +lat_0={pole} +lat_ts={latitude} +lon_0={longitude} +k_0={scale}")
        }
        "merc" if parallel != 0.0 => format!("+proj=merc +lon_0={longitude} +lat_ts={parallel}"),
        "merc" | "webmerc" => format!("+proj=merc +lon_0={longitude} +k_0={scale}"),
        "lcc" | "aea" | "eqdc" => {
            let second = get(Role::SecondParallel);
            format!("+proj={name} {origin} +lat_1={parallel} +lat_2={second} +k_0={scale}")
        }
        "eqc" | "cea" => format!("+proj={name} {origin} +lat_ts={parallel}"),
        "geos" | "geos x" => {
            let sweep = if projection.id() == "geos" { "y" } else { "x" };
            format!(
                "+proj=geos +lon_0={longitude} +h={} +sweep={sweep}",
                get(Role::Height)
            )
        }
        _ => format!("+proj={name} {origin} +k_0={scale}"),
    })
}
