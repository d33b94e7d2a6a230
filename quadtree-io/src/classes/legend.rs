//! Names and colours for classes, built in or from a file.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use quadtree_core::{Class, Result};
use serde::{Deserialize, Serialize};

use super::sheet::{self, NAME};
use crate::colour::{Colour, Palette};
use crate::error::{in_file, invalid, refuse};
use crate::files::text::Text;
use crate::files::{extension, input, xml};
use crate::metadata::Metadata;

/// `docs/formats.md` credits their publishers.
const BUILT_IN: [(&str, &str); 5] = [
    ("cci", include_str!("../../legends/cci.csv")),
    ("corine", include_str!("../../legends/corine.csv")),
    ("mapbiomas", include_str!("../../legends/mapbiomas.csv")),
    ("nlcd", include_str!("../../legends/nlcd.csv")),
    ("worldcover", include_str!("../../legends/worldcover.csv")),
];
const CLASS: &[&str] = &["class", "value", "code", "id"];

/// Names and colours, by class.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Legend {
    /// The names.
    pub names: BTreeMap<i64, String>,
    /// The colours.
    pub colours: BTreeMap<i64, Colour>,
}

/// Where a legend comes from. As text, it is a built-in one's name, or else a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LegendSource {
    /// One of [`Legend::built_in_names`].
    BuiltIn(String),
    /// A CSV with `class`, `name` and `colour`, a QGIS `.qml`, or a `.clr`.
    File(PathBuf),
}

impl FromStr for LegendSource {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        let is_word = text
            .chars()
            .all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
        let is_name = Legend::built_in_names().any(|name| name.eq_ignore_ascii_case(text));
        Ok(if is_name || (is_word && !Path::new(text).exists()) {
            Self::BuiltIn(text.to_lowercase())
        } else {
            Self::File(text.into())
        })
    }
}

impl fmt::Display for LegendSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(name) => name.fmt(f),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

impl Legend {
    /// The names of those that are built in.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.into_iter().map(|(name, _)| name)
    }

    /// Reads a legend.
    ///
    /// # Errors
    /// Fails if none has that name, or the file cannot be read as one.
    pub fn open(source: &LegendSource) -> Result<Self> {
        match source {
            LegendSource::File(path) => Self::read(path).map_err(in_file(path)),
            LegendSource::BuiltIn(wanted) => match BUILT_IN.iter().find(|(name, _)| name == wanted)
            {
                Some((_, text)) => Self::of_sheet(text),
                None => {
                    let names = Vec::from_iter(Self::built_in_names()).join(", ");
                    refuse!("'{wanted}' is neither a file nor one of the legends {names}")
                }
            },
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let bytes = input::read(path)?;
        let text = Text::decode(&bytes, None)?.content;
        let legend = match extension(path).as_str() {
            "qml" => Self::of_style(&text)?,
            "clr" => Self::of_colour_list(&text)?,
            _ => Self::of_sheet(&text)?,
        };
        if legend == Self::default() {
            refuse!("it gives no class a name or a colour");
        }
        Ok(legend)
    }

    fn of_sheet(text: &str) -> Result<Self> {
        let mut legend = Self::default();
        sheet::for_each_row(text, &[CLASS], |row| {
            let class = class_number(row.get(CLASS).unwrap_or_default())?;
            legend.add(class, row.get(NAME), row.colour()?)
        })?;
        Ok(legend)
    }

    /// QGIS lists the classes of a paletted layer, or the stops of a ramp.
    fn of_style(text: &str) -> Result<Self> {
        let mut legend = Self::default();
        let mut latest = None;
        for entry in xml::parse(text)?.descendants() {
            if ["paletteEntry", "item"].contains(&entry.tag_name().name())
                && let Some(value) = entry.attribute("value")
                && let Some(colour) = entry.attribute("color")
            {
                // A class that has no name is labelled with its number.
                let name = entry
                    .attribute("label")
                    .filter(|label| label.parse::<f64>().is_err());
                let ramp = entry
                    .parent()
                    .and_then(|ramp| ramp.attribute("colorRampType"));
                let classes = match ramp {
                    Some("DISCRETE") => classes_up_to(value, latest)?,
                    _ => class_number(value).map(|class| class..=class)?,
                };
                latest = Some(*classes.end());
                for class in classes {
                    legend.add(class, name, Some(colour.parse()?))?;
                }
            }
        }
        Ok(legend)
    }

    /// A class, red, green and blue on each line. QGIS adds an alpha and a name.
    fn of_colour_list(text: &str) -> Result<Self> {
        let mut legend = Self::default();
        for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
            let words: Vec<_> = line.split_whitespace().collect();
            let added = match words[..] {
                [] | ["nv", ..] => continue,
                [first, ..] if first.starts_with('#') => continue,
                [class, red, green, blue, ref rest @ ..] => {
                    let has_alpha = rest.first().is_some_and(|word| word.parse::<u8>().is_ok());
                    let name = rest[usize::from(has_alpha)..].join(" ");
                    let name = Some(name.as_str()).filter(|&name| name != class);
                    sheet::channels([red, green, blue])
                        .and_then(|colour| legend.add(class_number(class)?, name, Some(colour)))
                }
                _ => Err(invalid("it is not a class with its red, green and blue")),
            };
            added.map_err(|cause| invalid(format!("line {number}: {cause}")))?;
        }
        Ok(legend)
    }

    pub(super) fn add(
        &mut self,
        class: i64,
        name: Option<&str>,
        colour: Option<Colour>,
    ) -> Result<()> {
        // A name is one line, wherever a cell was wrapped.
        let name = name.map(|name| Vec::from_iter(name.lines().map(str::trim)).join(" "));
        if let Some(name) = name.filter(|name| !name.is_empty())
            && self
                .names
                .insert(class, name.clone())
                .is_some_and(|old| old != name)
        {
            refuse!("class {class} has two names");
        }
        self.colours.extend(colour.map(|colour| (class, colour)));
        Ok(())
    }

    /// Gives a map these names and colours. Classes that it leaves out keep their own.
    pub fn apply(&self, metadata: &mut Metadata) {
        metadata.names.extend(self.names.clone());
        if let Palette::Ramp(highest @ ..256) = metadata.palette
            && !self.colours.is_empty()
        {
            let steps = (0..=highest).filter_map(|class| metadata.palette.colour(class.into()));
            metadata.palette = Palette::indexed(steps);
        }
        match &mut metadata.palette {
            Palette::Table(table) => table.extend(&self.colours),
            palette if !self.colours.is_empty() => *palette = Palette::Table(self.colours.clone()),
            _ => {}
        }
    }
}

/// A stop of a discrete ramp is for all the classes after the `latest` up to its value. QGIS gives
/// the last as `inf`, and that is for as many as a byte has, or at least the next.
fn classes_up_to(value: &str, latest: Option<i64>) -> Result<RangeInclusive<i64>> {
    const MOST: i64 = 1 << 12;
    let last = match value.trim().parse::<f64>() {
        Ok(f64::INFINITY) => latest.map_or(0, |latest| latest + 1).max(u8::MAX.into()),
        Ok(number) => class_number(&number.floor().to_string())?,
        _ => class_number(value)?,
    };
    Ok(latest
        .map_or(last.min(0), |latest| latest + 1)
        .max(last - MOST)..=last)
}

/// A spreadsheet or QGIS may write `41` as `41.0`.
pub(super) fn class_number(text: &str) -> Result<i64> {
    let whole = text
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| number.fract() == 0.0);
    let number = whole.and_then(|number| Class::new(number as i64)?.number());
    number.ok_or_else(|| invalid(format!("'{text}' is not a class")))
}
