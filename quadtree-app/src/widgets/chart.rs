//! Plain bar charts.

use egui::{Align2, Color32, FontId, Rect, Response, Sense, Ui, pos2, vec2};

use crate::theme::tokens;

const LABEL_HEIGHT: f32 = 15.0;

pub(crate) struct Bar {
    pub(crate) height: f64,
    pub(crate) colour: Color32,
    /// Written under the bar where there is room.
    pub(crate) label: String,
    pub(crate) tooltip: String,
}

/// Upright bars across the width. The response covers the bars alone.
pub(crate) fn columns(ui: &mut Ui, height: f32, bars: &[Bar], sense: Sense) -> Response {
    let (area, _) = ui.allocate_exact_size(
        vec2(ui.available_width(), height.max(3.0 * LABEL_HEIGHT)),
        Sense::hover(),
    );
    let plot = area.with_max_y(area.bottom() - LABEL_HEIGHT);
    let response = ui.interact(plot, ui.next_auto_id().with("bars"), sense);
    let (step, tallest) = (
        plot.width() / bars.len() as f32,
        bars.iter()
            .map(|bar| bar.height)
            .fold(f64::MIN_POSITIVE, f64::max),
    );
    let (gap, mut free_from) = (if step > 5.0 { 1.0 } else { -0.3 }, f32::NEG_INFINITY);
    for (index, bar) in bars.iter().enumerate() {
        let (left, length) = (
            plot.left() + step * index as f32,
            plot.height() * (bar.height / tallest) as f32,
        );
        let top = plot.bottom()
            - if bar.height > 0.0 {
                length.max(1.5)
            } else {
                0.0
            };
        ui.painter().rect_filled(
            Rect::from_min_max(
                pos2(left + gap, top),
                pos2(left + step - gap, plot.bottom()),
            ),
            2.0 * gap.max(0.0),
            bar.colour,
        );
        let words = ui.painter().layout_no_wrap(
            bar.label.clone(),
            FontId::proportional(10.5),
            tokens(ui).faint,
        );
        let start = (left + (step - words.size().x) / 2.0)
            .min(area.right() - words.size().x)
            .max(area.left());
        if start >= free_from && !bar.label.is_empty() {
            free_from = start + words.size().x + 7.0;
            ui.painter()
                .galley(pos2(start, plot.bottom() + 2.0), words, tokens(ui).faint);
        }
    }
    ui.painter()
        .hline(plot.x_range(), plot.bottom(), (1.0, tokens(ui).line));
    match response
        .hover_pos()
        .and_then(|cursor| bars.get(((cursor.x - plot.left()) / step) as usize))
    {
        Some(bar) if !bar.tooltip.is_empty() => response.on_hover_text_at_pointer(&bar.tooltip),
        _ => response,
    }
}

/// A level bar for each table row, with its tooltip written at its end.
pub(crate) fn rows(ui: &mut Ui, bars: &[Bar]) {
    let longest = bars
        .iter()
        .map(|bar| bar.height)
        .fold(f64::MIN_POSITIVE, f64::max);
    ui.spacing_mut().item_spacing.y = 0.0;
    for bar in bars {
        let (row, _) = ui.allocate_exact_size(
            vec2(ui.available_width(), crate::theme::ROW_HEIGHT),
            Sense::hover(),
        );
        let length = ((row.width() - 64.0) * (bar.height / longest) as f32).max(2.0);
        let shape = row.with_max_x(row.left() + length).shrink2(vec2(0.0, 4.0));
        ui.painter().rect_filled(shape, 2.0, bar.colour);
        ui.painter().text(
            shape.right_center() + vec2(6.0, 0.0),
            Align2::LEFT_CENTER,
            &bar.tooltip,
            FontId::proportional(12.5),
            tokens(ui).text,
        );
    }
}
