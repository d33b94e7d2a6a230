#![doc = include_str!("../README.md")]

mod areas;

mod boundary;
mod buffer;
mod census;
mod combine;
mod connectivity;
mod crosstab;
mod describe;
mod distance;
mod ground;
mod in_order;
mod label;
mod ledger;
mod measure;
mod medial_axis;
mod metrics;
mod normalize;
mod overlay;
mod pair;
mod patch_at;
mod resample;
mod rows;
mod sieve;
mod units;
mod window;
mod zones;

pub use boundary::{ChainCode, Link, Outline, Point, Polygon, Ring, chain_codes, from_chain_codes};
pub use buffer::{Reach, buffer};
pub use census::{Census, ClassArea, census};
pub use combine::{Given, Rule, combine};
pub use connectivity::Connectivity;
pub use crosstab::{Balance, Cell, Crosstab, crosstab, crosstab_and_changes};
pub use describe::{Description, Descriptions, Dimensions, Form, Image, Questions, Statistics};
pub use distance::{BlockDistance, block_distances, pixel_distances};
pub use ground::{Ground, GroundMeasures, PixelSize};
pub use label::{
    Area, Centroid, Chunk, ClassSummary, Filter, Labeller, Outputs, Patch, Summary, Unnumbered,
    label,
};
pub use measure::{Measures, bounds, measure};
pub use medial_axis::{from_medial_axis, medial_axis};
pub use metrics::{
    EdgeDepth, Level, Metric, MetricRow, MetricRows, MetricUnit, Metrics, Need, cores,
};
pub use normalize::{Method, Normalization, normalize};
pub use overlay::{Overlay, changes, complement, overlay};
pub use patch_at::patch_at;
pub use resample::resample;
pub use sieve::{sieve, sieve_and_fill};
pub use units::{PixelScale, Radius};
pub use window::{Frame, Window, shift, window};
pub use zones::{Sampling, Shape, Vertex, ZoneArea, clip, for_each_zone, zonal, zonal_within};

// The crates above need these, and users do not.
#[doc(hidden)]
pub use self::{label::PatchSet, medial_axis::medial_axis_map, overlay::paired, zones::add_zonal};
