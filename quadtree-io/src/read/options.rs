//! How a file's values become classes.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use quadtree_core::{Class, Error, Extent, Result};
use quadtree_geo::Georef;

use crate::classes::{ClassRange, Legend, LegendSource, Reclass, ReclassSource, Recode};
use crate::colour::{Colour, Palette};
use crate::error::refuse;
use crate::formats::opened::{Masks, View, whole};
use crate::metadata::{Measuring, Metadata};
use crate::pixels::sample::Sample;
use crate::warning::FileWarning;
use quadtree_ops::PixelScale;

crate::settings! {
    /// How a file's values become classes. The steps apply in the order of the fields.
    #[serde(default, deny_unknown_fields)]
    pub struct ReadOptions under "Reading a map" {
        /// Read this variable of a NetCDF file.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[arg(value_name = "NAME")]
        pub variable: Option<String>,
        /// Read this band, counted from 1.
        #[arg(value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
        pub band: Option<u16>,
        /// Read a band that is marked as alpha as any other, so that it masks nothing.
        #[arg()]
        pub no_alpha: bool,
        /// This value means no data, as well as any that the file names.
        #[arg(value_name = "V", allow_hyphen_values = true, value_parser = number)]
        pub nodata: Option<f64>,
        /// Values of at least T become class 1 and the rest empty; colour counts by its luma.
        #[arg(value_name = "T|otsu", allow_hyphen_values = true)]
        pub threshold: Option<Threshold>,
        /// Slice values into classes: the class is the number of these that are at most the value.
        #[arg(value_name = "A,B,...", allow_hyphen_values = true, value_delimiter = ',')]
        #[arg(value_parser = number)]
        pub breaks: Vec<f64>,
        /// Reclassify, as 41-43=1:Forest,11=empty, or by a CSV with from, to and name.
        #[arg(value_name = "RULES|FILE", allow_hyphen_values = true)]
        pub reclass: Option<ReclassSource>,
        /// These classes become empty.
        #[arg(value_name = "V,...", allow_hyphen_values = true, value_delimiter = ',')]
        pub background: Vec<ClassRange>,
        /// These classes, such as 11,21-24, become class 1 and the rest empty.
        #[arg(value_name = "V,...", allow_hyphen_values = true, value_delimiter = ',')]
        pub select: Vec<ClassRange>,
        /// Empty pixels become class 1 and the rest empty.
        #[arg()]
        pub invert: bool,
        /// Names and colours: a .csv, .qml or .clr, or nlcd, corine, worldcover, cci or mapbiomas.
        #[arg(value_name = "FILE|NAME")]
        pub legend: Option<LegendSource>,
        /// The size of a pixel, as 30m or 0.5um,0.7um, for a map that has none or a wrong one.
        #[arg(value_name = "SIZE")]
        pub pixel_size: Option<PixelScale>,
        /// Measure a projected map in its plane, even where the projection stretches it.
        #[arg()]
        pub planar: bool,
        /// Background is read as a class of its own, and only pixels with no data as empty.
        #[serde(skip)]
        #[clap(skip)]
        pub shows_background: bool,
        /// The files of a folder or a pattern are resampled onto this grid, and need not share one.
        #[serde(skip)]
        #[clap(skip)]
        pub grid: Option<MosaicGrid>,
    }
}

/// The grid of a mosaic whose files have grids of their own.
#[derive(Clone, Debug, PartialEq)]
pub struct MosaicGrid {
    /// Its place on the ground.
    pub georef: Georef,
    /// Its width and height.
    pub extent: Extent,
}

impl crate::settings::Spelt for MosaicGrid {
    fn spelt(&self) -> Option<String> {
        None
    }
}

crate::spelt! {
    ClassRange, LegendSource, ReclassSource, Threshold => ToString::to_string;
}

impl ReadOptions {
    pub(super) fn view(&self) -> View {
        let masks = if self.no_alpha {
            Masks::ButAlpha
        } else {
            Masks::All
        };
        View {
            band: self.band,
            masks,
        }
    }

    /// Whether they may empty pixels that have data, which are then background.
    pub fn make_background(&self) -> bool {
        self.make_mask() || !self.background.is_empty()
    }

    /// Whether they leave only class 1 and empty pixels.
    pub fn make_mask(&self) -> bool {
        self.threshold.is_some() || !self.select.is_empty() || self.invert
    }

    /// What they make of a class, with [`Class::BACKGROUND`] for background.
    #[doc(hidden)]
    pub fn rule(&self) -> Result<impl Fn(Class) -> Class + use<>> {
        let options = Self {
            shows_background: true,
            ..self.resolved()?
        };
        Ok(move |class| options.reclassify(class))
    }

    /// Whether they change values into classes, or classes into others.
    pub fn change_values(&self) -> bool {
        self.make_background() || !self.breaks.is_empty() || self.reclass.is_some()
    }

    /// The files that they name, to be found again if they have moved.
    pub fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        let mut paths = Vec::new();
        if let Some(ReclassSource::File(path)) = &mut self.reclass {
            paths.push(path);
        }
        if let Some(LegendSource::File(path)) = &mut self.legend {
            paths.push(path);
        }
        paths
    }

    /// The same options, with the rules of any file that `reclass` names.
    pub(super) fn resolved(&self) -> Result<Self> {
        let rules = self.reclass.as_ref().map(Reclass::open).transpose()?;
        Ok(Self {
            reclass: rules.map(ReclassSource::Rules),
            ..self.clone()
        })
    }

    fn rules(&self) -> Option<&Reclass> {
        match &self.reclass {
            Some(ReclassSource::Rules(rules)) => Some(rules),
            _ => None,
        }
    }

    /// Applies the steps that work on classes: `reclass`, `background`, `select` and `invert`.
    fn reclassify(&self, mut class: Class) -> Class {
        if let Some(rules) = self.rules() {
            class = rules.keeping_background(class);
        }
        class = class.without(&self.background);
        if !self.select.is_empty() {
            class = class.selected(&self.select);
        }
        if self.invert {
            class = class.inverted();
        }
        if self.shows_background {
            class
        } else {
            class.foreground()
        }
    }

    /// A file's metadata as these options leave it. Colours and names go when the classes change
    /// their meaning.
    ///
    /// A built-in legend is of a product's own classes, and one from a file of the final ones.
    pub fn describe(&self, metadata: Metadata) -> Result<Metadata> {
        let rules = self.reclass.as_ref().map(Reclass::open).transpose()?;
        let legend = self
            .legend
            .as_ref()
            .map(Legend::open)
            .transpose()?
            .unwrap_or_default();
        let is_built_in = matches!(self.legend, Some(LegendSource::BuiltIn(_)));
        let mut metadata = self.describe_split(metadata);
        if is_built_in {
            legend.apply(&mut metadata);
        }
        if let Some(rules) = &rules {
            rules.describe(&mut metadata);
        }
        let is_mask = !self.select.is_empty() || self.invert;
        if is_mask {
            metadata = metadata.place_only();
        }
        if !is_built_in {
            legend.apply(&mut metadata);
        }
        if let Some(rules) = rules.filter(|_| !is_mask) {
            rules.legend().apply(&mut metadata);
        }
        if let Some(size) = self.pixel_size {
            metadata.pixel_size = Some(size.metres());
            metadata.measuring = Measuring::PixelSize;
        } else if self.planar {
            metadata.measuring = Measuring::Plane;
        }
        Ok(metadata)
    }

    fn describe_split(&self, metadata: Metadata) -> Metadata {
        if self.threshold.is_some() {
            metadata.place_only()
        } else if self.breaks.is_empty() {
            Metadata {
                nodata: whole(self.nodata).or(metadata.nodata),
                ..metadata
            }
        } else {
            Metadata {
                palette: Palette::Ramp(self.breaks.len() as u32),
                names: names_between(self.breaks.clone()),
                ..metadata.place_only()
            }
        }
    }

    pub(super) fn makes_classes(&self) -> bool {
        self.threshold.is_some() || !self.breaks.is_empty()
    }

    /// A warning, if values are split by number where the user may be looking at colours.
    pub(super) fn doubt(&self, palette: &Palette) -> Option<FileWarning> {
        let Palette::Table(table) = palette else {
            return None;
        };
        let is_own_grey = |(&number, &colour): (&i64, &Colour)| {
            <[u8; 3]>::from(colour).map(i64::from) == [number; 3]
        };
        let shows_numbers = table.iter().all(is_own_grey) || palette.is_white_to_black();
        (self.makes_classes() && !shows_numbers).then_some(FileWarning::SplitByNumber)
    }

    /// The class of a sample, or else the number that cannot be one.
    pub(super) fn classify(&self, sample: Sample, is_colour: bool) -> Result<Class, f64> {
        let sample = sample.unless(self.nodata);
        let value = match sample {
            Sample::Colour { channels, bits } if is_colour && !self.makes_classes() => {
                Some(as_rgb(channels, bits).into())
            }
            _ => sample.level(),
        };
        let value = match value.map(|value| self.split(value, sample)) {
            None => return Ok(self.reclassify(Class::EMPTY)),
            Some(None) => return Ok(self.reclassify(Class::BACKGROUND)),
            Some(Some(value)) => value,
        };
        let number = value as i64;
        match Class::new(number) {
            Some(class) if number as f64 == value => Ok(self.reclassify(class)),
            _ => Err(value),
        }
    }

    /// Applies the steps that work on a sample's value: `threshold` and `breaks`.
    fn split(&self, mut value: f64, sample: Sample) -> Option<f64> {
        let reaches = |value: f64, limit: f64| value >= sample.rounding(limit);
        if let Some(Threshold::Value(threshold)) = self.threshold {
            if !reaches(value, threshold) {
                return None;
            }
            value = 1.0;
        }
        if !self.breaks.is_empty() {
            let reached = self.breaks.iter().filter(|&&limit| reaches(value, limit));
            value = reached.count() as f64;
        }
        Some(value)
    }
}

/// Channels of any depth as `0xRRGGBB`.
fn as_rgb(channels: [u16; 3], bits: u8) -> u32 {
    let [r, g, b] = channels.map(|channel| match bits.checked_sub(8) {
        Some(extra) => u32::from(channel >> extra),
        None => u32::from(channel) * 255 / ((1 << bits) - 1),
    });
    r << 16 | g << 8 | b
}

/// The names of the classes that breaks make.
fn names_between(mut breaks: Vec<f64>) -> BTreeMap<i64, String> {
    breaks.sort_by(f64::total_cmp);
    let mut names = Vec::new();
    names.extend(breaks.first().map(|first| format!("below {first}")));
    for [from, to] in breaks.array_windows() {
        names.push(format!("{from} to {to}"));
    }
    names.extend(breaks.last().map(|last| format!("{last} and above")));
    (0..).zip(names).collect()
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
