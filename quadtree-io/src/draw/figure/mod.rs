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
//! The *view* is the part of the map that is shown. All else is measured in *ems*, the size of the
//! legend's type, which grows with the figure. A bare figure is the view alone.

mod canvas;
mod fonts;
mod heading;
mod layout;
mod legend;
mod poster;
mod ramp;
mod tree;
mod view;

use std::ops::RangeInclusive;
use std::path::Path;

use quadtree_core::{Progress, Quadtree, Raster, Rect, Result, Value};
use quadtree_ops::{Connectivity, Labeller, Overview};

use self::canvas::{Canvas, FAINT_LINE, MARGIN, is_svg};
pub use self::fonts::SystemFont;
use self::heading::Heading;
use self::legend::Legend;
pub use self::poster::Poster;
use self::ramp::Ramp;
use self::tree::TreeDrawing;
use self::view::View;
use super::paint::Picture;
use super::subject::Subject;
use crate::colour::Colour;
use crate::error::{invalid, refuse};
use crate::map::Map;
use crate::text::counted;

const SIZES: RangeInclusive<u32> = 64..=16384;
/// Real numbers are drawn in so many steps of colour, which fit a byte with empty.
const RAMP_STEPS: u8 = 254;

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
        self.draw(map, is_svg(path)?, progress)?.save(path)
    }

    /// What a PNG of it would hold.
    pub fn picture(&self, map: &Map, progress: &Progress) -> Result<Picture> {
        self.draw(map, false, progress)?.render()
    }

    /// Draws real numbers on a ramp, under a `caption` and with their `name` over the legend.
    ///
    /// The ramp goes over the overview's range. Of the choices, only `title`, `size` and `legend`
    /// apply.
    pub fn save_numbers(
        &self,
        numbers: &Overview,
        name: &str,
        caption: String,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        self.check_size()?;
        let ramp = numbers.range.map(Ramp);
        let (width, height) = (numbers.extent.width(), numbers.extent.height());
        // Level 0 is empty.
        let level = |x: u32, y: u32| match (
            numbers.means[y as usize * width as usize + x as usize],
            ramp,
        ) {
            (mean, Some(ramp)) if !mean.is_nan() => {
                1 + (ramp.share(mean) * f64::from(RAMP_STEPS)).round() as u8
            }
            _ => 0,
        };
        let levels = Quadtree::from_raster(&Raster::from_fn(width, height, level));
        let colour =
            |level: u8| Colour::ramp(f32::from(level.saturating_sub(1)) / f32::from(RAMP_STEPS));
        let plain = Self {
            subject: Subject::Classes,
            cut: 0,
            ..self.clone()
        };
        let view = plain.view(&levels, &colour, numbers.extent.rect(), false);
        self.compose(&view, self.heading(caption), &Legend::of_ramp(name, ramp))
            .save(path.as_ref())
    }

    fn check_size(&self) -> Result<()> {
        if !SIZES.contains(&self.size) {
            refuse!(
                "a figure's size is from 64 to 16,384 pixels, not {}",
                self.size
            );
        }
        Ok(())
    }

    fn draw(&self, map: &Map, as_shapes: bool, progress: &Progress) -> Result<Canvas> {
        self.check_size()?;
        let whole = map.tree.extent().rect();
        let Some(rect) = self.rect.unwrap_or(whole).intersection(whole) else {
            return Err(invalid("the window misses the map"));
        };
        let canvas = match self.subject {
            Subject::Tree => self.draw_tree(map),
            Subject::Patches => self.draw_patches(map, rect, as_shapes, progress)?,
            _ => self.draw_blocks(map, rect, as_shapes, progress)?,
        };
        progress.check()?;
        Ok(canvas)
    }

    fn draw_blocks(
        &self,
        map: &Map,
        rect: Rect,
        as_shapes: bool,
        progress: &Progress,
    ) -> Result<Canvas> {
        let legend = if self.subject == Subject::Sizes {
            Legend::of_sizes(&map.tree, rect)
        } else {
            Legend::of_classes(map, rect, self.background, progress)?
        };
        let colour = |class| map.metadata.palette.colour(class).unwrap_or_default();
        let view = self.view(&map.tree, &colour, rect, as_shapes);
        Ok(self.compose(&view, self.heading(size_in_words(map)), &legend))
    }

    fn draw_patches(
        &self,
        map: &Map,
        rect: Rect,
        as_shapes: bool,
        progress: &Progress,
    ) -> Result<Canvas> {
        let ids = Labeller::new(self.connectivity).ids(progress.watch(&map.tree))?;
        let tree = Quadtree::from_tiles(ids)?;
        let count = tree.leaves().map(|leaf| leaf.value).max().unwrap_or(0);
        let patches = counted(count, "patch", "patches");
        let heading = self.heading(format!("{patches}, {}-connected", self.connectivity));
        let view = self.view(&tree, &Colour::distinct, rect, as_shapes);
        Ok(self.compose(&view, heading, &Legend::default()))
    }

    fn draw_tree(&self, map: &Map) -> Canvas {
        let em = layout::em(self.size);
        let top = if self.legend {
            Heading::HEIGHT + MARGIN
        } else {
            MARGIN
        };
        let drawing = TreeDrawing::new(&map.tree, self.size, top * em, em);
        let mut canvas = drawing.blank_canvas();
        if let Some(heading) = self.heading(drawing.qualify(size_in_words(map))) {
            heading.draw(&mut canvas, em);
        }
        drawing.draw(&mut canvas, &map.metadata.palette);
        canvas
    }

    /// Puts the view under the heading and beside the legend, or alone if there is no heading.
    fn compose<T: Value>(
        &self,
        view: &View<'_, T>,
        heading: Option<Heading<'_>>,
        legend: &Legend,
    ) -> Canvas {
        let [width, height] = view.size();
        let Some(heading) = heading else {
            let mut canvas = Canvas::new(width, height);
            view.draw(&mut canvas, [0, 0]);
            return canvas;
        };
        let (mut canvas, corner) = layout::page([width, height], &heading, legend, 0.0);
        view.draw(&mut canvas, corner);
        canvas
    }

    fn view<'a, T: Value>(
        &self,
        tree: &'a Quadtree<T>,
        colour: &'a (dyn Fn(T) -> Colour + Sync),
        rect: Rect,
        as_shapes: bool,
    ) -> View<'a, T> {
        View {
            tree,
            colour,
            rect,
            scale: f64::from(self.size) / f64::from(rect.width.max(rect.height)),
            style: self.subject.style(FAINT_LINE, self.cut),
            as_shapes,
        }
    }

    /// The heading, unless the figure is bare.
    fn heading(&self, caption: String) -> Option<Heading<'_>> {
        let title = &self.title;
        self.legend.then_some(Heading { title, caption })
    }
}

fn size_in_words(map: &Map) -> String {
    let blocks = counted(map.tree.leaf_count(), "block", "blocks");
    format!("{} pixels in {blocks}", map.tree.extent())
}
