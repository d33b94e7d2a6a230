//! New numbers for classes.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use quadtree_core::{Class, Error, Result};
use serde::{Deserialize, Serialize};

use super::legend::Legend;
use super::range::ClassRange;
use super::sheet::{self, NAME};
use crate::colour::Palette;
use crate::error::{in_file, refuse};
use crate::files::input;
use crate::files::text::Text;
use crate::metadata::Metadata;

/// A class that is made of more than these has no name until it is given one.
const MAX_JOINED_NAMES: usize = 4;

/// Gives some classes new numbers, all at once. The others keep theirs.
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
#[non_exhaustive]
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
    /// If their file cannot be read as rules, or sends a class two ways.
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
                let to: Class = row.get(&["to"]).unwrap_or_default().parse()?;
                reclass.add(row.get(&["from"]).unwrap_or_default().parse()?, to)?;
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
    /// If one of those classes already goes elsewhere.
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

    /// What a class becomes.
    #[must_use]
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
        } else {
            metadata.palette = Palette::default();
        }
        self.legend.apply(metadata);
    }
}

impl FromStr for Reclass {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut reclass = Self::default();
        for rule in text.split(',') {
            let Some((from, to)) = rule.split_once('=') else {
                refuse!("'{rule}' is not a rule such as 41-43=1 or 11=empty");
            };
            reclass.add(from.parse()?, to.trim().parse()?)?;
        }
        Ok(reclass)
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
            Self::Rules(Reclass { rules, .. }) => {
                let rules = rules.iter().map(|Rule { from, to }| format!("{from}={to}"));
                Vec::from_iter(rules).join(",").fmt(f)
            }
        }
    }
}
