//! The union, intersection or difference of two maps.

use egui::Ui;
use quadtree_core::Result;
use quadtree_ops::{Overlay, overlay};

use super::input::Input;
use super::plan::{Plan, collect};
use super::second::Second;
use super::tool::Tool;

const OPERATIONS: [(Overlay, &str); 4] = [
    (Overlay::Union, "Union: in either"),
    (Overlay::Intersection, "Intersection: in both"),
    (Overlay::Difference, "Difference: only in this one"),
    (Overlay::Xor, "Xor: in exactly one"),
];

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
        "Combines two maps by which pixels are not empty. A kept pixel has this map's class if it \
         has one."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        self.second.form(ui, input, self.operation.keeps_b());
        for (operation, label) in OPERATIONS {
            ui.radio_value(&mut self.operation, operation, label);
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let operation = self.operation;
        let name = operation.name();
        let placed = self
            .second
            .place(input, false, &format!("overlay {name}"))?;
        let offset = placed.offset;
        let b = placed.b.raster.map();
        let frame = operation.frame(input.raster.extent(), b.tree.extent(), offset)?;
        let plan = Plan::layer(input, name, placed.command, move |a, progress| {
            let metadata = a
                .metadata
                .moved_to(frame.origin)
                .with_classes_of(&b.metadata);
            let tiles = overlay(operation, a.tree, b.tree, offset)?;
            collect(tiles, metadata, progress)
        });
        Ok(plan)
    }
}
