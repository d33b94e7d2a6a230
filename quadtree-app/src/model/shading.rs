//! Colours for the rows of a table, by the numbers in one column.

use quadtree_analysis::{Column, Table};
use quadtree_io::Colour;

use super::heading::headings;
use super::units::Units;

const MAX_STEPS: usize = 5;

/// Steps of a ramp, with about as many rows in each.
pub(crate) struct Shading {
    column: Column,
    /// The least and the greatest number of each step.
    steps: Vec<[f64; 2]>,
}

/// What some colours mean.
pub(crate) struct Key {
    pub(crate) title: String,
    pub(crate) rows: Vec<KeyRow>,
}

pub(crate) struct KeyRow {
    pub(crate) colour: Option<Colour>,
    pub(crate) label: String,
    pub(crate) amount: String,
}

impl KeyRow {
    pub(crate) fn new(colour: Option<Colour>, label: String) -> Self {
        let amount = String::new();
        Self {
            colour,
            label,
            amount,
        }
    }
}

impl Shading {
    pub(super) fn of(table: &Table, name: &str) -> Option<Self> {
        let column = table.column(name)?.clone();
        let mut numbers =
            Vec::from_iter((0..table.row_count()).filter_map(|row| column.number(row)));
        numbers.sort_unstable_by(f64::total_cmp);
        let mut steps = Vec::new();
        let mut rest = &numbers[..];
        while !rest.is_empty() {
            // Equal numbers share a step.
            let greatest = rest[rest.len().div_ceil(MAX_STEPS - steps.len()) - 1];
            steps.push([rest[0], greatest]);
            rest = &rest[rest.partition_point(|&number| number <= greatest)..];
        }
        Some(Self { column, steps })
    }

    /// Unless the row has no number.
    pub(crate) fn colour(&self, row: usize) -> Option<Colour> {
        let number = self.column.number(row)?;
        Some(
            self.colour_of(
                self.steps
                    .partition_point(|&[_, greatest]| greatest < number),
            ),
        )
    }

    /// More is darker.
    fn colour_of(&self, step: usize) -> Colour {
        Colour::ramp(1.0 - step as f32 / (self.steps.len().max(2) - 1) as f32)
    }

    pub(super) fn key(&self, table: &Table, units: Units) -> Option<Key> {
        let mut all = headings(table, units).into_iter();
        let heading = all.find(|own| own.column.name() == self.column.name())?;
        let row = |(step, bounds): (usize, &[f64; 2])| {
            let mut ends = Vec::from(bounds.map(|end| heading.show(end)));
            ends.dedup();
            KeyRow::new(Some(self.colour_of(step)), ends.join(" to "))
        };
        Some(Key {
            rows: self.steps.iter().enumerate().map(row).collect(),
            title: heading.title,
        })
    }
}
