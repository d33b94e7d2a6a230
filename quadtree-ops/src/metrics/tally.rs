//! Takes finished patches, and gives the rows of metrics in the end.

use foldhash::HashMap;
use quadtree_core::{Result, Value, parallel};

use super::accumulators::Contact;
use super::declaration::{Declaration, Formula, Level, Need};
use super::distribution::{Distribution, Statistic};
use super::group::{Group, HECTARE, Landscape, Measured};
use super::metric::Metric;
use crate::ledger::Ledger;
use crate::rows::Numbered;
use crate::spool::{Pile, Spool};

/// So many patches are read back at a time.
const PATCHES_PER_READ: usize = 4096;
/// The values for the medians of so many patches stay in memory, which is up to about 25 MB.
const PATCHES_IN_MEMORY: f64 = (1 << 18) as f64;

/// The metrics of one patch, one class or one landscape.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MetricRow<T> {
    /// It is empty for a landscape.
    pub class: T,
    /// A patch's id, as labelling gives it.
    pub id: Option<u64>,
    /// In the order that they were asked for. `None` is undefined.
    pub values: Vec<Option<f64>>,
}

pub(super) struct Tally<T> {
    level: Level,
    wanted: Vec<Metric>,
    /// What statistics are wanted of, and an empty distribution for each.
    variables: Vec<&'static Declaration>,
    blank: Vec<Distribution>,
    regresses: bool,
    classes: Numbered<T>,
    of_classes: Vec<Group>,
    whole: Group,
    /// One for each variable: of each class in turn, or at the other levels of the whole.
    distributions: Vec<Distribution>,
    /// Where their values for a median and the waiting patches go, and how many patches there were when they last went there.
    spool: Spool,
    spilled: f64,
    /// Each patch's id less 1, the number of its class and its hectares, until its neighbours are known.
    waiting: Option<Pile<3>>,
    /// At the level of patches: the number of each one's class, and its values.
    ledger: Ledger,
    /// By id, the values that were known only in the end.
    late: HashMap<Need, Vec<f64>>,
}

/// What a tally has of some patches, for another with the same metrics to take.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Sums<T> {
    classes: Vec<(T, Group)>,
    distributions: Vec<Distribution>,
}

impl<T: Value + Ord> Tally<T> {
    pub(super) fn new(level: Level, wanted: &[Metric]) -> Self {
        let summarized = wanted.iter().filter(|metric| metric.statistic.is_some());
        let mut variables: Vec<_> = summarized.map(|metric| metric.declaration).collect();
        variables.sort_by_key(|variable| variable.name);
        variables.dedup_by_key(|variable| variable.name);
        let blank_for = |&declaration: &&'static Declaration| {
            let statistic = Some(Statistic::Median);
            Distribution::new(wanted.contains(&Metric {
                declaration,
                statistic,
            }))
        };
        let blank: Vec<_> = variables.iter().map(blank_for).collect();
        let waits = wanted.iter().any(|own| own.need().holds_the_map());
        Self {
            level,
            wanted: wanted.into(),
            regresses: wanted.iter().any(|own| own.declaration.name == "pafrac"),
            classes: Numbered::default(),
            of_classes: Vec::new(),
            whole: Group::default(),
            distributions: Vec::new(),
            spool: Spool::default(),
            spilled: 0.0,
            waiting: waits.then(Pile::default),
            ledger: Ledger::new(1 + wanted.len()),
            late: HashMap::default(),
            variables,
            blank,
        }
    }

    /// Starts on another landscape, at a level that is not that of patches.
    pub(super) fn clear(&mut self) {
        self.classes.clear();
        self.of_classes.clear();
        self.whole = Group::default();
        self.distributions.clear();
        self.waiting.iter_mut().for_each(Pile::clear);
    }

    pub(super) fn into_sums(self) -> Sums<T> {
        Sums {
            classes: self
                .classes
                .in_order
                .into_iter()
                .zip(self.of_classes)
                .collect(),
            distributions: self.distributions,
        }
    }

    pub(super) fn absorb(&mut self, sums: &Sums<T>) {
        // A landscape has one set of distributions, which goes with its first class.
        let mut others = sums.distributions.chunks(self.variables.len().max(1));
        for (class, group) in &sums.classes {
            let class = self.number(*class) as usize;
            self.whole.absorb(group);
            self.of_classes[class].absorb(group);
            let first = self.first_distribution(class);
            for (own, other) in self.distributions[first..]
                .iter_mut()
                .zip(others.next().unwrap_or_default())
            {
                own.absorb(other);
            }
        }
    }

    /// Takes patches with their ids and classes.
    pub(super) fn add_patches(
        &mut self,
        patches: impl Iterator<Item = (u64, T, Measured)>,
    ) -> Result<()> {
        let mut places = Vec::new();
        let mut numbers = Vec::new();
        for (id, class, patch) in patches {
            let class = self.add_to_groups(class, &patch);
            if let Some(waiting) = &mut self.waiting {
                waiting.push([(id - 1) as f64, class.into(), patch.area]);
            }
            if self.level == Level::Patch {
                let formulas = self.wanted.iter().map(|own| own.declaration.formula);
                places.push(id - 1);
                numbers.push(class.into());
                numbers.extend(formulas.filter_map(Formula::of_patch).map(|of| of(&patch)));
            }
        }
        self.ledger.write(&places, &numbers)
    }

    /// Moves what it holds of each patch to a file, if they have become many.
    pub(super) fn make_room(&mut self) -> Result<()> {
        if self.whole.patches < self.spilled + PATCHES_IN_MEMORY {
            return Ok(());
        }
        self.spilled = self.whole.patches;
        self.waiting
            .iter_mut()
            .try_for_each(|own| own.spill(&self.spool))?;
        self.distributions
            .iter_mut()
            .try_for_each(|own| own.spill(&self.spool))
    }

    /// Returns the number of its class.
    pub(super) fn add_to_groups(&mut self, class: T, patch: &Measured) -> u32 {
        let class = self.number(class);
        self.whole.add(patch);
        self.of_classes[class as usize].add(patch);
        if self.regresses {
            let [perimeter, area] = [patch.perimeter, patch.area].map(f64::ln);
            for group in [&mut self.whole, &mut self.of_classes[class as usize]] {
                group.growth.add(perimeter, area);
            }
        }
        self.distribute(class, patch.area, |own| {
            Some(own.formula.of_patch()?(patch))
        });
        class
    }

    pub(super) fn add_core(&mut self, class: T, hectares: f64) {
        let class = self.number(class);
        let is_of_cores = |own: &Declaration| matches!(own.formula, Formula::CoreAreas);
        self.distribute(class, hectares, |own| is_of_cores(own).then_some(hectares));
    }

    pub(super) fn add_contacts(&mut self, contacts: &[Contact<T>]) {
        for contact in contacts {
            let add_to = |group: &mut Group| {
                group.contacts.push(contact.edges as f64);
                group.contact_length += contact.metres;
            };
            add_to(&mut self.whole);
            for class in contact.classes {
                let class = self.number(class);
                add_to(&mut self.of_classes[class as usize]);
            }
        }
    }

    /// Visits each waiting patch's place by id, the number of its class, and its hectares.
    fn for_each_waiting(
        &mut self,
        mut visit: impl FnMut(&mut Self, usize, u32, f64),
    ) -> Result<()> {
        let Some(waiting) = self.waiting.take() else {
            return Ok(());
        };
        for part in 0..waiting.part_count() {
            for &[place, class, hectares] in waiting.part(part, &self.spool)?.iter() {
                visit(self, place as usize, class as u32, hectares);
            }
            if self.spilled > 0.0 {
                self.distributions
                    .iter_mut()
                    .try_for_each(|own| own.spill(&self.spool))?;
            }
        }
        self.waiting = Some(waiting);
        Ok(())
    }

    /// Each patch's area, by id.
    pub(super) fn square_metres(&mut self) -> Result<Vec<f64>> {
        let mut areas = vec![0.0; self.whole.patches as usize];
        self.for_each_waiting(|_, place, _, hectares| areas[place] = hectares * HECTARE)?;
        Ok(areas)
    }

    /// Takes each patch's proximity and its number of neighbours, by id.
    pub(super) fn add_proximities(&mut self, sums: Vec<(f64, usize)>) -> Result<()> {
        self.for_each_waiting(|tally, place, class, _| {
            tally.of_classes[class as usize].joins += sums[place].1 as f64 / 2.0
        })?;
        self.add_late(Need::Proximity, sums.into_iter().map(|own| own.0).collect())
    }

    /// Takes by id each patch's value of the metric that has this need.
    pub(super) fn add_late(&mut self, need: Need, values: Vec<f64>) -> Result<()> {
        self.for_each_waiting(|tally, place, class, hectares| {
            tally.distribute(class, hectares, |own| {
                (own.need == need).then_some(values[place])
            });
        })?;
        self.late.insert(need, values);
        Ok(())
    }

    fn number(&mut self, class: T) -> u32 {
        let number = self.classes.number(class);
        if number as usize == self.of_classes.len() {
            self.of_classes.push(Group::default());
            if number == 0 || self.level == Level::Class {
                self.distributions.extend_from_slice(&self.blank);
            }
        }
        number
    }

    /// Where the distributions start that a class's patches go to.
    fn first_distribution(&self, class: usize) -> usize {
        usize::from(self.level == Level::Class) * class * self.variables.len()
    }

    /// Adds a value to the distribution of each variable that has one.
    #[inline]
    fn distribute(&mut self, class: u32, weight: f64, value: impl Fn(&Declaration) -> Option<f64>) {
        let first = self.first_distribution(class as usize);
        for (distribution, variable) in self.distributions[first..].iter_mut().zip(&self.variables)
        {
            if let Some(value) = value(variable) {
                distribution.add(value, weight);
            }
        }
    }

    pub(super) fn into_rows(mut self) -> Result<MetricRows<T>> {
        if self.level != Level::Patch {
            // Values that did not all fit are read back for one median at a time.
            let at_once = if self.spilled > 0.0 { 1 } else { usize::MAX };
            for some in self.distributions.chunks_mut(at_once) {
                parallel::map(some, |own| own.settle(&self.spool))
                    .into_iter()
                    .collect::<Result<()>>()?;
            }
            return Ok(Box::new(self.rows_of_groups().into_iter().map(Ok)));
        }
        let count = self.whole.patches as u64;
        let read_from = move |first: u64| {
            let places = Vec::from_iter((first..count).take(PATCHES_PER_READ));
            match self.rows_of_patches(&places) {
                Ok(rows) => Vec::from_iter(rows.into_iter().map(Ok)),
                Err(error) => vec![Err(error)],
            }
        };
        Ok(Box::new(
            (0..count).step_by(PATCHES_PER_READ).flat_map(read_from),
        ))
    }

    fn rows_of_patches(&self, places: &[u64]) -> Result<Vec<MetricRow<T>>> {
        let numbers = self.ledger.read(places)?;
        let row = |(&place, numbers): (&u64, &[f64])| {
            let value = |(metric, &number): (&Metric, &f64)| {
                let late = self.late.get(&metric.need());
                defined(late.map_or(number, |own| own[place as usize]))
            };
            MetricRow {
                class: self.classes.in_order[numbers[0] as usize],
                id: Some(place + 1),
                values: self.wanted.iter().zip(&numbers[1..]).map(value).collect(),
            }
        };
        let rows = numbers.chunks(1 + self.wanted.len());
        Ok(places.iter().zip(rows).map(row).collect())
    }

    fn rows_of_groups(&self) -> Vec<MetricRow<T>> {
        // Sums over the classes then do not depend on the order that they were met in.
        let mut classes = Vec::from_iter(self.classes.in_order.iter().copied().zip(0..));
        classes.sort_unstable();
        let groups = Vec::from_iter(
            classes
                .iter()
                .map(|&(_, number)| self.of_classes[number].clone()),
        );
        if self.level == Level::Landscape {
            classes = Vec::from_iter(classes.first().map(|_| (T::default(), 0)));
        }
        let row = |(class, number)| MetricRow {
            class,
            id: None,
            values: self
                .wanted
                .iter()
                .map(|&own| defined(self.value(own, number, &groups)))
                .collect(),
        };
        classes.into_iter().map(row).collect()
    }

    /// The values of one class, or with none of the landscape. They are NaN where undefined.
    pub(super) fn values(&self, class: Option<T>) -> impl Iterator<Item = f64> {
        let number = class.map_or(Some(0), |own| self.classes.numbers.get(&own).copied());
        self.wanted.iter().map(move |&metric| match number {
            Some(number) => self.value(metric, number as usize, &self.of_classes),
            None => metric.when_absent().unwrap_or(f64::NAN),
        })
    }

    /// That of the class with this number, or at its level of the landscape.
    fn value(&self, metric: Metric, class: usize, classes: &[Group]) -> f64 {
        if metric.need().holds_the_map() && !self.late.contains_key(&metric.need()) {
            return f64::NAN;
        }
        let Some(statistic) = metric.statistic else {
            let whole = &self.whole;
            let own = if self.level == Level::Class {
                &self.of_classes[class]
            } else {
                whole
            };
            let formula = metric.declaration.formula.of_group(self.level);
            return formula.map_or(f64::NAN, |of| {
                of(
                    own,
                    &Landscape {
                        whole,
                        classes,
                        has_like_pixels: false,
                    },
                )
            });
        };
        let distributions = &self.distributions[self.first_distribution(class)..];
        let mut all = self.variables.iter().zip(distributions);
        let own = all.find(|(variable, _)| variable.name == metric.declaration.name);
        own.map_or(f64::NAN, |(_, distribution)| distribution.get(statistic))
    }
}

fn defined(value: f64) -> Option<f64> {
    // Adding 0 turns -0 into 0.
    value.is_finite().then_some(value + 0.0)
}

/// The rows that [`Metrics::of`](super::Metrics::of) has found. Many wait in a temporary file, and
/// reading that is all that can fail.
pub type MetricRows<T> = Box<dyn Iterator<Item = Result<MetricRow<T>>> + Send>;
