//! What changed between two maps: a layer of the changed pixels, a swipe, and the [table](super::matrix).

use egui::Ui;
use quadtree_core::{Class, Offset, Progress, Result, Tiles};
use quadtree_io::draw::Subject;
use quadtree_io::{Colour, Map, Palette};
use quadtree_ops::{Overlay, changes, crosstab, overlay};

use super::matrix::Matrix;
use super::second::{Placed, Second};
use super::{Input, Plan, Tool, collect};
use crate::canvas::Swipe;
use crate::jobs::message;
use crate::layers::Layer;
use crate::state::{Level, State};
use crate::{theme, widgets};

#[derive(Default)]
pub(super) struct ChangeTool {
    second: Second,
    is_swapped: bool,
}

impl ChangeTool {
    /// Maps are mostly opened in the order of their dates, so the lower layer is the earlier.
    fn is_later(&self, input: Input<'_>) -> bool {
        let place = |map: Input<'_>| {
            input
                .state
                .layers
                .iter()
                .position(|layer| layer.id == map.layer.id)
        };
        self.is_swapped != (self.second.other(input).and_then(place) < place(input))
    }
}

impl Tool for ChangeTool {
    fn name(&self) -> &'static str {
        "What changed"
    }

    fn about(&self) -> &'static str {
        "Compares an earlier map with a later one, and counts the pixels that went from each class to each other."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        self.second.form(ui, input, true);
        let Some(other) = self.second.other(input) else {
            return;
        };
        let dates = if self.is_later(input) {
            [other, input]
        } else {
            [input, other]
        };
        for (when, map) in ["Earlier", "Later"].into_iter().zip(dates) {
            widgets::fact(ui, when, &map.layer.name);
        }
        self.is_swapped ^= ui.small_button("Swap them").clicked();
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let Placed {
            a,
            b,
            offset,
            command,
        } = self.second.place(input, self.is_later(input), "crosstab")?;
        let (before, after, left, right) = (a.raster.map(), b.raster.map(), a.layer.id, b.layer.id);
        let (names, repeat) = ([a, b].map(|map| map.layer.name.clone()), command.clone());
        let work = move |progress: &Progress| {
            let ground =
                before
                    .metadata
                    .shared_ground(before.tree.extent(), after.tree.extent(), offset);
            let table = crosstab(
                progress.watch(&before.tree),
                &after.tree,
                offset,
                ground.as_ref(),
            )?;
            let balances = table.balances();
            let are_masks = balances.len() == 1;
            let map = if are_masks {
                lost_and_gained(&before, &after, offset, progress)?
            } else {
                let metadata = before.metadata.clone().with_classes_of(&after.metadata);
                collect(
                    changes(&before.tree, &after.tree, offset),
                    metadata,
                    progress,
                )?
            };
            let layer = Layer::result("What changed", map);
            let swipe = Swipe {
                left,
                right,
                marks: layer.id,
                tint: (!are_masks).then_some(theme::MARK),
                at: 0.5,
            };
            let matrix = Matrix::new(
                table,
                balances,
                names,
                [before.metadata, after.metadata],
                swipe,
                repeat,
            );
            Ok(message(move |state| {
                state.add(Layer {
                    opacity: swipe.marks_opacity(),
                    ..layer
                });
                (state.swipe, state.subject, state.tool) = (Some(swipe), Subject::Classes, None);
                state.show_report(matrix);
            }))
        };
        Ok(Plan {
            command,
            work: Box::new(work),
        })
    }
}

/// With only one class, a changed pixel's class would not say which way it went.
fn lost_and_gained(before: &Map, after: &Map, offset: Offset, progress: &Progress) -> Result<Map> {
    let frame = Overlay::Xor.frame(before.tree.extent(), after.tree.extent(), offset)?;
    let mut metadata = before.metadata.place_only().moved_to(frame.origin);
    metadata.names = [(1, "Lost".into()), (2, "Gained".into())].into();
    metadata.palette = Palette::Table(
        [
            (1, theme::from_egui(theme::MARK)),
            (2, Colour::hex(0xffb400)),
        ]
        .into(),
    );
    let as_class = |number: u32| {
        move |class: Class| Class::nonzero(if class == Class::EMPTY { 0 } else { number })
    };
    let (lost, gained) = (
        (&before.tree).map_values(as_class(1)),
        (&after.tree).map_values(as_class(2)),
    );
    collect(
        overlay(Overlay::Xor, lost, gained, offset)?,
        metadata,
        progress,
    )
}

/// Compares the last two maps that were opened.
pub(crate) fn compare_last_two(state: &mut State) {
    let last = state.layers.iter().rev().find_map(|layer| {
        Some(Input {
            state,
            layer,
            raster: layer.content()?,
        })
    });
    match last.map(|later| ChangeTool::default().plan(later)) {
        Some(Ok(plan)) => plan.start(state, "What changed"),
        Some(Err(reason)) => state.notify(Level::Error, reason.to_string()),
        None => state.notify(Level::Error, "this view needs two maps"),
    }
}
