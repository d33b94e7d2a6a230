//! Where layers lie, and whether they can be drawn together.
//!
//! The *ground* is a layer's own coordinates, which for a plain image are its pixels. A *grid*
//! counts columns to the right and rows down, and is given as its transform to the ground.

use quadtree_core::Extent;
use quadtree_io::{Crs, Georef, Metadata, Position, Transform};
use quadtree_spatial::{Coord, Rect};

use super::lens::Lens;
pub(crate) use super::lens::bounds;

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
    pub(super) fn of_raster(grid: Transform, crs: Option<Crs>, extent: Extent) -> Self {
        Self {
            grid,
            crs,
            bounds: on_ground(&grid, extent.rect()),
            is_raster: true,
        }
    }

    pub(super) fn of_vectors(crs: Option<Crs>, bounds: Rect) -> Self {
        Self {
            grid: Transform::north_up(Position::default(), 1.0, 1.0),
            crs,
            bounds,
            is_raster: false,
        }
    }

    /// How many times as high as wide a step of its grid is drawn, for true proportions in its middle.
    pub(super) fn stretch(&self) -> f64 {
        Georef {
            transform: self.grid,
            crs: self.crs.clone(),
        }
        .stretch_at(self.bounds.center())
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.crs.as_ref().is_some_and(Crs::is_geographic)
    }

    /// What brings `other` here, if it lies in the same area.
    pub(crate) fn lens_for(&self, other: &Self) -> Option<Lens> {
        let lens = Lens::between(other.crs.as_ref(), self.crs.as_ref())?;
        // A projection may make nonsense of the larger of the two, so both ways are tried.
        let is_near = lens
            .area_back(self.bounds)
            .is_some_and(|area| other.overlaps(area))
            || lens
                .area_forth(other.bounds)
                .is_some_and(|area| self.holds(area.center()));
        is_near.then_some(lens)
    }

    pub(crate) fn admits(&self, other: &Self) -> bool {
        self.lens_for(other).is_some()
    }

    /// Whether each has the middle of the other.
    pub(super) fn coincides_with(&self, other: &Self) -> bool {
        let holds_middle = |own: &Self, other: &Self| {
            let lens = Lens::between(other.crs.as_ref(), own.crs.as_ref());
            let middle = lens.and_then(|lens| lens.forth(other.bounds.center()));
            middle.is_some_and(|middle| own.holds(middle))
        };
        holds_middle(self, other) && holds_middle(other, self)
    }

    /// What to show of a layer that is drawn here: all of this, unless the layer is a small part.
    pub(crate) fn part_for(&self, layer: &Self) -> Rect {
        let lens = self.lens_for(layer).unwrap_or_default();
        let here = lens.area_back(self.bounds).unwrap_or(layer.bounds);
        let is_small = 4.0 * layer.bounds.width() < here.width()
            && 4.0 * layer.bounds.height() < here.height();
        lens.area_forth(layer.bounds)
            .filter(|_| is_small)
            .unwrap_or(self.bounds)
    }

    fn holds(&self, at: Coord) -> bool {
        self.overlaps(Rect::new(at, at))
    }

    pub(super) fn overlaps(&self, area: Rect) -> bool {
        overlap(self.bounds, area)
    }
}

pub(crate) fn overlap(a: Rect, b: Rect) -> bool {
    a.min().x <= b.max().x
        && b.min().x <= a.max().x
        && a.min().y <= b.max().y
        && b.min().y <= a.max().y
}

/// For a map with no place, the ground is its pixels.
pub(crate) fn grid_of(metadata: &Metadata) -> Transform {
    let georef = metadata.georef.as_ref();
    georef.map_or(Transform::IDENTITY, |own| own.transform)
}

/// Where some pixels of a grid lie on the ground.
pub(crate) fn on_ground(grid: &Transform, rect: quadtree_core::Rect) -> Rect {
    let corner = |x: u32, y: u32| {
        grid.to_ground(Position {
            x: x.into(),
            y: y.into(),
        })
    };
    let corners = [rect.y, rect.bottom()].map(|y| [corner(rect.x, y), corner(rect.right(), y)]);
    bounds(corners.into_iter().flatten()).expect("there are four corners")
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
