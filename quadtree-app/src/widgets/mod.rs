//! The small pieces that the panels are made of. They know nothing of the model.

pub(crate) mod chart;
mod controls;
mod fields;
mod swatch;
pub(crate) mod table;
mod words;

pub(crate) use controls::{
    choice, choose, command_box, command_button, field, primary, quiet, toggle, waiting,
};
pub(crate) use fields::{Asked, checklist, parsed, parsed_field, pick, renaming};
pub(crate) use swatch::{paint_swatch, swatch};
pub(crate) use words::{fact, flush_right, note, section, truncated, warning};
