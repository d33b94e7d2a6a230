//! Morphological spatial pattern analysis (MSPA), after Soille and Vogt 2009.
//!
//! ```text
//!   e e e e e . . . e e e .       #  core: farther than the edge width from the background
//!   e # # # e . . . e # e .       e  edge: near a core, on its outside
//!   e # # # b B B B b # e r r     B  bridge: what is left of the rest by thinning, between cores
//!   e # # # e . . . e e e .       b  the part of a bridge that crosses an edge
//!   e e e e e . i i . . . .       r  branch: all else      i  islet: a patch with no core
//! ```
//!
//! Whether a pixel is a bridge may depend on one at the far end of the map. So the whole map is
//! held, as masks of a bit for each pixel, and there are no seams.

mod bitmap;
mod canvas;
mod regions;
mod thinning;

use std::f64::consts::SQRT_2;

use quadtree_core::{Class, Error, Progress, Result, Tiles, parallel};

use self::bitmap::{Bitmap, WORD};
use self::canvas::Canvas;
use self::regions::Regions;
use self::thinning::thinned;
use crate::Connectivity;

/// The number, the name and the colour as `0xRRGGBB` that GuidosToolbox gives each class.
pub const MSPA_CLASSES: [(u8, &str, u32); 11] = [
    (17, "Core", 0x00_c8_00),
    (9, "Islet", 0xa0_3c_00),
    (3, "Edge", 0x00_00_00),
    (5, "Perforation", 0x00_00_ff),
    (1, "Branch", 0xff_8c_00),
    (33, "Bridge", 0xff_00_00),
    (35, "Bridge in edge", 0xff_00_00),
    (37, "Bridge in perforation", 0xff_00_00),
    (65, "Loop", 0xff_ff_00),
    (67, "Loop in edge", 0xff_ff_00),
    (69, "Loop in perforation", 0xff_ff_00),
];

/// The most pixels that the edge of [`Mspa`] can be wide.
pub const WIDEST_EDGE: u32 = 100;

/// An edge reaches so far beyond its width, so that a width of 1 takes in the corners.
const BEYOND_WIDTH: f64 = 0.98;
/// The most that is held at once, on maps as busy as land cover.
const BYTES_PER_PIXEL: u64 = 2;
/// The runs of a mask are numbered in 32 bits, and each takes two pixels with its gap.
const MOST_PIXELS: u64 = 1 << 33;
/// Connectors are widened in bands of so many rows.
const ROWS_PER_BAND: usize = 256;
const STAGES: u64 = 4;

/// Sorts the foreground of a map into the [classes](MSPA_CLASSES) of GuidosToolbox's MSPA.
///
/// ```
/// use quadtree_core::{Class, Progress, Quadtree};
/// use quadtree_ops::Mspa;
///
/// let rows = ["###...###", "#########", "###...###"];
/// let is_forest = |x, y| rows[y as usize].as_bytes()[x as usize] == b'#';
/// let class = |x, y| if is_forest(x, y) { Class::ONE } else { Class::BACKGROUND };
/// let pattern = Mspa::default().of(Quadtree::from_fn(9, 3, class), &Progress::default())?;
/// let pattern = Quadtree::from_tiles(pattern)?;
/// let middle = [1, 2, 4].map(|x| pattern.get(x, 1).number());
/// assert_eq!(middle, [Some(17), Some(35), Some(33)]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Mspa {
    /// In pixels, from 1 to [`WIDEST_EDGE`].
    pub edge_width: u32,
    /// Which pixels of the foreground touch.
    pub connectivity: Connectivity,
    /// The most bytes that it may take.
    pub memory: u64,
}

impl Default for Mspa {
    /// An edge of one pixel, and 8 neighbours.
    fn default() -> Self {
        Self {
            edge_width: 1,
            connectivity: Connectivity::Eight,
            memory: u64::MAX,
        }
    }
}

impl Mspa {
    /// The class of each pixel that is neither empty nor [`Class::BACKGROUND`]. Empty pixels have
    /// no data, and make no edge. It takes O(pixels), and about two bytes for each.
    ///
    /// # Errors
    /// Fails if `source` cannot be read, the edge's width is out of range, the map is too large for
    /// [`memory`](Self::memory), or `progress` is cancelled.
    pub fn of(
        self,
        mut source: impl Tiles<Value = Class>,
        progress: &Progress,
    ) -> Result<Box<dyn Tiles<Value = Class>>> {
        let canvas = Canvas::new(source.extent(), self.edge_width as usize);
        self.check(canvas)?;
        let masks = canvas.read(&mut source)?;
        let masks = parallel::in_pool(|| self.sort(masks, canvas, progress))?;
        Ok(Box::new(canvas.classes(masks)))
    }

    fn check(self, canvas: Canvas) -> Result<()> {
        let width = self.edge_width;
        if !(1..=WIDEST_EDGE).contains(&width) {
            return Err(Error::Invalid(format!(
                "an edge is 1 to {WIDEST_EDGE} pixels wide, unlike {width}"
            )));
        }
        let [stride, height] = canvas.size();
        let pixels = (stride * WORD) as u64 * height as u64;
        let most = MOST_PIXELS.min(self.memory / BYTES_PER_PIXEL);
        if pixels >= most {
            let [needed, most] = [pixels, most].map(|own| own / 1_000_000);
            return Err(Error::TooLarge(format!(
                "MSPA holds the whole map, and there is room for {most} of its {needed} \
                 megapixels: clip it, or coarsen it"
            )));
        }
        Ok(())
    }

    fn radius(self) -> f64 {
        f64::from(self.edge_width) + BEYOND_WIDTH
    }

    /// The mask for each bit of a class, from the lowest.
    fn sort(
        self,
        [known, missing]: [Bitmap; 2],
        canvas: Canvas,
        progress: &Progress,
    ) -> Result<[Bitmap; 7]> {
        let radius = self.radius();
        progress.report(0, STAGES)?;
        // What cannot be seen is taken to go on as it is, so that it makes no edge.
        let unseen = if missing.is_blank() {
            missing
        } else {
            missing.and(&known.dilated(radius))
        };
        let foreground = canvas.extended(&unseen.or(&known));
        let near_background = canvas.inside().without(&foreground).dilated(radius);
        let core = foreground.clone().without(&near_background);
        drop(near_background);

        progress.report(1, STAGES)?;
        let (connected, bounded) = parallel::join(
            || self.islets_and_connectors(&foreground, &core, progress),
            || self.cores_and_edges(&core, progress),
        );
        let ([islet, connector], (cores, edge)) = (connected?, bounded?);
        progress.report(3, STAGES)?;
        let bridge = Regions::of(&connector, self.connectivity).joining(&cores);
        drop((cores, foreground));
        let perforation = core.dilated(radius).without(&core).without(&edge);
        let looping = connector.without(&bridge);

        Ok([
            known.clone(),
            edge,
            perforation,
            islet,
            core,
            bridge,
            looping,
        ]
        .map(|own| own.and(&known)))
    }

    fn cores_and_edges<'a>(
        self,
        core: &'a Bitmap,
        progress: &Progress,
    ) -> Result<(Regions<'a>, Bitmap)> {
        let cores = Regions::of(core, self.connectivity);
        let gap = core.drawn(|_, row| row.fill(u64::MAX)).without(core);
        let gaps = Regions::of(&gap, self.connectivity.other());
        let edge = cores.outer_rims(&gaps, self.radius(), progress)?;
        Ok((cores, edge))
    }

    fn islets_and_connectors(
        self,
        foreground: &Bitmap,
        core: &Bitmap,
        progress: &Progress,
    ) -> Result<[Bitmap; 2]> {
        let islet = Regions::of(foreground, self.connectivity).without_any(core);
        progress.report(2, STAGES)?;
        let patches = foreground.clone().without(&islet);
        let skeleton = thinned(patches, core, self.connectivity, progress)?.without(core);
        let reach = self.radius() - SQRT_2;
        if reach < 1.0 {
            return Ok([islet, skeleton]);
        }
        let (height, margin) = (core.height(), reach as usize);
        let bands = parallel::map((0..height).step_by(ROWS_PER_BAND), |top| {
            progress.check()?;
            let bottom = height.min(top + ROWS_PER_BAND);
            let first = top.saturating_sub(margin);
            let band = |mask: &Bitmap| mask.rows(first..height.min(bottom + margin));
            let room = band(foreground).without(&band(core));
            let widened = band(&skeleton).dilated_within(&room, reach);
            Ok(widened.rows(top - first..bottom - first).words)
        });
        let words = bands.into_iter().collect::<Result<Vec<_>>>()?.concat();
        Ok([islet, Bitmap { words, ..skeleton }])
    }
}
