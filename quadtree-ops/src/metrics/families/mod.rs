//! Every metric. To add one, declare it in its family's file.

mod aggregation;
mod area_edge;
mod core_area;
mod diversity;
mod shape;
mod subdivision;

use super::declaration::Declaration;

pub(super) const ALL: [&[Declaration]; 6] = [
    area_edge::METRICS,
    shape::METRICS,
    core_area::METRICS,
    subdivision::METRICS,
    aggregation::METRICS,
    diversity::METRICS,
];
