//! Results as tables, and tables as CSV. Every file is written whole or not at all.

pub(crate) mod patches;
pub(crate) mod results;

pub use results::{
    write_block_distances, write_chain_codes, write_crosstab, write_patch_rows, write_timings,
};
