//! The list of classes, where a click makes one background or isolates it.

use egui::{Align2, FontId, ScrollArea, Sense, Ui, vec2};
use quadtree_core::Class;
use quadtree_io::draw::{Subject, level_colour};
use quadtree_io::{ClassRange, text};
use quadtree_ops::ClassArea;

use super::{RasterLayer, values};
use crate::jobs::Stamp;
use crate::state::State;
use crate::theme::{self, ROW_HEIGHT};
use crate::widgets;

pub(super) fn show(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    if state.subject == Subject::Sizes {
        sizes(ui, layer);
    }
    let Some(census) = layer.census.value() else {
        widgets::section(ui, "Legend");
        if widgets::waiting(ui, layer.census.is_stalled(), "Counting") {
            state.post_to(id, |layer: &mut RasterLayer| layer.census.retry());
        }
        return;
    };
    let classes = &census.classes;
    widgets::section(
        ui,
        &if classes.len() > 12 {
            format!("Legend ({} classes)", text::count(classes.len() as u64))
        } else {
            "Legend".into()
        },
    );
    ui.horizontal(|ui| {
        if ui
            .add_enabled(
                !layer.hidden.is_empty(),
                egui::Button::new("Show all").small(),
            )
            .clicked()
        {
            state.post_to(id, |layer: &mut RasterLayer| layer.hidden.clear());
        }
        if layer
            .source
            .as_ref()
            .is_some_and(|source| !source.shows_values)
            && ui.small_button("Threshold or breaks…").clicked()
        {
            values::change(state, id, |source| source.shows_values = true);
        }
    });
    let hint = match state.subject {
        _ if classes.is_empty() => "Every pixel is empty.",
        _ if state
            .swipe
            .is_some_and(|swipe| swipe.marks == id && swipe.tint.is_some()) =>
        {
            "What the changed pixels became. In the swipe they are all pink."
        }
        Subject::Patches | Subject::Sizes => {
            "This view has other colours. Click a class to make it background."
        }
        _ => "Click a class to make it background.",
    };
    widgets::note(ui, hint);
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical()
        .id_salt("legend")
        .auto_shrink([false, true])
        .show_rows(ui, ROW_HEIGHT, classes.len(), |ui, rows| {
            for index in rows {
                let Some(action) = row(ui, layer, &classes[index]) else {
                    continue;
                };
                let is_hidden = |row: &ClassArea<Class>| {
                    layer.hidden.iter().any(|range| range.contains(row.class))
                };
                let hides = |(other, row): (usize, &ClassArea<Class>)| match action {
                    Action::Toggle => is_hidden(row) != (other == index),
                    Action::Isolate => other != index,
                };
                // Runs of neighbours keep the list short, and so the command that is shown.
                let flagged: Vec<_> = classes
                    .iter()
                    .enumerate()
                    .map(|entry| (hides(entry), entry.1.class))
                    .collect();
                let runs = flagged.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0);
                let hidden = runs
                    .map(|run| ClassRange::new(run[0].1, run[run.len() - 1].1))
                    .collect();
                state.post_to(id, |layer: &mut RasterLayer| layer.hidden = hidden);
                if matches!(action, Action::Isolate) {
                    state.post(move |state| hide_other_maps(state, id));
                }
            }
        });
}

/// They would show through wherever this one has become empty.
fn hide_other_maps(state: &mut State, id: Stamp) {
    let maps = state
        .layers
        .iter_mut()
        .filter(|layer| layer.content::<RasterLayer>().is_some());
    maps.for_each(|layer| layer.visible = layer.id == id);
}

#[derive(Clone, Copy)]
enum Action {
    Toggle,
    Isolate,
}

fn row(ui: &mut Ui, layer: &RasterLayer, row: &ClassArea<Class>) -> Option<Action> {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let (label, tokens) = (layer.metadata.label(row.class), theme::tokens(ui));
    let is_hidden = layer.hidden.iter().any(|range| range.contains(row.class));
    let area = row
        .ground_area
        .map_or_else(|| format!("{} px", text::count(row.area)), text::area);
    let share = 100.0 * row.area as f64 / layer.extent().area() as f64;
    let button = rect.with_min_x(rect.right() - 44.0).shrink(1.0);
    let isolate = ui
        .interact(button, response.id.with("only"), Sense::click())
        .accessible_name(format!("Isolate {label}"));

    let (painter, small, is_hovered) = (
        ui.painter(),
        FontId::proportional(11.5),
        response.contains_pointer(),
    );
    painter.rect_filled(
        rect,
        4.0,
        if is_hovered {
            tokens.control
        } else {
            egui::Color32::TRANSPARENT
        },
    );
    let swatch = Align2::LEFT_CENTER.align_size_within_rect(vec2(13.0, 13.0), rect.shrink(3.0));
    widgets::paint_swatch(
        ui,
        swatch,
        layer
            .metadata
            .palette
            .colour(row.class)
            .filter(|_| !is_hidden),
    );
    if is_hovered {
        painter.rect_filled(
            button,
            4.0,
            if isolate.hovered() {
                tokens.selected
            } else {
                tokens.hover
            },
        );
        painter.text(
            button.center(),
            Align2::CENTER_CENTER,
            "Only",
            small.clone(),
            tokens.text,
        );
    } else {
        let share = if share < 0.05 {
            "<0.1%".into()
        } else {
            format!("{share:.1}%")
        };
        painter.text(
            rect.right_center() - vec2(3.0, 0.0),
            Align2::RIGHT_CENTER,
            share,
            small.clone(),
            tokens.faint,
        );
    }
    let amount = painter.text(
        button.left_center() - vec2(3.0, 0.0),
        Align2::RIGHT_CENTER,
        &area,
        small,
        tokens.faint,
    );
    let colour = if is_hidden { tokens.faint } else { tokens.text };
    let mut name =
        egui::text::LayoutJob::simple_singleline(label.clone(), FontId::proportional(12.5), colour);
    name.wrap = egui::text::TextWrapping::truncate_at_width(amount.left() - swatch.right() - 10.0);
    name.sections
        .iter_mut()
        .filter(|_| is_hidden)
        .for_each(|section| section.format.strikethrough = (1.0, colour).into());
    let name = painter.layout_job(name);
    painter.galley(
        swatch.right_center() + vec2(6.0, -name.size().y / 2.0),
        name,
        colour,
    );

    let response = response
        .accessible_name(format!("Class {label}"))
        .on_hover_text(format!(
            "{label}\n{}, {share:.2}%",
            text::counted(row.area, "pixel", "pixels")
        ));
    if isolate
        .on_hover_text("Make every other class background")
        .clicked()
    {
        Some(Action::Isolate)
    } else {
        response.clicked().then_some(Action::Toggle)
    }
}

fn sizes(ui: &mut Ui, layer: &RasterLayer) {
    widgets::section(ui, "Side of a block, in pixels");
    let bar = |level: u8| widgets::chart::Bar {
        height: 1.0,
        colour: theme::to_egui(level_colour(level)),
        label: (1_u32 << level).to_string(),
        tooltip: String::new(),
    };
    widgets::chart::columns(
        ui,
        0.0,
        &(0..=layer.extent().depth().min(8))
            .map(bar)
            .collect::<Vec<_>>(),
        Sense::hover(),
    );
}
