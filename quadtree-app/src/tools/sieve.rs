use egui::{DragValue, Ui};
use quadtree_core::Result;
use quadtree_io::text;
use quadtree_ops::{sieve, sieve_and_fill};

use super::{Input, Plan, Tool, collect};
use crate::widgets;

pub(super) struct SieveTool {
    min_area: u64,
    fill: bool,
}

impl Default for SieveTool {
    fn default() -> Self {
        Self {
            min_area: 10,
            fill: true,
        }
    }
}

impl Tool for SieveTool {
    fn name(&self) -> &'static str {
        "Sieve"
    }

    fn about(&self) -> &'static str {
        "Removes the patches that are smaller than a size."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        widgets::field(ui, "Smallest patch kept", |ui| {
            ui.add(
                DragValue::new(&mut self.min_area)
                    .range(1..=u32::MAX)
                    .suffix(" px"),
            )
        });
        if let Some(ground) = input.raster.ground() {
            widgets::fact(
                ui,
                "On the ground",
                text::area(
                    self.min_area as f64 * ground.pixel(input.raster.extent().height() / 2).area,
                ),
            );
        }
        ui.radio_value(&mut self.fill, true, "Join the largest neighbour");
        ui.radio_value(&mut self.fill, false, "Make them empty");
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let (Self { min_area, fill }, connectivity) =
            (Self { ..*self }, input.state.connectivity());
        let command = input.raster.command("sieve");
        let command = command.map(|command| {
            command
                .option("--min-area", min_area)
                .flag("--fill", fill)
                .option("--connectivity", connectivity)
        });
        Ok(Plan::layer(
            input,
            "sieved",
            command,
            move |map, progress| match fill {
                true => collect(
                    sieve_and_fill(progress.watch(map.tree), min_area, connectivity)?,
                    map.metadata,
                    progress,
                ),
                false => collect(
                    sieve(progress.watch(map.tree), min_area, connectivity)?,
                    map.metadata,
                    progress,
                ),
            },
        ))
    }
}
