//! The units, the size of a pixel and the grid that things are measured in.

use egui::Ui;

use crate::model::{Layer, State, Units};
use crate::widgets::{self, Asked};

pub(super) fn units(ui: &mut Ui, state: &State) {
    let current = Units::ALL
        .iter()
        .find(|(units, _)| *units == state.settings.units);
    let choices = Units::ALL.map(|(units, name)| (units, name.to_owned()));
    if let Some(units) = widgets::pick(ui, "Units", current.map_or("", |own| own.1), choices) {
        state.post(move |state| state.settings.units = units);
    }
}

/// It is set for all the map's dates.
pub(super) fn pixel_size(ui: &mut Ui, state: &State, layer: &Layer) {
    let Some(raster) = layer.raster() else { return };
    let unit = if raster.metadata().georef.is_some() {
        "m"
    } else {
        "µm"
    };
    let asked = Asked {
        name: "Pixel size",
        hint: &format!("in {unit}"),
        unit: Some(unit),
    };
    if let Some(size) = widgets::parsed_field(ui, asked, raster.edits().adjust.pixel_size) {
        let dates = state.dates_of(layer).map(|date| date.id).collect();
        state.post_edit(dates, move |edits| edits.adjust.pixel_size = size);
    }
}

/// Returns the value that is to mean no data, when that changes.
pub(super) fn nodata(ui: &mut Ui, current: Option<f64>) -> Option<Option<f64>> {
    let asked = Asked {
        name: "No data is",
        hint: "a value",
        unit: None,
    };
    widgets::parsed_field(ui, asked, current).filter(|own| own.is_none_or(f64::is_finite))
}
