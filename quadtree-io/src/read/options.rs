use std::fmt;
use std::str::FromStr;

use quadtree_core::{Class, Error, Result};

use crate::colour::{Colour, Palette};
use crate::error::refuse;
use crate::formats::opened::whole;
use crate::metadata::Metadata;
use crate::pixels::sample::Sample;
use crate::warning::FileWarning;

/// How a file's values become classes. The steps apply in the order of the fields.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(feature = "clap", command(about = None, long_about = None))]
#[non_exhaustive]
pub struct ReadOptions {
    /// Read this band, counted from 1
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "N", value_parser = clap::value_parser!(u16).range(1..)))]
    pub band: Option<u16>,
    /// This value means no data, as well as any that the file names
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "V", allow_hyphen_values = true, value_parser = number))]
    pub nodata: Option<f64>,
    /// Values of at least T become class 1 and the rest empty; colour counts by its luma
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "T|otsu", allow_hyphen_values = true))]
    pub threshold: Option<Threshold>,
    /// The class is the number of these that are at most the value
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = number))]
    pub breaks: Vec<f64>,
    /// These classes become empty
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "V,...", value_delimiter = ',', allow_hyphen_values = true))]
    pub background: Vec<ClassRange>,
    /// These classes, such as 11,21-24, become class 1 and the rest empty
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "V,...", value_delimiter = ',', allow_hyphen_values = true))]
    pub select: Vec<ClassRange>,
    /// Empty pixels become class 1 and the rest empty
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING))]
    pub invert: bool,
}

const ANY_VALUE: Threshold = Threshold::Value(f64::NEG_INFINITY);

#[cfg(feature = "clap")]
const HEADING: &str = "Reading a map";

impl ReadOptions {
    /// The command-line arguments that give these options.
    pub fn to_arguments(&self) -> Vec<String> {
        fn option<T: ToString>(name: &str, values: &[T]) -> Vec<String> {
            let list: Vec<_> = values.iter().map(T::to_string).collect();
            if list.is_empty() {
                Vec::new()
            } else {
                vec![format!("--{name}"), list.join(",")]
            }
        }
        [
            option("band", self.band.as_slice()),
            option("nodata", self.nodata.as_slice()),
            option("threshold", self.threshold.as_slice()),
            option("breaks", &self.breaks),
            option("background", &self.background),
            option("select", &self.select),
            self.invert.then(|| "--invert".into()).into_iter().collect(),
        ]
        .concat()
    }

    /// The options that read the same band as a mask of where the file has data.
    pub fn footprint(&self) -> Self {
        Self {
            band: self.band,
            nodata: self.nodata,
            threshold: Some(ANY_VALUE),
            ..Self::default()
        }
    }

    /// Applies the steps that work on classes: `background`, `select` and `invert`.
    fn reclassify(&self, mut class: Class) -> Class {
        if self.background.iter().any(|range| range.contains(class)) {
            class = Class::EMPTY;
        }
        if !self.select.is_empty() {
            class = self.select.iter().any(|range| range.contains(class)).into();
        }
        if self.invert {
            (class == Class::EMPTY).into()
        } else {
            class
        }
    }

    /// A file's metadata as these options leave it. Colours and names go when the classes change their meaning.
    pub(super) fn describe(&self, metadata: Metadata) -> Metadata {
        if self.threshold.is_some() || !self.select.is_empty() || self.invert {
            metadata.place_only()
        } else if self.breaks.is_empty() {
            Metadata {
                nodata: whole(self.nodata).or(metadata.nodata),
                ..metadata
            }
        } else {
            let mut breaks = self.breaks.clone();
            breaks.sort_by(f64::total_cmp);
            let names = breaks
                .first()
                .map(|first| format!("below {first}"))
                .into_iter();
            let between = breaks
                .array_windows()
                .map(|[from, to]| format!("{from} to {to}"));
            let names = names
                .chain(between)
                .chain(breaks.last().map(|last| format!("{last} and above")));
            Metadata {
                palette: Palette::Ramp(breaks.len() as u32),
                names: (0..).zip(names).collect(),
                ..metadata.place_only()
            }
        }
    }

    pub(super) fn makes_classes(&self) -> bool {
        self.threshold.is_some() || !self.breaks.is_empty()
    }

    /// A warning, if values are split by number where the user may be looking at colours.
    pub(super) fn doubt(&self, palette: &Palette) -> Option<FileWarning> {
        let is_own_grey = |(&number, &colour): (&i64, &Colour)| {
            <[u8; 3]>::from(colour).map(i64::from) == [number; 3]
        };
        let hides_numbers =
            matches!(palette, Palette::Table(table) if !table.iter().all(is_own_grey));
        (hides_numbers && self.makes_classes() && self.threshold != Some(ANY_VALUE))
            .then_some(FileWarning::SplitByNumber)
    }

    /// The class of a sample, or else the number that cannot be one.
    pub(super) fn classify(&self, sample: Sample, is_colour: bool) -> Result<Class, f64> {
        let sample = sample.unless(self.nodata);
        let mut value = match sample {
            Sample::Colour { channels, bits } if is_colour && !self.makes_classes() => {
                let byte = |channel: u16| match bits.checked_sub(8) {
                    Some(extra) => u32::from(channel >> extra),
                    None => u32::from(channel) * 255 / ((1 << bits) - 1),
                };
                Some(
                    channels
                        .into_iter()
                        .fold(0, |rgb, channel| rgb << 8 | byte(channel))
                        .into(),
                )
            }
            _ => sample.level(),
        };
        if let Some(Threshold::Value(threshold)) = self.threshold {
            value = value
                .filter(|&value| value >= sample.rounding(threshold))
                .map(|_| 1.0);
        }
        if !self.breaks.is_empty() {
            value = value.map(|value| {
                self.breaks
                    .iter()
                    .filter(|&&limit| sample.rounding(limit) <= value)
                    .count() as f64
            });
        }
        let class = |value: f64| {
            Class::new(value as i64)
                .filter(|_| value as i64 as f64 == value)
                .ok_or(value)
        };
        Ok(self.reclassify(value.map_or(Ok(Class::EMPTY), class)?))
    }
}

fn number(text: &str) -> Result<f64> {
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => refuse!("'{text}' is not a number"),
    }
}

/// Where to split values into a mask.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Threshold {
    /// At this value.
    Value(f64),
    /// Where [`Histogram::otsu`](crate::Histogram::otsu) says.
    Otsu,
}

impl FromStr for Threshold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("otsu") {
            Ok(Self::Otsu)
        } else {
            number(text).map(Self::Value)
        }
    }
}

impl fmt::Display for Threshold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Otsu => f.write_str("otsu"),
        }
    }
}

/// One class or a run of them, written `11`, `21-24` or `-9--5`. A colour may be written `#rrggbb` or `0xrrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct ClassRange {
    first: Class,
    last: Class,
}

impl ClassRange {
    /// The classes from one to the other, whichever is lower.
    pub fn new(first: Class, last: Class) -> Self {
        Self {
            first: first.min(last),
            last: first.max(last),
        }
    }

    /// Whether the class is in the run.
    pub fn contains(self, class: Class) -> bool {
        (self.first..=self.last).contains(&class)
    }
}

impl From<Class> for ClassRange {
    fn from(class: Class) -> Self {
        Self {
            first: class,
            last: class,
        }
    }
}

impl FromStr for ClassRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let class = |text: &str| {
            let digits = text.strip_prefix('#').or(text.strip_prefix("0x"));
            digits
                .and_then(|digits| u32::from_str_radix(digits, 16).ok())
                .map_or_else(|| text.parse(), |rgb| Ok(rgb.into()))
        };
        // A minus at the very start is a sign.
        let (first, last) = match text.match_indices('-').find(|&(at, _)| at > 0) {
            Some((at, _)) => (class(&text[..at])?, class(&text[at + 1..])?),
            None => (class(text)?, class(text)?),
        };
        if first > last {
            refuse!("the range '{text}' runs backwards");
        }
        Ok(Self { first, last })
    }
}

impl fmt::Display for ClassRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else {
            write!(f, "{}-{}", self.first, self.last)
        }
    }
}
