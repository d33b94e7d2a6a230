//! The list beside a map of what its colours mean.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use maud::html;
use quadtree_core::{Class, Progress, Quadtree, Rect, Result, Value};
use quadtree_ops::{census, window};

use super::drawing::{Drawing, FAINT_INK, MARGIN};
use super::fonts::{LETTER_WIDTH, width_in_letters};
use crate::colour::Colour;
use crate::draw::paint::level_colour;
use crate::draw::ramp::Ramp;
use crate::draw::svg::{INK, tenths};
use crate::map::Map;
use crate::text;

const MAX_CLASSES: usize = 24;
const MAX_LETTERS: usize = 40;

// All in ems.
const ROW_HEIGHT: f64 = 1.6;
const BASELINE: f64 = 0.85;
const LABEL_INDENT: f64 = 1.6;
const BAR_HEIGHT: f64 = 12.0;
const BAR_WIDTH: f64 = 1.2;
const TICK: f64 = 0.3;
/// The bar has a stop of colour at each of so many equal steps.
const BAR_STOPS: u8 = 24;

#[derive(Clone, Debug, Default)]
pub(super) struct Legend {
    rows: Vec<Row>,
    /// It goes under the rows.
    pub(super) ramp: Option<Ramp>,
    /// The least and the greatest value, which may lie beyond the ramp's ends.
    pub(super) extremes: Option<[f64; 2]>,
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
            let name = map.metadata.name(total.class).map(String::from);
            legend.add(
                colour,
                &name.unwrap_or(map.metadata.label(total.class)),
                text::share(share),
            );
        }
        if left_out > 0 {
            let more = format!("and {} more", text::count(left_out as u64));
            legend.add(None, &more, String::new());
        }
        Ok(legend)
    }

    /// The rows of all, each once and with no amount.
    pub(super) fn shared(mut all: Vec<Self>) -> Self {
        if all.len() == 1 {
            return all.remove(0);
        }
        let mut shared = Self::default();
        for Row { colour, label, .. } in all.into_iter().flat_map(|own| own.rows) {
            if !shared
                .rows
                .iter()
                .any(|row| row.colour == colour && row.label == label)
            {
                shared.add(colour, &label, String::new());
            }
        }
        shared
    }

    /// With a heading, unless that is empty.
    pub(super) fn headed(self, heading: &str) -> Self {
        let mut headed = Self {
            rows: Vec::new(),
            ..self
        };
        if !heading.is_empty() {
            headed.add(None, heading, String::new());
        }
        headed.rows.extend(self.rows);
        headed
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
            ..Self::default()
        }
    }

    pub(super) fn has_ramp(&self) -> bool {
        self.ramp.is_some()
    }

    /// The numbers beside the ramp. An end that cuts values off says so.
    fn ticks(&self) -> Vec<(f64, String)> {
        let Some(ramp @ Ramp([low, high])) = self.ramp else {
            return Vec::new();
        };
        let [least, greatest] = self.extremes.unwrap_or(ramp.0);
        let mut ticks = ramp.ticks();
        for (end, is_cut, sign) in [(low, least < low, '≤'), (high, greatest > high, '≥')] {
            if is_cut {
                ticks.retain(|(value, _)| {
                    (ramp.share(*value) - ramp.share(end)).abs() * BAR_HEIGHT > 1.0
                });
                ticks.push((
                    end,
                    format!("{sign} {}", text::rounded(end).replace(',', "")),
                ));
            }
        }
        ticks
    }

    /// Of one column, in ems.
    pub(super) fn width(&self) -> f64 {
        let ems = |words: &str| LETTER_WIDTH * width_in_letters(words) as f64;
        let of_row = |row: &Row| match (row.colour, ems(&row.amount)) {
            (None, _) => ems(&row.label),
            (_, 0.0) => LABEL_INDENT + ems(&row.label),
            (_, amount) => LABEL_INDENT + ems(&row.label) + 1.2 + amount,
        };
        let ticks = self
            .ticks()
            .into_iter()
            .map(|(_, text)| BAR_WIDTH + 2.0 * TICK + ems(&text));
        self.rows
            .iter()
            .map(of_row)
            .chain(ticks)
            .fold(0.0, f64::max)
    }

    /// How many columns fit in so many ems.
    pub(super) fn columns_in(&self, width: f64) -> usize {
        (((width + MARGIN) / (self.width() + MARGIN)) as usize).max(1)
    }

    /// In ems.
    pub(super) fn height(&self, columns: usize) -> f64 {
        ROW_HEIGHT * self.rows.len().div_ceil(columns) as f64
            + self.ramp.map_or(0.0, |_| BAR_HEIGHT + 1.0)
    }

    /// Its corner is in ems.
    pub(super) fn draw(
        &self,
        drawing: &mut Drawing,
        [left, top]: [f64; 2],
        columns: usize,
        em: f64,
    ) {
        let (rows, width) = (self.rows.len().div_ceil(columns), self.width());
        self.draw_ramp(
            drawing,
            [left * em, (top + ROW_HEIGHT * rows as f64 + 0.5) * em],
            em,
        );
        for (index, row) in self.rows.iter().enumerate() {
            let left = (left + (width + MARGIN) * (index / rows) as f64) * em;
            let top = (top + ROW_HEIGHT * (index % rows) as f64) * em;
            let baseline = top + BASELINE * em;
            let Some(colour) = row.colour else {
                drawing.text([left, baseline], em, FAINT_INK, "start", &row.label);
                continue;
            };
            drawing.add(html! {
                rect x=(tenths(left)) y=(tenths(top)) width=(tenths(em)) height=(tenths(em))
                    fill=(colour) stroke="#0005" stroke-width=(tenths(em / 20.0)) {}
            });
            drawing.text(
                [left + LABEL_INDENT * em, baseline],
                em,
                INK,
                "start",
                &row.label,
            );
            drawing.text(
                [left + width * em, baseline],
                em,
                FAINT_INK,
                "end",
                &row.amount,
            );
        }
    }

    /// A bar of colours with the highest value at its `top`, and round numbers beside it.
    fn draw_ramp(&self, drawing: &mut Drawing, [left, top]: [f64; 2], em: f64) {
        let Some(ramp) = self.ramp else { return };
        let [width, height] = [BAR_WIDTH * em, BAR_HEIGHT * em];
        drawing.add(html! {
            linearGradient id="ramp" x1="0" y1="1" x2="0" y2="0" {
                @for share in (0..=BAR_STOPS).map(|step| f64::from(step) / f64::from(BAR_STOPS)) {
                    stop offset=(share as f32) stop-color=(ramp.colour_at(share)) {}
                }
            }
            rect x=(tenths(left)) y=(tenths(top)) width=(tenths(width)) height=(tenths(height)) fill="url(#ramp)" {}
        });
        for (value, text) in self.ticks() {
            let [x, y] = [left + width, top + (1.0 - ramp.share(value)) * height];
            drawing.add(html! {
                path d={ "M" (tenths(x)) " " (tenths(y)) "h" (tenths(TICK * em)) } stroke=(FAINT_INK)
                    stroke-width=(tenths(em / 16.0)) {}
            });
            drawing.text([x + 2.0 * TICK * em, y + em / 3.0], em, INK, "start", &text);
        }
    }
}
