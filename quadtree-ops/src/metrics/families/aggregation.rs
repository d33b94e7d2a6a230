//! How much pixels keep to their own class. All of these count pixels and their edges.

use crate::metrics::declaration::{Declaration, Formula, MetricUnit, Need};
use crate::metrics::group::{Group, Landscape, entropy, least_edges};

pub(super) const METRICS: &[Declaration] = &[
    Declaration {
        name: "lsi",
        meaning: "All its edges over the least that so many pixels can have",
        unit: MetricUnit::None,
        range: "1 or more",
        need: Need::Contacts,
        formula: Formula::Both {
            class: |class, _| class.edges / least_edges(class.pixels),
            landscape: landscape_shape,
        },
    },
    Declaration {
        name: "nlsi",
        meaning: "Its edges, between the least and the most that it could have",
        unit: MetricUnit::None,
        range: "0 to 1",
        need: Need::Sides,
        formula: Formula::Class(normalized_shape),
    },
    Declaration {
        name: "pladj",
        meaning: "The share of its pixels' sides that face their own class",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Sides,
        formula: Formula::Either(|own, _| 100.0 * own.like_sides() / (4.0 * own.pixels)),
    },
    Declaration {
        name: "ai",
        meaning: "Sides that face their own class, over the most there could be",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Sides,
        formula: Formula::Both {
            class: |class, _| 100.0 * aggregation(class),
            landscape: mean_aggregation,
        },
    },
    Declaration {
        name: "clumpy",
        meaning: "How much more clumped it is than by chance",
        unit: MetricUnit::None,
        range: "-1 to 1",
        need: Need::Sides,
        formula: Formula::Class(clumpiness),
    },
    Declaration {
        name: "iji",
        meaning: "How evenly borders are shared among the other classes",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Contacts,
        formula: Formula::Both {
            class: |class, land| interspersion(class, land.kinds() - 1.0),
            landscape: |all, land| interspersion(all, land.kinds() * (land.kinds() - 1.0) / 2.0),
        },
    },
    Declaration {
        name: "contag",
        meaning: "How well a pixel's class foretells its neighbour's",
        unit: MetricUnit::Percent,
        range: "0 to 100",
        need: Need::Contacts,
        formula: Formula::Landscape(contagion),
    },
];

/// A border between two classes is on the outline of two patches, and counts once.
fn landscape_shape(all: &Group, _: &Landscape<'_>) -> f64 {
    (all.edges - all.contacts.iter().sum::<f64>()) / least_edges(all.pixels)
}

/// Over half of a landscape, the most edges that a class can have depend on the landscape's shape.
fn normalized_shape(class: &Group, land: &Landscape<'_>) -> f64 {
    if 2.0 * class.pixels > land.whole.pixels {
        return f64::NAN;
    }
    let least = least_edges(class.pixels);
    (class.edges - least) / (4.0 * class.pixels - least)
}

fn aggregation(class: &Group) -> f64 {
    class.like_sides() / (4.0 * class.pixels - least_edges(class.pixels))
}

/// A class of one pixel has no aggregation, and adds nothing.
fn mean_aggregation(all: &Group, land: &Landscape<'_>) -> f64 {
    let weighted = land.classes.iter().map(|own| own.pixels * aggregation(own));
    100.0 * weighted.filter(|term| term.is_finite()).sum::<f64>() / all.pixels
}

fn clumpiness(class: &Group, land: &Landscape<'_>) -> f64 {
    let share = class.pixels / land.whole.pixels;
    let excess = aggregation(class) - share;
    if excess < 0.0 && share < 0.5 {
        excess / share
    } else {
        excess / (1.0 - share)
    }
}

/// There may be so many `kinds` of contact.
fn interspersion(group: &Group, kinds: f64) -> f64 {
    100.0 * entropy(group.contacts.iter().copied()) / kinds.ln()
}

fn contagion(all: &Group, land: &Landscape<'_>) -> f64 {
    let chances = land.classes.iter().flat_map(|class| {
        let share = class.pixels / all.pixels;
        let sides = class.sides().sum::<f64>().max(1.0);
        class.sides().map(move |count| share * count / sides)
    });
    100.0 * (1.0 - entropy(chances) / (2.0 * land.kinds().ln()))
}
