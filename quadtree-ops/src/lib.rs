#![doc = include_str!("../README.md")]

mod accuracy;
mod areas;

mod boundary;
mod buffer;
mod census;
mod coarsen;
mod combine;
mod connectivity;
mod crosstab;
mod describe;
mod distance;
mod euclidean;
mod gaps;
mod graph;
mod ground;
mod image;
mod in_order;
mod label;
mod ledger;
mod log;
mod measure;
mod medial_axis;
mod metrics;
mod mspa;
mod normalize;
mod overlay;
mod overview;
mod pair;
mod patch_at;
mod resample;
mod rows;
mod sieve;
mod spool;
mod trajectory;
mod units;
mod window;
mod zones;

pub use accuracy::{
    ClassEstimate, Estimate, Estimates, Matches, Scores, estimate, match_objects, matched_pairs,
    stratified_sample,
};
pub use boundary::{ChainCode, Link, Outline, Point, Polygon, Ring, chain_codes, from_chain_codes};
pub use buffer::{Reach, buffer};
pub use census::{Census, ClassArea, census};
pub use coarsen::{coarse_extent, coarse_shares, coarsen};
pub use combine::{Given, Rule, combine};
pub use connectivity::Connectivity;
pub use crosstab::{Balance, Cell, Crosstab, crosstab, crosstab_and_changes, crosstabs};
pub use describe::{Description, Descriptions, Dimensions, Form, Questions, Statistics};
pub use distance::{BlockDistance, block_distances, pixel_distances};
pub use euclidean::euclidean_distances;
pub use graph::{Dispersal, Importance, Index, MOST_PATCHES, PatchGraph, TooManyPatches};
pub use ground::{Ground, GroundMeasures, PixelSize};
pub use image::{Image, ImageTile, image_of, resample_image, values_at};
pub use label::{
    Area, Centroid, Chunk, ClassSummary, Filter, Labeller, Outputs, Patch, Summary, Unnumbered,
    label,
};
pub use measure::{Measures, bounds, measure};
pub use medial_axis::{from_medial_axis, medial_axis};
pub use metrics::{
    EdgeDepth, Level, Metric, MetricChunk, MetricRow, MetricRows, MetricUnit, Metrics, Need,
    WindowShape, cores,
};
pub use mspa::{MSPA_CLASSES, Mspa, WIDEST_EDGE};
pub use normalize::{Method, Normalization, normalize};
pub use overlay::{Overlay, changes, complement, overlay};
pub use overview::Overview;
pub use patch_at::patch_at;
#[doc(hidden)]
pub use resample::Resampler;
pub use resample::resample;
pub use sieve::{sieve, sieve_and_fill, sieve_on_ground};
pub use trajectory::{TRAJECTORIES, trajectories};
pub use units::{PixelScale, Radius};
pub use window::{Frame, Window, shift, window};
pub use zones::{
    Sampling, Shape, Sums, Vertex, ZoneArea, ZoneSums, clip, for_each_zone, zonal,
    zonal_statistics, zonal_within,
};

// The crates above need these, and users do not.
#[doc(hidden)]
pub use self::{label::PatchSet, medial_axis::medial_axis_map, overlay::paired, zones::add_zonal};
