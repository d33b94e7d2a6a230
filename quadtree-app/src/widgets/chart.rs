//! Plain charts.

use egui::{Align2, Color32, FontId, Rect, Response, Sense, Ui, pos2, vec2};
use egui_plot::Plot;

use crate::theme::{ROW_HEIGHT, tokens};

const LABEL_HEIGHT: f32 = 15.0;
const LABEL_GAP: f32 = 7.0;
/// The room at the end of a level bar for its text.
const TEXT_WIDTH: f32 = 64.0;

pub(crate) struct Bar {
    pub(crate) height: f64,
    pub(crate) colour: Color32,
    /// Written under the bar where there is room.
    pub(crate) label: String,
    pub(crate) tooltip: String,
}

/// Never 0, so that it can be divided by.
fn tallest(bars: &[Bar]) -> f64 {
    bars.iter()
        .map(|bar| bar.height)
        .fold(f64::MIN_POSITIVE, f64::max)
}

/// Upright bars across the width. The response covers the bars alone.
pub(crate) fn columns(ui: &mut Ui, height: f32, bars: &[Bar], sense: Sense) -> Response {
    let size = vec2(ui.available_width(), height.max(3.0 * LABEL_HEIGHT));
    let (area, _) = ui.allocate_exact_size(size, Sense::hover());
    let plot = area.with_max_y(area.bottom() - LABEL_HEIGHT);
    let response = ui.interact(plot, ui.next_auto_id().with("bars"), sense);

    let painter = ui.painter();
    let faint = tokens(ui).faint;
    let tallest = tallest(bars);
    let step = plot.width() / bars.len() as f32;
    // Narrow bars overlap a little, or seams would show between them.
    let gap: f32 = if step > 5.0 { 1.0 } else { -0.3 };
    let mut free_from = f32::NEG_INFINITY;
    for (index, bar) in bars.iter().enumerate() {
        let left = plot.left() + step * index as f32;
        let mut length = 0.0;
        if bar.height > 0.0 {
            length = (plot.height() * (bar.height / tallest) as f32).max(1.5);
        }
        let shape = Rect::from_min_max(
            pos2(left + gap, plot.bottom() - length),
            pos2(left + step - gap, plot.bottom()),
        );
        painter.rect_filled(shape, 2.0 * gap.max(0.0), bar.colour);

        let words = painter.layout_no_wrap(bar.label.clone(), FontId::proportional(10.5), faint);
        let width = words.size().x;
        let centred = left + (step - width) / 2.0;
        let start = centred.min(area.right() - width).max(area.left());
        if start >= free_from && !bar.label.is_empty() {
            free_from = start + width + LABEL_GAP;
            painter.galley(pos2(start, plot.bottom() + 2.0), words, faint);
        }
    }
    painter.hline(plot.x_range(), plot.bottom(), (1.0, tokens(ui).line));

    if let Some(cursor) = response.hover_pos()
        && let Some(bar) = bars.get(((cursor.x - plot.left()) / step) as usize)
        && !bar.tooltip.is_empty()
    {
        return response.on_hover_text_at_pointer(&bar.tooltip);
    }
    response
}

/// A level bar for each table row, with its tooltip written at its end.
pub(crate) fn rows(ui: &mut Ui, bars: &[Bar]) {
    let longest = tallest(bars);
    ui.spacing_mut().item_spacing.y = 0.0;
    for bar in bars {
        let size = vec2(ui.available_width(), ROW_HEIGHT);
        let (row, _) = ui.allocate_exact_size(size, Sense::hover());
        let length = ((row.width() - TEXT_WIDTH) * (bar.height / longest) as f32).max(2.0);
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

/// A plot with axes that is only looked at.
pub(crate) fn still_plot<'a>(ui: &Ui, id: impl egui::AsIdSalt) -> Plot<'a> {
    Plot::new(id)
        .grid_color(tokens(ui).grid.gamma_multiply(0.5))
        .show_x(false)
        .show_y(false)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
}
