//! The shift with the fewest blocks, and what each of the three searches cost.

use std::time::{Duration, Instant};

use egui::Ui;
use quadtree_core::{Progress, Result};
use quadtree_io::draw::Subject;
use quadtree_io::{free_memory, text};
use quadtree_ops::{Method, Normalization, normalize, window};

use super::{Input, Plan, Report, Tool, collect};
use crate::canvas::Pointer;
use crate::jobs::{Stamp, message};
use crate::layers::Layer;
use crate::layers::raster::RasterLayer;
use crate::state::State;
use crate::widgets;
use crate::widgets::table::{Cell, Column, Table};

#[derive(Default)]
pub(super) struct NormalizeTool {
    skips_others: bool,
}

impl Tool for NormalizeTool {
    fn name(&self) -> &'static str {
        "Normalize"
    }

    fn about(&self) -> &'static str {
        "The number of blocks depends on where a map lies on the grid. This finds the shift that gives the fewest."
    }

    fn form(&mut self, ui: &mut Ui, _: Input<'_>) {
        ui.radio_value(&mut self.skips_others, false, "Compare the three methods");
        ui.radio_value(&mut self.skips_others, true, "Run the pruned search alone");
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let methods = if self.skips_others {
            &Method::ALL[..1]
        } else {
            Method::ALL
        };
        let (map, before, name) = (
            input.raster.map(),
            input.layer.id,
            format!("{} normalized", input.layer.stem()),
        );
        let work = move |progress: &Progress| {
            let run = |&method: &Method| {
                let start = Instant::now();
                normalize(&map.tree, method, free_memory(), progress).map(|found| Run {
                    method,
                    found,
                    time: start.elapsed(),
                })
            };
            let runs: Vec<Run> = methods.iter().map(run).collect::<Result<_>>()?;
            let frame = runs[0].found.frame;
            let layer = Layer::new(
                name,
                RasterLayer::new(collect(
                    window(&map.tree, frame),
                    map.metadata.moved_to(frame.origin),
                    progress,
                )?),
            );
            let costs = Costs {
                runs,
                before,
                after: layer.id,
                leaves_before: map.tree.leaf_count(),
            };
            Ok(message(move |state| {
                let after = state.add(layer);
                show_only(state, after, before);
                state.show_report(costs);
                state.subject = Subject::Blocks;
            }))
        };
        Ok(Plan {
            command: input
                .raster
                .command("normalize")
                .map(|command| command.output("out.tif")),
            work: Box::new(work),
        })
    }
}

struct Run {
    method: Method,
    found: Normalization,
    time: Duration,
}

struct Costs {
    runs: Vec<Run>,
    before: Stamp,
    after: Stamp,
    leaves_before: u64,
}

fn show_only(state: &mut State, shown: Stamp, hidden: Stamp) {
    if state.layer(shown).is_some() {
        state
            .layers
            .iter_mut()
            .filter(|layer| [shown, hidden].contains(&layer.id))
            .for_each(|layer| layer.visible = layer.id == shown);
        state.activate(shown);
    }
}

impl Report for Costs {
    fn title(&self) -> &'static str {
        "Normalization"
    }

    fn show(&self, ui: &mut Ui, state: &State) {
        let Self { before, after, .. } = *self;
        let labels = [
            ("Before", self.leaves_before),
            ("After", self.runs[0].found.leaves),
        ]
        .map(|(when, leaves)| format!("{when}: {}", text::counted(leaves, "block", "blocks")));
        ui.horizontal(|ui| {
            if let Some(Some(shown)) = widgets::choice(
                ui,
                state.active,
                [(Some(before), &*labels[0]), (Some(after), &*labels[1])],
            ) {
                state.post(move |state| {
                    show_only(state, shown, if shown == before { after } else { before })
                });
            }
            if ui.button("Drag the map yourself").clicked() {
                state.post(move |state| {
                    show_only(state, before, after);
                    state.pointer = Pointer::Shift;
                });
            }
        });
        let columns =
            ["Blocks", "Offset", "Translations", "Time"].map(|title| Column::number(title, 1.0));
        let cells = |row: usize| {
            let Run {
                method,
                found:
                    Normalization {
                        offset,
                        leaves,
                        translations,
                        ..
                    },
                time,
            } = self.runs[row];
            let name = match method {
                Method::Pruned => "Pruned search",
                Method::Exhaustive => "Li's exhaustive search",
                _ => "Step 1 alone",
            };
            [
                name.into(),
                text::count(leaves),
                format!("{}, {}", offset.dx, offset.dy),
                text::count(translations),
                text::duration(time),
            ]
            .map(Cell::from)
            .into()
        };
        Table {
            name: "methods",
            columns: &[&[Column::text("Method", 1.6)], &columns[..]].concat(),
            rows: self.runs.len(),
            ..Table::default()
        }
        .show(ui, cells);
    }
}
