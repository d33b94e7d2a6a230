//! A file's pixels on another grid, by the nearest.

use std::sync::{Arc, Mutex};

use quadtree_core::tiles::{Strip, TILE_LEVEL, from_fn};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result};
use quadtree_ops::{Image, Resampler, Vertex, resample_image};

use super::canvas::Canvas;
use super::decoder::Decoder;
use super::sample::{Classify, Sample};
use crate::url::lock;
use crate::warning::FileWarning;

/// From a position on the new grid to one in the file, if it has any there.
pub(crate) type Locate = Arc<dyn Fn(Vertex) -> Option<Vertex> + Send + Sync>;

/// What lies off the file is empty, and is never classified.
pub(crate) struct Resampled {
    source: Arc<Mutex<Box<dyn Decoder>>>,
    extent: Extent,
    locate: Locate,
    classes: Resampler<Class>,
    numbers: Box<dyn Image>,
}

impl Resampled {
    pub(crate) fn new(source: Box<dyn Decoder>, extent: Extent, locate: Locate) -> Self {
        let own = source.extent();
        let source = Arc::new(Mutex::new(source));
        let (drawn, way) = (source.clone(), locate.clone());
        let image = move |rect: Rect, values: &mut [f64]| {
            lock(&drawn).draw(rect, &mut Canvas::new(values, rect.width, -rect.origin()))
        };
        Self {
            numbers: Box::new(resample_image(Box::new(image), own, extent, move |at| {
                way(at)
            })),
            classes: Resampler::default(),
            source,
            extent,
            locate,
        }
    }
}

impl Decoder for Resampled {
    fn extent(&self) -> Extent {
        self.extent
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>> {
        let source = &mut **lock(&self.source);
        let mut tiles = from_fn(source.extent(), TILE_LEVEL, |own| {
            source.read(own, classify)
        });
        self.classes
            .read(strip, &mut tiles, self.extent, &*self.locate)
    }

    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        let mut numbers = Vec::new();
        self.numbers.read(part, &mut numbers)?;
        canvas.draw_in_order(part, |index| Sample::of(numbers[index]));
        Ok(())
    }

    fn forget(&mut self) {
        self.classes = Resampler::default();
        lock(&self.source).forget();
    }

    fn warnings(&self) -> Vec<FileWarning> {
        lock(&self.source).warnings()
    }
}
