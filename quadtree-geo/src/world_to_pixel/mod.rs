//! From the coordinates of any system to the pixels of one map.
//!
//! ```text
//! a layer's coordinates -> longitude and latitude, cut to a region -> the map's -> pixels
//! ```

pub(crate) mod rings;
mod sides;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use quadtree_core::Extent;
use quadtree_ops::{Shape, Vertex};

use self::rings::{Region, Ring};
use self::sides::Bender;
use crate::crs::Crs;
use crate::georef::{Georef, spread_over};
use crate::projector::{LonLat, Projector, Uncomputable, nearest_turn};
use crate::transform::{Position, Transform};
use crate::transformer::{Transformer, distance};

/// A polygon is cut off no nearer to the map than this many radians.
const MARGIN: f64 = 10.0 * PI / 180.0;

/// Some projections cannot show a pole, or tell the two sides of their cut apart, but come this
/// near.
const HAIR: f64 = 1e-9;

/// Moved vertices are rounded to this part of a pixel, so that sides that met at 180° still do.
const GRAIN: f64 = 1.0 / (1 << 20) as f64;

/// A vertex at a pole is put this part of a pixel beyond it.
const PAST_A_POLE: f64 = 1e-3;

/// Sides follow pixels no smaller than this many radians, about a centimetre.
const FINEST_PIXEL: f64 = 1.5e-9;

/// Puts points and polygons on a map. A side is straight in its polygon's own system.
///
/// ```
/// use quadtree_core::Extent;
/// use quadtree_geo::{Crs, Georef, Placer, Position, Transform};
///
/// let transform = Transform::north_up(Position { x: 499_000.0, y: 1000.0 }, 10.0, 10.0);
/// let map = Georef { transform, crs: Some(Crs::epsg(32633)) };
/// let placer = Placer::new(Some(&Crs::epsg(4326)), &map, Extent::new(200, 200))?;
/// let at = placer.point(Position { x: 15.0, y: 0.0 }).unwrap();
/// assert_eq!(at.map(f64::round), [100.0, 100.0]);
/// # Ok::<(), quadtree_geo::Uncomputable>(())
/// ```
#[derive(Debug)]
pub struct Placer {
    grid: Transform,
    /// The map, in its own coordinates.
    bounds: Region,
    /// The length of a turn, if what is placed is in longitude and latitude.
    turn: Option<f64>,
    /// The latitude of the north pole, if the map is in longitude and latitude.
    pole: Option<f64>,
    /// Nothing if the coordinates are the map's own.
    way: Option<Way>,
}

/// From another system into the map's.
#[derive(Debug)]
struct Way {
    transformer: Transformer,
    /// Radians of longitude and latitude round the map. Far from it a projection may fail or fold
    /// back over it, so polygons are cut to this first.
    region: Region,
    /// The radians of the Earth in the map's smallest pixel.
    pixel: f64,
}

impl Placer {
    /// With no system on either side, coordinates are taken to be the map's own.
    ///
    /// # Errors
    /// Fails if the systems differ, and either cannot be computed.
    pub fn new(from: Option<&Crs>, map: &Georef, extent: Extent) -> Result<Self, Uncomputable> {
        let grid = map.transform;
        let way = match from.zip(map.crs.as_ref()) {
            Some((from, to)) if !from.is_same_as(to) => Some(Way::new(from.to(to)?, &grid, extent)),
            _ => None,
        };
        let places = Vec::from_iter(spread_over(extent).map(|at| grid.to_ground(at)));
        let own = map.crs.as_ref().map(|crs| from.unwrap_or(crs));
        Ok(Self {
            grid,
            bounds: Region::round(&places, map.crs.as_ref().and_then(Crs::turn)),
            turn: own.filter(|crs| crs.is_geographic()).and_then(Crs::turn),
            pole: map
                .crs
                .as_ref()
                .filter(|crs| crs.is_geographic())
                .and_then(Crs::turn)
                .map(|turn| turn / 4.0),
            way,
        })
    }

    /// Whether the datums differ by a shift that is not known, so that none is applied.
    pub fn lacks_datum_shift(&self) -> bool {
        self.way
            .as_ref()
            .is_some_and(|way| way.transformer.lacks_datum_shift())
    }

    /// Where a point lies in pixels, unless it is off the Earth or too far off the map to say.
    pub fn point(&self, at: Position) -> Option<Vertex> {
        let at = match &self.way {
            Some(way) => way.project(way.region.admit(way.on_globe(at)?)?)?,
            None => at,
        };
        let Position { x, y } = self.grid.to_pixel(self.bounds.beside(at));
        Some([x, y])
    }

    /// The shape of some polygons, each a shell and then its holes.
    ///
    /// A ring may cross 180° or go round a pole. There is no shape if a vertex is off the Earth,
    /// or is near the map and yet cannot be shown on it.
    pub fn shape(&self, polygons: impl IntoIterator<Item = Vec<Vec<Position>>>) -> Option<Shape> {
        let mut placed = Vec::new();
        for mut rings in polygons {
            if let Some(turn) = self.turn {
                rings = rings::unwrapped(rings, turn);
            }
            let pieces = match &self.way {
                Some(way) => way.pieces(&rings, &self.bounds)?,
                None => vec![rings],
            };
            placed.extend(
                pieces
                    .into_iter()
                    .flat_map(|piece| self.bounds.copies(piece)),
            );
        }
        let in_pixels = |ring: Ring| ring.into_iter().map(|at| self.vertex(at)).collect();
        let polygons = placed
            .into_iter()
            .map(|rings| rings.into_iter().map(in_pixels).collect());
        Some(Shape::polygons(polygons))
    }

    fn vertex(&self, at: Position) -> Vertex {
        // A row of centres may lie on a pole. What reaches the pole must hold them all.
        let beyond = |pole: &f64| at.y.abs() >= pole * (1.0 - 1e-7);
        let y = self.pole.filter(beyond).map_or(at.y, |_| {
            at.y + (PAST_A_POLE * self.grid.row.y).copysign(at.y)
        });
        let Position { x, y } = self.grid.to_pixel(Position { y, ..at });
        match self.way {
            Some(_) => [x, y].map(|at| (at / GRAIN).round() * GRAIN),
            None => [x, y],
        }
    }
}

impl Way {
    fn new(transformer: Transformer, grid: &Transform, extent: Extent) -> Self {
        let map = transformer.target();
        let flat = crate::transform::length(grid.column).min(crate::transform::length(grid.row))
            * map.radians_per_unit();
        let diagonal = |at: Position| {
            let [here, next] = [grid, &grid.moved_by(1.0, 1.0)].map(|grid| grid.to_ground(at));
            Some(
                distance(map.to_space(here)?, map.to_space(next)?) / map.datum.ellipsoid.semi_major,
            )
        };
        let pixel = spread_over(extent)
            .filter_map(diagonal)
            .fold(flat, f64::min);
        Self {
            region: region_round(map, grid, extent),
            pixel: pixel.max(FINEST_PIXEL),
            transformer,
        }
    }

    /// The parts of a polygon that are near the map, in the map's coordinates.
    fn pieces(&self, rings: &[Ring], bounds: &Region) -> Option<Vec<Vec<Ring>>> {
        let source = self.transformer.source();
        let to_globe = Bender {
            convert: &|at| Some(self.on_datum(source.to_globe_or_rim(at)?)),
            radians: [source.radians_per_unit(), 1.0],
            pixel: self.pixel,
            turn: (!source.is_geographic()).then_some(TAU),
            view: &self.region,
        };
        let to_map = Bender {
            convert: &|at| self.project(at),
            radians: [1.0, self.transformer.target().radians_per_unit()],
            turn: None,
            view: bounds,
            ..to_globe
        };
        let on_globe = |ring: &Ring| {
            let Region { least, most, .. } = Region::round(ring, None);
            let middle = self.on_globe(rings::between(least, most, 0.5));
            Some(rings::closed(
                to_globe.bend(ring)?,
                middle.unwrap_or_default().y,
                TAU,
            ))
        };
        let rings = rings.iter().map(on_globe).collect::<Option<_>>()?;
        let on_map = |piece: Vec<Ring>| piece.iter().map(|ring| to_map.bend(ring)).collect();
        self.region.pieces(rings).into_iter().map(on_map).collect()
    }

    /// Radians of longitude and latitude on the map's datum.
    fn on_globe(&self, at: Position) -> Option<Position> {
        Some(self.on_datum(self.transformer.source().to_globe(at)?))
    }

    fn on_datum(&self, place: LonLat) -> Position {
        let place = self.transformer.on_second_datum(place);
        Position {
            x: place.longitude,
            y: place.latitude,
        }
    }

    fn project(&self, at: Position) -> Option<Position> {
        let map = self.transformer.target();
        let short_of_pole = |hair: f64| {
            map.to_map(LonLat {
                longitude: at.x,
                latitude: at.y.clamp(hair - FRAC_PI_2, FRAC_PI_2 - hair),
            })
        };
        short_of_pole(0.0).or_else(|| short_of_pole(HAIR))
    }
}

/// The longitudes and latitudes of a map, with a wide margin, but not across its projection's cut.
fn region_round(projector: &Projector, grid: &Transform, extent: Extent) -> Region {
    let places = spread_over(extent).map(|at| projector.to_globe(grid.to_ground(at)));
    let places = Vec::from_iter(places.map(|place| place.map(|at| [at.longitude, at.latitude])));
    let middle = match places[places.len() / 2] {
        Some([longitude, _]) if projector.is_geographic() => longitude,
        _ => projector.central_meridian(),
    };
    let half = if projector.has_cut() { PI - HAIR } else { PI };
    let mut least = Position {
        x: middle - half,
        y: -FRAC_PI_2 - HAIR,
    };
    let mut most = Position {
        x: middle + half,
        y: FRAC_PI_2 + HAIR,
    };

    // A map whose corners are off the Earth may show any of it. One in degrees folds nothing back.
    let near_middle = |[x, y]: [f64; 2]| Position {
        x: nearest_turn(x, middle, TAU),
        y,
    };
    let places: Option<Vec<_>> = places.into_iter().map(|at| at.map(near_middle)).collect();
    if let Some(places) = places.filter(|_| !projector.is_geographic()) {
        let own = Region::round(&places, None);
        let [across, up] =
            [own.most.x - own.least.x, own.most.y - own.least.y].map(|span| MARGIN.max(span / 4.0));
        least.x = least.x.max(own.least.x - across);
        least.y = least.y.max(own.least.y - up);
        most.x = most.x.min(own.most.x + across);
        most.y = most.y.min(own.most.y + up);
    }
    Region {
        least,
        most,
        turn: Some(TAU),
    }
}
