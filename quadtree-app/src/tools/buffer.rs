use egui::{DragValue, Ui};
use quadtree_core::{Class, Result, Tiles};
use quadtree_io::Radius;
use quadtree_ops::buffer;

use super::{Input, Plan, Tool, collect};
use crate::widgets;

pub(super) struct BufferTool {
    radius: f64,
    is_metres: bool,
    is_square: bool,
}

impl Default for BufferTool {
    fn default() -> Self {
        Self { radius: 5.0, is_metres: false, is_square: false }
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
        widgets::field(ui, "Radius", |ui| ui.add(DragValue::new(&mut self.radius).range(0.0..=1e9)));
        self.is_metres &= input.raster.ground().is_some();
        if input.raster.ground().is_some() {
            widgets::choose(ui, &mut self.is_metres, [(false, "Pixels"), (true, "Metres")]);
        }
        widgets::choose(ui, &mut self.is_square, [(false, "Round"), (true, "Square")]);
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let (radius, is_square) =
            (if self.is_metres { Radius::Metres(self.radius) } else { Radius::Plain(self.radius) }, self.is_square);
        let command = input
            .raster
            .command("buffer")
            .map(|command| command.option("--radius", radius).flag("--square", is_square));
        Ok(Plan::layer(input, format!("buffer {radius}"), command, move |map, progress| {
            let reach = radius.reach(&map.metadata, map.tree.extent())?;
            let mask = buffer(&map.tree, if is_square { reach.square() } else { reach });
            collect(mask.map_values(Class::from), map.metadata.place_only(), progress)
        }))
    }
}
