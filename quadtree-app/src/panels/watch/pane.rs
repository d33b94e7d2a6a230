//! One builder's counts and blocks, part of the way through a film.

use egui::{Align2, Color32, Rect, RichText, Sense, StrokeKind, Ui, Vec2, vec2};
use quadtree_core::{Block, Class};
use quadtree_io::{Palette, text};
use quadtree_linear::Builder;

use crate::model::film::{Film, Still};
use crate::theme::{self, MARK, SECOND_MARK};
use crate::widgets;

pub(super) fn show(ui: &mut Ui, builder: Builder, film: &Film, scanned: usize, palette: &Palette) {
    let still = film.still(builder, scanned);
    let is_fast = builder == Builder::Fast;
    ui.horizontal(|ui| heading(ui, is_fast));
    ui.horizontal(|ui| counts(ui, &still, is_fast));
    blocks(ui, film, &still, palette);
}

fn heading(ui: &mut Ui, is_fast: bool) {
    let name = if is_fast { "Fast" } else { "Naive" };
    let about = if is_fast {
        "Inserts the largest block at once, and only where the colour is wrong."
    } else {
        "Inserts every pixel, and merges blocks afterwards."
    };
    ui.label(RichText::new(name).font(theme::bold(14.0)));
    widgets::truncated(ui, RichText::new(about).weak());
}

fn counts(ui: &mut Ui, still: &Still, is_fast: bool) {
    let tokens = theme::tokens(ui);
    let inserts = text::counted(still.inserts, "insert", "inserts");
    let ink = if is_fast {
        tokens.accent
    } else {
        tokens.warning
    };
    ui.label(RichText::new(inserts).font(theme::bold(20.0)).color(ink));
    ui.weak(text::counted(still.tree.leaf_count(), "leaf", "leaves"));
    if is_fast {
        let active = text::counted(still.active.len() as u64, "active node", "active nodes");
        let ink = if ui.visuals().dark_mode {
            SECOND_MARK
        } else {
            tokens.accent
        };
        ui.colored_label(ink, active);
    }
}

fn blocks(ui: &mut Ui, film: &Film, still: &Still, palette: &Palette) {
    let (area, _) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
    let extent = film.source.extent();
    let size = vec2(extent.width() as f32, extent.height() as f32);
    let room = area.size() - Vec2::splat(8.0);
    // The side of a pixel, in whole points so that all are alike.
    let scale = (room / size).min_elem().floor().max(1.0);
    let map = Align2::LEFT_TOP.align_size_within_rect(size * scale, area.shrink(2.0));
    let place = |block: Block| {
        let corner = map.min + vec2(block.x() as f32, block.y() as f32) * scale;
        Rect::from_min_size(corner, Vec2::splat(block.side() as f32 * scale)).intersect(map)
    };
    let pixel = |index: usize| {
        let index = index as u32;
        Block::containing(index % extent.width(), index / extent.width(), 0)
    };
    let painter = ui.painter();
    let tokens = theme::tokens(ui);
    let fill = |class| palette.colour(class).map_or(tokens.paper, theme::to_egui);
    let leaves = still.tree.leaves();
    let leaves: Vec<_> = leaves.filter(|leaf| extent.touches(leaf.block)).collect();

    for leaf in &leaves {
        painter.rect_filled(place(leaf.block), 0.0, fill(leaf.value));
    }
    // What is still to be read is veiled, with a dot of each pixel's true colour.
    for unread in (still.scanned..film.pixels()).map(pixel) {
        let rect = place(unread);
        let class = film.source.get(unread.x(), unread.y());
        painter.rect_filled(rect, 0.0, tokens.paper.gamma_multiply(0.6));
        painter.rect_filled(rect.shrink(0.36 * scale), 0.0, fill(class));
    }
    for leaf in &leaves {
        let edge = if leaf.value == Class::EMPTY {
            tokens.grid
        } else {
            Color32::from_black_alpha(150)
        };
        painter.rect_stroke(place(leaf.block), 0.0, (1.0, edge), StrokeKind::Middle);
    }
    for &block in &still.active {
        painter.rect_stroke(place(block), 0.0, (2.0, SECOND_MARK), StrokeKind::Inside);
    }
    if let Some(last) = still.scanned.checked_sub(1) {
        painter.rect_stroke(place(pixel(last)), 0.0, (2.5, MARK), StrokeKind::Outside);
    }
}
