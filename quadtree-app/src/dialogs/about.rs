//! The version, the sources and the licences.

use egui::Ui;

use super::outcome::{Outcome, confirm};
use crate::widgets::note;

pub(super) fn show(ui: &mut Ui) -> Outcome {
    ui.set_width(400.0);
    ui.heading(concat!("Quadtree ", env!("CARGO_PKG_VERSION")));
    ui.label("Counts, measures and compares the patches of maps of any size.");
    note(
        ui,
        "After Samet (1980, 1985), Shaffer and Samet (1987), Ang and Samet (1994) and D'Angelo's \
         survey.",
    );
    note(
        ui,
        "MIT or Apache-2.0. The typeface is Inter, under the SIL Open Font License.",
    );
    Outcome::closed_if(confirm(ui, "Close"))
}
