//! New numbers for classes.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use quadtree_core::{Class, Error, Result};
use serde::{Deserialize, Serialize};

use super::legend::{Legend, class_number};
use super::range::ClassRange;
use super::sheet::{self, NAME};
use crate::colour::{Colour, Palette};
use crate::error::{in_file, refuse};
use crate::files::input;
use crate::files::text::Text;
use crate::metadata::Metadata;

/// A class that is made of more than these has no name until it is given one.
const MAX_JOINED_NAMES: usize = 4;

/// Gives some classes new numbers, all at once. The others keep theirs.
///
/// As text, a rule may go on with a name and a colour for its new class: `41-43=1:Forest#1c5f2c`.
///
/// ```
/// use quadtree_core::Class;
/// use quadtree_io::Reclass;
///
/// let reclass: Reclass = "41-43=1,1=2,11=empty".parse()?;
/// assert_eq!([42, 1, 7].map(|class| reclass.of(class.into())), [1, 2, 7].map(Class::from));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reclass {
    rules: Vec<Rule>,
    /// For the new classes.
    #[serde(default)]
    legend: Legend,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Rule {
    from: ClassRange,
    to: Class,
}

/// Where the new numbers come from. As text, it is the rules themselves, or else a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReclassSource {
    /// These.
    Rules(Reclass),
    /// A CSV with `from` and `to`, and perhaps `name` and `colour`.
    File(PathBuf),
}

impl Reclass {
    /// Reads the rules.
    ///
    /// # Errors
    /// Fails if their file cannot be read as rules, or sends a class two ways.
    pub fn open(source: &ReclassSource) -> Result<Self> {
        match source {
            ReclassSource::Rules(rules) => Ok(rules.clone()),
            ReclassSource::File(path) => Self::read(path).map_err(in_file(path)),
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let bytes = input::read(path)?;
        let mut reclass = Self::default();
        sheet::for_each_row(
            &Text::decode(&bytes, None)?.content,
            &[&["from"], &["to"]],
            |row| {
                let cell = |name| row.get(&[name]).unwrap_or_default();
                let to: Class = class_or_else(cell("to"))?;
                reclass.add(class_or_else(cell("from"))?, to)?;
                match to.number() {
                    Some(class) => reclass.legend.add(class, row.get(NAME), row.colour()?),
                    None => Ok(()),
                }
            },
        )?;
        if reclass.rules.is_empty() {
            refuse!("it has no rows");
        }
        Ok(reclass)
    }

    /// Adds a rule.
    ///
    /// # Errors
    /// Fails if one of those classes already goes elsewhere.
    pub fn add(&mut self, from: ClassRange, to: Class) -> Result<()> {
        let overlaps = |rule: &&Rule| rule.from.first <= from.last && from.first <= rule.from.last;
        if let Some(other) = self
            .rules
            .iter()
            .filter(overlaps)
            .find(|rule| rule.to != to)
        {
            let class = other.from.first.max(from.first);
            refuse!("class {class} cannot become both {} and {to}", other.to);
        }
        self.rules.push(Rule { from, to });
        Ok(())
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Makes one class of some of its new ones. That has the number of the first.
    pub fn merge(&mut self, classes: &[Class]) {
        let Some(&to) = classes.first() else { return };
        for &class in classes {
            if !self.rules.iter().any(|rule| rule.from.contains(class)) {
                let from = class.into();
                self.rules.push(Rule { from, to });
            }
        }
        for rule in self
            .rules
            .iter_mut()
            .filter(|own| classes.contains(&own.to))
        {
            rule.to = to;
        }
        for number in classes[1..].iter().filter_map(|class| class.number()) {
            self.legend.names.remove(&number);
            self.legend.colours.remove(&number);
        }
        self.rules.sort_by_key(|rule| rule.from.first);
        self.rules.dedup_by(|next, rule| {
            let after = rule.from.last.number().map(|last| last + 1);
            let continues =
                next.to == rule.to && after.is_some() && next.from.first.number() == after;
            if continues {
                rule.from.last = next.from.last;
            }
            continues
        });
    }

    /// Gives one of its new classes a name, a colour or both.
    pub fn restyle(&mut self, class: Class, name: Option<String>, colour: Option<Colour>) {
        let Some(number) = class.number() else { return };
        // As text, these follow a rule.
        self.merge(&[class]);
        self.legend.names.extend(name.map(|name| (number, name)));
        self.legend.colours.extend(colour.map(|own| (number, own)));
    }

    /// With the names and colours that other rules give their new classes.
    #[must_use]
    pub fn styled_as(self, other: &Self) -> Self {
        Self {
            legend: other.legend.clone(),
            ..self
        }
    }

    /// The names and colours that it gives its new classes.
    pub fn legend(&self) -> &Legend {
        &self.legend
    }

    /// What a class becomes.
    pub fn of(&self, class: Class) -> Class {
        let rule = self.rules.iter().find(|rule| rule.from.contains(class));
        rule.map_or(class, |rule| rule.to)
    }

    /// Moves a map's names and colours with its classes.
    ///
    /// A new class has the names of all that it is made of, and the colour of the first.
    pub fn describe(&self, metadata: &mut Metadata) {
        let new_number = |old: i64| self.of(Class::new(old)?).number();
        let mut names = BTreeMap::<i64, Vec<String>>::new();
        for (old, name) in std::mem::take(&mut metadata.names) {
            if let Some(new) = new_number(old) {
                names.entry(new).or_default().push(name);
            }
        }
        names.retain(|_, names| names.len() <= MAX_JOINED_NAMES);
        metadata.names = names
            .into_iter()
            .map(|(class, names)| (class, names.join(" + ")))
            .collect();

        if let Palette::Table(table) = &mut metadata.palette {
            // A palette has colours for numbers that no pixel holds, so the rules come first.
            let old = table.clone();
            for rule in self.rules.iter().rev() {
                let colour = rule.from.first.number().and_then(|first| old.get(&first));
                table.extend(rule.to.number().zip(colour.copied()));
            }
        } else if self.rules.iter().any(|rule| !rule.from.contains(rule.to)) {
            metadata.palette = Palette::default();
        }
        self.legend.apply(metadata);
    }
}

/// A cell as one class, which a spreadsheet may write as `41.0`, or else as whatever it spells.
fn class_or_else<T: From<Class> + FromStr<Err = Error>>(cell: &str) -> Result<T> {
    match class_number(cell).ok().and_then(Class::new) {
        Some(class) => Ok(class.into()),
        None => cell.parse(),
    }
}

impl FromStr for Reclass {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut reclass = Self::default();
        for rule in rules_in(text) {
            let Some((from, rest)) = rule.split_once('=') else {
                refuse!("'{rule}' is not a rule such as 41-43=1, 41-43=1:Forest or 11=empty");
            };
            let (rest, colour) = match rest.rsplit_once('#') {
                Some((rest, digits)) if let Ok(colour) = digits.parse() => (rest, Some(colour)),
                _ => (rest, None),
            };
            let (to, name) = rest.split_once(':').unwrap_or((rest, ""));
            let to: Class = to.trim().parse()?;
            reclass.add(from.parse()?, to)?;
            if let Some(class) = to.number() {
                reclass.legend.add(class, Some(name.trim()), colour)?;
            }
        }
        Ok(reclass)
    }
}

/// A comma in a name does not end its rule.
fn rules_in(text: &str) -> Vec<String> {
    let mut rules = Vec::<String>::new();
    for piece in text.split(',') {
        let from = piece
            .split_once('=')
            .map(|(from, _)| from.parse::<ClassRange>());
        match rules.last_mut() {
            Some(rule) if rule.contains(':') && !matches!(from, Some(Ok(_))) => {
                *rule += &format!(",{piece}");
            }
            _ => rules.push(piece.into()),
        }
    }
    rules
}

impl fmt::Display for Reclass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut unsaid = self.legend.clone();
        for (index, Rule { from, to }) in self.rules.iter().enumerate() {
            write!(f, "{}{from}={to}", if index > 0 { "," } else { "" })?;
            if let Some(name) = to.number().and_then(|class| unsaid.names.remove(&class)) {
                write!(f, ":{name}")?;
            }
            if let Some(colour) = to.number().and_then(|class| unsaid.colours.remove(&class)) {
                write!(f, "{colour}")?;
            }
        }
        Ok(())
    }
}

impl FromStr for ReclassSource {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.contains('=') && !Path::new(text).is_file() {
            text.parse().map(Self::Rules)
        } else {
            Ok(Self::File(text.into()))
        }
    }
}

impl fmt::Display for ReclassSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Rules(rules) => rules.fmt(f),
        }
    }
}
