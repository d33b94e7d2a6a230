//! One band of real numbers, and how it is put on a map's grid.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Offset, Rect};
use quadtree_io::ImageBand;
use quadtree_ops::{Image, ImageTile, Vertex, resample_image};

use crate::error::{Error, Result};
use crate::map::Map;
use crate::monitor::Monitor;
use crate::numbers::Band;
use crate::placing::Grid;
use crate::warning::Warning;

impl Band {
    pub(super) fn of_file(path: &Path, band: ImageBand, monitor: &Monitor) -> Self {
        let extent = band.extent();
        Self {
            name: band.description().unwrap_or("value").into(),
            file: Some(path.into()),
            grid: Grid {
                metadata: band.metadata().place_only(),
                extent,
                corner: Offset::ZERO,
                monitor: monitor.clone(),
            },
            whole: extent,
            image: Arc::new(Mutex::new(Box::new(band))),
        }
    }

    pub(super) fn image(&self) -> Box<dyn Image> {
        Box::new(Shared(self.image.clone()))
    }

    /// Its numbers on a map's grid. Unless it is that map's own, there is a note if they are
    /// resampled, and a warning if they do not cover the map.
    pub(super) fn onto(&self, map: &Map, is_own: bool) -> Result<Box<dyn Image>> {
        let (own, target) = (&self.grid, map.grid());
        let file = self.file.as_deref().unwrap_or(Path::new("the values"));
        let warn = |warning| (!is_own).then(|| map.monitor().warn(warning));
        let locate = match self.way_to(map, file)? {
            Way::Resampled(locate) => locate,
            Way::Offsets(offsets) if offsets == [Offset::ZERO] && own.extent == target.extent => {
                return Ok(self.image());
            }
            Way::Offsets(offsets) => {
                let parts = offsets
                    .iter()
                    .filter_map(|&at| target.extent.overlap(own.extent, at));
                if parts.map(Rect::area).sum::<u64>() < target.extent.area() {
                    warn(Warning::ImageTooSmall(file.into()));
                }
                return Ok(shifted(self.image(), own.extent, offsets));
            }
        };
        warn(Warning::Resampled(file.into()));
        let [right, bottom] =
            [target.extent.width(), target.extent.height()].map(|side| f64::from(side) - 0.5);
        let is_on_image =
            |[x, y]: Vertex| x >= 0.0 && y >= 0.0 && own.extent.contains(x as u32, y as u32);
        let corners = [[0.5, 0.5], [right, 0.5], [0.5, bottom], [right, bottom]];
        if !corners
            .into_iter()
            .all(|at| locate(at).is_some_and(is_on_image))
        {
            warn(Warning::ImageTooSmall(file.into()));
        }
        Ok(Box::new(resample_image(
            self.image(),
            own.extent,
            target.extent,
            locate,
        )))
    }

    fn way_to(&self, map: &Map, file: &Path) -> Result<Way> {
        let (own, target) = (&self.grid, map.grid());
        if let Some((theirs, ours)) = target
            .metadata
            .georef
            .as_ref()
            .zip(own.metadata.georef.as_ref())
        {
            if let Ok(offsets) = theirs.locate_round(target.extent, ours, own.extent) {
                return Ok(Way::Offsets(offsets));
            }
            let grid = Grid {
                monitor: target.monitor.clone(),
                ..own.clone()
            };
            let (placer, transform) = (grid.placer(file, theirs.crs.as_ref())?, theirs.transform);
            return Ok(Way::Resampled(Box::new(move |at| {
                placer.point(transform.to_ground(at.into()))
            })));
        }
        if self.file.is_some() && target.metadata.georef.is_some() != own.metadata.georef.is_some()
        {
            map.monitor().warn(Warning::OnlyOnePlaced);
        }
        let sizes = target.metadata.pixel_size.zip(own.metadata.pixel_size);
        let as_cut = Way::Offsets(vec![own.corner + -target.corner]);
        match sizes {
            _ if Some(self.whole) == map.context.whole => Ok(as_cut),
            _ if own.extent == target.extent => Ok(Way::Offsets(vec![Offset::ZERO])),
            Some((theirs, ours)) if theirs == ours => Ok(as_cut),
            Some((theirs, ours)) => {
                let [from, to] = [target.corner, own.corner].map(|at| [at.dx as f64, at.dy as f64]);
                let along = move |axis: usize, at: f64| {
                    (at + from[axis]) * theirs[axis] / ours[axis] - to[axis]
                };
                Ok(Way::Resampled(Box::new(move |[x, y]| {
                    Some([along(0, x), along(1, y)])
                })))
            }
            None => Err(Error::Unlike {
                file: file.into(),
                image: own.extent,
                map: target.extent,
            }),
        }
    }
}

/// An image at which several readers take turns.
struct Shared(Arc<Mutex<Box<dyn Image>>>);

impl Shared {
    fn turn(&self) -> MutexGuard<'_, Box<dyn Image>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Image for Shared {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> quadtree_core::Result<()> {
        self.turn().draw(rect, values)
    }

    fn tiles(&mut self, strip: Strip) -> quadtree_core::Result<Vec<ImageTile>> {
        self.turn().tiles(strip)
    }
}

enum Way {
    /// Where the band's top left pixel is in the map: once, or twice if longitudes wrap.
    Offsets(Vec<Offset>),
    /// From a position in the map to one in the band.
    Resampled(Box<dyn Fn(Vertex) -> Option<Vertex> + Send + Sync>),
}

fn shifted(mut image: Box<dyn Image>, extent: Extent, offsets: Vec<Offset>) -> Box<dyn Image> {
    let mut drawn = Vec::new();
    Box::new(move |rect: Rect, values: &mut [f64]| {
        for &offset in &offsets {
            let corner = rect.origin() + -offset;
            let Some(part) = extent.overlap(rect.extent(), corner) else {
                continue;
            };
            if part.extent() == rect.extent() {
                return image.draw(part, values);
            }
            image.read(part, &mut drawn)?;
            let Offset { dx, dy } = part.origin() + -corner;
            let rows = values.chunks_mut(rect.width as usize).skip(dy as usize);
            for (row, own) in rows.zip(drawn.chunks(part.width as usize)) {
                row[dx as usize..][..own.len()].copy_from_slice(own);
            }
        }
        Ok(())
    })
}
