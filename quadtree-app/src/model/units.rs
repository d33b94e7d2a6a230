//! The units that areas and lengths are shown in.

use quadtree_io::text;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Units {
    /// Whatever suits the numbers.
    #[default]
    Automatic,
    /// Where only the ground is measured, this is as automatic.
    Pixels,
    Micrometres,
    Metres,
    Hectares,
    Kilometres,
    Acres,
}

/// One unit.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// In metres, or in square metres.
    pub(crate) size: f64,
    pub(crate) symbol: &'static str,
}

impl Scale {
    pub(crate) fn show(self, amount: f64) -> String {
        format!("{} {}", text::rounded(amount / self.size), self.symbol)
    }
}

impl Units {
    pub(crate) const ALL: [(Self, &str); 7] = [
        (Self::Automatic, "Automatic"),
        (Self::Pixels, "Pixels"),
        (Self::Micrometres, "µm"),
        (Self::Metres, "m"),
        (Self::Hectares, "ha"),
        (Self::Kilometres, "km²"),
        (Self::Acres, "Acres"),
    ];

    /// For areas of about so many square metres.
    pub(crate) fn area(self, typical: f64) -> Scale {
        let (size, symbol) = match (self, typical) {
            (Self::Acres, _) => (4_046.856_422_4, "ac"),
            (Self::Kilometres, _) | (Self::Automatic | Self::Pixels, 1e7..) => (1e6, "km²"),
            (Self::Hectares, _) | (Self::Automatic | Self::Pixels, 1e3..) => (1e4, "ha"),
            (Self::Metres, _) | (Self::Automatic | Self::Pixels, 1e-2.. | 0.0) => (1.0, "m²"),
            (Self::Automatic | Self::Pixels, 1e-7..) => (1e-6, "mm²"),
            _ => (1e-12, "µm²"),
        };
        Scale { size, symbol }
    }

    /// For lengths of about so many metres.
    pub(crate) fn length(self, typical: f64) -> Scale {
        let (size, symbol) = match (self, typical) {
            (Self::Acres, _) => (0.3048, "ft"),
            (Self::Kilometres, _) | (Self::Automatic | Self::Pixels, 5e3..) => (1e3, "km"),
            (Self::Metres | Self::Hectares, _) | (Self::Automatic | Self::Pixels, 0.5.. | 0.0) => {
                (1.0, "m")
            }
            (Self::Automatic | Self::Pixels, 1e-3..) => (1e-3, "mm"),
            _ => (1e-6, "µm"),
        };
        Scale { size, symbol }
    }

    /// An area that is known in pixels, and perhaps on the ground.
    pub(crate) fn show_area(self, pixels: f64, square_metres: Option<f64>) -> String {
        match (self, square_metres) {
            (Self::Pixels, _) | (_, None) => format!("{} px", text::rounded(pixels)),
            (Self::Automatic, Some(area)) => text::area(area),
            (_, Some(area)) => self.area(area).show(area),
        }
    }
}
