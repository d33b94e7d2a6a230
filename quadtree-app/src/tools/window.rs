use egui::{DragValue, Ui};
use quadtree_core::{Extent, Offset, Result};
use quadtree_ops::{Frame, shift, window};

use super::{Input, Plan, Tool, collect};
use crate::widgets::{self, field};

#[derive(Default)]
pub(super) struct WindowTool {
    is_shift: bool,
    offset: Offset,
    /// Typed in, in place of what the canvas shows.
    frame: Option<Frame>,
}

impl WindowTool {
    fn frame(&self, input: Input<'_>) -> Frame {
        self.frame
            .unwrap_or_else(|| input.raster.visible(&input.state.camera).into())
    }
}

impl Tool for WindowTool {
    fn name(&self) -> &'static str {
        "Window or shift"
    }

    fn about(&self) -> &'static str {
        "Cuts out a rectangle, which starts as what the canvas shows, or moves the pixels within the map."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        widgets::choose(ui, &mut self.is_shift, [(false, "Window"), (true, "Shift")]);
        if self.is_shift {
            field(ui, "Columns right", |ui| {
                ui.add(DragValue::new(&mut self.offset.dx))
            });
            field(ui, "Rows down", |ui| {
                ui.add(DragValue::new(&mut self.offset.dy))
            });
            return;
        }
        let before @ Frame { mut origin, extent } = self.frame(input);
        let (mut width, mut height) = (extent.width(), extent.height());
        field(ui, "Left", |ui| ui.add(DragValue::new(&mut origin.dx)));
        field(ui, "Top", |ui| ui.add(DragValue::new(&mut origin.dy)));
        field(ui, "Width", |ui| {
            ui.add(DragValue::new(&mut width).range(1..=1 << 23))
        });
        field(ui, "Height", |ui| {
            ui.add(DragValue::new(&mut height).range(1..=1 << 23))
        });
        self.frame = Some(Frame::new(origin, Extent::new(width, height)))
            .filter(|&frame| frame != before)
            .or(self.frame);
        if self.frame.is_some() && ui.button("Follow the canvas").clicked() {
            self.frame = None;
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let (offset @ Offset { dx, dy }, frame @ Frame { origin, extent }) =
            (self.offset, self.frame(input));
        Ok(if self.is_shift {
            let command = input
                .raster
                .command("shift")
                .map(|command| command.option("--offset", format!("{dx},{dy}")));
            Plan::layer(input, "shifted", command, move |map, progress| {
                collect(shift(map.tree, offset), map.metadata, progress)
            })
        } else {
            let rect = format!(
                "{},{},{},{}",
                origin.dx,
                origin.dy,
                extent.width(),
                extent.height()
            );
            Plan::layer(
                input,
                "window",
                input
                    .raster
                    .command("window")
                    .map(|command| command.option("--rect", rect)),
                move |map, progress| {
                    collect(
                        window(map.tree, frame),
                        map.metadata.moved_to(origin),
                        progress,
                    )
                },
            )
        })
    }
}
