//! How far patches are from being compact.

use std::f64::consts::FRAC_PI_4;

use crate::metrics::declaration::{Declaration, Formula, MetricUnit, Need};
use crate::metrics::group::{Group, HECTARE, Landscape, Measured, least_edges};

pub(super) const METRICS: &[Declaration] = &[
    Declaration {
        name: "para",
        meaning: "A patch's perimeter over its area",
        unit: MetricUnit::MetresPerHectare,
        range: "over 0",
        need: Need::Patches,
        formula: Formula::Summarized(|patch| patch.perimeter / patch.area),
    },
    Declaration {
        name: "shape",
        meaning: "Its perimeter over the least that so many pixels can have",
        unit: MetricUnit::None,
        range: "1 or more",
        need: Need::Patches,
        formula: Formula::Summarized(|patch| patch.edges / least_edges(patch.pixels)),
    },
    Declaration {
        name: "frac",
        meaning: "Its fractal dimension: how winding its outline is for its size",
        unit: MetricUnit::None,
        range: "1 to 2",
        need: Need::Patches,
        formula: Formula::Summarized(fractal_dimension),
    },
    Declaration {
        name: "contig",
        meaning: "How many of its pixels' neighbours are its own",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Diagonals,
        formula: Formula::Summarized(contiguity),
    },
    Declaration {
        name: "circle",
        meaning: "How little it fills of a circle on its longest chord",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Hull,
        formula: Formula::Summarized(elongation),
    },
    Declaration {
        name: "pafrac",
        meaning: "The fractal dimension, from how perimeters grow with areas",
        unit: MetricUnit::None,
        range: "1 to 2",
        need: Need::Patches,
        formula: Formula::Either(regressed_dimension),
    },
];

/// With fewer patches, a regression is not to be trusted.
const FEWEST_TO_REGRESS: f64 = 10.0;

fn fractal_dimension(patch: &Measured) -> f64 {
    let dimension = 2.0 * (patch.perimeter / 4.0).ln() / (patch.area * HECTARE).ln();
    // A square of one metre gives 0 over 0.
    if dimension.is_nan() { 1.0 } else { dimension }
}

/// A neighbour at a side counts 2, and one at a corner 1.
fn contiguity(patch: &Measured) -> f64 {
    let sides = 4.0 * patch.pixels - patch.edges;
    let corners = 2.0 * patch.diagonals;
    (2.0 * sides + corners) / (12.0 * patch.pixels)
}

fn elongation(patch: &Measured) -> f64 {
    if patch.pixels == 1.0 {
        return 0.0;
    }
    1.0 - patch.area * HECTARE / (FRAC_PI_4 * patch.chord * patch.chord)
}

fn regressed_dimension(group: &Group, _: &Landscape<'_>) -> f64 {
    if group.patches < FEWEST_TO_REGRESS {
        return f64::NAN;
    }
    2.0 / group.growth.slope()
}
