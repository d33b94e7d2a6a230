//! How many classes there are, and how evenly they share the land and its contacts.

use std::f64::consts::LN_2;

use crate::metrics::declaration::{Declaration, Formula, MetricUnit, Need};
use crate::metrics::group::{Group, Landscape, entropy, entropy_of_counts};

pub(super) const METRICS: &[Declaration] = &[
    Declaration {
        name: "pr",
        meaning: "The number of classes",
        unit: MetricUnit::Count,
        range: "1 or more",
        need: Need::Areas,
        formula: Formula::Landscape(|_, land| land.kinds()),
    },
    Declaration {
        name: "prd",
        meaning: "The number of classes in 100 hectares",
        unit: MetricUnit::PerHundredHectares,
        range: "over 0",
        need: Need::Areas,
        formula: Formula::Landscape(|_, land| land.per_hundred_hectares(land.kinds())),
    },
    Declaration {
        name: "shdi",
        meaning: "Shannon's diversity of the classes' areas",
        unit: MetricUnit::None,
        range: "0 or more",
        need: Need::Areas,
        formula: Formula::Landscape(|_, land| shannon(land)),
    },
    Declaration {
        name: "shei",
        meaning: "Shannon's diversity over the most that so many classes can have",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Areas,
        formula: Formula::Landscape(|_, land| shannon(land) / land.kinds().ln()),
    },
    Declaration {
        name: "sidi",
        meaning: "Simpson's diversity: the chance that two places differ in class",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Areas,
        formula: Formula::Landscape(|_, land| 1.0 - sameness(land)),
    },
    Declaration {
        name: "siei",
        meaning: "Simpson's diversity over the most that so many classes can have",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Areas,
        formula: Formula::Landscape(|_, land| (1.0 - sameness(land)) / (1.0 - 1.0 / land.kinds())),
    },
    Declaration {
        name: "msidi",
        meaning: "Simpson's diversity on a logarithmic scale",
        unit: MetricUnit::None,
        range: "0 or more",
        need: Need::Areas,
        formula: Formula::Landscape(|_, land| -sameness(land).ln()),
    },
    Declaration {
        name: "msiei",
        meaning: "Logarithmic Simpson's diversity over the most that it can be",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Areas,
        formula: Formula::Landscape(|_, land| -sameness(land).ln() / land.kinds().ln()),
    },
    Declaration {
        name: "ent",
        meaning: "The entropy of the class on one side of a pixel's edge",
        unit: MetricUnit::Bits,
        range: "0 or more",
        need: Need::Contacts,
        formula: Formula::Landscape(|_, land| marginal(land)),
    },
    Declaration {
        name: "joinent",
        meaning: "The entropy of the pair of classes at an edge",
        unit: MetricUnit::Bits,
        range: "0 or more",
        need: Need::Contacts,
        formula: Formula::Landscape(|_, land| joint(land)),
    },
    Declaration {
        name: "condent",
        meaning: "The entropy of one side's class, given the other's",
        unit: MetricUnit::Bits,
        range: "0 or more",
        need: Need::Contacts,
        formula: Formula::Landscape(|_, land| joint(land) - marginal(land)),
    },
    Declaration {
        name: "mutinf",
        meaning: "What one side's class tells of the other's",
        unit: MetricUnit::Bits,
        range: "0 or more",
        need: Need::Contacts,
        formula: Formula::Landscape(|_, land| mutual(land)),
    },
    Declaration {
        name: "relmutinf",
        meaning: "Mutual information as a share of the entropy",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Contacts,
        formula: Formula::Landscape(|_, land| mutual(land) / marginal(land)),
    },
];

fn shannon(land: &Landscape<'_>) -> f64 {
    if land.has_like_pixels {
        return entropy_of_counts(land.classes.iter().map(|class| class.pixels));
    }
    entropy(land.classes.iter().map(|class| class.area))
}

/// The chance that two places are of one class.
fn sameness(land: &Landscape<'_>) -> f64 {
    let shares = land.classes.iter().map(|own| own.area / land.whole.area);
    shares.map(|share| share * share).sum()
}

fn marginal(land: &Landscape<'_>) -> f64 {
    entropy_of_counts(land.classes.iter().map(|class| class.sides().sum())) / LN_2
}

fn joint(land: &Landscape<'_>) -> f64 {
    entropy_of_counts(land.classes.iter().flat_map(Group::sides)) / LN_2
}

fn mutual(land: &Landscape<'_>) -> f64 {
    2.0 * marginal(land) - joint(land)
}
