//! Distances, areas and sizes of pixels as people type them.

use std::fmt;
use std::str::FromStr;

use quadtree_core::{Error, Result};

use crate::label::Area;

/// The metres in each unit that a distance may be given in.
const UNITS: [(&str, f64); 8] = [
    ("m", 1.0),
    ("km", 1e3),
    ("mm", 1e-3),
    ("um", 1e-6),
    ("µm", 1e-6),
    ("nm", 1e-9),
    ("ft", 0.3048),
    ("mi", 1609.344),
];

/// A distance as people give one: `12` for pixels, or `500m` or `2km`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Radius {
    /// In pixels, or in whatever unit the coordinates have.
    Plain(f64),
    /// On the ground.
    Metres(f64),
}

impl Radius {
    /// The number, in whichever unit it is.
    pub fn amount(self) -> f64 {
        let (Self::Plain(amount) | Self::Metres(amount)) = self;
        amount
    }

    fn parse(text: &str) -> Option<Self> {
        let digits = text.trim_end_matches(char::is_alphabetic);
        let number: f64 = digits.trim().parse().ok()?;
        if !(0.0..f64::INFINITY).contains(&number) {
            return None;
        }
        match &text[digits.len()..] {
            "" | "px" => Some(Self::Plain(number)),
            unit => {
                let (_, metres) = UNITS.iter().find(|(name, _)| *name == unit)?;
                Some(Self::Metres(number * metres))
            }
        }
    }
}

impl Default for Radius {
    fn default() -> Self {
        Self::Plain(0.0)
    }
}

impl FromStr for Radius {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text.trim())
            .ok_or_else(|| not_a(text, "a distance such as 12, 500m, 2km, 100ft or 5um"))
    }
}

impl fmt::Display for Radius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(number) => write!(f, "{number}"),
            Self::Metres(metres) => write!(f, "{metres}m"),
        }
    }
}

/// The width and the height of a pixel as people give them: `30m`, or `0.5um,0.7um`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PixelScale([f64; 2]);

impl PixelScale {
    /// The width and the height in metres.
    pub fn metres(self) -> [f64; 2] {
        self.0
    }
}

impl FromStr for PixelScale {
    type Err = Error;

    /// A side with no unit has the other's.
    fn from_str(text: &str) -> Result<Self> {
        let (width, height) = text.split_once(',').unwrap_or((text, text));
        let side = |own: &str, other: &str| {
            let unit = &other[other.trim_end_matches(char::is_alphabetic).len()..];
            let own = Radius::parse(own)
                .filter(|own| matches!(own, Radius::Metres(_)))
                .or(Radius::parse(&format!("{own}{unit}")));
            match own {
                Some(Radius::Metres(metres)) if (metres * metres).is_normal() => Ok(metres),
                _ => Err(not_a(
                    text,
                    "a size with its unit, such as 30m or 0.5um,0.7um",
                )),
            }
        };
        Ok(Self([
            side(width.trim(), height.trim())?,
            side(height.trim(), width.trim())?,
        ]))
    }
}

impl fmt::Display for PixelScale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            [width, height] if width == height => f.write_str(&as_typed(width, "")),
            [width, height] => write!(f, "{},{}", as_typed(width, ""), as_typed(height, "")),
        }
    }
}

/// Metres, or square metres if `power` is `2`, in the shortest words that read as just that.
fn as_typed(amount: f64, power: &str) -> String {
    let mut units = vec![("m", 1.0), ("um", 1e-6)];
    if power == "2" {
        units = vec![("m2", 1.0), ("um2", 1e-6 * 1e-6), ("ha", 1e4)];
    }
    let spell = |(name, size): (&str, f64)| {
        let number = (amount / size * 1e6).round() / 1e6;
        (number * size == amount).then(|| format!("{number}{name}"))
    };
    let shortest = units.into_iter().filter_map(spell).min_by_key(String::len);
    shortest.unwrap_or_else(|| format!("{amount}m{power}"))
}

impl Area {
    fn parse(text: &str) -> Option<Area> {
        if let Ok(pixels) = text.trim_end_matches("px").parse() {
            return Some(Area::Pixels(pixels));
        }
        let named = [("ha", 1e4), ("ac", 4_046.856_422_4)].map(|(name, size)| (name.into(), size));
        let squares =
            |(name, side): (&str, f64)| ['2', '²'].map(|two| (format!("{name}{two}"), side * side));
        let mut units = UNITS.into_iter().flat_map(squares).chain(named);
        units.find_map(|(name, size): (String, f64)| {
            let number: f64 = text.strip_suffix(&name)?.trim().parse().ok()?;
            let is_sound = number > 0.0 && number.is_finite();
            is_sound.then_some(Area::SquareMetres(number * size))
        })
    }
}

impl FromStr for Area {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text.trim())
            .ok_or_else(|| not_a(text, "an area such as 30, 2ha, 5ac, 1km2 or 50um2"))
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Pixels(pixels) => pixels.fmt(f),
            Self::SquareMetres(area) => f.write_str(&as_typed(area, "2")),
        }
    }
}

fn not_a(text: &str, wanted: &str) -> Error {
    Error::Invalid(format!("'{text}' is not {wanted}"))
}
