//! The sums from which the statistics of some values follow.

/// So many values are added up side by side, so that no sum waits for the last.
const LANES: usize = 4;

/// The count, sum, extremes, mean and spread of some values, of which NaN is none.
///
/// A pixel counts by the part of it that is covered. In the mean and the deviation it counts by its
/// area on the ground too.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sums {
    /// How many there are.
    pub count: f64,
    /// Their sum.
    pub sum: f64,
    /// The least.
    pub min: f64,
    /// The greatest.
    pub max: f64,
    weight: f64,
    weighted_sum: f64,
    /// About their mean, so that large values keep a small deviation.
    squares: f64,
}

impl Sums {
    /// Those of a run of pixels, unless it has no value.
    pub(super) fn of(values: &[f64], share: f64, pixel_area: f64) -> Option<Self> {
        let first = values.iter().copied().find(|value| !value.is_nan())?;
        let origin = if first.is_finite() { first } else { 0.0 };
        let [mut counts, mut offsets, mut squares] = [[0.0; LANES]; 3];
        let [mut least, mut most] = [[first; LANES]; 2];
        let mut add = |lane: usize, value: f64| {
            let offset = if value.is_nan() { 0.0 } else { value - origin };
            counts[lane] += if value.is_nan() { 0.0 } else { 1.0 };
            offsets[lane] += offset;
            squares[lane] += offset * offset;
            least[lane] = if value < least[lane] {
                value
            } else {
                least[lane]
            };
            most[lane] = if value > most[lane] {
                value
            } else {
                most[lane]
            };
        };
        let (whole, rest) = values.as_chunks::<LANES>();
        for values in whole {
            (0..LANES).for_each(|lane| add(lane, values[lane]));
        }
        for &value in rest {
            add(0, value);
        }
        let [count, offsets, squares] =
            [counts, offsets, squares].map(|lanes| lanes.iter().sum::<f64>());
        let sum = share * (origin * count + offsets);
        Some(Self {
            count: share * count,
            sum,
            min: least.into_iter().fold(first, f64::min),
            max: most.into_iter().fold(first, f64::max),
            weight: pixel_area * share * count,
            weighted_sum: pixel_area * sum,
            squares: pixel_area * share * (squares - offsets * offsets / count),
        })
    }

    /// Takes in those of other values, as Chan, Golub and LeVeque do.
    pub fn add(&mut self, other: &Self) {
        let gap = other.mean() - self.mean();
        let weight = self.weight + other.weight;
        self.squares += other.squares + gap * gap * self.weight * other.weight / weight;
        self.weight = weight;
        self.weighted_sum += other.weighted_sum;
        self.count += other.count;
        self.sum += other.sum;
        self.min = self.min.min(other.min);
        self.max = self.max.max(other.max);
    }

    /// Their mean.
    pub fn mean(&self) -> f64 {
        // Rounding must not take it beyond values that are all alike.
        (self.weighted_sum / self.weight).clamp(self.min, self.max)
    }

    /// Their standard deviation, over their number and not one less.
    pub fn deviation(&self) -> f64 {
        (self.squares / self.weight)
            .clamp(0.0, f64::INFINITY)
            .sqrt()
    }
}
