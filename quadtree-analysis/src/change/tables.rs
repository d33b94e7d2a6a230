//! The three tables of change.

use std::collections::BTreeSet;

use quadtree_core::Class;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_ops::{TRAJECTORIES, ZoneArea};

use super::Change;
use super::dates::{Counts, Dates};
use super::flow::{Amount, Flow};

type Rows = [ZoneArea<[Class; 2]>];

impl Dates {
    pub(crate) fn tables(&self, counts: &Counts) -> Change {
        let intervals = || counts.iter().take(self.names.len() - 1).enumerate();
        Change {
            rows: Table::stacked(intervals().map(|(index, rows)| self.flows(index, rows))),
            transitions: Table::stacked(
                intervals().map(|(index, rows)| self.transitions(index, rows)),
            ),
            trajectories: counts
                .get(self.names.len() - 1)
                .map(|rows| self.trajectory_table(rows)),
        }
    }

    /// `from`, `to` and any `zone`, for some rows of the interval after the date at `index`.
    fn start(&self, index: Option<usize>, zones: &[usize]) -> Table {
        let mut table = Table::default();
        for (name, date) in ["from", "to"]
            .into_iter()
            .zip(index.iter().flat_map(|&first| &self.names[first..]))
        {
            table.extend([Column::text(name, vec![Some(date); zones.len()]).titled(name)]);
        }
        table.extend(self.zones.iter().flat_map(|own| own.columns(zones)));
        table
    }

    /// A column of pixels, and its twin in square metres. People are shown the second if it is known.
    fn areas(
        &self,
        name: &'static str,
        amounts: impl Iterator<Item = Amount> + Clone,
    ) -> [Column; 2] {
        let pixels = Column::counts(name, amounts.clone().map(|own| own.pixels as u64));
        let metres = amounts.map(|own| self.ground.as_ref().map(|_| own.square_metres));
        let metres = Column::numbers(format!("{name}_m2"), Unit::SquareMetres, metres).titled(name);
        [
            if self.ground.is_none() {
                pixels.titled(name)
            } else {
                pixels
            },
            metres,
        ]
    }

    fn flows(&self, index: usize, rows: &Rows) -> Table {
        let mut flows = Flow::of(rows);
        if let Some(class) = self.class {
            let zones = BTreeSet::from_iter(rows.iter().map(|row| (row.zone, class)));
            flows = zones
                .into_iter()
                .map(|key| (key, flows.get(&key).copied().unwrap_or_default()))
                .collect();
        }
        let classes = || flows.keys().map(|&(_, class)| class);
        let mut table = self.start(
            Some(index),
            &Vec::from_iter(flows.keys().map(|&(zone, _)| zone)),
        );
        table.extend([
            Column::classes("class", classes())
                .named_by(&self.metadata)
                .titled("class"),
            Column::text("name", classes().map(|class| self.metadata.name(class))),
        ]);
        table.extend(self.areas("before", flows.values().map(|own| own.before)));
        table.extend(self.areas("after", flows.values().map(|own| own.after)));
        table.extend(self.areas("lost", flows.values().map(|own| own.lost)));
        table.extend(self.areas("gained", flows.values().map(|own| own.gained)));
        table.extend(self.areas("unobserved", flows.values().map(|own| own.unobserved)));
        if let Some(years) = &self.years {
            let span = years[index + 1] - years[index];
            let intensity = |name, title, of: fn(&Flow) -> [Amount; 2]| {
                let yearly = |[part, whole]: [Amount; 2]| {
                    (whole.pixels > 0.0).then(|| 100.0 * part.size() / whole.size() / span)
                };
                Column::measures(name, Unit::Count, flows.values().map(of).map(yearly))
                    .titled(title)
                    .with_nulls()
            };
            table.extend([
                intensity("loss_intensity", "% lost a year", |own| {
                    [own.lost, own.before]
                }),
                intensity("gain_intensity", "% gained a year", |own| {
                    [own.gained, own.after]
                }),
            ]);
        }
        table
    }

    /// Background is the empty class here, and no row has a pixel with no data.
    fn transitions(&self, index: usize, rows: &Rows) -> Table {
        let is_seen = |row: &&ZoneArea<[Class; 2]>| {
            !row.class.contains(&Class::EMPTY) && row.class != [Class::BACKGROUND; 2]
        };
        let rows = || rows.iter().filter(is_seen);
        let classes = |side: usize| rows().map(move |row| row.class[side].foreground());
        let mut table = self.start(Some(index), &Vec::from_iter(rows().map(|row| row.zone)));
        for (side, name) in ["a", "b"].into_iter().enumerate() {
            table.extend([Column::classes(name, classes(side))
                .named_by(&self.metadata)
                .titled(name)]);
        }
        table.extend(self.areas("area", rows().map(amount)));
        for (side, name) in ["a_name", "b_name"].into_iter().enumerate() {
            table.extend([Column::text(
                name,
                classes(side).map(|class| self.metadata.name(class)),
            )]);
        }
        table
    }

    fn trajectory_table(&self, rows: &Rows) -> Table {
        let classes = || rows.iter().map(|row| row.class[0]);
        let name = |class: Class| TRAJECTORIES.get(class.number()? as usize - 1).copied();
        let mut table = self.start(None, &Vec::from_iter(rows.iter().map(|row| row.zone)));
        table.extend([
            Column::classes("class", classes()).titled("class"),
            Column::text("name", classes().map(name)).titled("trajectory"),
        ]);
        table.extend(self.areas("area", rows.iter().map(amount)));
        table
    }
}

fn amount<T>(row: &ZoneArea<T>) -> Amount {
    Amount {
        pixels: row.area,
        square_metres: row.ground_area.unwrap_or(0.0),
    }
}
