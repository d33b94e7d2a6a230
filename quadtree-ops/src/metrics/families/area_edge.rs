//! How much there is, and how long its edges are.

use crate::metrics::declaration::{Declaration, Formula, MetricUnit, Need};
use crate::metrics::group::{HECTARE, Measured};

pub(super) const METRICS: &[Declaration] = &[
    Declaration {
        name: "area",
        meaning: "The area of a patch",
        unit: MetricUnit::Hectares,
        range: "over 0",
        need: Need::Patches,
        formula: Formula::Summarized(|patch| patch.area),
    },
    Declaration {
        name: "perim",
        meaning: "The length of its outline, with holes and the map's border",
        unit: MetricUnit::Metres,
        range: "over 0",
        need: Need::Patches,
        formula: Formula::Patch(|patch| patch.perimeter),
    },
    Declaration {
        name: "gyrate",
        meaning: "The mean distance of its pixels from its centroid",
        unit: MetricUnit::Metres,
        range: "over 0",
        need: Need::Gyration,
        formula: Formula::Summarized(gyration),
    },
    Declaration {
        name: "ca",
        meaning: "The area of the class",
        unit: MetricUnit::Hectares,
        range: "over 0",
        need: Need::Areas,
        formula: Formula::Class(|class, _| class.area),
    },
    Declaration {
        name: "ta",
        meaning: "The area of all that has data",
        unit: MetricUnit::Hectares,
        range: "over 0",
        need: Need::Areas,
        formula: Formula::Landscape(|all, _| all.area),
    },
    Declaration {
        name: "pland",
        meaning: "The class's share of the landscape",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Areas,
        formula: Formula::Class(|class, land| land.per_hundred_hectares(class.area)),
    },
    Declaration {
        name: "lpi",
        meaning: "The largest patch's share of the landscape",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Patches,
        formula: Formula::Either(|own, land| land.per_hundred_hectares(own.largest_area)),
    },
    Declaration {
        name: "te",
        meaning: "The length of the borders between classes",
        unit: MetricUnit::Metres,
        range: "0 or more",
        need: Need::Borders,
        formula: Formula::Either(|own, _| own.contact_length),
    },
    Declaration {
        name: "ed",
        meaning: "The length of the borders between classes, for each hectare of the landscape",
        unit: MetricUnit::MetresPerHectare,
        range: "0 or more",
        need: Need::Borders,
        formula: Formula::Either(|own, land| own.contact_length / land.whole.area),
    },
];

fn gyration(patch: &Measured) -> f64 {
    if patch.pixels == 1.0 {
        (patch.area * HECTARE).sqrt() / 2.0
    } else {
        patch.spread / patch.pixels
    }
}
