//! From the coordinates of any system to the pixels of one map.

mod rings;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use quadtree_core::Extent;
use quadtree_ops::{Shape, Vertex};

use self::rings::{Region, Ring};
use crate::crs::Crs;
use crate::georef::{Georef, spread_over};
use crate::projector::{LonLat, Projector, Uncomputable};
use crate::transform::{Position, Transform};
use crate::transformer::Transformer;

/// A polygon is cut off no nearer to the map than this many radians.
const MARGIN: f64 = 10.0 * PI / 180.0;
/// Some projections cannot show a pole, or tell the two sides of their cut apart, but come this
/// near.
const HAIR: f64 = 1e-9;

/// Puts points and polygons on a map, vertex by vertex.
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
    /// Nothing if the coordinates are the map's own.
    transformer: Option<Transformer>,
    surface: Surface,
}

#[derive(Debug)]
enum Surface {
    /// Coordinates go straight to pixels.
    Flat,
    /// The map is in longitude and latitude, of which `turn` go round the Earth.
    Wrapping { middle: f64, turn: f64 },
    /// The map is projected. Far from it the projection may fail or fold back over it, so polygons
    /// are cut to a region round it first.
    Projected(Region),
}

impl Placer {
    /// With no system on either side, coordinates are taken to be the map's own.
    ///
    /// # Errors
    /// If the systems differ, and either cannot be computed.
    pub fn new(from: Option<&Crs>, map: &Georef, extent: Extent) -> Result<Self, Uncomputable> {
        let transformer = match from.zip(map.crs.as_ref()) {
            Some((from, to)) if !from.is_same_as(to) => Some(from.to(to)?),
            _ => None,
        };
        let grid = map.transform;
        let system = map
            .crs
            .as_ref()
            .filter(|crs| crs.is_geographic())
            .and_then(Crs::system);
        let surface = match (system.and_then(|system| system.unit), &transformer) {
            (Some(radians), _) => {
                let [x, y] = [extent.width(), extent.height()].map(|side| f64::from(side) / 2.0);
                let middle = grid.to_ground(Position { x, y }).x;
                Surface::Wrapping {
                    middle,
                    turn: (TAU / radians * 1e6).round() / 1e6,
                }
            }
            (None, Some(transformer)) => {
                Surface::Projected(region_round(transformer.target(), &grid, extent))
            }
            (None, None) => Surface::Flat,
        };
        Ok(Self {
            grid,
            transformer,
            surface,
        })
    }

    /// Whether the datums differ by a shift that is not known, so that none is applied.
    #[must_use]
    pub fn lacks_datum_shift(&self) -> bool {
        self.transformer
            .as_ref()
            .is_some_and(Transformer::lacks_datum_shift)
    }

    /// Where a point lies in pixels, unless it is off the Earth or too far off the map to say.
    #[must_use]
    pub fn point(&self, at: Position) -> Option<Vertex> {
        let mut at = self.halfway(at)?;
        match &self.surface {
            Surface::Flat => {}
            Surface::Wrapping { middle, turn } => at.x -= turn * ((at.x - middle) / turn).round(),
            Surface::Projected(region) => at = self.project(region.admit(at)?)?,
        }
        Some(self.in_pixels(at))
    }

    /// The shape of some polygons, each a shell and then its holes.
    ///
    /// A ring may cross 180° or go round a pole. There is no shape if a vertex is off the Earth, or
    /// is near the map and yet cannot be shown on it.
    pub fn shape(&self, polygons: impl IntoIterator<Item = Vec<Vec<Position>>>) -> Option<Shape> {
        let mut placed = Vec::new();
        for polygon in polygons {
            let rings = each_vertex(polygon, |at| self.halfway(at))?;
            match &self.surface {
                Surface::Flat => placed.push(rings),
                Surface::Wrapping { middle, turn } => {
                    placed.extend(rings::copies(rings, *middle, *turn))
                }
                Surface::Projected(region) => {
                    for piece in region.pieces(rings) {
                        placed.push(each_vertex(piece, |at| self.project(at))?);
                    }
                }
            }
        }
        let in_pixels = |ring: Ring| ring.into_iter().map(|at| self.in_pixels(at)).collect();
        let polygons = placed
            .into_iter()
            .map(|rings| rings.into_iter().map(in_pixels).collect());
        Some(Shape::polygons(polygons))
    }

    /// The map's own coordinates, or on the way to a projection radians of longitude and latitude.
    fn halfway(&self, at: Position) -> Option<Position> {
        match (&self.transformer, &self.surface) {
            (None, _) => Some(at),
            (Some(transformer), Surface::Projected(_)) => {
                let place = transformer.on_second_datum(at)?;
                Some(Position {
                    x: place.longitude,
                    y: place.latitude,
                })
            }
            (Some(transformer), _) => transformer.apply(at),
        }
    }

    fn project(&self, at: Position) -> Option<Position> {
        let latitude = at.y.clamp(HAIR - FRAC_PI_2, FRAC_PI_2 - HAIR);
        self.transformer.as_ref()?.target().to_map(LonLat {
            longitude: at.x,
            latitude,
        })
    }

    fn in_pixels(&self, at: Position) -> Vertex {
        let Position { x, y } = self.grid.to_pixel(at);
        [x, y]
    }
}

fn each_vertex(
    rings: Vec<Ring>,
    convert: impl Fn(Position) -> Option<Position>,
) -> Option<Vec<Ring>> {
    let ring = |ring: Ring| ring.into_iter().map(&convert).collect();
    rings.into_iter().map(ring).collect()
}

/// The longitudes and latitudes of a projected map, with a wide margin.
fn region_round(projector: &Projector, grid: &Transform, extent: Extent) -> Region {
    let middle = projector.central_meridian();
    let mut region = Region::whole(middle, HAIR);
    let places = spread_over(extent).map(|at| projector.to_globe(grid.to_ground(at)));
    // A map whose corners are off the Earth may show any of it.
    let Some(places) = places.collect::<Option<Vec<_>>>() else {
        return region;
    };
    let span = |angles: Vec<f64>| {
        let least = angles.iter().copied().fold(f64::INFINITY, f64::min);
        let most = angles.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let margin = MARGIN.max((most - least) / 4.0);
        [least - margin, most + margin]
    };
    let near_middle =
        |place: &LonLat| place.longitude - TAU * ((place.longitude - middle) / TAU).round();
    let [west, east] = span(places.iter().map(near_middle).collect());
    let [south, north] = span(places.iter().map(|place| place.latitude).collect());
    region.shrink(
        Position { x: west, y: south },
        Position { x: east, y: north },
    );
    region
}
