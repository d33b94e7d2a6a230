//! A picture or a raster of real numbers in the panels.

use egui::{Sense, Slider, Ui};
use quadtree_analysis::Recipe;
use quadtree_io::draw::{Ramp, Subject};
use quadtree_io::text;

use super::measures;
use crate::model::{ImageLayer, ImageSource, Stamp, State, open};
use crate::shell::CommandLine;
use crate::theme;
use crate::tools::{command_to_save, radius_slider};
use crate::widgets::chart::{self, Bar};
use crate::widgets::{self, fact, note, section};

pub(super) fn hint(layer: &ImageLayer) -> &'static str {
    if layer.has_ramp {
        "Point at a pixel for its value. Open polygons for the statistics of each, under By zone."
    } else {
        "An image is measured under a mask or labels: open those, or make a mask on the left."
    }
}

pub(super) fn legend(ui: &mut Ui, state: &State, id: Stamp, layer: &ImageLayer) {
    if let Some(window) = layer.window()
        && let Some(before) = window.radius
    {
        let extent = layer.read.photo.extent();
        let pixel = layer
            .pixel_at(extent.width() / 2, extent.height() / 2)
            .map(|own| own.width);
        let radius = radius_slider(ui, before, pixel);
        if radius != before {
            let window = window.clone().radius(Some(radius));
            let numbers = layer.numbers().map(|own| own.ending_with(window.clone()));
            let command = numbers.as_ref().and_then(command_to_save);
            state.post_to(id, |layer: &mut ImageLayer| layer.set_window(window));
            state.post(|state| state.last_command = command.map(|own| own.to_string()));
        }
    }
    section(
        ui,
        if layer.has_ramp {
            &layer.read.title
        } else {
            "Contrast"
        },
    );
    if let Some(metric) = layer.read.metric {
        note(ui, metric.meaning());
    }
    if let Some((own, _)) = layer.ramp() {
        ramp(ui, own);
    }
    contrast(ui, state, id, layer);
    ui.add_space(8.0);
    if layer.file().is_some() && ui.button("Make a mask by threshold").clicked() {
        state.post(|state| open::show_map(state, Subject::Classes));
    }
}

fn ramp(ui: &mut Ui, ramp: Ramp) {
    const STEPS: u8 = 64;
    let bar = |step: u8| {
        let share = f64::from(step) / f64::from(STEPS);
        let [low, high] = ramp.0;
        Bar {
            height: 1.0,
            colour: theme::to_egui(ramp.colour_at(share)),
            label: if step.is_multiple_of(STEPS / 2) {
                text::rounded(low + share * (high - low))
            } else {
                String::new()
            },
            tooltip: String::new(),
        }
    };
    chart::columns(
        ui,
        0.0,
        &Vec::from_iter((0..=STEPS).map(bar)),
        Sense::hover(),
    )
    .accessible_name("Ramp");
}

fn contrast(ui: &mut Ui, state: &State, id: Stamp, layer: &ImageLayer) {
    let (mut contrast, mut has_ramp, read) = (layer.contrast, layer.has_ramp, &layer.read);
    let names = if has_ramp {
        ["From", "To"]
    } else {
        ["Black", "White"]
    };
    ui.spacing_mut().slider_width = (ui.available_width() - 135.0).max(40.0);
    for (name, end) in names
        .into_iter()
        .zip([&mut contrast.black, &mut contrast.white])
    {
        // Typing may go beyond the values, so that several maps can share a range.
        let slider = Slider::new(end, read.full.black..=read.full.white)
            .clamping(egui::SliderClamping::Never);
        widgets::field(ui, name, slider);
    }
    let presets = [
        (read.full, "Every value"),
        (read.usual, "Without the extremes"),
    ];
    widgets::choose(
        ui,
        &mut contrast,
        presets
            .into_iter()
            .take(if read.usual == read.full { 1 } else { 2 }),
    );
    if read.photo.is_grey() {
        widgets::choose(ui, &mut has_ramp, [(true, "Colours"), (false, "Greys")]);
    }
    if (contrast, has_ramp) != (layer.contrast, layer.has_ramp) {
        state.post_to(id, move |layer: &mut ImageLayer| {
            (layer.contrast, layer.has_ramp) = (contrast, has_ramp)
        });
    }
}

pub(super) fn inspector(ui: &mut Ui, state: &State, id: Stamp, layer: &ImageLayer) {
    let photo = &layer.read.photo;
    let extent = photo.extent();
    section(
        ui,
        if layer.has_ramp {
            "Real numbers"
        } else {
            "Image"
        },
    );
    let [columns, rows] = [extent.width(), extent.height()].map(|side| text::count(side.into()));
    fact(ui, "Size", format!("{columns} × {rows} px"));
    if let Some(crs) = photo.metadata().crs() {
        fact(ui, "CRS", crs.to_string());
    }
    if let Some((path, mut reading)) = layer.file() {
        if photo.is_grey()
            && let Some(nodata) = measures::nodata(ui, reading.nodata)
        {
            reading.nodata = nodata;
            let source = ImageSource::Numbers(Recipe::file_with(path, reading).into());
            state.post_to(id, |layer: &mut ImageLayer| layer.source = source);
        }
    } else {
        let command = layer.numbers().as_ref().and_then(CommandLine::making);
        widgets::command_box(ui, command.map(|own| own.output("out.tif")));
    }

    section(ui, "Under the cursor");
    let at = state
        .hover
        .map(|ground| layer.space().grid.to_pixel(ground));
    match at.filter(|at| at.x >= 0.0 && at.y >= 0.0 && extent.contains(at.x as u32, at.y as u32)) {
        Some(at) => {
            let [x, y] = photo.nearest_held(at.x as u32, at.y as u32);
            let show = |value: f32| {
                if value.is_nan() {
                    "no data".into()
                } else {
                    value.to_string()
                }
            };
            fact(ui, "Column, row", format!("{x}, {y}"));
            fact(
                ui,
                "Value",
                Vec::from_iter(photo.values_at(x, y).into_iter().map(show)).join(", "),
            );
        }
        None => note(ui, "Point at it to see a value."),
    }
}
