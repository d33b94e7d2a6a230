use quadtree_io::{Crs, Position, Transform};
use quadtree_spatial::Rect;

/// Where a layer lies. "Ground" is its own coordinates, which for a plain image are its pixels.
#[derive(Clone)]
pub(crate) struct Space {
    /// From its grid, with y down, to the ground.
    pub(crate) grid: Transform,
    pub(crate) crs: Option<Crs>,
    /// On the ground.
    pub(crate) bounds: Rect,
    pub(crate) is_raster: bool,
}

impl Space {
    pub(crate) fn of_vectors(crs: Option<Crs>, bounds: Rect) -> Self {
        Self {
            grid: Transform::north_up(Position::default(), 1.0, 1.0),
            crs,
            bounds,
            is_raster: false,
        }
    }

    /// Whether `other` can be drawn here: it is in the same system and the same area, and its pixels stay square.
    pub(crate) fn admits(&self, other: &Self) -> bool {
        let same_system = match self.crs.as_ref().zip(other.crs.as_ref()) {
            Some((own, other)) => {
                own == other
                    || own.is_same_as(other)
                    || (own.is_geographic() && other.is_geographic())
            }
            None => true,
        };
        let (a, b) = (self.bounds, other.bounds);
        let overlap = a.min().x <= b.max().x
            && b.min().x <= a.max().x
            && a.min().y <= b.max().y
            && b.min().y <= a.max().y;
        same_system
            && overlap
            && (!other.is_raster || Placement::of(&other.grid, &self.grid).is_some())
    }
}

/// One grid as a shifted and scaled copy of another.
pub(crate) struct Placement {
    pub(crate) origin: Position,
    pub(crate) scale: f64,
}

impl Placement {
    pub(crate) fn of(grid: &Transform, within: &Transform) -> Option<Self> {
        const FAR: f64 = 1024.0;
        let seen = |x, y| within.to_pixel(grid.to_ground(Position { x, y }));
        let (origin, right, down) = (seen(0.0, 0.0), seen(FAR, 0.0), seen(0.0, FAR));
        let scale = (right.x - origin.x) / FAR;
        let errors = [
            right.y - origin.y,
            down.x - origin.x,
            down.y - origin.y - scale * FAR,
        ];
        match grid == within {
            true => Some(Self {
                origin: Position::default(),
                scale: 1.0,
            }),
            false => (scale > 0.0 && errors.iter().all(|error| error.abs() < 0.01 * scale))
                .then_some(Self { origin, scale }),
        }
    }
}
