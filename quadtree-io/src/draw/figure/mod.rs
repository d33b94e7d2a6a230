//! A map with a title and a legend.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use quadtree_core::{Class, Progress, Quadtree, Rect, Result, Value};
use quadtree_geo::Position;
use quadtree_ops::{Connectivity, Labeller, census, window};

use super::canvas::{Canvas, FAINT_INK, is_svg};
use super::diagram::Diagram;
use super::paint::{
    Style, Viewport, level_colour, node_colour, outline_colour, outline_strength, paint,
};
use super::subject::Subject;
use super::svg::INK;
use crate::colour::Colour;
use crate::error::{invalid, refuse};
use crate::map::Map;
use crate::text;

/// An SVG has a shape for each block up to this many, and beyond that the map as a picture.
const MAX_SHAPES: usize = 100_000;
const MAX_LEGEND_ROWS: usize = 24;
const EMPTY_OUTLINE: Colour = Colour::hex(0xb4bac2);

/// The choices for a figure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// What it shows.
    pub subject: Subject,
    /// The heading.
    pub title: String,
    /// The longer side of the map in the figure, in pixels, from 64 to 16,384.
    pub size: u32,
    /// The part of the map to show, or else all of it.
    pub rect: Option<Rect>,
    /// The level to cut the tree at.
    pub cut: u8,
    /// How patches are found.
    pub connectivity: Connectivity,
    /// Whether it has a title and a legend, or is the map alone.
    pub legend: bool,
}

impl Default for Figure {
    fn default() -> Self {
        let (subject, title, rect, cut, connectivity) = Default::default();
        Self {
            subject,
            title,
            size: 1024,
            rect,
            cut,
            connectivity,
            legend: true,
        }
    }
}

struct LegendRow {
    colour: Colour,
    label: String,
    amount: String,
}

impl Figure {
    /// Draws `map` as PNG or SVG, by the extension.
    pub fn save(&self, map: &Map, path: impl AsRef<Path>, progress: &Progress) -> Result<()> {
        let (path, extent) = (path.as_ref(), map.tree.extent());
        let as_shapes = is_svg(path)?;
        if !(64..=16384).contains(&self.size) {
            refuse!(
                "a figure's size is from 64 to 16,384 pixels, not {}",
                self.size
            );
        }
        let rect = self
            .rect
            .unwrap_or(extent.rect())
            .intersection(extent.rect())
            .ok_or_else(|| invalid("the window misses the map"))?;
        let class_colour = |class| map.metadata.palette.colour(class).unwrap_or_default();
        let leaves = format!(
            "{extent} pixels in {}",
            text::counted(map.tree.leaf_count(), "block", "blocks")
        );
        let page = match self.subject {
            Subject::Tree => self.diagram(map, &leaves),
            Subject::Patches => {
                let ids = Labeller::new(self.connectivity).ids(progress.watch(&map.tree))?;
                let caption = format!(
                    "{}, {}-connected",
                    text::counted(ids.summary().patches, "patch", "patches"),
                    self.connectivity
                );
                self.page(
                    &Quadtree::from_tiles(ids)?,
                    &Colour::distinct,
                    rect,
                    as_shapes,
                    &caption,
                    &[],
                )
            }
            _ => self.page(
                &map.tree,
                &class_colour,
                rect,
                as_shapes,
                &leaves,
                &self.legend_rows(map, rect, progress)?,
            ),
        };
        progress.check()?;
        page.save(path)
    }

    /// The unit of margins and type, which grows with the figure.
    fn em(&self) -> f64 {
        (f64::from(self.size) / 60.0).max(13.0).round()
    }

    fn legend_rows(&self, map: &Map, rect: Rect, progress: &Progress) -> Result<Vec<LegendRow>> {
        if self.subject == Subject::Sizes {
            let mut counts = BTreeMap::new();
            let shown = map.tree.leaves().filter(|leaf| {
                !leaf.value.is_empty() && leaf.block.rect().intersection(rect).is_some()
            });
            shown.for_each(|leaf| *counts.entry(leaf.block.level()).or_insert(0) += 1);
            let row = |(level, count)| LegendRow {
                colour: level_colour(level),
                label: format!("{0} × {0}", 1_u32 << level),
                amount: text::count(count),
            };
            return Ok(counts.into_iter().map(row).collect());
        }
        let mut classes = census(progress.watch(window(&map.tree, rect.into())), None)?.classes;
        let others = classes.len().saturating_sub(MAX_LEGEND_ROWS);
        classes.sort_by_key(|row| std::cmp::Reverse(row.area));
        classes.truncate(MAX_LEGEND_ROWS);
        classes.sort_by_key(|row| row.class);
        let rows = classes.iter().map(|row| LegendRow {
            colour: map.metadata.palette.colour(row.class).unwrap_or_default(),
            label: map.metadata.label(row.class).chars().take(40).collect(),
            amount: format!("{:.1}%", 100.0 * row.area as f64 / rect.area() as f64),
        });
        let rest = LegendRow {
            colour: Colour::hex(0xffffff),
            label: format!("and {} more", text::count(others as u64)),
            amount: String::new(),
        };
        Ok(rows.chain((others > 0).then_some(rest)).collect())
    }

    fn page<T: Value>(
        &self,
        tree: &Quadtree<T>,
        colour: &(dyn Fn(T) -> Colour + Sync),
        rect: Rect,
        as_shapes: bool,
        caption: &str,
        legend: &[LegendRow],
    ) -> Canvas {
        let (em, scale) = (
            self.em(),
            f64::from(self.size) / f64::from(rect.width.max(rect.height)),
        );
        let [width, height] =
            [rect.width, rect.height].map(|side| (f64::from(side) * scale).round().max(1.0) as u32);
        let (mut page, mut corner) = (Canvas::new(width, height), [0, 0]);
        if self.legend {
            corner = [1.5 * em, 4.5 * em].map(|margin| margin as u32);
            let longest = legend.iter().map(|row| row.label.chars().count()).max();
            let legend_width = longest.map_or(0.0, |letters| (0.56 * letters as f64 + 7.5) * em);
            let (legend_left, legend_height) = (
                f64::from(corner[0] + width) + 1.5 * em,
                1.6 * em * legend.len() as f64,
            );
            let heading_width =
                (0.7 * self.title.chars().count().max(caption.len() * 3 / 4) as f64 + 3.0) * em;
            page = Canvas::new(
                (legend_left + legend_width).max(heading_width) as u32,
                (6.0 * em + legend_height.max(height.into())) as u32,
            );
            self.heading(&mut page, caption);
            for (row, top) in legend
                .iter()
                .zip((0..).map(|index| (4.5 + 1.6 * f64::from(index)) * em))
            {
                let swatch = format!(
                    r#"x="{legend_left:.1}" y="{top:.1}" width="{em}" height="{em}" rx="{:.1}""#,
                    em / 5.0
                );
                page.add(format_args!(
                    r##"<rect {swatch} fill="{}" stroke="#0003"/>"##,
                    row.colour
                ));
                page.text(
                    [legend_left + 1.6 * em, top + 0.85 * em],
                    em,
                    INK,
                    "start",
                    &row.label,
                );
                page.text(
                    [legend_left + legend_width - 1.5 * em, top + 0.85 * em],
                    em,
                    FAINT_INK,
                    "end",
                    &row.amount,
                );
            }
            let ([x, y], frame) = (
                corner.map(|start| f64::from(start) - 0.5),
                [width + 1, height + 1],
            );
            page.add(format_args!(
                r#"<rect x="{x}" y="{y}" width="{}" height="{}" fill="none" stroke="{EMPTY_OUTLINE}"/>"#,
                frame[0], frame[1]
            ));
        }
        let style = self.subject.style(EMPTY_OUTLINE, self.cut);
        match as_shapes
            .then(|| shapes(tree, colour, rect, style, scale))
            .flatten()
        {
            Some(shapes) => {
                let (
                    [x, y],
                    Rect {
                        width: columns,
                        height: rows,
                        ..
                    },
                ) = (corner, rect);
                let place = format!(
                    r#"x="{x}" y="{y}" width="{width}" height="{height}" viewBox="0 0 {columns} {rows}""#
                );
                page.add(format_args!(
                    r#"<svg {place} stroke-width="{}" shape-rendering="crispEdges">{shapes}</svg>"#,
                    1.0 / scale
                ));
            }
            None => {
                let origin = Position {
                    x: rect.x.into(),
                    y: rect.y.into(),
                };
                page.inset(
                    paint(
                        tree,
                        Viewport {
                            origin,
                            scale,
                            width,
                            height,
                        },
                        style,
                        colour,
                    ),
                    corner,
                );
            }
        }
        page
    }

    fn heading(&self, page: &mut Canvas, caption: &str) {
        let em = self.em();
        page.text([1.5 * em, 2.2 * em], 1.25 * em, INK, "start", &self.title);
        page.text([1.5 * em, 3.6 * em], 0.9 * em, FAINT_INK, "start", caption);
    }

    fn diagram(&self, map: &Map, leaves: &str) -> Canvas {
        let (em, diagram) = (
            self.em(),
            Diagram::<Class>::new(map.tree.root(), self.size / 5),
        );
        let (top, span) = (
            if self.legend { 6.0 * em } else { 1.5 * em },
            f64::from(self.size),
        );
        let mut page = Canvas::new(
            (span + 3.0 * em) as u32,
            (top + (5.0 * f64::from(diagram.rows) - 3.0) * em) as u32,
        );
        if self.legend {
            let is_whole = u64::from(diagram.columns) == map.tree.leaf_count();
            self.heading(
                &mut page,
                &if is_whole {
                    leaves.into()
                } else {
                    format!(
                        "{leaves}, of which the top {} levels are shown",
                        diagram.rows
                    )
                },
            );
        }
        let place = |index: usize| {
            [
                1.5 * em + span * f64::from(diagram.nodes[index].x),
                top + 5.0 * em * f64::from(diagram.nodes[index].row),
            ]
        };
        for (index, node) in diagram.nodes.iter().enumerate() {
            let ([x1, y1], [x2, y2]) = (place(index), place(node.parent.unwrap_or(index)));
            page.add(format_args!(
                r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{EMPTY_OUTLINE}"/>"#
            ));
        }
        let side = (0.8 * span / f64::from(diagram.columns)).min(1.4 * em);
        for (index, node) in diagram.nodes.iter().enumerate() {
            let [x, y] = place(index).map(|centre| centre - side / 2.0);
            let (fill, radius) = match node.value {
                Some(class) => (
                    map.metadata
                        .palette
                        .colour(class)
                        .unwrap_or(Colour::hex(0xffffff)),
                    0.0,
                ),
                None => (Colour::hex(0x8a8f98), side),
            };
            let shape = format!(
                r#"x="{x:.1}" y="{y:.1}" width="{side:.1}" height="{side:.1}" rx="{radius:.1}""#
            );
            page.add(format_args!(
                r#"<rect {shape} fill="{fill}" stroke="{INK}" stroke-width="{:.1}"/>"#,
                (side / 12.0).min(1.0)
            ));
        }
        page
    }
}

/// A path for each look of block, unless there are too many blocks.
fn shapes<T: Value>(
    tree: &Quadtree<T>,
    colour: &dyn Fn(T) -> Colour,
    rect: Rect,
    style: Style,
    scale: f64,
) -> Option<String> {
    let (mut paths, mut count) = (BTreeMap::<String, String>::new(), 0);
    tree.root().descend(|node| {
        let Some(part) = node
            .block()
            .rect()
            .intersection(rect)
            .filter(|_| count <= MAX_SHAPES)
        else {
            return false;
        };
        if node.is_gray() && node.block().level() > style.cut {
            return true;
        }
        let fill = node_colour(node, style, |leaf| colour(leaf.value().unwrap_or_default()));
        let strength = outline_strength((f64::from(node.block().side()) * scale) as f32);
        let line = style
            .outlines
            .filter(|_| strength > 0.0)
            .map(|line| fill.map_or(line, |fill| outline_colour(fill, strength)));
        if fill.or(line).is_some() {
            let [fill, line] = [fill, line]
                .map(|colour| colour.map_or("none".into(), |colour| colour.to_string()));
            let Rect { width, height, .. } = part;
            let path = paths
                .entry(format!(r#"fill="{fill}" stroke="{line}""#))
                .or_default();
            _ = write!(
                path,
                "M{} {}h{width}v{height}h-{width}z",
                part.x - rect.x,
                part.y - rect.y
            );
            count += 1;
        }
        false
    });
    (count <= MAX_SHAPES).then(|| {
        paths
            .iter()
            .map(|(look, path)| format!("\n<path {look} d=\"{path}\"/>"))
            .collect()
    })
}
