//! The list of classes, where a click makes one background or isolates it.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Button, Color32, FontId, Pos2, ScrollArea, Sense, Ui, vec2};
use quadtree_analysis::ClassArea;
use quadtree_core::Class;
use quadtree_io::draw::{Subject, level_colour};
use quadtree_io::text;

use super::editor;
use super::values::post_to_source;
use crate::model::series::ranges;
use crate::model::{Layer, RasterLayer, Stamp, State, Units};
use crate::panels::listing;
use crate::theme::{self, ROW_HEIGHT};
use crate::widgets;
use crate::widgets::chart::{self, Bar};

/// The heading counts the classes if there are more than these.
const FEW_CLASSES: usize = 12;
/// The key to the sizes of blocks goes up to this level.
const MAX_KEY_LEVEL: u8 = 8;

#[derive(Clone, Copy)]
enum Action {
    Toggle,
    Isolate,
}

pub(crate) fn show(ui: &mut Ui, state: &State, own: &Layer, layer: &RasterLayer) {
    let id = own.id;
    if let Some(key) = layer.shading_key(state.settings.units) {
        listing::key(ui, &key);
    }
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
    if classes.len() > FEW_CLASSES {
        let count = text::count(classes.len() as u64);
        widgets::section(ui, &format!("Legend ({count} classes)"));
    } else {
        widgets::section(ui, "Legend");
    }
    if ui.horizontal(|ui| buttons(ui, state, id, layer)).inner {
        return editor::show(ui, state, own, layer);
    }
    widgets::note(ui, hint(state, id, classes));
    ui.spacing_mut().item_spacing.y = 0.0;
    let list = ScrollArea::vertical()
        .id_salt("legend")
        .auto_shrink([false, true]);
    list.show_rows(ui, ROW_HEIGHT, classes.len(), |ui, in_view| {
        for index in in_view {
            let entry = &classes[index];
            if let Some(action) = row(ui, state.settings.units, layer, entry, census.shares[index])
            {
                // Other dates may take this background, so it is of their classes too.
                let all = state.classes_of_dates(own);
                let hidden = match action {
                    Action::Toggle => ranges(&all, |class| {
                        layer.is_hidden(class) != (class == entry.class)
                    }),
                    Action::Isolate => ranges(&all, |class| class != entry.class),
                };
                state.post_edit(alike(state, id), move |edits| {
                    edits.hidden.clone_from(&hidden)
                });
            }
        }
    });
}

/// The layers that have one background with this one: the dates of its time line.
fn alike(state: &State, id: Stamp) -> Vec<Stamp> {
    let dates = state
        .time_line()
        .map(|(dates, _)| Vec::from_iter(dates.iter().map(|date| date.id)));
    dates.filter(|own| own.contains(&id)).unwrap_or(vec![id])
}

/// True while the classes are being edited, and in the frame that ends it, to keep a typed name.
fn buttons(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) -> bool {
    let memory = ui.scope_id().with(id);
    let is_editing = ui.data(|data| data.get_temp(memory)).unwrap_or(false);
    let label = if is_editing { "Done" } else { "Edit classes" };
    let is_clicked = ui
        .small_button(label)
        .on_hover_text("Name, colour and merge them")
        .clicked();
    ui.data_mut(|data| data.insert_temp(memory, is_editing != is_clicked));
    if !layer.hidden().is_empty() && ui.add(Button::new("Show all").small()).clicked() {
        state.post_edit(alike(state, id), |edits| edits.hidden.clear());
    }
    if layer.source().is_some_and(|source| !source.shows_values)
        && ui
            .small_button("Values…")
            .on_hover_text("Split by a threshold or by breaks, or see it as a picture")
            .clicked()
    {
        post_to_source(state, id, |source| source.shows_values = true);
    }
    is_editing
}

fn hint(state: &State, id: Stamp, classes: &[ClassArea<Class>]) -> &'static str {
    if classes.is_empty() {
        "Every pixel is empty."
    } else if state.is_tinted(id) {
        "What the changed pixels became. In the swipe they are all pink."
    } else if matches!(state.subject, Subject::Patches | Subject::Sizes) {
        "This view has other colours. Click a class to make it background."
    } else {
        "Click a class to make it background."
    }
}

/// A swatch, a name, an area and a share. Under the cursor, the share gives way to a button.
fn row(
    ui: &mut Ui,
    units: Units,
    layer: &RasterLayer,
    entry: &ClassArea<Class>,
    share: f64,
) -> Option<Action> {
    let label = layer.label(entry.class);
    let is_hidden = layer.is_hidden(entry.class);
    let percent = 100.0 * share;
    let size = vec2(ui.available_width(), ROW_HEIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    let button = rect.with_min_x(rect.right() - 44.0).shrink(1.0);
    let isolate = ui
        .interact(button, response.id.with("only"), Sense::click())
        .accessible_name(format!("Isolate {label}"));

    let is_hovered = response.contains_pointer();
    let fill = if is_hovered {
        theme::tokens(ui).control
    } else {
        Color32::TRANSPARENT
    };
    ui.painter().rect_filled(rect, 4.0, fill);
    let swatch = Align2::LEFT_CENTER.align_size_within_rect(vec2(13.0, 13.0), rect.shrink(3.0));
    let colour = if is_hidden {
        None
    } else {
        layer.colour(entry.class)
    };
    widgets::paint_swatch(ui, swatch, colour);
    if is_hovered {
        paint_only_button(ui, &isolate, button);
    } else {
        paint_figure(ui, rect.right_center(), &text::share(share));
    }
    let area = units.show_area(entry.area as f64, entry.ground_area);
    let area = paint_figure(ui, button.left_center(), &area);
    let room = area.left() - swatch.right() - 10.0;
    paint_name(ui, swatch.right_center(), room, &label, is_hidden);

    let pixels = text::counted(entry.area, "pixel", "pixels");
    let response = response
        .accessible_name(format!("Class {label}"))
        .on_hover_text(format!(
            "{label}\n{pixels}, {percent:.2}% of what is mapped"
        ));
    let isolate = isolate.on_hover_text("Make every other class background");
    if isolate.clicked() {
        Some(Action::Isolate)
    } else {
        response.clicked().then_some(Action::Toggle)
    }
}

fn small() -> FontId {
    FontId::proportional(11.5)
}

fn paint_only_button(ui: &Ui, response: &egui::Response, rect: egui::Rect) {
    let tokens = theme::tokens(ui);
    let fill = if response.hovered() {
        tokens.selected
    } else {
        tokens.hover
    };
    ui.painter().rect_filled(rect, 4.0, fill);
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        "Only",
        small(),
        tokens.text,
    );
}

/// Writes a number that ends just left of `end`, and returns where.
fn paint_figure(ui: &Ui, end: Pos2, figure: &str) -> egui::Rect {
    let end = end - vec2(3.0, 0.0);
    let ink = theme::tokens(ui).faint;
    ui.painter()
        .text(end, Align2::RIGHT_CENTER, figure, small(), ink)
}

fn paint_name(ui: &Ui, start: Pos2, room: f32, name: &str, is_hidden: bool) {
    let tokens = theme::tokens(ui);
    let ink = if is_hidden { tokens.faint } else { tokens.text };
    let mut text = LayoutJob::simple_singleline(name.into(), FontId::proportional(12.5), ink);
    text.wrap = TextWrapping::truncate_at_width(room);
    if is_hidden {
        for section in &mut text.sections {
            section.format.strikethrough = (1.0, ink).into();
        }
    }
    let words = ui.painter().layout_job(text);
    let corner = start + vec2(6.0, -words.size().y / 2.0);
    ui.painter().galley(corner, words, ink);
}

/// The key to the colours of block sizes.
fn sizes(ui: &mut Ui, layer: &RasterLayer) {
    widgets::section(ui, "Side of a block, in pixels");
    let bar = |level: u8| Bar {
        height: 1.0,
        colour: theme::to_egui(level_colour(level)),
        label: (1_u32 << level).to_string(),
        tooltip: String::new(),
    };
    let highest = layer.extent().depth().min(MAX_KEY_LEVEL);
    let bars: Vec<_> = (0..=highest).map(bar).collect();
    chart::columns(ui, 0.0, &bars, Sense::hover());
}
