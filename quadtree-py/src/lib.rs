//! `quadtree_maps._native`, the half of the Python package that is Rust.
//!
//! It turns Python's objects into the arguments of `quadtree-analysis`, and its answers into
//! arrays. The classes that users see, and their docs, are in `python/quadtree_maps`.

mod advice;
mod answers;
mod arrays;
mod chunks;
mod columns;
mod keywords;
mod options;
mod recipe;
mod spatial;
mod steps;
mod work;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Tiles are allocated on one thread and freed on another, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Is the `quadtree` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| u8::from(quadtree_cli::main(arguments) != ExitCode::SUCCESS))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::answers::{
        accuracy, block_distances, chain_codes, change, connectivity, header, info, measure, names,
        patch_polygons, patches, patches_of_each, quiet_header, save, save_each, save_figure,
        save_numbers, table,
    };
    #[pymodule_export]
    use crate::arrays::{from_array, from_numbers, label, to_array, to_numbers};
    #[pymodule_export]
    use crate::chunks::{AreaPlan, MetricPlan, PatchPlan, Reader, StatisticsPlan, WindowsPlan};
    #[pymodule_export]
    use crate::command;
    #[pymodule_export]
    use crate::recipe::{Recipe, from_each, from_file, from_json};
    #[pymodule_export]
    use crate::spatial::{PointTree, PolygonTree, mesh};
    #[pymodule_export]
    use crate::steps::{
        adjust, clip, combine, cores, distance, like, load, normalize, paint, step,
    };
    #[pymodule_export]
    use crate::work::set_threads;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
