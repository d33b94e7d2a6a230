//! The list beside a map of what its colours mean.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use quadtree_core::{Class, Progress, Quadtree, Rect, Result, Value};
use quadtree_ops::{census, window};

use super::canvas::{Canvas, FAINT_INK, MARGIN, PAPER};
use super::heading::Heading;
use crate::colour::Colour;
use crate::draw::paint::level_colour;
use crate::draw::svg::INK;
use crate::map::Map;
use crate::text;

const MAX_CLASSES: usize = 24;
const MAX_LETTERS: usize = 40;

// All in ems.
const ROW_HEIGHT: f64 = 1.6;
const BASELINE: f64 = 0.85;
const LABEL_INDENT: f64 = 1.6;
/// About the width of a letter.
const LETTER_WIDTH: f64 = 0.56;
/// What a row needs for its swatch, its amount and the margin.
const WIDTH_BESIDE_LABEL: f64 = 7.5;

#[derive(Default)]
pub(super) struct Legend {
    rows: Vec<Row>,
}

struct Row {
    colour: Colour,
    label: String,
    amount: String,
}

impl Legend {
    /// The classes that cover most of `rect`, in their own order, each with its share.
    pub(super) fn of_classes(map: &Map, rect: Rect, progress: &Progress) -> Result<Self> {
        let shown = window(&map.tree, rect.into());
        let ground = map
            .metadata
            .moved_to(rect.origin())
            .ground(rect.extent())
            .ok();
        let census = census(progress.watch(shown), ground.as_ref())?;
        let mut classes: Vec<_> = census.classes.iter().zip(census.shares()).collect();
        let left_out = classes.len().saturating_sub(MAX_CLASSES);
        classes.sort_by_key(|(total, _)| Reverse(total.area));
        classes.truncate(MAX_CLASSES);
        classes.sort_by_key(|(total, _)| total.class);

        let mut rows = Vec::new();
        for (total, share) in classes {
            let label = map.metadata.label(total.class);
            let percent = 100.0 * share;
            rows.push(Row {
                colour: map.metadata.palette.colour(total.class).unwrap_or_default(),
                label: label.chars().take(MAX_LETTERS).collect(),
                amount: format!("{percent:.1}%"),
            });
        }
        if left_out > 0 {
            rows.push(Row {
                colour: PAPER,
                label: format!("and {} more", text::count(left_out as u64)),
                amount: String::new(),
            });
        }
        Ok(Self { rows })
    }

    /// How many blocks of each size touch `rect`, of those that are not empty.
    pub(super) fn of_sizes(tree: &Quadtree<Class>, rect: Rect) -> Self {
        let mut counts = BTreeMap::new();
        for leaf in tree.leaves() {
            if !leaf.value.is_empty() && leaf.block.rect().intersection(rect).is_some() {
                *counts.entry(leaf.block.level()).or_insert(0) += 1;
            }
        }
        let rows = counts.into_iter().map(|(level, count)| Row {
            colour: level_colour(level),
            label: format!("{0} × {0}", 1_u32 << level),
            amount: text::count(count),
        });
        Self {
            rows: rows.collect(),
        }
    }

    /// In pixels, with the margin on its right.
    pub(super) fn width(&self, em: f64) -> f64 {
        match self.rows.iter().map(|row| row.label.chars().count()).max() {
            Some(letters) => (LETTER_WIDTH * letters as f64 + WIDTH_BESIDE_LABEL) * em,
            None => 0.0,
        }
    }

    pub(super) fn height(&self, em: f64) -> f64 {
        ROW_HEIGHT * em * self.rows.len() as f64
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, left: f64, em: f64) {
        let label_left = left + LABEL_INDENT * em;
        let right = left + self.width(em) - MARGIN * em;
        for (index, row) in self.rows.iter().enumerate() {
            let top = (Heading::HEIGHT + ROW_HEIGHT * index as f64) * em;
            let baseline = top + BASELINE * em;
            draw_swatch(canvas, [left, top], em, row.colour);
            canvas.text([label_left, baseline], em, INK, "start", &row.label);
            canvas.text([right, baseline], em, FAINT_INK, "end", &row.amount);
        }
    }
}

fn draw_swatch(canvas: &mut Canvas, [x, y]: [f64; 2], side: f64, colour: Colour) {
    let place = format!(r#"x="{x:.1}" y="{y:.1}" width="{side}" height="{side}""#);
    let radius = side / 5.0;
    canvas.add(format_args!(
        r##"<rect {place} rx="{radius:.1}" fill="{colour}" stroke="#0003"/>"##
    ));
}
