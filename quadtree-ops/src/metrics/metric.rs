//! One metric, by name.

use std::fmt;
use std::str::FromStr;

use quadtree_core::{Error, Result};

use super::declaration::{Declaration, Level, MetricUnit, Need};
use super::distribution::Statistic;
use super::families;

/// A mistyped name is offered so many others.
const SUGGESTIONS: usize = 3;

/// A metric of FRAGSTATS, such as `pland` or `area_mn`. It is read from its name and shown as that.
#[derive(Clone, Copy)]
#[cfg_attr(
    feature = "serde",
    derive(serde_with::SerializeDisplay, serde_with::DeserializeFromStr)
)]
#[derive(derive_more::Debug)]
#[debug("Metric({self})")]
pub struct Metric {
    pub(super) declaration: &'static Declaration,
    pub(super) statistic: Option<Statistic>,
}

impl Metric {
    /// Every one, family by family.
    pub fn all() -> impl Iterator<Item = Self> {
        let variants = |declaration: &'static Declaration| {
            let statistics = [None].into_iter().chain(Statistic::ALL.map(Some));
            statistics.map(move |statistic| Self {
                declaration,
                statistic,
            })
        };
        let all = families::ALL.into_iter().flatten().flat_map(variants);
        all.filter(|metric| metric.levels().next().is_some())
    }

    /// Every one of a level.
    pub fn of_level(level: Level) -> impl Iterator<Item = Self> {
        Self::all().filter(move |metric| metric.is_of(level))
    }

    /// The dozen of a level that most papers report.
    pub fn usual(level: Level) -> impl Iterator<Item = Self> {
        let names = match level {
            Level::Patch => "area perim para shape frac contig circle gyrate core ncore cai enn",
            Level::Class => "ca pland np pd lpi ed lsi area_mn shape_mn cohesion ai mesh",
            Level::Landscape => "ta np pd lpi ed lsi area_mn cohesion ai contag shdi shei",
        };
        names.split(' ').filter_map(Self::named)
    }

    fn named(name: &str) -> Option<Self> {
        Self::all().find(|metric| metric.to_string().eq_ignore_ascii_case(name))
    }

    /// Whether it can be had at a level.
    pub fn is_of(self, level: Level) -> bool {
        let formula = self.declaration.formula;
        match (self.statistic, level) {
            (Some(_), _) => formula.has_statistics() && level != Level::Patch,
            (None, Level::Patch) => formula.of_patch().is_some(),
            (None, _) => formula.of_group(level).is_some(),
        }
    }

    /// The levels at which it can be had.
    pub fn levels(self) -> impl Iterator<Item = Level> {
        Level::ALL
            .iter()
            .copied()
            .filter(move |&level| self.is_of(level))
    }

    /// What it says, in a line.
    pub fn meaning(self) -> String {
        let Declaration { name, meaning, .. } = self.declaration;
        match self.statistic {
            Some(statistic) => format!("{} of {name}. {meaning}", statistic.title()),
            None => meaning.to_string(),
        }
    }

    /// What it is measured in.
    pub fn unit(self) -> MetricUnit {
        match self.statistic {
            Some(Statistic::Variation) => MetricUnit::Percent,
            _ => self.declaration.unit,
        }
    }

    /// The values that it can take, in words.
    pub fn range(self) -> &'static str {
        match self.statistic {
            Some(statistic) if statistic.is_spread() => "0 or more",
            _ => self.declaration.range,
        }
    }

    /// Whether it is a percentage of some whole, and so at most 100.
    pub fn is_share(self) -> bool {
        self.declaration.unit == MetricUnit::Percent
            && !self.statistic.is_some_and(Statistic::is_spread)
    }

    /// Its value for a class that a landscape does not have, if it has one then.
    pub fn when_absent(self) -> Option<f64> {
        let amounts = [
            "ca", "pland", "np", "pd", "lpi", "te", "ed", "mesh", "tca", "cpland", "ndca", "dcad",
        ];
        amounts.contains(&self.declaration.name).then_some(0.0)
    }

    /// Whether it changes with the size of the map's pixels, and so needs that to be known.
    pub fn depends_on_scale(self) -> bool {
        use MetricUnit::{Bits, Count, Percent};
        // It has no unit, but takes logarithms of metres.
        self.declaration.name == "frac"
            || self.need() == Need::Proximity
            || !matches!(
                self.declaration.unit,
                MetricUnit::None | Count | Percent | Bits
            )
    }

    /// What must be measured for it.
    pub fn need(self) -> Need {
        self.declaration.need
    }

    /// Whether it follows from the classes' borders and from sums over the patches' areas and perimeters,
    /// so that [chunks](crate::MetricChunk) of a map add up to it.
    pub fn is_summed(self) -> bool {
        (self.need().is_counted() || self.need() == Need::Patches)
            && self.statistic != Some(Statistic::Median)
    }

    pub(super) fn why_not_of(self, level: Level) -> String {
        let levels: Vec<_> = self.levels().map(Level::name).collect();
        let own = format!("{self} is a metric of a {}", levels.join(" or a "));
        let is_kin = |other: &Self| other.declaration.name == self.declaration.name;
        match Self::of_level(level).find(is_kin) {
            Some(kin) => format!("{own}: a {} has {kin}", level.name()),
            None => format!("{own}, and not of a {}", level.name()),
        }
    }
}

impl FromStr for Metric {
    type Err = Error;

    /// The error gives the nearest names.
    fn from_str(name: &str) -> Result<Self> {
        Self::named(name.trim()).ok_or_else(|| {
            let typed = name.trim().to_lowercase();
            let likeness = |known: &String| strsim::jaro_winkler(&typed, known);
            let mut names: Vec<_> = Self::all().map(|metric| metric.to_string()).collect();
            names.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));
            let nearest = names[..SUGGESTIONS].join(", ");
            Error::Invalid(format!(
                "there is no metric '{name}': the nearest are {nearest}"
            ))
        })
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.statistic {
            Some(statistic) => write!(f, "{}_{}", self.declaration.name, statistic.suffix()),
            None => f.write_str(self.declaration.name),
        }
    }
}

impl PartialEq for Metric {
    fn eq(&self, other: &Self) -> bool {
        self.declaration.name == other.declaration.name && self.statistic == other.statistic
    }
}

impl Eq for Metric {}
