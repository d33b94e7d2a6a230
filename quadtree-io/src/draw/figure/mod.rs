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

mod drawing;
mod fonts;
mod frame;
mod heading;
mod legend;
mod place;
mod poster;
mod sheet;
mod tree;
mod view;

use std::ops::RangeInclusive;
use std::path::Path;

use quadtree_core::{Extent, Progress, Quadtree, Raster, Rect, Result, Value};
use quadtree_geo::{Position, Transform};
use quadtree_ops::{Connectivity, Labeller, Overview};

pub use self::drawing::Drawing;
use self::drawing::{FAINT_LINE, MARGIN};
pub use self::fonts::SystemFont;
use self::frame::Frame;
pub use self::frame::Outline;
use self::heading::Heading;
use self::legend::Legend;
pub use self::place::Place;
pub use self::poster::Poster;
pub use self::sheet::Print;
use self::sheet::{Sheet, screen_em};
use self::tree::TreeDiagram;
use self::view::View;
use super::paint::Picture;
use super::ramp::Ramp;
use super::subject::Subject;
use crate::colour::Colour;
use crate::error::{invalid, refuse};
use crate::map::Map;
use crate::metadata::Metadata;
use crate::text::{self, counted};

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

/// Real numbers to draw, of one date or of several.
#[derive(Debug)]
pub struct Numbers<'a> {
    /// Each of the part of the grid that the figure shows.
    pub overviews: &'a [Overview],
    /// The place of the whole grid.
    pub metadata: &'a Metadata,
    /// Its width and height.
    pub extent: Extent,
    /// The ends of the ramp, which are otherwise the least value and the greatest.
    pub range: Option<[f64; 2]>,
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

    /// Draws real numbers on one ramp. The subject and the cut do not apply.
    pub fn draw_numbers(&self, numbers: &Numbers<'_>) -> Result<Drawing> {
        let rect = self.check(numbers.extent)?;
        let ranges = numbers.overviews.iter().filter_map(|own| own.range);
        let extremes = ranges.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]);
        let mut legend = Legend::default();
        legend.ramp = extremes.map(|own| Ramp(numbers.range.unwrap_or(own)));
        legend.extremes = extremes;
        let ramp = legend.ramp.unwrap_or(Ramp([0.0; 2]));
        let caption = if extremes.is_some() {
            ""
        } else {
            "No pixel has a value"
        };
        let sheet = self.sheet(
            numbers.metadata,
            rect,
            legend,
            caption.into(),
            numbers.overviews.len(),
        );
        let plain = Self {
            subject: Subject::Classes,
            cut: 0,
            ..self.clone()
        };
        Ok(self.compose(
            sheet,
            numbers.metadata,
            rect,
            |drawing, index, frame, size, _| {
                let Overview { extent, means, .. } = &numbers.overviews[index];
                // Level 0 is empty.
                let level = |x: u32, y: u32| match means
                    [y as usize * extent.width() as usize + x as usize]
                {
                    mean if mean.is_nan() => 0,
                    mean => 1 + (ramp.share(mean) * f64::from(RAMP_STEPS)).round() as u8,
                };
                let levels =
                    Quadtree::from_raster(&Raster::from_fn(extent.width(), extent.height(), level));
                let colour = |level: u8| {
                    ramp.colour_at(f64::from(level.saturating_sub(1)) / f64::from(RAMP_STEPS))
                };
                let stretch = f64::from(size[1]) / f64::from(size[0]) * f64::from(extent.width())
                    / f64::from(extent.height());
                plain
                    .view(&levels, &colour, extent.rect(), (size, stretch), false)
                    .draw(drawing, frame.corner);
            },
        ))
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

    /// All that goes round `count` views of a part of a map.
    fn sheet(
        &self,
        metadata: &Metadata,
        rect: Rect,
        legend: Legend,
        caption: String,
        count: usize,
    ) -> Sheet {
        let part = metadata.moved_to(rect.origin());
        let [width, height] = [rect.width, rect.height].map(f64::from);
        let place = part.georef.as_ref().and_then(|georef| {
            let Transform {
                origin,
                column,
                row,
            } = georef.transform;
            let transform = Transform {
                origin,
                column: column * width,
                row: row * height,
            };
            Some(Place {
                transform,
                crs: georef.crs.clone()?,
            })
        });
        let pixel = part
            .ground(rect.extent())
            .ok()
            .map(|ground| ground.pixel_at(rect.width / 2, rect.height / 2).width);
        let pixel = pixel.filter(|&metres| metres > 0.0);
        let span = width * pixel.unwrap_or(1.0);
        let length = text::round_down(span / 4.0);
        let label = pixel.map_or(format!("{} px", text::rounded(length)), |_| {
            text::length(length)
        });
        let name = |index: usize| self.names.get(index).cloned().unwrap_or_default();
        Sheet {
            title: self.title.clone(),
            caption: self.caption.clone().unwrap_or(caption),
            legend: legend.headed(self.legend_title.as_deref().unwrap_or_default()),
            names: (0..count).filter(|_| count > 1).map(name).collect(),
            print: self.print,
            place,
            scale_bar: Some((length / span, label)),
        }
    }

    /// Has `view` draw each view, given its index, its frame, its size and its stretch.
    fn compose(
        &self,
        sheet: Sheet,
        metadata: &Metadata,
        rect: Rect,
        view: impl Fn(&mut Drawing, usize, &Frame, [u32; 2], f64),
    ) -> Drawing {
        let corner = Position {
            x: rect.x.into(),
            y: rect.y.into(),
        };
        let [width, height] = [rect.width, rect.height].map(f64::from);
        let middle = corner
            + Position {
                x: width,
                y: height,
            } / 2.0;
        let stretch = metadata
            .georef
            .as_ref()
            .map_or(1.0, |own| own.stretch_at(own.transform.to_ground(middle)));
        let aspect = stretch * height / width;
        let is_bare = !self.legend && sheet.names.is_empty();
        let size = if is_bare {
            Sheet::default().view_size(aspect, self.size)
        } else {
            sheet.view_size(aspect, self.size)
        };
        let (mut drawing, frames) = if is_bare {
            (
                Drawing::new(size[0], size[1]),
                vec![Frame::bare(size, screen_em(self.size))],
            )
        } else {
            sheet.draw(size)
        };
        let in_view = |at: &Position| Position {
            x: (at.x - corner.x) / width,
            y: (at.y - corner.y) / height,
        };
        let outlines = Vec::from_iter(self.outlines.iter().map(|own| {
            Outline {
                rings: own
                    .rings
                    .iter()
                    .map(|ring| ring.iter().map(in_view).collect())
                    .collect(),
                name: own
                    .name
                    .as_ref()
                    .map(|(at, name)| (in_view(at), name.clone())),
            }
        }));
        for (index, frame) in frames.iter().enumerate() {
            view(&mut drawing, index, frame, size, stretch);
            frame.outline(&mut drawing, &outlines);
        }
        frames[0].write(
            &mut drawing,
            outlines.iter().filter_map(|own| own.name.as_ref()),
        );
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
