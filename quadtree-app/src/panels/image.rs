//! An image in the panels.

use egui::{Slider, Ui};
use quadtree_io::{ReadOptions, Threshold, text};

use crate::model::open::{self, Options};
use crate::model::{ImageLayer, Origin, Stamp, State};
use crate::widgets::{self, fact, note, section};

pub(super) const HINT: &str =
    "An image is measured under a mask or labels: open those, or click their layer.";

pub(super) fn legend(ui: &mut Ui, state: &State, id: Stamp, layer: &ImageLayer) {
    section(ui, "Contrast");
    let mut contrast = layer.contrast;
    let range = layer.full.black..=layer.full.white;
    widgets::field(ui, "Black", Slider::new(&mut contrast.black, range.clone()));
    widgets::field(ui, "White", Slider::new(&mut contrast.white, range));
    widgets::choose(
        ui,
        &mut contrast,
        [(layer.usual, "Automatic"), (layer.full, "Every value")],
    );
    if contrast != layer.contrast {
        state.post_to(id, move |layer: &mut ImageLayer| layer.contrast = contrast);
    }
    ui.add_space(8.0);
    if ui.button("Make a mask by threshold").clicked() {
        let mut reading = ReadOptions::default();
        reading.threshold = Some(Threshold::Otsu);
        let options = Options {
            reading,
            ..Options::default()
        };
        open::origins(state, vec![Origin::File(layer.path.clone())], options);
    }
}

pub(super) fn inspector(ui: &mut Ui, state: &State, layer: &ImageLayer) {
    let extent = layer.photo.extent();
    section(ui, "Image");
    let [columns, rows] = [extent.width(), extent.height()].map(|side| text::count(side.into()));
    fact(ui, "Size", format!("{columns} × {rows} px"));
    section(ui, "Under the cursor");
    let at = state
        .hover
        .map(|ground| layer.space().grid.to_pixel(ground));
    match at.filter(|at| at.x >= 0.0 && at.y >= 0.0 && extent.contains(at.x as u32, at.y as u32)) {
        Some(at) => {
            let [x, y] = [at.x as u32, at.y as u32];
            let values = layer
                .photo
                .values_at(x, y)
                .into_iter()
                .map(|own| own.to_string());
            fact(ui, "Column, row", format!("{x}, {y}"));
            fact(ui, "Value", Vec::from_iter(values).join(", "));
        }
        None => note(ui, "Point at the image to see a value."),
    }
}
