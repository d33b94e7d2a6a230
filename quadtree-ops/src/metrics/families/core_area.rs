//! What is left of patches without their edges.

use crate::metrics::declaration::{Declaration, Formula, MetricUnit, Need};

pub(super) const METRICS: &[Declaration] = &[
    Declaration {
        name: "core",
        meaning: "The area of a patch that is deeper than the edge",
        unit: MetricUnit::Hectares,
        range: "0 or more",
        need: Need::Cores,
        formula: Formula::Summarized(|patch| patch.core_area),
    },
    Declaration {
        name: "ncore",
        meaning: "The number of separate cores that it has",
        unit: MetricUnit::Count,
        range: "0 or more",
        need: Need::Cores,
        formula: Formula::Patch(|patch| patch.cores),
    },
    Declaration {
        name: "cai",
        meaning: "The share of it that is core",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Cores,
        formula: Formula::Summarized(|patch| 100.0 * patch.core_area / patch.area),
    },
    Declaration {
        name: "dcore",
        meaning: "The area of a separate core",
        unit: MetricUnit::Hectares,
        range: "over 0",
        need: Need::Cores,
        formula: Formula::CoreAreas,
    },
    Declaration {
        name: "tca",
        meaning: "The area of all the cores",
        unit: MetricUnit::Hectares,
        range: "0 or more",
        need: Need::Cores,
        formula: Formula::Either(|own, _| own.core_area),
    },
    Declaration {
        name: "cpland",
        meaning: "The share of the landscape that is the class's core",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Cores,
        formula: Formula::Class(|class, land| land.per_hundred_hectares(class.core_area)),
    },
    Declaration {
        name: "ndca",
        meaning: "The number of separate cores",
        unit: MetricUnit::Count,
        range: "0 or more",
        need: Need::Cores,
        formula: Formula::Either(|own, _| own.cores),
    },
    Declaration {
        name: "dcad",
        meaning: "The number of separate cores in 100 hectares",
        unit: MetricUnit::PerHundredHectares,
        range: "0 or more",
        need: Need::Cores,
        formula: Formula::Either(|own, land| land.per_hundred_hectares(own.cores)),
    },
];
