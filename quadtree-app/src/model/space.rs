//! Where layers lie, and whether they can be drawn together.
//!
//! The *ground* is a layer's own coordinates, which for a plain image are its pixels. A *grid*
//! counts columns to the right and rows down, and is given as its transform to the ground.

use quadtree_io::{Crs, Position, Transform};
use quadtree_spatial::{Coord, Rect};

/// Where a layer lies.
#[derive(Clone)]
pub(crate) struct Space {
    pub(crate) grid: Transform,
    pub(crate) crs: Option<Crs>,
    /// On the ground.
    pub(crate) bounds: Rect,
    pub(crate) is_raster: bool,
}

impl Space {
    pub(super) fn of_vectors(crs: Option<Crs>, bounds: Rect) -> Self {
        Self {
            grid: Transform::north_up(Position::default(), 1.0, 1.0),
            crs,
            bounds,
            is_raster: false,
        }
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.crs.as_ref().is_some_and(Crs::is_geographic)
    }

    /// Whether `other` can be drawn here: it is in the same system and the same area, and its
    /// pixels stay square.
    pub(crate) fn admits(&self, other: &Self) -> bool {
        self.shares_system(other)
            && self.overlaps(other.bounds)
            && (!other.is_raster || Placement::of(&other.grid, &self.grid).is_some())
    }

    fn shares_system(&self, other: &Self) -> bool {
        let (Some(own), Some(other)) = (&self.crs, &other.crs) else {
            return true;
        };
        own == other || own.is_same_as(other) || (own.is_geographic() && other.is_geographic())
    }

    pub(super) fn overlaps(&self, area: Rect) -> bool {
        let own = self.bounds;
        own.min().x <= area.max().x
            && area.min().x <= own.max().x
            && own.min().y <= area.max().y
            && area.min().y <= own.max().y
    }
}

/// One grid as a shifted and scaled copy of another.
pub(super) struct Placement {
    pub(super) origin: Position,
    pub(super) scale: f64,
}

impl Placement {
    /// Where `grid` lies `within` another, unless it is turned or stretched against that.
    pub(super) fn of(grid: &Transform, within: &Transform) -> Option<Self> {
        /// The grids are compared this many pixels along each axis.
        const FAR: f64 = 1024.0;
        /// There they must agree to this share of a pixel.
        const TOLERANCE: f64 = 0.01;

        if grid == within {
            return Some(Self {
                origin: Position::default(),
                scale: 1.0,
            });
        }
        let seen = |x, y| within.to_pixel(grid.to_ground(Position { x, y }));
        let origin = seen(0.0, 0.0);
        let right = seen(FAR, 0.0);
        let down = seen(0.0, FAR);
        let scale = (right.x - origin.x) / FAR;
        let errors = [
            right.y - origin.y,
            down.x - origin.x,
            down.y - origin.y - scale * FAR,
        ];
        let is_copy = scale > 0.0 && errors.iter().all(|error| error.abs() < TOLERANCE * scale);
        is_copy.then_some(Self { origin, scale })
    }
}

pub(crate) fn coord(Position { x, y }: Position) -> Coord {
    Coord { x, y }
}

pub(crate) fn position(Coord { x, y }: Coord) -> Position {
    Position { x, y }
}

/// The smallest rectangle round some points, if there are any.
pub(crate) fn bounds(points: impl IntoIterator<Item = Coord>) -> Option<Rect> {
    let mut points = points.into_iter();
    let mut min = points.next()?;
    let mut max = min;
    for point in points {
        min.x = min.x.min(point.x);
        min.y = min.y.min(point.y);
        max.x = max.x.max(point.x);
        max.y = max.y.max(point.y);
    }
    Some(Rect::new(min, max))
}

/// The area that a layer with these points claims. A lone point gets some room.
pub(crate) fn extent_of(points: impl IntoIterator<Item = Coord>) -> Rect {
    let Some(all) = bounds(points) else {
        return Rect::new((0.0, 0.0), (100.0, 100.0));
    };
    if all.width().max(all.height()) > 0.0 {
        return all;
    }
    let margin = Coord { x: 1.0, y: 1.0 };
    Rect::new(all.min() - margin, all.max() + margin)
}
