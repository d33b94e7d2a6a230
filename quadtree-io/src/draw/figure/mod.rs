//! A map with a title and a legend.
//!
//! ```text
//! +--------------------------------------+
//! |  Title                               |  the heading
//! |  caption                             |
//! |  +--------------+  # 1 Water  12.5%  |
//! |  |   the view   |  # 2 Crops  60.0%  |  the legend
//! |  +--------------+                    |
//! +--------------------------------------+
//! ```
//!
//! A *view* is the part of a map that is shown, and there may be one for each of several dates. All
//! else is measured in *ems*, the size of the legend's type. A bare figure is the view alone.

mod chart;
mod drawing;
mod fonts;
mod frame;
mod heading;
mod layout;
mod legend;
mod numbers;
mod place;
mod poster;
mod sheet;
mod tree;
mod view;

use std::ops::RangeInclusive;
use std::path::Path;

use quadtree_core::{Extent, Progress, Quadtree, Rect, Result, Value};
use quadtree_ops::{Connectivity, Labeller};

pub use self::chart::Chart;
pub use self::drawing::Drawing;
use self::drawing::{FAINT_LINE, MARGIN};
pub use self::fonts::SystemFont;
pub use self::frame::Outline;
use self::heading::Heading;
use self::legend::Legend;
pub use self::numbers::Numbers;
pub use self::place::Place;
pub use self::poster::Poster;
pub use self::sheet::Print;
use self::sheet::screen_em;
use self::tree::TreeDiagram;
use self::view::View;
use super::paint::Picture;
use super::subject::Subject;
use crate::colour::Colour;
use crate::error::{invalid, refuse};
use crate::map::Map;
use crate::text::counted;

const SIZES: RangeInclusive<u32> = 64..=16384;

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
    /// How much of what is shown is background, which counts in the shares of the legend. It is in
    /// square metres if the map has those, and otherwise in pixels.
    pub background: f64,
    /// The level to cut the tree at.
    pub cut: u8,
    /// How patches are found.
    pub connectivity: Connectivity,
    /// Whether it has a title and a legend, or is the map alone.
    pub legend: bool,
    /// The line under the title. Otherwise there is one only to count blocks or patches.
    pub caption: Option<String>,
    /// The heading of the legend.
    pub legend_title: Option<String>,
    /// Its size on paper, in place of `size`.
    pub print: Option<Print>,
    /// What is written over each of several maps.
    pub names: Vec<String>,
    /// The zones to draw over the map, in its pixels.
    pub outlines: Vec<Outline>,
}

impl Default for Figure {
    fn default() -> Self {
        Self {
            subject: Subject::default(),
            title: String::new(),
            size: 1024,
            rect: None,
            background: 0.0,
            cut: 0,
            connectivity: Connectivity::default(),
            legend: true,
            caption: None,
            legend_title: None,
            print: None,
            names: Vec::new(),
            outlines: Vec::new(),
        }
    }
}

impl Figure {
    /// Draws `map` as PNG or SVG, by the extension.
    ///
    /// # Errors
    /// Fails if the extension is neither, the size is out of range, the window misses the map,
    /// `progress` is cancelled, or the file cannot be written.
    pub fn save(&self, map: &Map, path: impl AsRef<Path>, progress: &Progress) -> Result<()> {
        let path = path.as_ref();
        self.draw(std::slice::from_ref(map), Drawing::is_svg(path)?, progress)?
            .save(path)
    }

    /// What a PNG of it would hold.
    pub fn picture(&self, map: &Map, progress: &Progress) -> Result<Picture> {
        self.draw(std::slice::from_ref(map), false, progress)?
            .picture()
    }

    /// Draws some maps of one grid side by side. For an SVG, blocks are drawn `as_shapes` if they are
    /// few enough.
    pub fn draw(&self, maps: &[Map], as_shapes: bool, progress: &Progress) -> Result<Drawing> {
        let first = maps
            .first()
            .ok_or_else(|| invalid("there is no map to draw"))?;
        let rect = self.check(first.tree.extent())?;
        let blocks = || {
            Vec::from_iter(
                maps.iter()
                    .map(|map| counted(map.tree.leaf_count(), "block", "blocks")),
            )
        };
        let size_in_words = format!("{} pixels in {}", first.tree.extent(), blocks().join(", "));
        let (legend, caption) = match self.subject {
            Subject::Tree if maps.len() > 1 => refuse!("a figure of a tree is of one map"),
            Subject::Tree => return Ok(self.draw_tree(first, size_in_words)),
            Subject::Patches => return self.draw_patches(maps, rect, as_shapes, progress),
            Subject::Sizes => (
                maps.iter()
                    .map(|map| Legend::of_sizes(&map.tree, rect))
                    .collect(),
                size_in_words,
            ),
            subject => {
                let of_map = |map| Legend::of_classes(map, rect, self.background, progress);
                let legends = maps.iter().map(of_map).collect::<Result<_>>()?;
                (
                    legends,
                    if subject == Subject::Blocks {
                        size_in_words
                    } else {
                        String::new()
                    },
                )
            }
        };
        let sheet = self.sheet(
            &first.metadata,
            rect,
            Legend::shared(legend),
            caption,
            maps.len(),
        );
        let drawing = self.compose(
            sheet,
            &first.metadata,
            rect,
            |drawing, index, frame, size, stretch| {
                let Map { tree, metadata } = &maps[index];
                let colour = |class| metadata.palette.colour(class).unwrap_or_default();
                self.view(tree, &colour, rect, (size, stretch), as_shapes)
                    .draw(drawing, frame.corner);
            },
        );
        progress.check().map(|()| drawing)
    }

    /// Gives the part of a map of this extent that is shown.
    fn check(&self, extent: Extent) -> Result<Rect> {
        if !SIZES.contains(&self.size) {
            refuse!(
                "a figure's size is from 64 to 16,384 pixels, not {}",
                self.size
            );
        }
        self.print.into_iter().try_for_each(Print::check)?;
        let rect = self
            .rect
            .unwrap_or(extent.rect())
            .intersection(extent.rect());
        rect.ok_or_else(|| invalid("the window misses the map"))
    }

    fn draw_patches(
        &self,
        maps: &[Map],
        rect: Rect,
        as_shapes: bool,
        progress: &Progress,
    ) -> Result<Drawing> {
        let ids = |map: &Map| {
            Quadtree::from_tiles(Labeller::new(self.connectivity).ids(progress.watch(&map.tree))?)
        };
        let trees = maps.iter().map(ids).collect::<Result<Vec<_>>>()?;
        let count = |tree: &Quadtree<u64>| {
            counted(
                tree.leaves().map(|leaf| leaf.value).max().unwrap_or(0),
                "patch",
                "patches",
            )
        };
        let caption = format!(
            "{}, {}-connected",
            Vec::from_iter(trees.iter().map(count)).join(", "),
            self.connectivity
        );
        let sheet = self.sheet(
            &maps[0].metadata,
            rect,
            Legend::default(),
            caption,
            maps.len(),
        );
        Ok(self.compose(
            sheet,
            &maps[0].metadata,
            rect,
            |drawing, index, frame, size, stretch| {
                self.view(
                    &trees[index],
                    &Colour::distinct,
                    rect,
                    (size, stretch),
                    as_shapes,
                )
                .draw(drawing, frame.corner);
            },
        ))
    }

    fn draw_tree(&self, map: &Map, caption: String) -> Drawing {
        let em = screen_em(self.size);
        let diagram = |top: f64| TreeDiagram::new(&map.tree, self.size, (top + MARGIN) * em, em);
        let caption = self
            .caption
            .clone()
            .unwrap_or(diagram(0.0).qualify(caption));
        let heading = self
            .legend
            .then(|| Heading::new(&self.title, &caption, f64::from(self.size) / em));
        let diagram = diagram(heading.as_ref().map_or(0.0, Heading::height));
        let mut drawing = diagram.blank();
        if let Some(heading) = heading {
            heading.draw(&mut drawing, em);
        }
        diagram.draw(&mut drawing, &map.metadata.palette);
        drawing
    }

    fn view<'a, T: Value>(
        &self,
        tree: &'a Quadtree<T>,
        colour: &'a (dyn Fn(T) -> Colour + Sync),
        rect: Rect,
        (size, stretch): ([u32; 2], f64),
        as_shapes: bool,
    ) -> View<'a, T> {
        View {
            tree,
            colour,
            rect,
            size,
            stretch,
            style: self.subject.style(FAINT_LINE, self.cut),
            as_shapes,
        }
    }
}
