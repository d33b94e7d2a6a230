//! The operations that make a new layer or a report. A new one is a module with a [`Tool`](tool::Tool), and a
//! line in [`ALL`].

mod accuracy;
mod align;
mod batch;
mod buffer;
mod change;
mod complement;
mod connectivity;
mod density;
mod distance;
mod habitat;
mod input;
mod matrix;
mod normalize;
mod overlay;
mod pattern;
mod plan;
mod sample;
mod second;
mod sieve;
mod tool;
mod window;
mod workbench;
mod years;

pub(crate) use align::{offer_alignment, offer_same_merges};
pub(crate) use density::radius_slider;
pub(crate) use plan::command_to_save;
pub(crate) use workbench::{ALL, FIRST_OF_GROUPS, Workbench};
