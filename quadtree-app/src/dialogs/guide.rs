//! What a newcomer needs: how a map becomes blocks, the words that the panels use, and the keys.

use egui::{
    Align2, Color32, FontId, Grid, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, Vec2, vec2,
};
use quadtree_core::{Block, Quadtree};

use super::Outcome;
use crate::commands::Command;
use crate::{theme, widgets};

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
        "Builders that keep a list of blocks. One inserts every pixel, and the other each block once.",
    ),
    (
        "Tiled",
        "The builder that opens your maps. Like array, bottom-up and top-down, it makes a tree and no list.",
    ),
];

const DEPTH: u8 = 4;
const PICTURE_SIDE: f32 = 96.0;

pub(super) fn show(ui: &mut Ui, commands: &[Command]) -> Outcome {
    ui.set_width(640.0);
    ui.heading("Quadtrees in a minute");
    let height = 0.68 * ui.content_rect().height();
    ScrollArea::vertical().min_scrolled_height(height).max_height(height).show(ui, |ui| {
        ui.label(
            "A map is split into four, and each quarter again, until every block holds one class. Counting, measuring \
             and comparing then follow the blocks and not the pixels, so they are quick and need little memory.",
        );
        ui.add_space(4.0);
        ui.horizontal(splitting);
        widgets::section(ui, "Words");
        Grid::new("words").min_row_height(16.0).show(ui, |ui| {
            for (word, meaning) in WORDS {
                ui.label(word);
                ui.label(RichText::new(meaning).weak().size(11.5));
                ui.end_row();
            }
        });
        widgets::section(ui, "Keys");
        let keys: Vec<_> = commands.iter().filter_map(|command| Some((&command.label, command.shortcut?))).collect();
        ui.spacing_mut().item_spacing.x = 24.0;
        ui.columns(3, |columns| {
            for (index, (label, key)) in keys.iter().enumerate() {
                let ui = &mut columns[index / keys.len().div_ceil(3)];
                widgets::fact(ui, label.trim_end_matches('…'), ui.format_shortcut(key));
            }
        });
    });
    if ui.button("Close").clicked() {
        Outcome::Closed
    } else {
        Outcome::Open
    }
}

/// A pond after each split. Blocks that are still mixed are grey.
fn splitting(ui: &mut Ui) {
    let (tokens, side) = (theme::tokens(ui), 1 << DEPTH);
    let pond = Quadtree::from_fn(side, side, |x, y| {
        (x as f32 - 10.5).hypot(y as f32 - 11.0) < 7.0
    });
    for cut in (0..=DEPTH).rev() {
        let (area, _) = ui.allocate_exact_size(
            vec2(PICTURE_SIDE + 22.0, PICTURE_SIDE + 20.0),
            Sense::hover(),
        );
        let (scale, mut blocks) = (PICTURE_SIDE / side as f32, 0);
        let place = |block: Block| {
            let corner = area.min + scale * vec2(block.x() as f32, block.y() as f32);
            egui::Rect::from_min_size(corner, Vec2::splat(scale * block.side() as f32))
        };
        pond.root().descend(|node| {
            let is_split = node.is_gray() && node.block().level() > cut;
            if !is_split {
                let fill = node.value().map_or(tokens.grid, |is_wet| {
                    if is_wet { tokens.accent } else { tokens.paper }
                });
                let edge = Stroke::new(1.0, tokens.text.lerp_to_gamma(Color32::GRAY, 0.6));
                ui.painter()
                    .rect(place(node.block()), 0.0, fill, edge, StrokeKind::Middle);
                blocks += 1;
            }
            is_split
        });
        let caption = quadtree_io::text::counted(blocks, "block", "blocks");
        let under = area.min + vec2(PICTURE_SIDE / 2.0, PICTURE_SIDE + 4.0);
        ui.painter().text(
            under,
            Align2::CENTER_TOP,
            caption,
            FontId::proportional(11.0),
            tokens.faint,
        );
    }
}
