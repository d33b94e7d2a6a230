use crate::{Ground, PixelSize};

/// A pixel at exactly the radius is in, whatever rounding did to the pixel size.
const ROUNDING_ALLOWANCE: f64 = 1.0 + 1e-12;

/// How far a buffer reaches from the centre of a pixel.
#[derive(Clone, Debug)]
pub struct Reach {
    pub(super) radius: f64,
    pub(super) square: bool,
    pub(super) ground: Ground,
}

impl Reach {
    /// A disc whose radius is in pixels.
    pub fn pixels(radius: f64) -> Self {
        Self::metres(radius, Ground::uniform(PixelSize::new(1.0, 1.0)))
    }

    /// A disc whose radius is in metres.
    ///
    /// On a ground that is [on a globe](Ground::on_globe), it is true to 0.2% at any radius. On any
    /// other whose pixels differ, the size at the far end of a distance is used.
    pub fn metres(radius: f64, ground: Ground) -> Self {
        Self {
            radius: radius.max(0.0) * ROUNDING_ALLOWANCE,
            square: false,
            ground,
        }
    }

    /// The square round that disc, which is chessboard distance.
    #[must_use]
    pub fn square(self) -> Self {
        Self {
            square: true,
            ..self
        }
    }

    /// Whether it reaches across so many columns and rows.
    #[inline]
    pub(super) fn spans(&self, [columns, rows]: [u32; 2], pixel: PixelSize) -> bool {
        let dx = f64::from(columns) * pixel.width;
        let dy = f64::from(rows) * pixel.height;
        if self.square {
            dx.max(dy) <= self.radius
        } else {
            dx * dx + dy * dy <= self.radius * self.radius
        }
    }
}
