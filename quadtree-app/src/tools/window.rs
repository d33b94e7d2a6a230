//! A rectangle of a map, or its pixels moved.

use egui::{DragValue, Ui};
use quadtree_core::{Extent, Offset, Result};
use quadtree_ops::{Frame, shift, window};

use super::input::Input;
use super::plan::{Plan, collect};
use super::tool::Tool;
use crate::widgets::{self, field};

const MAX_SIDE: u32 = 1 << 23;

#[derive(Default)]
pub(super) struct WindowTool {
    is_shift: bool,
    offset: Offset,
    /// Typed in, in place of what the canvas shows.
    frame: Option<Frame>,
}

impl WindowTool {
    fn frame(&self, input: Input<'_>) -> Frame {
        match self.frame {
            Some(frame) => frame,
            None => input.raster.visible(&input.state.camera).into(),
        }
    }

    fn frame_fields(&mut self, ui: &mut Ui, input: Input<'_>) {
        let before = self.frame(input);
        let mut origin = before.origin;
        let mut width = before.extent.width();
        let mut height = before.extent.height();
        field(ui, "Left", DragValue::new(&mut origin.dx));
        field(ui, "Top", DragValue::new(&mut origin.dy));
        field(ui, "Width", DragValue::new(&mut width).range(1..=MAX_SIDE));
        field(
            ui,
            "Height",
            DragValue::new(&mut height).range(1..=MAX_SIDE),
        );
        let after = Frame::new(origin, Extent::new(width, height));
        if after != before {
            self.frame = Some(after);
        }
        if self.frame.is_some() && ui.button("Follow the canvas").clicked() {
            self.frame = None;
        }
    }
}

impl Tool for WindowTool {
    fn name(&self) -> &'static str {
        "Window or shift"
    }

    fn about(&self) -> &'static str {
        "Cuts out a rectangle, which starts as what the canvas shows, or moves the pixels within \
         the map."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        widgets::choose(ui, &mut self.is_shift, [(false, "Window"), (true, "Shift")]);
        if self.is_shift {
            field(ui, "Columns right", DragValue::new(&mut self.offset.dx));
            field(ui, "Rows down", DragValue::new(&mut self.offset.dy));
        } else {
            self.frame_fields(ui, input);
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        if self.is_shift {
            Ok(plan_shift(input, self.offset))
        } else {
            Ok(plan_window(input, self.frame(input)))
        }
    }
}

fn plan_shift(input: Input<'_>, offset: Offset) -> Plan {
    let value = format!("{},{}", offset.dx, offset.dy);
    let command = input.raster.command("shift");
    let command = command.map(|command| command.option("--offset", value));
    Plan::layer(input, "shifted", command, move |map, progress| {
        collect(shift(map.tree, offset), map.metadata, progress)
    })
}

fn plan_window(input: Input<'_>, frame: Frame) -> Plan {
    let Offset { dx, dy } = frame.origin;
    let rect = format!(
        "{dx},{dy},{},{}",
        frame.extent.width(),
        frame.extent.height()
    );
    let command = input.raster.command("window");
    let command = command.map(|command| command.option("--rect", rect));
    Plan::layer(input, "window", command, move |map, progress| {
        let metadata = map.metadata.moved_to(frame.origin);
        collect(window(map.tree, frame), metadata, progress)
    })
}
