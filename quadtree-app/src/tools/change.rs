//! What changed between two maps: a layer of the changed pixels, a swipe, and the
//! [tables](super::matrix).

use std::sync::Arc;

use egui::Ui;
use quadtree_core::{Class, Offset, Progress, Result, Tiles};
use quadtree_io::draw::Subject;
use quadtree_io::{Colour, Map, Palette};
use quadtree_ops::{Crosstab, Overlay, changes, crosstab, overlay};

use super::input::Input;
use super::matrix::{Date, Matrix};
use super::plan::{Outcome, Plan, collect};
use super::second::{Placed, Second};
use super::tool::Tool;
use crate::model::{Layer, Swipe};
use crate::{theme, widgets};

#[derive(Default)]
pub(super) struct ChangeTool {
    second: Second,
    is_swapped: bool,
}

impl ChangeTool {
    /// Maps are mostly opened in the order of their dates, so the lower layer is the earlier.
    fn is_later(&self, input: Input<'_>) -> bool {
        let position = |map: Input<'_>| input.state.position(map.layer.id);
        let is_above = position(input) > self.second.other(input).and_then(position);
        is_above != self.is_swapped
    }
}

impl Tool for ChangeTool {
    fn name(&self) -> &'static str {
        "What changed"
    }

    fn about(&self) -> &'static str {
        "Compares an earlier map with a later one, and counts the pixels that went from each \
         class to each other."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        self.second.form(ui, input, true);
        let Some(other) = self.second.other(input) else {
            return;
        };
        let [earlier, later] = if self.is_later(input) {
            [other, input]
        } else {
            [input, other]
        };
        widgets::fact(ui, "Earlier", &earlier.layer.name);
        widgets::fact(ui, "Later", &later.layer.name);
        if ui.small_button("Swap them").clicked() {
            self.is_swapped = !self.is_swapped;
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let Placed {
            a,
            b,
            offset,
            command,
        } = self.second.place(input, self.is_later(input), "crosstab")?;
        let before = a.raster.map();
        let after = b.raster.map();
        let earlier = Date::of(a);
        let later = Date::of(b);
        Ok(Plan::new(command.clone(), move |progress| {
            let Change {
                table,
                map,
                are_masks,
            } = compare(&before, &after, offset, progress)?;
            let mut layer = Layer::result("What changed", map);
            let swipe = Swipe {
                left: earlier.layer,
                right: later.layer,
                marks: layer.id,
                is_tinted: !are_masks,
                at: 0.5,
            };
            layer.opacity = swipe.marks_opacity();
            let matrix = Matrix::new(table, earlier, later, swipe, command);
            let outcome = Outcome::new(move |state| {
                state.add(layer);
                state.swipe = Some(swipe);
                state.subject = Subject::Classes;
            });
            Ok(outcome.with_report(Arc::new(matrix)).closing_form())
        }))
    }
}

struct Change {
    table: Crosstab<Class>,
    /// The pixels that changed.
    map: Map,
    /// Whether the two maps have only one class between them.
    are_masks: bool,
}

fn compare(before: &Map, after: &Map, offset: Offset, progress: &Progress) -> Result<Change> {
    let ground = before
        .metadata
        .shared_ground(before.tree.extent(), after.tree.extent(), offset);
    let watched = progress.watch(&before.tree);
    let table = crosstab(watched, &after.tree, offset, ground.as_ref())?;
    let are_masks = table.balances().len() == 1;
    let map = if are_masks {
        lost_and_gained(before, after, offset, progress)?
    } else {
        let metadata = before.metadata.clone().with_classes_of(&after.metadata);
        let changed = changes(&before.tree, &after.tree, offset);
        collect(changed, metadata, progress)?
    };
    Ok(Change {
        table,
        map,
        are_masks,
    })
}

/// With only one class, a changed pixel's class would not say which way it went.
fn lost_and_gained(before: &Map, after: &Map, offset: Offset, progress: &Progress) -> Result<Map> {
    let frame = Overlay::Xor.frame(before.tree.extent(), after.tree.extent(), offset)?;
    let mut metadata = before.metadata.place_only().moved_to(frame.origin);
    metadata.names = [(1, "Lost".into()), (2, "Gained".into())].into();
    let colours = [
        (1, theme::from_egui(theme::MARK)),
        (2, Colour::hex(0xffb400)),
    ];
    metadata.palette = Palette::Table(colours.into());
    let as_class = |number: u32| {
        move |class: Class| Class::nonzero(if class == Class::EMPTY { 0 } else { number })
    };
    let lost = (&before.tree).map_values(as_class(1));
    let gained = (&after.tree).map_values(as_class(2));
    let either = overlay(Overlay::Xor, lost, gained, offset)?;
    collect(either, metadata, progress)
}
