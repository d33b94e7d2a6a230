//! What a stored word means.

use half::f16;
use quadtree_core::Class;

/// A pixel as its file has it, before the reading options.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sample {
    Missing,
    Number(f64),
    /// From a band of 32-bit floats, where 0.7 is stored a little below 0.7.
    Single(f32),
    Colour {
        channels: [u16; 3],
        bits: u8,
    },
}

/// Turns a sample into its class.
pub(crate) type Classify<'a> = &'a (dyn Fn(Sample) -> Class + Sync);

impl Sample {
    /// NaN is missing.
    pub(crate) fn of(number: f64) -> Self {
        if number.is_nan() {
            Self::Missing
        } else {
            Self::Number(number)
        }
    }
    /// The number that a threshold applies to. For colour it is the luma of ITU-R BT.601.
    pub(crate) fn level(self) -> Option<f64> {
        match self {
            Self::Missing => None,
            Self::Number(number) => Some(number),
            Self::Single(number) => Some(number.into()),
            Self::Colour { channels, .. } => {
                let [r, g, b] = channels.map(u32::from);
                Some(((299 * r + 587 * g + 114 * b + 500) / 1000).into())
            }
        }
    }

    /// A number that the user gave, as this sample's band would store it.
    pub(crate) fn rounding(self, number: f64) -> f64 {
        if matches!(self, Self::Single(_)) {
            narrowed(number).into()
        } else {
            number
        }
    }

    /// Itself, or missing if it is `nodata`. A colour is missing if all three channels have that
    /// value.
    pub(crate) fn unless(self, nodata: Option<f64>) -> Self {
        let is_nodata = |nodata| match self {
            Self::Colour { channels, .. } => {
                channels.iter().all(|&channel| f64::from(channel) == nodata)
            }
            _ => self.level() == Some(self.rounding(nodata)),
        };
        if nodata.is_some_and(is_nodata) {
            Self::Missing
        } else {
            self
        }
    }
}

/// What the bits of a word hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Unsigned,
    Signed,
    Float,
    /// Three unsigned channels, red in the highest bits.
    Colour,
}

/// How a format packs a pixel into a word.
#[derive(Clone, Debug, Default)]
pub(crate) struct Encoding {
    pub(crate) kind: Kind,
    /// Of a number, or of each channel.
    pub(crate) bits: u8,
    /// Whether an alpha channel or a mask can mark a pixel as missing, by setting every bit of its
    /// word.
    pub(crate) has_alpha: bool,
    /// The number that means missing. A colour is missing if all three channels have it.
    pub(crate) nodata: Option<f64>,
    /// Words that mean missing.
    pub(crate) transparent: Vec<u64>,
}

impl Encoding {
    pub(crate) fn new(kind: Kind, bits: u8) -> Self {
        Self {
            kind,
            bits,
            ..Self::default()
        }
    }

    pub(crate) fn word_bytes(&self) -> usize {
        // All ones is already NaN in a float, so only integers need a spare bit to tell it from a
        // value.
        let spare = usize::from(self.has_alpha && self.kind != Kind::Float);
        let channels = if self.kind == Kind::Colour { 3 } else { 1 };
        let bits = usize::from(self.bits) * channels;
        (bits + spare).div_ceil(8).next_power_of_two().min(8)
    }

    pub(crate) fn sample(&self, word: u64) -> Sample {
        if self.is_transparent(word) {
            return Sample::Missing;
        }
        let bits = self.bits;
        let spare = 64 - bits;
        let highest = u64::MAX >> spare;
        let number = match (self.kind, bits) {
            // A boolean has a byte, and any but 0 is true.
            (Kind::Unsigned, 1) => word.min(1) as f64,
            (Kind::Unsigned, _) => word as f64,
            // Shifting up and back spreads the sign over the spare bits.
            (Kind::Signed, _) => ((word << spare) as i64 >> spare) as f64,
            (Kind::Float, 16) => f16::from_bits(word as u16).into(),
            (Kind::Float, 32) => f32::from_bits(word as u32).into(),
            (Kind::Float, _) => f64::from_bits(word),
            (Kind::Colour, _) => {
                let channels = [2, 1, 0].map(|place| (word >> (place * bits) & highest) as u16);
                return Sample::Colour { channels, bits }.unless(self.nodata);
            }
        };
        if number.is_nan() || self.is_nodata(number) {
            Sample::Missing
        } else if self.kind == Kind::Float && bits == 32 {
            Sample::Single(number as f32)
        } else {
            Sample::Number(number)
        }
    }

    /// The highest number that a sample can be.
    pub(crate) fn highest(&self) -> f64 {
        match self.kind {
            Kind::Float => f64::MAX,
            Kind::Signed => 2_f64.powi(i32::from(self.bits) - 1) - 1.0,
            Kind::Unsigned | Kind::Colour => 2_f64.powi(self.bits.into()) - 1.0,
        }
    }

    /// The word that a part of the file with no data reads as.
    pub(crate) fn blank(&self) -> u64 {
        let nodata = self.nodata.unwrap_or(0.0);
        match (self.kind, self.bits) {
            (Kind::Float, 16) => f16::from_f64(nodata).to_bits().into(),
            (Kind::Float, 32) => narrowed(nodata).to_bits().into(),
            (Kind::Float, _) => nodata.to_bits(),
            // Through `i128`, so that a negative number wraps round and a huge one is kept.
            (_, bits) => (nodata as i128 as u64) & (u64::MAX >> (64 - bits)),
        }
    }

    /// Eight such pixels of one bit.
    pub(crate) fn blank_bits(&self) -> u8 {
        if self.blank() == 0 { 0 } else { u8::MAX }
    }

    fn is_transparent(&self, word: u64) -> bool {
        let all_ones = || u64::MAX >> (64 - 8 * self.word_bytes());
        (self.has_alpha && word == all_ones()) || self.transparent.contains(&word)
    }

    fn is_nodata(&self, number: f64) -> bool {
        let Some(nodata) = self.nodata else {
            return false;
        };
        match (self.kind, self.bits) {
            (Kind::Float, 16) => number == f16::from_f64(nodata).to_f64(),
            (Kind::Float, 32) => number == f64::from(narrowed(nodata)),
            // The lowest double is often written with too few digits, or with so many that it
            // overflows.
            _ => number == nodata || (number.abs() == f64::MAX && nodata / number > 0.999_99),
        }
    }
}

/// A nodata value as a float band holds it. Programs write the lowest float with too few digits, as
/// -3.40282e+38.
pub(crate) fn narrowed(nodata: f64) -> f32 {
    let is_extreme = nodata.is_finite() && (nodata.abs() / f64::from(f32::MAX) - 1.0).abs() < 2e-6;
    if is_extreme {
        f32::MAX.copysign(nodata as f32)
    } else {
        nodata as f32
    }
}
