//! Colours for the rows of a table, by the numbers in one column.

use quadtree_analysis::{Column, Table};
use quadtree_io::Colour;
use quadtree_io::draw::Ramp;

use super::heading::headings;
use super::units::Units;

const MAX_STEPS: usize = 5;

/// Steps of colour, with about as many rows in each. Signed numbers diverge from zero.
pub(crate) struct Shading {
    column: Column,
    /// The least and the greatest number of each step, and its colour.
    steps: Vec<([f64; 2], Colour)>,
}

/// What some colours mean.
pub(crate) struct Key {
    pub(crate) title: String,
    pub(crate) rows: Vec<KeyRow>,
    /// For real numbers, with the least and the greatest of them.
    pub(crate) ramp: Option<(Ramp, [f64; 2])>,
}

#[derive(PartialEq)]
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
    pub(super) fn of(table: &Table, name: &str, is_skewed: bool) -> Option<Self> {
        let column = table.column(name)?.clone();
        let mut numbers =
            Vec::from_iter((0..table.row_count()).filter_map(|row| column.number(row)));
        numbers.sort_unstable_by(f64::total_cmp);
        Some(Self {
            column,
            steps: if is_skewed {
                by_thirds(&numbers)
            } else {
                coloured(&numbers)
            },
        })
    }

    /// Unless the row has no number.
    pub(crate) fn colour(&self, row: usize) -> Option<Colour> {
        let number = self.column.number(row)?;
        let step = self
            .steps
            .partition_point(|&([_, greatest], _)| greatest < number);
        Some(self.steps.get(step)?.1)
    }

    pub(super) fn key(&self, table: &Table, units: Units) -> Option<Key> {
        let mut all = headings(table, units).into_iter();
        let heading = all.find(|own| own.column.name() == self.column.name())?;
        let row = |&(bounds, colour): &([f64; 2], Colour)| {
            let mut ends = Vec::from(bounds.map(|end| heading.show(end)));
            ends.dedup();
            KeyRow::new(Some(colour), ends.join(" to "))
        };
        Some(Key {
            rows: self.steps.iter().map(row).collect(),
            ramp: None,
            title: heading.title,
        })
    }
}

/// The steps of some numbers that are in order. The further from zero, the darker.
fn coloured(numbers: &[f64]) -> Vec<([f64; 2], Colour)> {
    let shaded = |numbers, most, colour: fn(f32, f32) -> Colour| {
        let steps = steps(numbers, most);
        let count = steps.len() as f32;
        steps
            .into_iter()
            .zip(0_u8..)
            .map(move |(ends, step)| (ends, colour(step.into(), count)))
    };
    let (negative, rest) = numbers.split_at(numbers.partition_point(|&own| own < 0.0));
    if negative.is_empty() {
        return shaded(rest, MAX_STEPS, |step, count| {
            Colour::diverging((step + 0.5) / (count - 0.5))
        })
        .collect();
    }
    let (zero, positive) = rest.split_at(rest.partition_point(|&own| own == 0.0));
    let most = if positive.is_empty() {
        MAX_STEPS
    } else {
        MAX_STEPS.div_ceil(2)
    };
    shaded(negative, most, |step, count| {
        Colour::diverging(step / count - 1.0)
    })
    .chain(shaded(zero, 1, |_, _| Colour::diverging(0.0)))
    .chain(shaded(positive, most, |step, count| {
        Colour::diverging((step + 1.0) / count)
    }))
    .collect()
}

/// Where a few rows have nearly all, each step reaches down to a third of the one above. More is
/// brighter, as on a ramp.
fn by_thirds(numbers: &[f64]) -> Vec<([f64; 2], Colour)> {
    let greatest = numbers.last().copied().unwrap_or(1.0);
    let lowest = (MAX_STEPS - 1) as f64;
    let step = |number: f64| (greatest / number).log(3.0).floor().min(lowest);
    let of_step = |own: &[f64]| {
        (
            [own[0], own[own.len() - 1]],
            Colour::ramp(1.0 - 0.8 * (step(own[0]) / lowest) as f32),
        )
    };
    numbers
        .chunk_by(|&a, &b| step(a) == step(b))
        .map(of_step)
        .collect()
}

fn steps(mut rest: &[f64], most: usize) -> Vec<[f64; 2]> {
    let mut steps = Vec::new();
    while !rest.is_empty() {
        // Equal numbers share a step.
        let greatest = rest[rest.len().div_ceil(most - steps.len()) - 1];
        steps.push([rest[0], greatest]);
        rest = &rest[rest.partition_point(|&number| number <= greatest)..];
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worst_loss_is_the_darkest_and_no_step_has_both_signs() {
        let colours =
            |numbers: &[f64]| Vec::from_iter(coloured(numbers).into_iter().map(|own| own.1));
        assert_eq!(colours(&[-9.0, -1.0]), [-1.0, -0.5].map(Colour::diverging));
        assert_eq!(
            colours(&[-9.0, 0.0, 0.0, 2.0]),
            [-1.0, 0.0, 1.0].map(Colour::diverging)
        );
        assert_eq!(colours(&[0.0, 5.0])[1], Colour::diverging(1.0));
    }
}
