//! All that lies within a distance of what is not empty.

use egui::{DragValue, Ui};
use quadtree_core::{Class, Offset, Result, Tiles};
use quadtree_io::Radius;
use quadtree_ops::{Overlay, buffer, overlay};

use super::input::Input;
use super::plan::{Plan, collect};
use super::tool::Tool;
use crate::widgets;

/// The map shows through its buffer.
const OPACITY: f32 = 0.5;

pub(super) struct BufferTool {
    radius: f64,
    is_metres: bool,
    is_square: bool,
    keeps_nodata: bool,
}

impl Default for BufferTool {
    fn default() -> Self {
        Self {
            radius: 5.0,
            is_metres: false,
            is_square: false,
            keeps_nodata: true,
        }
    }
}

impl Tool for BufferTool {
    fn name(&self) -> &'static str {
        "Buffer"
    }

    fn about(&self) -> &'static str {
        "Marks all within a distance of the pixels that are not empty. Isolate a class in the \
         legend first to buffer it alone."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        input.warn_if_full(ui);
        let radius = DragValue::new(&mut self.radius).range(0.0..=1e9);
        widgets::field(ui, "Radius", radius);
        if input.raster.ground().is_some() {
            let units = [(false, "Pixels"), (true, "Metres")];
            widgets::choose(ui, &mut self.is_metres, units);
        } else {
            self.is_metres = false;
        }
        let shapes = [(false, "Round"), (true, "Square")];
        widgets::choose(ui, &mut self.is_square, shapes);
        if input.raster.with_background().is_some() {
            ui.checkbox(&mut self.keeps_nodata, "Keep nodata")
                .on_hover_text("Spread into the background classes only");
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let radius = if self.is_metres {
            Radius::Metres(self.radius)
        } else {
            Radius::Plain(self.radius)
        };
        let is_square = self.is_square;
        let data = if self.keeps_nodata {
            input.raster.with_background().cloned()
        } else {
            None
        };
        let command = input.raster.command("buffer").map(|command| {
            command
                .option("--radius", radius)
                .flag("--square", is_square)
                .flag("--keep-nodata", data.is_some())
        });
        let what = format!("buffer {radius}");
        let plan = Plan::blended(input, what, OPACITY, command, move |map, progress| {
            let mut reach = radius.reach(&map.metadata, map.tree.extent())?;
            if is_square {
                reach = reach.square();
            }
            let metadata = map.metadata.place_only();
            let mask = buffer(&map.tree, reach).map_values(Class::from);
            match data {
                Some(data) => {
                    let within_data = overlay(Overlay::Intersection, mask, data, Offset::ZERO)?;
                    collect(within_data, metadata, progress)
                }
                None => collect(mask, metadata, progress),
            }
        });
        Ok(plan)
    }
}
