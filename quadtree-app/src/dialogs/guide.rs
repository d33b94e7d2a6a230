//! What a newcomer needs: how a map becomes blocks, the words that the panels use, and the keys.

use egui::{
    Align2, Color32, FontId, Grid, Rect, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, Vec2,
    vec2,
};
use quadtree_core::Quadtree;
use quadtree_io::text;

use super::outcome::{Outcome, confirm};
use crate::commands::Command;
use crate::{theme, widgets};

const IDEA: &str = "A map is split into four, and each quarter again, until every block holds one \
                    class. Counting, measuring and comparing then follow the blocks and not the \
                    pixels, so they are quick and need little memory.";

const WORDS: [(&str, &str); 7] = [
    (
        "Class",
        "The number that a pixel holds. Background and nodata are empty.",
    ),
    (
        "Patch",
        "Pixels of one class that touch: by their sides, or 8-connected by their corners too.",
    ),
    (
        "Block",
        "A square of one class that is not split further. In the tree it is a leaf.",
    ),
    (
        "Level",
        "How often a pixel's side is doubled to give a block's.",
    ),
    (
        "Morton code",
        "The way down to a block, a digit for each split: 0 NW, 1 NE, 2 SW, 3 SE.",
    ),
    (
        "Naive, fast",
        "Builders that keep a list of blocks. One inserts every pixel, and the other each block \
         once.",
    ),
    (
        "Tiled",
        "The builder that opens your maps. Like array, bottom-up and top-down, it makes a tree \
         and no list.",
    ),
];

const POND_DEPTH: u8 = 4;
const POND_SIDE: u32 = 1 << POND_DEPTH;
const PICTURE_SIDE: f32 = 96.0;
const KEY_COLUMNS: usize = 3;

pub(super) fn show(ui: &mut Ui, commands: &[Command]) -> Outcome {
    ui.set_width(640.0);
    ui.heading("Quadtrees in a minute");
    let height = 0.68 * ui.content_rect().height();
    let area = ScrollArea::vertical()
        .min_scrolled_height(height)
        .max_height(height);
    area.show(ui, |ui| {
        ui.label(IDEA);
        ui.add_space(4.0);
        ui.horizontal(splitting);
        words(ui);
        keys(ui, commands);
    });
    Outcome::closed_if(confirm(ui, "Close"))
}

fn words(ui: &mut Ui) {
    widgets::section(ui, "Words");
    Grid::new("words").min_row_height(16.0).show(ui, |ui| {
        for (word, meaning) in WORDS {
            ui.label(word);
            ui.label(RichText::new(meaning).weak().size(11.5));
            ui.end_row();
        }
    });
}

fn keys(ui: &mut Ui, commands: &[Command]) {
    widgets::section(ui, "Keys");
    let keys: Vec<_> = commands
        .iter()
        .filter_map(|command| Some((&command.label, command.shortcut?)))
        .collect();
    let rows = keys.len().div_ceil(KEY_COLUMNS);
    ui.spacing_mut().item_spacing.x = 24.0;
    ui.columns(KEY_COLUMNS, |columns| {
        for (ui, keys) in columns.iter_mut().zip(keys.chunks(rows)) {
            for (label, key) in keys {
                widgets::fact(ui, label.trim_end_matches('…'), ui.format_shortcut(key));
            }
        }
    });
}

/// A pond after each split.
fn splitting(ui: &mut Ui) {
    let is_wet = |x, y| (x as f32 - 10.5).hypot(y as f32 - 11.0) < 7.0;
    let pond = Quadtree::from_fn(POND_SIDE, POND_SIDE, is_wet);
    for cut in (0..=POND_DEPTH).rev() {
        picture(ui, &pond, cut);
    }
}

/// The pond split down to the level `cut`. Blocks that are still mixed are grey.
fn picture(ui: &mut Ui, pond: &Quadtree<bool>, cut: u8) {
    let size = vec2(PICTURE_SIDE + 22.0, PICTURE_SIDE + 20.0);
    let (area, _) = ui.allocate_exact_size(size, Sense::hover());
    let painter = ui.painter();
    let tokens = theme::tokens(ui);
    let scale = PICTURE_SIDE / POND_SIDE as f32;
    let edge = Stroke::new(1.0, tokens.text.lerp_to_gamma(Color32::GRAY, 0.6));
    let mut blocks = 0;
    pond.root().descend(|node| {
        let block = node.block();
        let is_split = node.is_gray() && block.level() > cut;
        if !is_split {
            let corner = area.min + scale * vec2(block.x() as f32, block.y() as f32);
            let rect = Rect::from_min_size(corner, Vec2::splat(scale * block.side() as f32));
            let fill = match node.value() {
                Some(true) => tokens.accent,
                Some(false) => tokens.paper,
                None => tokens.grid,
            };
            painter.rect(rect, 0.0, fill, edge, StrokeKind::Middle);
            blocks += 1;
        }
        is_split
    });
    let caption = text::counted(blocks, "block", "blocks");
    let under = area.min + vec2(PICTURE_SIDE / 2.0, PICTURE_SIDE + 4.0);
    let font = FontId::proportional(11.0);
    painter.text(under, Align2::CENTER_TOP, caption, font, tokens.faint);
}
