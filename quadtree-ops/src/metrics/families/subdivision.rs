//! Into how many pieces a class is broken, and how far apart they lie.

use crate::metrics::declaration::{Declaration, Formula, MetricUnit, Need};
use crate::metrics::group::{Group, Landscape};

pub(super) const METRICS: &[Declaration] = &[
    Declaration {
        name: "np",
        meaning: "The number of patches",
        unit: MetricUnit::Count,
        range: "1 or more",
        need: Need::Patches,
        formula: Formula::Either(|own, _| own.patches),
    },
    Declaration {
        name: "pd",
        meaning: "The number of patches in 100 hectares",
        unit: MetricUnit::PerHundredHectares,
        range: "over 0",
        need: Need::Patches,
        formula: Formula::Either(|own, land| land.per_hundred_hectares(own.patches)),
    },
    Declaration {
        name: "division",
        meaning: "The chance that two places are not in one of its patches",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Patches,
        formula: Formula::Either(|own, land| 1.0 - coherence(own, land)),
    },
    Declaration {
        name: "mesh",
        meaning: "The size of equal patches that would divide the land as much",
        unit: MetricUnit::Hectares,
        range: "over 0",
        need: Need::Patches,
        formula: Formula::Either(|own, land| own.squared_areas / land.whole.area),
    },
    Declaration {
        name: "split",
        meaning: "The number of equal patches that would divide the land as much",
        unit: MetricUnit::None,
        range: "1 or more",
        need: Need::Patches,
        formula: Formula::Either(|own, land| 1.0 / coherence(own, land)),
    },
    Declaration {
        name: "cohesion",
        meaning: "How well its patches hang together",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Patches,
        formula: Formula::Either(cohesion),
    },
    Declaration {
        name: "enn",
        meaning: "The distance from a patch to the nearest of its class",
        unit: MetricUnit::Metres,
        range: "over 0",
        need: Need::Nearest,
        formula: Formula::Summarized(|patch| patch.nearest),
    },
    Declaration {
        name: "prox",
        meaning: "How much of its class lies within the search radius of a patch, and how near",
        unit: MetricUnit::None,
        range: "0 or more",
        need: Need::Proximity,
        formula: Formula::Summarized(|patch| patch.proximity),
    },
    Declaration {
        name: "connect",
        meaning: "The share of the pairs of patches of one class that are within the search radius",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Proximity,
        formula: Formula::Both {
            class: |own, _| connectance(std::slice::from_ref(own)),
            landscape: |_, land| connectance(land.classes),
        },
    },
];

/// The chance that two places are in one patch of the group.
fn coherence(group: &Group, land: &Landscape<'_>) -> f64 {
    group.squared_areas / (land.whole.area * land.whole.area)
}

fn cohesion(group: &Group, land: &Landscape<'_>) -> f64 {
    let highest = 1.0 - 1.0 / land.whole.pixels.sqrt();
    100.0 * (1.0 - group.edges / group.weighted_edges) / highest
}

/// It is 0 where no class has two patches.
fn connectance(classes: &[Group]) -> f64 {
    let joins: f64 = classes.iter().map(|own| own.joins).sum();
    let pairs = classes
        .iter()
        .map(|own| own.patches * (own.patches - 1.0) / 2.0);
    100.0 * joins / pairs.sum::<f64>().max(1.0)
}
