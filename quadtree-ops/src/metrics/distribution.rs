//! Statistics of numbers that come one at a time.

use foldhash::HashMap;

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
}

#[derive(Clone)]
pub(super) struct Distribution {
    moments: Moments,
    min: f64,
    max: f64,
    weight: f64,
    weighted_sum: f64,
    /// How often each value has come, by its bits. Small patches have few values between them.
    counts: Option<HashMap<u64, u64>>,
}

impl Distribution {
    pub(super) fn new(has_median: bool) -> Self {
        Self {
            moments: Moments::default(),
            min: f64::INFINITY,
            max: f64::NEG_INFINITY,
            weight: 0.0,
            weighted_sum: 0.0,
            counts: has_median.then(HashMap::default),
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
        if let Some(counts) = &mut self.counts {
            *counts.entry(value.to_bits()).or_default() += 1;
        }
    }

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
            Statistic::Median => self.median(),
            Statistic::Range => self.max - self.min,
            Statistic::Deviation => deviation,
            Statistic::Variation => 100.0 * deviation / mean,
        }
    }

    fn median(&self) -> f64 {
        let counts = self.counts.iter().flatten();
        let mut values =
            Vec::from_iter(counts.map(|(&bits, &count)| (f64::from_bits(bits), count)));
        values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let at_rank = |rank: u64| {
            let mut seen = 0;
            let found = values.iter().find(|(_, count)| {
                seen += count;
                seen > rank
            });
            found.map_or(f64::NAN, |&(value, _)| value)
        };
        let count = self.moments.count as u64;
        at_rank((count - 1) / 2).midpoint(at_rank(count / 2))
    }
}
