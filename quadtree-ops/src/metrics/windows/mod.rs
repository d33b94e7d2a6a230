//! Moving windows: for each pixel, the metrics of the landscape round it.
//!
//! The map is taken a strip at a time, with the margin that its windows reach. Each tile is then
//! measured in the cheapest of three ways:
//!
//! | The tile | Its cost |
//! | --- | --- |
//! | Has one class, and so has its margin | One window for each row, which all such tiles of the strip share |
//! | Otherwise, for the metrics that follow from `counts` | Its pixels, and the runs that enter and leave |
//! | And for those of patches, which are `cut` out | The runs of each window |
//!
//! All three use the formulas that a whole map does.

mod counters;
mod counts;
mod cut;
mod held;
mod kernel;
mod labelling;
mod row;
mod scene;
mod sums;
mod tiles;

use std::sync::{Arc, Mutex, PoisonError};

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Error, Extent, Progress, Rect, Result, Tiles, Value};

use self::counts::Counts;
use self::held::Held;
pub use self::kernel::WindowShape;
use self::scene::Scene;
use self::tiles::{Plan, Tile};
use super::{Level, Metrics};
use crate::{Ground, Image, ImageTile};

struct MovingWindows<T> {
    metrics: Metrics,
    source: Box<dyn Tiles<Value = T>>,
    ground: Ground,
    shape: WindowShape,
    class: Option<T>,
    progress: Progress,

    held: Held<T>,
    /// The sums of tall squares, which go on from one strip to the next.
    carried: Vec<Counts<T>>,
    /// The rectangle that was last measured, for the other bands to draw.
    latest: Option<(Rect, Vec<Tile>)>,
}

impl Metrics {
    /// An image for each metric, of the window round each pixel: of a `class`, or with none of the
    /// landscape. All are computed together as they are drawn, so draw a rectangle in each in turn.
    ///
    /// Each window is a landscape of its own, cut by the map's border. An empty pixel has no value,
    /// and is no part of any window. Memory follows the map's width times the window's height.
    ///
    /// ```
    /// use quadtree_core::{Progress, Quadtree, Rect};
    /// use quadtree_ops::{Ground, Level, Metrics, PixelSize, WindowShape};
    ///
    /// let map = Quadtree::from_fn(4, 1, |x, _| if x == 0 { 1 } else { 2 });
    /// let ground = Ground::uniform(PixelSize::new(30.0, 30.0));
    /// let share = Metrics::new(Level::Class, vec!["pland".parse()?])?;
    /// let square = WindowShape::Square(1);
    /// let mut bands = share.in_windows(map, ground, square, Some(1), &Progress::default())?;
    /// let mut values = [f64::NAN; 4];
    /// bands[0].draw(Rect::new(0, 0, 4, 1), &mut values)?;
    /// assert_eq!(values.map(f64::round), [50.0, 33.0, 0.0, 0.0]);
    /// # Ok::<(), quadtree_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails if they are not of that level.
    pub fn in_windows<T: Value>(
        &self,
        source: impl Tiles<Value = T> + 'static,
        ground: Ground,
        shape: WindowShape,
        class: Option<T>,
        progress: &Progress,
    ) -> Result<Vec<Box<dyn Image>>> {
        if self.level != class.map_or(Level::Landscape, |_| Level::Class) {
            let cause = "a window has the metrics of its landscape, or those of one class";
            return Err(Error::Invalid(cause.into()));
        }
        let windows = Arc::new(Mutex::new(MovingWindows {
            metrics: self.clone(),
            source: Box::new(source),
            ground,
            shape,
            class,
            progress: progress.clone(),

            held: Held::default(),
            carried: Vec::new(),
            latest: None,
        }));
        let band = |index| {
            Box::new(Band {
                windows: windows.clone(),
                index,
            }) as Box<dyn Image>
        };
        Ok((0..self.wanted.len()).map(band).collect())
    }
}

impl WindowShape {
    /// A rectangle of a map of `extent` and its margin: all that its windows may hold.
    pub fn with_margin(self, rect: Rect, ground: &Ground, extent: Extent) -> Rect {
        let parts = Strip::covering(extent, TILE_LEVEL, rect)
            .filter_map(|own| own.rect().intersection(rect));
        parts
            .map(|part| Plan::new(part, self, ground, extent).with_margin(extent))
            .fold(rect, Rect::union)
    }
}

impl<T: Value> MovingWindows<T> {
    /// The part of each tile that is under `rect`.
    fn tiles(&mut self, rect: Rect) -> Result<&[Tile]> {
        if self.latest.as_ref().is_none_or(|(own, _)| *own != rect) {
            self.latest = None;
            let mut tiles = Vec::new();
            for strip in Strip::covering(self.source.extent(), TILE_LEVEL, rect) {
                if let Some(part) = strip.rect().intersection(rect) {
                    tiles.extend(self.measure(part)?);
                }
            }
            self.latest = Some((rect, tiles));
        }
        Ok(self.latest.as_ref().map_or(&[], |(_, tiles)| tiles))
    }

    /// The tiles of a rectangle within one strip.
    fn measure(&mut self, rect: Rect) -> Result<Vec<Tile>> {
        let extent = self.source.extent();
        let plan = Plan::new(rect, self.shape, &self.ground, extent);
        let margin = plan.with_margin(extent);
        // A square takes off the row that it has left.
        self.held.cover(
            margin.y.saturating_sub(1)..margin.bottom(),
            &mut self.source,
        )?;
        let scene = Scene {
            held: &self.held,
            extent,
            ground: &self.ground,
            shape: self.shape,
            class: self.class,
            progress: &self.progress,
        };
        plan.measure(&scene, &self.metrics, &mut self.carried)
    }
}

/// One metric's image.
struct Band<T> {
    windows: Arc<Mutex<MovingWindows<T>>>,
    index: usize,
}

impl<T: Value> Image for Band<T> {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()> {
        let mut windows = self.windows.lock().unwrap_or_else(PoisonError::into_inner);
        for Tile { rect: own, bands } in windows.tiles(rect)? {
            let rows = values
                .chunks_mut(rect.width as usize)
                .skip((own.y - rect.y) as usize);
            let width = own.width as usize;
            for (y, row) in rows.take(own.height as usize).enumerate() {
                let row = &mut row[(own.x - rect.x) as usize..][..width];
                match &bands[self.index] {
                    ImageTile::Rows(values) => row.fill(values[y].into()),
                    ImageTile::Pixels(values) => {
                        row.iter_mut()
                            .zip(&values[y * width..])
                            .for_each(|(to, &from)| *to = from.into());
                    }
                }
            }
        }
        Ok(())
    }

    fn tiles(&mut self, strip: Strip) -> Result<Vec<ImageTile>> {
        let mut windows = self.windows.lock().unwrap_or_else(PoisonError::into_inner);
        let tiles = windows.tiles(strip.rect())?;
        Ok(tiles
            .iter()
            .map(|tile| tile.bands[self.index].clone())
            .collect())
    }
}
