//! The list beside a map of what its colours mean.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use maud::html;
use quadtree_core::{Class, Progress, Quadtree, Rect, Result, Value};
use quadtree_ops::{census, window};

use super::canvas::{Canvas, FAINT_INK, MARGIN};
use super::fonts::width_in_letters;
use super::heading::Heading;
use super::ramp::{BAR_HEIGHT, Ramp};
use crate::colour::Colour;
use crate::draw::paint::level_colour;
use crate::draw::svg::{INK, tenths};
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

#[derive(Clone, Debug, Default)]
pub(super) struct Legend {
    rows: Vec<Row>,
    /// It goes under the rows.
    ramp: Option<Ramp>,
}

#[derive(Clone, Debug)]
struct Row {
    /// A heading or a remark has none.
    colour: Option<Colour>,
    label: String,
    amount: String,
}

impl Legend {
    /// The classes that cover most of `rect`, in their own order, each with its share.
    pub(super) fn of_classes(
        map: &Map,
        rect: Rect,
        background: f64,
        progress: &Progress,
    ) -> Result<Self> {
        let shown = window(&map.tree, rect.into());
        let ground = map
            .metadata
            .moved_to(rect.origin())
            .ground(rect.extent())
            .ok();
        let census = census(progress.watch(shown), ground.as_ref())?;
        let mut classes: Vec<_> = census
            .classes
            .iter()
            .zip(census.shares(background))
            .collect();
        let left_out = classes.len().saturating_sub(MAX_CLASSES);
        classes.sort_by_key(|(total, _)| Reverse(total.area));
        classes.truncate(MAX_CLASSES);
        classes.sort_by_key(|(total, _)| total.class);

        let mut legend = Self::default();
        for (total, share) in classes {
            let colour = map.metadata.palette.colour(total.class);
            let percent = format!("{:.1}%", 100.0 * share);
            legend.add(colour, &map.metadata.label(total.class), percent);
        }
        if left_out > 0 {
            let more = format!("and {} more", text::count(left_out as u64));
            legend.add(None, &more, String::new());
        }
        Ok(legend)
    }

    pub(super) fn add(&mut self, colour: Option<Colour>, label: &str, amount: String) {
        let label = label.chars().take(MAX_LETTERS).collect();
        self.rows.push(Row {
            colour,
            label,
            amount,
        });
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
            colour: Some(level_colour(level)),
            label: format!("{0} × {0}", 1_u32 << level),
            amount: text::count(count),
        });
        Self {
            rows: rows.collect(),
            ramp: None,
        }
    }

    /// That of real numbers, which have no ramp if no pixel has one.
    pub(super) fn of_ramp(name: &str, ramp: Option<Ramp>) -> Self {
        let mut legend = Self {
            ramp,
            ..Self::default()
        };
        legend.add(None, name, String::new());
        legend
    }

    /// In pixels, with the margin on its right.
    pub(super) fn width(&self, em: f64) -> f64 {
        let ticks = self.ramp.into_iter().flat_map(Ramp::ticks);
        let labels = self.rows.iter().map(|row| width_in_letters(&row.label));
        match labels.chain(ticks.map(|(_, text)| text.len())).max() {
            Some(letters) => (LETTER_WIDTH * letters as f64 + WIDTH_BESIDE_LABEL) * em,
            None => 0.0,
        }
    }

    pub(super) fn height(&self, em: f64) -> f64 {
        (ROW_HEIGHT * self.rows.len() as f64 + self.ramp.map_or(0.0, |_| BAR_HEIGHT + 1.0)) * em
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, left: f64, em: f64) {
        if let Some(ramp) = self.ramp {
            let top = Heading::HEIGHT + ROW_HEIGHT * self.rows.len() as f64 + 0.5;
            ramp.draw(canvas, [left, top * em], em);
        }
        let label_left = left + LABEL_INDENT * em;
        let right = left + self.width(em) - MARGIN * em;
        for (index, row) in self.rows.iter().enumerate() {
            let top = (Heading::HEIGHT + ROW_HEIGHT * index as f64) * em;
            let baseline = top + BASELINE * em;
            let Some(colour) = row.colour else {
                canvas.text([left, baseline], em, FAINT_INK, "start", &row.label);
                continue;
            };
            canvas.add(html! {
                rect x=(tenths(left)) y=(tenths(top)) width=(em) height=(em) rx=(tenths(em / 5.0))
                    fill=(colour) stroke="#0003" {}
            });
            canvas.text([label_left, baseline], em, INK, "start", &row.label);
            canvas.text([right, baseline], em, FAINT_INK, "end", &row.amount);
        }
    }
}
