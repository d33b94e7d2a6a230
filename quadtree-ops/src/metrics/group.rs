//! What the formulas read. Areas are in hectares, and lengths in metres.

use std::sync::LazyLock;

use super::distribution::Moments;
use crate::GroundMeasures;

pub(super) const HECTARE: f64 = 1e4;

/// One patch. What no accumulator has measured is 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Measured {
    pub(super) pixels: f64,
    /// The pixel edges on its outline.
    pub(super) edges: f64,
    pub(super) area: f64,
    pub(super) perimeter: f64,
    /// The pairs of its pixels that meet at a corner.
    pub(super) diagonals: f64,
    /// The sum of its pixels' distances from its centroid.
    pub(super) spread: f64,
    /// The greatest distance between the corners of its pixels.
    pub(super) chord: f64,
    pub(super) core_area: f64,
    pub(super) cores: f64,
    /// To the nearest patch of its class, between the centres of pixels.
    pub(super) nearest: f64,
    /// Over the patches of its class within the search radius, their area over their distance squared.
    pub(super) proximity: f64,
}

impl Measured {
    /// What labelling alone says of a patch.
    #[inline]
    pub(super) fn new(pixels: u64, edges: u64, ground: GroundMeasures) -> Self {
        Self {
            pixels: pixels as f64,
            edges: edges as f64,
            area: ground.area / HECTARE,
            perimeter: ground.perimeter,
            nearest: f64::NAN,
            proximity: f64::NAN,
            ..Self::default()
        }
    }
}

/// Sums over the patches of a class, or over all.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Group {
    pub(super) patches: f64,
    pub(super) pixels: f64,
    pub(super) edges: f64,
    pub(super) area: f64,
    pub(super) largest_area: f64,
    pub(super) squared_areas: f64,
    /// Of each patch's edges times the root of its pixels.
    pub(super) weighted_edges: f64,
    pub(super) core_area: f64,
    pub(super) cores: f64,
    /// The pixel edges that it shares with each other class. For the landscape, each pair's.
    pub(super) contacts: Vec<f64>,
    /// The length of all those.
    pub(super) contact_length: f64,
    /// The pairs of patches of one class that are within the search radius of each other.
    pub(super) joins: f64,
    /// The logarithm of the area against that of the perimeter.
    pub(super) growth: Regression,
}

impl Group {
    #[inline]
    pub(super) fn add(&mut self, patch: &Measured) {
        self.patches += 1.0;
        self.pixels += patch.pixels;
        self.edges += patch.edges;
        self.area += patch.area;
        self.largest_area = self.largest_area.max(patch.area);
        self.squared_areas += patch.area * patch.area;
        self.weighted_edges += patch.edges * patch.pixels.sqrt();
        self.core_area += patch.core_area;
        self.cores += patch.cores;
    }

    /// Adds the patches of another. Contacts and joins are known only in the end, so it has none.
    pub(super) fn absorb(&mut self, other: &Self) {
        self.patches += other.patches;
        self.pixels += other.pixels;
        self.edges += other.edges;
        self.area += other.area;
        self.largest_area = self.largest_area.max(other.largest_area);
        self.squared_areas += other.squared_areas;
        self.weighted_edges += other.weighted_edges;
        self.core_area += other.core_area;
        self.cores += other.cores;
        self.growth.absorb(&other.growth);
    }

    /// The sides of its pixels that face their own class, so each such pair counts twice.
    pub(super) fn like_sides(&self) -> f64 {
        4.0 * self.pixels - self.edges
    }

    /// The sides of a class's pixels that face each class, its own too.
    pub(super) fn sides(&self) -> impl Iterator<Item = f64> + Clone {
        self.contacts.iter().copied().chain([self.like_sides()])
    }
}

/// All the groups.
pub(super) struct Landscape<'a> {
    pub(super) whole: &'a Group,
    /// Those that it has any of.
    pub(super) classes: &'a [Group],
    /// Whether all its pixels are known to have one size, so that they can be counted for areas.
    pub(super) has_like_pixels: bool,
}

impl Landscape<'_> {
    pub(super) fn kinds(&self) -> f64 {
        self.classes.len() as f64
    }

    /// An amount as so much in 100 hectares, which for an area is a percentage.
    pub(super) fn per_hundred_hectares(&self, amount: f64) -> f64 {
        100.0 * amount / self.whole.area
    }
}

/// A line by least squares.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Regression {
    x: Moments,
    y: Moments,
    products: f64,
}

impl Regression {
    pub(super) fn add(&mut self, x: f64, y: f64) {
        let [x_before, _] = self.x.add(x);
        let [_, y_after] = self.y.add(y);
        self.products += x_before * y_after;
    }

    fn absorb(&mut self, other: &Self) {
        let [x_apart, pairs] = self.x.absorb(other.x);
        let [y_apart, _] = self.y.absorb(other.y);
        self.products += other.products + x_apart * y_apart * pairs;
    }

    pub(super) fn slope(&self) -> f64 {
        self.products / self.x.squares
    }
}

/// The fewest edges that so many pixels can have round them.
pub(super) fn least_edges(pixels: f64) -> f64 {
    let side = pixels.sqrt().floor();
    if pixels == side * side {
        4.0 * side
    } else if pixels <= side * (side + 1.0) {
        4.0 * side + 2.0
    } else {
        4.0 * side + 4.0
    }
}

/// In nats, of the shares that some amounts have of their sum. It is undefined if that is 0.
pub(super) fn entropy(amounts: impl Iterator<Item = f64> + Clone) -> f64 {
    let total: f64 = amounts.clone().sum();
    let terms = amounts.filter(|&amount| amount > 0.0);
    terms
        .map(|amount| amount * (total / amount).ln())
        .sum::<f64>()
        / total
}

/// The same for whole numbers. Those of a moving window are small, and their logarithms would be
/// most of its time, so they are looked up.
pub(super) fn entropy_of_counts(counts: impl Iterator<Item = f64> + Clone) -> f64 {
    static TIMES_LOGARITHM: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let counts = (0..=u16::MAX).map(f64::from);
        counts.map(|count| count * count.max(1.0).ln()).collect()
    });
    let known: &[f64] = &TIMES_LOGARITHM;
    // A count that is too large is looked up wrongly, but then the total is too large too.
    let look_up = |count: f64| known[usize::from(count as i32 as u16)];
    let (mut total, mut terms) = (0.0, 0.0);
    for count in counts.clone() {
        total += count;
        terms += look_up(count);
    }
    if total > u16::MAX.into() {
        return entropy(counts);
    }
    (look_up(total) - terms) / total
}
