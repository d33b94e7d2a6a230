//! Sums over rectangles and along pixel edges, where pixels differ in size.

use quadtree_core::Rect;

use super::mesh::{Cell, Mesh};
use super::pixel::Units;
use super::rows::Rows;

/// Gives areas and lengths as weights. The area of a vast block of padding may wrap.
pub(crate) trait Weigh {
    fn area(&self, rect: Rect) -> u64;

    /// The top edges of `count` pixels, from (`x`, `y`) to the right.
    fn across(&self, x: u32, y: u32, count: u32) -> u64;

    /// The left edges of `count` pixels, from (`x`, `y`) down.
    fn down(&self, x: u32, y: u32, count: u32) -> u64;

    #[inline(always)]
    fn outline(&self, rect: Rect) -> u64 {
        let north = self.across(rect.x, rect.y, rect.width);
        let south = self.across(rect.x, rect.bottom(), rect.width);
        let west = self.down(rect.x, rect.y, rect.height);
        let east = self.down(rect.right(), rect.y, rect.height);
        north + south + west + east
    }
}

impl Weigh for Rows {
    #[inline(always)]
    fn area(&self, rect: Rect) -> u64 {
        self.column(rect.y, rect.height)
            .wrapping_mul(rect.width.into())
    }

    #[inline(always)]
    fn across(&self, _: u32, y: u32, count: u32) -> u64 {
        u64::from(count) * self.width(y)
    }

    #[inline(always)]
    fn down(&self, _: u32, y: u32, count: u32) -> u64 {
        self.height(y, count)
    }
}

/// For whatever lies within the cell.
impl Weigh for Cell {
    #[inline(always)]
    fn area(&self, rect: Rect) -> u64 {
        let [x, y] = self.middle(rect);
        whole(f64::from(rect.width) * f64::from(rect.height) * self.area.at(x, y))
    }

    #[inline(always)]
    fn across(&self, x: u32, y: u32, count: u32) -> u64 {
        let [x, y] = self.middle(Rect::new(x, y, count, 0));
        whole(f64::from(count) * self.width.at(x, y))
    }

    #[inline(always)]
    fn down(&self, x: u32, y: u32, count: u32) -> u64 {
        let [x, y] = self.middle(Rect::new(x, y, 0, count));
        whole(f64::from(count) * self.height.at(x, y))
    }

    #[inline(always)]
    fn outline(&self, rect: Rect) -> u64 {
        let [x, y] = self.middle(rect);
        let width = f64::from(rect.width) * self.width.at(x, y);
        let height = f64::from(rect.height) * self.height.at(x, y);
        whole(2.0 * (width + height))
    }
}

/// By way of a signed number, for which processors have an instruction.
#[inline(always)]
pub(crate) fn whole(weight: f64) -> u64 {
    (weight as i64).cast_unsigned()
}

impl Weigh for Mesh {
    #[inline(always)]
    fn area(&self, rect: Rect) -> u64 {
        self.sum(rect, Cell::area)
    }

    #[inline(always)]
    fn across(&self, x: u32, y: u32, count: u32) -> u64 {
        let line = Rect::new(x, y, count, 0);
        self.sum(line, |cell, piece| cell.across(piece.x, y, piece.width))
    }

    #[inline(always)]
    fn down(&self, x: u32, y: u32, count: u32) -> u64 {
        let line = Rect::new(x, y, 0, count);
        self.sum(line, |cell, piece| cell.down(x, piece.y, piece.height))
    }
}

/// The weights of a map whose pixels differ.
#[derive(Debug)]
pub(crate) enum Weights {
    Rows(Rows),
    Mesh(Mesh),
}

impl Weights {
    pub(super) fn units(&self) -> Units {
        match self {
            Self::Rows(rows) => rows.units,
            Self::Mesh(mesh) => mesh.units,
        }
    }
}

impl Weigh for Weights {
    #[inline(always)]
    fn area(&self, rect: Rect) -> u64 {
        match self {
            Self::Rows(rows) => rows.area(rect),
            Self::Mesh(mesh) => mesh.area(rect),
        }
    }

    fn across(&self, x: u32, y: u32, count: u32) -> u64 {
        match self {
            Self::Rows(rows) => rows.across(x, y, count),
            Self::Mesh(mesh) => mesh.across(x, y, count),
        }
    }

    fn down(&self, x: u32, y: u32, count: u32) -> u64 {
        match self {
            Self::Rows(rows) => rows.down(x, y, count),
            Self::Mesh(mesh) => mesh.down(x, y, count),
        }
    }
}
