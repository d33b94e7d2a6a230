//! A small square of a class's colour, or an outline for empty.

use egui::{Color32, Rect, Sense, Stroke, StrokeKind, Ui, Vec2};
use quadtree_io::Colour;

use crate::theme::{self, tokens};

pub(crate) fn swatch(ui: &mut Ui, colour: Option<Colour>) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(12.0), Sense::hover());
    paint_swatch(ui, rect, colour);
}

pub(crate) fn paint_swatch(ui: &Ui, rect: Rect, colour: Option<Colour>) {
    let fill = colour.map_or(Color32::TRANSPARENT, theme::to_egui);
    let edge = match colour {
        Some(_) => tokens(ui).text.gamma_multiply(0.18),
        None => tokens(ui).faint,
    };
    let edge = Stroke::new(1.0, edge);
    ui.painter().rect(rect, 3.0, fill, edge, StrokeKind::Inside);
}
