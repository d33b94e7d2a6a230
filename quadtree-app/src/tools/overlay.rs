use egui::Ui;
use quadtree_core::Result;
use quadtree_ops::{Overlay, overlay};

use super::second::{Placed, Second};
use super::{Input, Plan, Tool, collect};

#[derive(Default)]
pub(super) struct OverlayTool {
    operation: Overlay,
    second: Second,
}

impl Tool for OverlayTool {
    fn name(&self) -> &'static str {
        "Overlay"
    }

    fn about(&self) -> &'static str {
        "Combines two maps by which pixels are not empty. A kept pixel has this map's class if it has one."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        self.second.form(ui, input, self.operation.keeps_b());
        for (operation, label) in [
            (Overlay::Union, "Union: in either"),
            (Overlay::Intersection, "Intersection: in both"),
            (Overlay::Difference, "Difference: only in this one"),
            (Overlay::Xor, "Xor: in exactly one"),
        ] {
            ui.radio_value(&mut self.operation, operation, label);
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let operation = self.operation;
        let Placed {
            b: other,
            offset,
            command,
            ..
        } = self
            .second
            .place(input, false, &format!("overlay {}", operation.name()))?;
        let (frame, b) = (
            operation.frame(input.raster.extent(), other.raster.extent(), offset)?,
            other.raster.map(),
        );
        Ok(Plan::layer(
            input,
            operation.name(),
            command,
            move |a, progress| {
                let metadata = a
                    .metadata
                    .moved_to(frame.origin)
                    .with_classes_of(&b.metadata);
                collect(
                    overlay(operation, a.tree, b.tree, offset)?,
                    metadata,
                    progress,
                )
            },
        ))
    }
}
