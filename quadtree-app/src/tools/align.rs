//! The offer to put one map on the grid of another.

use egui::Ui;
use quadtree_analysis::Mismatch;

use crate::model::{Layer, State};
use crate::widgets;

/// The second is moved, unless the first is a tool's result, which has no file to name.
pub(crate) fn offer_alignment(
    ui: &mut Ui,
    state: &State,
    mut maps: [&Layer; 2],
    mismatch: &Mismatch,
) {
    widgets::warning(ui, format!("They cannot be compared yet: {mismatch}."));
    maps.sort_by_key(|layer| layer.raster().is_none_or(|own| own.source().is_none()));
    let [fixed, moved] = maps;
    let Some(raster) = fixed.raster().filter(|own| own.source().is_some()) else {
        return widgets::note(
            ui,
            "Save one of them and open it, and the other can be aligned to it.",
        );
    };
    let about = format!(
        "{} goes on the grid of {}. Each pixel takes the class under its centre.",
        moved.name, fixed.name
    );
    widgets::note(ui, about);
    if widgets::primary(ui, "Align them").clicked() {
        state.post_alignment(moved.id, raster);
    }
}
