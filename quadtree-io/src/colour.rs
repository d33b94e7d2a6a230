use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use quadtree_core::{Class, Error};
use serde::{Deserialize, Serialize};

/// An opaque sRGB colour.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(from = "[u8; 3]", into = "[u8; 3]")]
pub struct Colour {
    /// Red.
    pub r: u8,
    /// Green.
    pub g: u8,
    /// Blue.
    pub b: u8,
}

impl Colour {
    /// The colour written as `0xRRGGBB`.
    pub const fn hex(rgb: u32) -> Self {
        Self {
            r: (rgb >> 16) as u8,
            g: (rgb >> 8) as u8,
            b: rgb as u8,
        }
    }

    /// A colour for the `number`th of many things, far from those of the numbers near it.
    pub fn distinct(number: u64) -> Self {
        // Those after the first twelve are as far as can be from all the others in Oklab. Legends skip
        // numbers, so any two of them may meet on a map.
        const FIRST: [u32; 48] = [
            0x8d99ae, 0x3d85c6, 0xf0a23c, 0x4caf7a, 0xe05d5d, 0x9b7bd4, 0x3fb8c4, 0xe9d758,
            0xe58bbd, 0x9c6b4e, 0xa5c94f, 0x35578f, 0x900870, 0x086808, 0xd0d8f8, 0xf8d8a8,
            0xa00808, 0x7040c0, 0xc848a0, 0x088078, 0xa09008, 0x704858, 0xc0c0a0, 0x685008,
            0xc04008, 0xc0a8f8, 0x70e8f8, 0xc89080, 0x98f878, 0x0860d0, 0xa84060, 0x885898,
            0xf8b8c0, 0x68a8f8, 0xd07008, 0xd880f8, 0x687840, 0x08d880, 0x6878f8, 0xb0f0c0,
            0x78d0a8, 0xb87090, 0x08f8c8, 0x607088, 0x386048, 0x409008, 0x98a078, 0x70b008,
        ];
        if let Some(&rgb) = FIRST.get(number as usize) {
            return Self::hex(rgb);
        }
        // Steps of the golden ratio spread the hues, and two other ratios the lightness and the
        // strength.
        let spread = |step: u64| (number.wrapping_mul(step) >> 40) as f32 / (1 << 24) as f32;
        let hue = spread(0x9e37_79b9_7f4a_7c15);
        let light = 0.5 + 0.2 * spread(0xc13f_a9a9_02a6_328f);
        let strength = 0.2 + 0.1 * spread(0x91e1_0da5_c79e_7b1d);
        // Each channel is a wave round the circle of hues, with a flat top and a flat bottom.
        let channel = |turn: f32| {
            let wave = (((hue + turn).fract() - 0.5).abs() * 6.0 - 1.5).clamp(-1.0, 1.0);
            (255.0 * (light + strength * wave)) as u8
        };
        Self {
            r: channel(0.0),
            g: channel(2.0 / 3.0),
            b: channel(1.0 / 3.0),
        }
    }

    /// The colour at `share`, from 0 to 1, of a scale from dark blue through green to yellow.
    pub fn ramp(share: f32) -> Self {
        const STOPS: [u32; 6] = [0x3b2a6b, 0x35548f, 0x28808e, 0x34a884, 0x8fcf58, 0xf5e35a];
        Self::along(&STOPS, share)
    }

    /// The colour at `share`, from -1 to 1, of a scale from brown through nearly white to blue.
    /// Colour-blind readers can tell its ends apart.
    pub fn diverging(share: f32) -> Self {
        const STOPS: [u32; 7] = [
            0x7f3b08, 0xd9730d, 0xfbc280, 0xf2f0eb, 0xa6c9e2, 0x4a8cc2, 0x17457e,
        ];
        Self::along(&STOPS, f32::midpoint(share, 1.0))
    }

    fn along(stops: &[u32], share: f32) -> Self {
        let at = share.clamp(0.0, 1.0) * (stops.len() - 1) as f32;
        let low = (at as usize).min(stops.len() - 2);
        Self::hex(stops[low]).mix(Self::hex(stops[low + 1]), at - low as f32)
    }

    /// This colour moved `share` of the way to `other`.
    #[must_use]
    pub fn mix(self, other: Self, share: f32) -> Self {
        let channel = |from: u8, to: u8| {
            (f32::from(from) + (f32::from(to) - f32::from(from)) * share + 0.5) as u8
        };
        Self {
            r: channel(self.r, other.r),
            g: channel(self.g, other.g),
            b: channel(self.b, other.b),
        }
    }
}

impl From<[u8; 3]> for Colour {
    fn from([r, g, b]: [u8; 3]) -> Self {
        Self { r, g, b }
    }
}

impl From<Colour> for [u8; 3] {
    fn from(Colour { r, g, b }: Colour) -> Self {
        [r, g, b]
    }
}

impl fmt::Display for Colour {
    /// As `#rrggbb`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.r, self.g, self.b)
    }
}

impl FromStr for Colour {
    type Err = Error;

    /// Reads `#rrggbb`, with or without its `#`. Any alpha after that is dropped.
    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.trim().trim_start_matches('#');
        let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        if is_hex
            && [6, 8].contains(&digits.len())
            && let Ok(rgb) = u32::from_str_radix(&digits[..6], 16)
        {
            return Ok(Self::hex(rgb));
        }
        Err(Error::Invalid(format!(
            "'{text}' is not a colour such as #1c5f2c"
        )))
    }
}

/// How a map's classes are coloured.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Palette {
    /// Each class gets a [distinct](Colour::distinct) colour.
    #[default]
    Distinct,
    /// A colour for each class number. Those left out get a distinct one.
    Table(BTreeMap<i64, Colour>),
    /// Each class is its own colour, as `0xRRGGBB`.
    Rgb,
    /// The classes from 0 to this one are spread along a [ramp](Colour::ramp).
    Ramp(u32),
}

impl Palette {
    /// The table whose class numbers count from 0.
    pub(crate) fn indexed(colours: impl IntoIterator<Item = Colour>) -> Self {
        Self::Table((0..).zip(colours).collect())
    }

    /// A table from the red, green and blue bytes of each colour in turn.
    pub(crate) fn from_rgb_bytes(bytes: &[u8]) -> Self {
        let (colours, _) = bytes.as_chunks::<3>();
        Self::indexed(colours.iter().copied().map(Colour::from))
    }

    /// Greys for the numbers from 0, which is white, up to `highest`.
    pub(crate) fn white_to_black(highest: u32) -> Self {
        Self::indexed((0..=highest).map(|number| grey(highest - number, highest)))
    }

    /// Whether it is such a table, and so says nothing of classes.
    pub(crate) fn is_white_to_black(&self) -> bool {
        let Self::Table(table) = self else {
            return false;
        };
        let highest = table.len().max(2) as u32 - 1;
        table
            .values()
            .copied()
            .eq((0..=highest).rev().map(|level| grey(level, highest)))
    }

    /// The colour of a class, unless it is empty.
    pub fn colour(&self, class: Class) -> Option<Colour> {
        let number = class.number()?;
        Some(match self {
            Self::Table(table) if let Some(&colour) = table.get(&number) => colour,
            Self::Distinct | Self::Table(_) => Colour::distinct(number as u64),
            Self::Rgb => Colour::hex(number as u32),
            Self::Ramp(highest) => Colour::ramp(number as f32 / (*highest).max(1) as f32),
        })
    }
}

fn grey(level: u32, highest: u32) -> Colour {
    [(u64::from(level) * 255 / u64::from(highest)) as u8; 3].into()
}
