use egui::{DragValue, Ui};
use quadtree_core::{Class, Offset, Result, Tiles};
use quadtree_io::Radius;
use quadtree_ops::{Overlay, buffer, overlay};

use super::{Input, Plan, Tool, collect};
use crate::widgets;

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
        "Marks all within a distance of the pixels that are not empty. Isolate a class in the legend first to buffer it alone."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        super::warn_if_full(ui, input);
        widgets::field(ui, "Radius", |ui| {
            ui.add(DragValue::new(&mut self.radius).range(0.0..=1e9))
        });
        self.is_metres &= input.raster.ground().is_some();
        if input.raster.ground().is_some() {
            widgets::choose(
                ui,
                &mut self.is_metres,
                [(false, "Pixels"), (true, "Metres")],
            );
        }
        widgets::choose(
            ui,
            &mut self.is_square,
            [(false, "Round"), (true, "Square")],
        );
        if input.raster.with_background().is_some() {
            ui.checkbox(&mut self.keeps_nodata, "Keep nodata")
                .on_hover_text("Spread into the background classes only");
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let (radius, is_square) = (
            if self.is_metres {
                Radius::Metres(self.radius)
            } else {
                Radius::Plain(self.radius)
            },
            self.is_square,
        );
        let data = input
            .raster
            .with_background()
            .filter(|_| self.keeps_nodata)
            .cloned();
        let command = input.raster.command("buffer").map(|command| {
            command
                .option("--radius", radius)
                .flag("--square", is_square)
                .flag("--keep-nodata", data.is_some())
        });
        Ok(Plan::blended(
            input,
            format!("buffer {radius}"),
            0.5,
            command,
            move |map, progress| {
                let (reach, metadata) = (
                    radius.reach(&map.metadata, map.tree.extent())?,
                    map.metadata.place_only(),
                );
                let mask = buffer(&map.tree, if is_square { reach.square() } else { reach })
                    .map_values(Class::from);
                match data {
                    Some(data) => collect(
                        overlay(Overlay::Intersection, mask, data, Offset::ZERO)?,
                        metadata,
                        progress,
                    ),
                    None => collect(mask, metadata, progress),
                }
            },
        ))
    }
}
