use quadtree_core::Offset;
use serde::{Deserialize, Serialize};

/// A point or a step, in pixels or in a map's coordinates.
pub type Position = geo_types::Coord;

pub(crate) fn length(step: Position) -> f64 {
    step.x.hypot(step.y)
}

/// An affine map from pixel corners to coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transform {
    /// The top left corner of the first pixel.
    pub origin: Position,
    /// The step to the next column.
    pub column: Position,
    /// The step to the next row.
    pub row: Position,
}

impl Transform {
    /// Coordinates that are the pixel corners themselves.
    pub const IDENTITY: Self = Self::from_gdal([0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);

    /// A grid with north up, whose pixels are `width` by `height`.
    pub fn north_up(origin: Position, width: f64, height: f64) -> Self {
        Self::from_gdal([origin.x, width, 0.0, origin.y, 0.0, -height])
    }

    /// From the six numbers of GDAL's geotransform.
    pub const fn from_gdal([x, column_x, row_x, y, column_y, row_y]: [f64; 6]) -> Self {
        Self {
            origin: Position { x, y },
            column: Position {
                x: column_x,
                y: column_y,
            },
            row: Position { x: row_x, y: row_y },
        }
    }

    /// The coordinates of a position in pixels, where (0.5, 0.5) is the centre of the first.
    pub fn to_ground(&self, Position { x, y }: Position) -> Position {
        self.origin + self.column * x + self.row * y
    }

    /// The inverse of [`to_ground`](Self::to_ground).
    pub fn to_pixel(&self, ground: Position) -> Position {
        let Position { x, y } = ground - self.origin;
        Position {
            x: (x * self.row.y - y * self.row.x) / self.determinant(),
            y: (y * self.column.x - x * self.column.y) / self.determinant(),
        }
    }

    /// The signed area of a pixel, which is negative when north is up.
    pub fn determinant(&self) -> f64 {
        self.column.x * self.row.y - self.row.x * self.column.y
    }

    /// Whether rows and columns are not along the axes.
    pub fn is_rotated(&self) -> bool {
        self.column.y != 0.0 || self.row.x != 0.0
    }

    /// Whether columns run east and rows south.
    pub fn is_north_up(&self) -> bool {
        !self.is_rotated() && self.column.x > 0.0 && self.row.y < 0.0
    }

    /// Whether it is finite and can be inverted.
    pub fn is_usable(&self) -> bool {
        self.determinant().is_normal() && crate::transform::length(self.origin).is_finite()
    }

    /// The grid whose first pixel is at `origin` in this one.
    #[must_use]
    pub fn moved_to(&self, origin: Offset) -> Self {
        self.moved_by(origin.dx as f64, origin.dy as f64)
    }

    /// With the origin moved by some pixels. Half a pixel turns centres into corners and back.
    #[must_use]
    pub fn moved_by(&self, x: f64, y: f64) -> Self {
        Self {
            origin: self.to_ground(Position { x, y }),
            ..*self
        }
    }
}
