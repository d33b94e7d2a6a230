//! What a race has found: each builder's work and time, and the memory of the tree.

use egui::{Align2, Color32, Frame, Panel, Sense, Ui, vec2};
use quadtree_io::draw::level_colour;
use quadtree_io::text;
use quadtree_linear::{Builder, Timing};

use crate::model::race::Results;
use crate::theme::{self, ROW_HEIGHT, Tokens};
use crate::widgets;
use crate::widgets::chart::{self, Bar};
use crate::widgets::table::{Cell, Column, Table};

/// The paper's pair stands out from the rest.
pub(super) fn colour(builder: Builder, tokens: &Tokens) -> Color32 {
    match builder {
        Builder::Naive => tokens.warning,
        Builder::Fast => tokens.accent,
        _ => tokens.faint,
    }
}

pub(super) fn builders(ui: &mut Ui, timings: &[Timing]) {
    let Some(first) = timings.first() else { return };
    let chart = Panel::right("times")
        .resizable(false)
        .exact_size(0.36 * ui.available_width())
        .show_separator_line(false)
        .frame(Frame::NONE);
    chart.show(ui, |ui| times(ui, timings));

    let mut titles = vec!["Leaves", "Inserts", "Searches"];
    if first.traffic.is_some() {
        titles.extend(["Reads", "Writes"]);
    }
    titles.push("Speed-up");
    let columns = Column::text("Builder", 1.0).and_numbers(&titles);
    Table::new("timings", &columns, timings.len()).show(ui, |row| cells(&timings[row], first));
}

fn cells(timing: &Timing, first: &Timing) -> Vec<Cell> {
    let mut texts = vec![timing.builder.to_string(), text::count(timing.leaves)];
    match timing.work {
        Some(work) => texts.extend([text::count(work.inserts), text::count(work.searches)]),
        None => texts.extend([String::new(), String::new()]),
    }
    if let Some(traffic) = timing.traffic {
        texts.extend([text::count(traffic.reads), text::count(traffic.writes)]);
    }
    let speed_up = first.time.div_duration_f64(timing.time);
    texts.push(format!("{}×", text::rounded(speed_up)));
    texts.into_iter().map(Cell::from).collect()
}

/// A bar beside each row of the table, under a heading like its own.
fn times(ui: &mut Ui, timings: &[Timing]) {
    let tokens = theme::tokens(ui);
    let size = vec2(1.0, ROW_HEIGHT - ui.spacing().item_spacing.y);
    let (heading, _) = ui.allocate_exact_size(size, Sense::hover());
    ui.painter().text(
        heading.left_center() + vec2(0.0, 2.5),
        Align2::LEFT_CENTER,
        "Time",
        theme::bold(11.5),
        tokens.faint,
    );
    let bar = |timing: &Timing| Bar {
        height: timing.time.as_secs_f64(),
        colour: colour(timing.builder, tokens),
        label: String::new(),
        tooltip: text::duration(timing.time),
    };
    let bars: Vec<_> = timings.iter().map(bar).collect();
    chart::rows(ui, &bars);
}

pub(super) fn memory(ui: &mut Ui, results: &Results) {
    ui.spacing_mut().item_spacing.x = 28.0;
    ui.columns_const(|[left, right]| {
        sizes(left, results);
        levels(right, &results.leaves_by_level);
    });
}

fn sizes(ui: &mut Ui, results: &Results) {
    let tokens = theme::tokens(ui);
    let larger = results.raster_bytes.max(results.tree_bytes).max(1);
    let forms = [
        ("As pixels", results.raster_bytes, tokens.warning),
        ("As a quadtree", results.tree_bytes, tokens.accent),
    ];
    for (name, bytes, colour) in forms {
        widgets::fact(ui, name, text::bytes(bytes as u64));
        let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 12.0), Sense::hover());
        let length = bytes as f32 / larger as f32 * row.width();
        let bar = row.with_max_x(row.left() + length.max(2.0));
        ui.painter().rect_filled(bar, 2.0, colour);
        ui.add_space(6.0);
    }
    widgets::note(
        ui,
        "A block takes about 5.3 bytes. A dense tile of a file of classes stays pixels instead, \
         at about a byte each.",
    );
}

fn levels(ui: &mut Ui, leaves_by_level: &[u64]) {
    ui.weak("Leaves by their side in pixels");
    let mut bars = Vec::new();
    for (level, &leaves) in (0..).zip(leaves_by_level) {
        let count = text::counted(leaves, "leaf", "leaves");
        bars.push(Bar {
            height: leaves as f64,
            colour: theme::to_egui(level_colour(level)),
            label: (1_u32 << level).to_string(),
            tooltip: format!("{count} at level {level}"),
        });
    }
    chart::columns(ui, ui.available_height(), &bars, Sense::hover());
}
