//! A raster's attribute table: a row for each class, under whatever columns its producer chose.

use std::collections::BTreeMap;

use maud::{Markup, html};
use roxmltree::Node;

use crate::colour::Colour;
use crate::files::dbf::Dbf;
use crate::files::xml::{children, text_of};
use crate::text::printable;

/// What a column is for, by GDAL's numbers.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    Other = 0,
    Count = 1,
    Name = 2,
    Value = 5,
    Red = 6,
    Green = 7,
    Blue = 8,
    Alpha = 9,
}

/// What columns are called when nothing says what they are for.
const USUAL_NAMES: [(Usage, &[&str]); 6] = [
    (Usage::Value, &["value", "pixelvalue", "gridcode", "min"]),
    (Usage::Count, &["count", "histogram", "pixelcount"]),
    (Usage::Red, &["red", "r"]),
    (Usage::Green, &["green", "g"]),
    (Usage::Blue, &["blue", "b"]),
    (Usage::Alpha, &["alpha", "opacity", "a"]),
];
/// A column of text is likelier to hold the names if it is called something with these in it.
const NAMING_WORDS: [&str; 8] = [
    "name", "label", "class", "cover", "legend", "categ", "desc", "type",
];

pub(crate) struct Attributes {
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
    /// The class of the first row, where no column gives it.
    first_value: f64,
}

struct Column {
    name: String,
    usage: Usage,
    /// GDAL's: 0 for whole numbers, 1 for any, and 2 for text.
    kind: u8,
}

const INTEGER: u8 = 0;
const REAL: u8 = 1;
const TEXT: u8 = 2;

impl Column {
    fn new(name: &str, stated: Option<u8>, kind: u8) -> Self {
        let plain = name.to_lowercase().replace(['_', ' '], "");
        let usual = USUAL_NAMES.iter().find(|(usage, names)| {
            stated == Some(*usage as u8) || (kind != TEXT && names.contains(&plain.as_str()))
        });
        let usage = match usual {
            _ if stated == Some(Usage::Name as u8) => Usage::Name,
            Some(&(usage, _)) => usage,
            None => Usage::Other,
        };
        Self {
            name: name.into(),
            usage,
            kind,
        }
    }
}

impl Attributes {
    pub(super) fn of_xml(table: Node<'_, '_>) -> Self {
        let column = |field| {
            let number = |name| text_of(field, name)?.trim().parse().ok();
            let name = text_of(field, "Name").unwrap_or_default();
            Column::new(name, number("Usage"), number("Type").unwrap_or(TEXT))
        };
        let row = |row| {
            let fields = children(row, "F").map(|field| field.text().unwrap_or_default());
            fields.map(Into::into).collect()
        };
        let first_value = table
            .attribute("Row0Min")
            .and_then(|text| text.parse().ok());
        Self {
            columns: children(table, "FieldDefn").map(column).collect(),
            rows: children(table, "Row").map(row).collect(),
            first_value: first_value.unwrap_or(0.0),
        }
    }

    pub(super) fn of_dbf(table: Dbf) -> Self {
        let columns = table.columns.iter().map(|column| {
            Column::new(
                &column.name,
                None,
                if column.is_number() { REAL } else { TEXT },
            )
        });
        Self {
            columns: columns.collect(),
            rows: table.rows.into_iter().flatten().collect(),
            first_value: 0.0,
        }
    }

    /// From each column's name, whether it holds text, and its fields. The first is the longest.
    pub(crate) fn of_columns(columns: Vec<(String, bool, Vec<String>)>) -> Self {
        let count = columns.first().map_or(0, |own| own.2.len());
        let row = |row: usize| {
            columns
                .iter()
                .map(|own| own.2.get(row).cloned().unwrap_or_default())
                .collect()
        };
        let column = |(name, is_text, _): &(String, bool, _)| {
            Column::new(name, None, if *is_text { TEXT } else { REAL })
        };
        Self {
            columns: columns.iter().map(column).collect(),
            rows: (0..count).map(row).collect(),
            first_value: 0.0,
        }
    }

    /// The table of some names, with the colours of those classes if they have any of their own.
    pub(super) fn of_names(
        names: &BTreeMap<i64, String>,
        colours: Option<&BTreeMap<i64, Colour>>,
    ) -> Self {
        let colours =
            colours.filter(|colours| names.keys().all(|class| colours.contains_key(class)));
        let fits_integer = names.keys().all(|&class| i32::try_from(class).is_ok());
        let mut columns = vec![
            Column::new("Value", None, if fits_integer { INTEGER } else { REAL }),
            Column::new("Class", Some(Usage::Name as u8), TEXT),
        ];
        if colours.is_some() {
            columns.extend(["Red", "Green", "Blue"].map(|name| Column::new(name, None, INTEGER)));
        }
        let row = |(class, name): (&i64, &String)| {
            let channels = colours
                .into_iter()
                .flat_map(|colours| <[u8; 3]>::from(colours[class]));
            let fields = [class.to_string(), name.clone()].into_iter();
            fields
                .chain(channels.map(|channel| channel.to_string()))
                .collect()
        };
        Self {
            columns,
            rows: names.iter().map(row).collect(),
            first_value: 0.0,
        }
    }

    pub(crate) fn names(&self) -> BTreeMap<i64, String> {
        let Some(column) = self.name_column() else {
            return BTreeMap::new();
        };
        self.by_class(|row| {
            let name = row.get(column)?.trim();
            (!name.is_empty()).then(|| name.into())
        })
    }

    pub(crate) fn colours(&self) -> BTreeMap<i64, Colour> {
        let [Some(red), Some(green), Some(blue)] =
            [Usage::Red, Usage::Green, Usage::Blue].map(|usage| self.find(usage))
        else {
            let column = (0..self.columns.len()).find(|&column| self.holds(column, is_colour));
            return self.by_class(|row| row.get(column?)?.parse().ok());
        };
        let channels =
            self.by_class(|row| Some([number(row, red)?, number(row, green)?, number(row, blue)?]));
        let are_shares = channels.values().flatten().all(|&channel| channel <= 1.0);
        let scale = if are_shares { 255.0 } else { 1.0 };
        let colour = |channels: [f64; 3]| {
            channels
                .map(|channel| (channel * scale).round() as u8)
                .into()
        };
        channels
            .into_iter()
            .map(|(class, channels)| (class, colour(channels)))
            .collect()
    }

    /// Whether it has a column that says more than a class's name, colour and count.
    pub(super) fn says_more(&self) -> bool {
        let names = self.name_column();
        let mut columns = self.columns.iter().enumerate();
        columns.any(|(index, column)| column.usage == Usage::Other && Some(index) != names)
    }

    /// As GDAL writes it, less the counts of pixels, which a new map does not share.
    pub(super) fn to_xml(&self) -> Markup {
        let kept = (0..self.columns.len()).filter(|&own| self.columns[own].usage != Usage::Count);
        let first = self
            .find(Usage::Value)
            .is_none()
            .then_some(self.first_value);
        html! {
            GDALRasterAttributeTable Row0Min=[first] BinSize=[first.and(Some(1))]
                tableType="thematic"
            {
                @for (index, column) in kept.clone().map(|own| &self.columns[own]).enumerate() {
                    "\n" FieldDefn index=(index) {
                        Name { (printable(&column.name)) }
                        Type { (column.kind) }
                        Usage { (column.usage as u8) }
                    }
                }
                @for (index, row) in self.rows.iter().enumerate() {
                    "\n" Row index=(index) {
                        @for field in kept.clone().map(|own| row.get(own)) {
                            F { (printable(field.map_or("", String::as_str))) }
                        }
                    }
                }
            }
        }
    }

    /// The one that is said to hold the names, or else the likeliest that holds words.
    fn name_column(&self) -> Option<usize> {
        let is_words = |text: &str| text.parse::<f64>().is_err() && !is_colour(text);
        let likelihood = |&column: &usize| {
            let name = self.columns[column].name.to_lowercase();
            let word = NAMING_WORDS.iter().position(|word| name.contains(word));
            word.unwrap_or(NAMING_WORDS.len())
        };
        let texts = (0..self.columns.len()).filter(|&column| self.columns[column].kind == TEXT);
        let likeliest = texts
            .filter(|&column| self.holds(column, is_words))
            .min_by_key(likelihood);
        self.find(Usage::Name).or(likeliest)
    }

    fn find(&self, usage: Usage) -> Option<usize> {
        self.columns.iter().position(|column| column.usage == usage)
    }

    /// Whether any field of a column is of some kind.
    fn holds(&self, column: usize, is_of_kind: impl Fn(&str) -> bool) -> bool {
        let mut fields = self.rows.iter().filter_map(|row| row.get(column));
        fields.any(|field| !field.trim().is_empty() && is_of_kind(field))
    }

    fn by_class<T>(&self, of: impl Fn(&[String]) -> Option<T>) -> BTreeMap<i64, T> {
        let values = self.find(Usage::Value);
        let entry = |(index, row): (usize, &Vec<String>)| {
            let value = match values {
                Some(column) => number(row, column)?,
                None => self.first_value + index as f64,
            };
            Some((value.ceil() as i64, of(row)?))
        };
        self.rows.iter().enumerate().filter_map(entry).collect()
    }
}

fn number(row: &[String], column: usize) -> Option<f64> {
    row.get(column)?.trim().replace(',', ".").parse().ok()
}

fn is_colour(text: &str) -> bool {
    text.starts_with('#') && text.parse::<Colour>().is_ok()
}
