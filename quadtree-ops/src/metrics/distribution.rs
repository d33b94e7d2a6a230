//! Statistics of numbers that come one at a time.

use quadtree_core::Result;

use crate::spool::{Pile, Spool};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Statistic {
    Mean,
    WeightedMean,
    Median,
    Range,
    Deviation,
    Variation,
}

impl Statistic {
    pub(super) const ALL: [Self; 6] = [
        Self::Mean,
        Self::WeightedMean,
        Self::Median,
        Self::Range,
        Self::Deviation,
        Self::Variation,
    ];

    pub(super) fn suffix(self) -> &'static str {
        match self {
            Self::Mean => "mn",
            Self::WeightedMean => "am",
            Self::Median => "md",
            Self::Range => "ra",
            Self::Deviation => "sd",
            Self::Variation => "cv",
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Mean => "Mean",
            Self::WeightedMean => "Area-weighted mean",
            Self::Median => "Median",
            Self::Range => "Range",
            Self::Deviation => "Standard deviation",
            Self::Variation => "Coefficient of variation",
        }
    }

    pub(super) fn is_spread(self) -> bool {
        matches!(self, Self::Range | Self::Deviation | Self::Variation)
    }
}

/// A mean and the squares about it, by Welford's method.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Moments {
    count: f64,
    mean: f64,
    pub(super) squares: f64,
}

impl Moments {
    /// Returns how far the value lies from the mean before it, and from the mean with it.
    #[inline]
    pub(super) fn add(&mut self, value: f64) -> [f64; 2] {
        let before = value - self.mean;
        self.count += 1.0;
        self.mean += before / self.count;
        let after = value - self.mean;
        self.squares += before * after;
        [before, after]
    }

    /// By Chan's formula. Returns how far the other's mean lay from its own, and the weight of that.
    pub(super) fn absorb(&mut self, other: Self) -> [f64; 2] {
        let share = other.count / (self.count + other.count).max(1.0);
        let (apart, pairs) = (other.mean - self.mean, self.count * share);
        self.count += other.count;
        self.mean += apart * share;
        self.squares += other.squares + apart * apart * pairs;
        [apart, pairs]
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Distribution {
    moments: Moments,
    min: f64,
    max: f64,
    weight: f64,
    weighted_sum: f64,
    /// They are kept if a median is wanted.
    #[cfg_attr(feature = "serde", serde(skip))]
    values: Option<Pile<1>>,
}

impl Distribution {
    pub(super) fn new(has_median: bool) -> Self {
        Self {
            moments: Moments::default(),
            min: f64::INFINITY,
            max: f64::NEG_INFINITY,
            weight: 0.0,
            weighted_sum: 0.0,
            values: has_median.then(Pile::default),
        }
    }

    /// An undefined value is left out.
    #[inline]
    pub(super) fn add(&mut self, value: f64, weight: f64) {
        if !value.is_finite() {
            return;
        }
        self.moments.add(value);
        self.min = self.min.min(value);
        self.max = self.max.max(value);
        self.weight += weight;
        self.weighted_sum += weight * value;
        if let Some(values) = &mut self.values {
            values.push([value]);
        }
    }

    /// Neither may have a median.
    pub(super) fn absorb(&mut self, other: &Self) {
        self.moments.absorb(other.moments);
        self.min = self.min.min(other.min);
        self.max = self.max.max(other.max);
        self.weight += other.weight;
        self.weighted_sum += other.weighted_sum;
    }

    /// Moves the values that it holds to a file.
    pub(super) fn spill(&mut self, spool: &Spool) -> Result<()> {
        self.values.iter_mut().try_for_each(|own| own.spill(spool))
    }

    /// Brings back any values that have been spilled, and leaves only their median. No more may be added.
    pub(super) fn settle(&mut self, spool: &Spool) -> Result<()> {
        if let Some(pile) = &mut self.values {
            let mut values = Vec::new();
            for part in 0..pile.part_count() {
                values.extend(pile.part(part, spool)?.as_flattened());
            }
            *pile = Pile::default();
            pile.push([median(values)]);
        }
        Ok(())
    }

    /// A median of values that have been spilled must be [settled](Self::settle) first.
    pub(super) fn get(&self, statistic: Statistic) -> f64 {
        let Moments {
            count,
            mean,
            squares,
        } = self.moments;
        let deviation = (squares / count).sqrt();
        match statistic {
            _ if count == 0.0 => f64::NAN,
            Statistic::Mean => mean,
            Statistic::WeightedMean => self.weighted_sum / self.weight,
            Statistic::Median => self
                .values
                .as_ref()
                .map_or(f64::NAN, |own| median(own.latest().as_flattened().into())),
            Statistic::Range => self.max - self.min,
            Statistic::Deviation => deviation,
            Statistic::Variation => 100.0 * deviation / mean,
        }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    let count = values.len();
    if count == 0 {
        return f64::NAN;
    }
    let (below, &mut upper, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    let lower = below
        .iter()
        .copied()
        .reduce(f64::max)
        .filter(|_| count.is_multiple_of(2));
    lower.map_or(upper, |lower| lower.midpoint(upper))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_is_the_same_however_often_the_values_spill() {
        for (count, every) in [(1, 1), (100, 7), (101, 1), (101, 1000)] {
            let (spool, mut distribution) = (Spool::default(), Distribution::new(true));
            for n in 0..count {
                distribution.add(f64::from(n * 37 % count), 1.0);
                if (n + 1) % every == 0 {
                    distribution.spill(&spool).unwrap();
                }
            }
            distribution.settle(&spool).unwrap();
            assert_eq!(
                distribution.get(Statistic::Median),
                f64::from(count - 1) / 2.0
            );
        }
    }
}
