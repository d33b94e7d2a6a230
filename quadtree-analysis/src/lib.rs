#![doc = include_str!("../README.md")]

mod accuracy;
mod answers;
mod change;
mod chunks;
mod command;
mod condition;
mod empty;
mod error;
mod features;
mod graph;
mod ground;
mod landscapes;
mod map;
mod monitor;
mod numbers;
mod pairs;
#[cfg(feature = "clap")]
mod parsers;
mod pixels;
mod placing;
mod plan;
mod query;
mod raster;
mod remedy;
mod series;
mod shared;
mod sink;
mod steps;
mod store;
mod vectors;
mod warning;
mod zones;

pub use accuracy::{Accuracy, AccuracyOptions, PointSource, Sample};
#[cfg(feature = "figures")]
pub use answers::Render;
pub use answers::{
    ChainCodes, Info, Labelling, Measure, PatchOptions, PatchPolygons, PatchSummary, Race,
    RaceOptions, Summaries, Timings,
};
pub use change::{Change, ChangeOptions, ChangeTable};
pub use chunks::{
    Areas, ChunkSums, ChunkedAreas, ChunkedPatches, ChunkedStatistics, ChunkedWindows,
};
pub use command::Reading;
#[doc(hidden)]
pub use command::argument;
pub use condition::Condition;
pub use error::{Error, Result};
pub use features::Features;
pub use graph::{Connections, ConnectivityOptions, Network};
pub use landscapes::{
    ChunkedMetrics, Excerpt, Landscapes, MetricOptions, Profile, ProfileOptions, ZonalOptions,
    ZonalStatistics, ZonalTable, ZoneMetrics,
};
pub use map::Map;
pub use monitor::Monitor;
pub use pairs::{Combination, Comparison, CrosstabOptions, Pair, Transitions, ZoneChanges};
pub use plan::{Pipeline, Plan, Recipe};
pub use quadtree_core::{Class, Extent, Offset, Progress, Rect};
pub use quadtree_geo::{Basis, Crs, Mismatch, NoGround, Uncomputable};
pub use quadtree_io::tables::{Cell, Column, Table, Unit, Values};
pub use quadtree_io::vector::{PointOptions, Polygons};
pub use quadtree_io::{
    Array, ArrayForm, ClassRange, Fault, FileError, FileWarning, Legend, LegendSource,
    Map as LoadedMap, Metadata, NumberType, PixelScale, Radius, ReadOptions, Reclass,
    ReclassSource,
};
pub use quadtree_ops::{
    Area, Balance, Cell as Transition, Census, Chunk, ClassArea, Connectivity, Crosstab, Frame,
    Ground, Level, Measures, Method, Metric, MetricChunk, MetricUnit, Need, Normalization, Overlay,
    Patch, PixelSize, Sampling, Summary, TooManyPatches, Unnumbered, ZoneArea,
};
pub use query::Query;
pub use raster::{Raster, ValueBand};
#[doc(hidden)]
pub use series::short_names;
pub use series::{Date, Series};
pub use sink::Sink;
pub use steps::{
    Adjust, Background, Band, Blocks, Buffer, Clip, Coarsen, Complement, Cores, Distance, Like,
    MovingWindow, Mspa, Name, Normalize, Normalized, Paint, Pattern, Select, Shift, Sieve, Step,
    Window,
};
pub use store::{Painted, Verified, paint_store, verify_store};
pub use vectors::{Found, Located, PointFile, PointQuery};
pub use warning::Warning;
pub use zones::{Zonal, ZoneAreas, ZoneSource, Zones};
