use std::path::PathBuf;

use quadtree_core::{Extent, Progress, Quadtree, Rect};
use quadtree_io::{write_bands, write_mosaic};
use quadtree_ops::{Frame, Image, window};

use super::Pixels;
use crate::error::{Error, Result};
use crate::map::{Context, Map};
use crate::sink::spare;
use crate::steps::{MovingWindow, Windowing};

/// The plan for moving windows in chunks. Each chunk is written as a GeoTIFF, and a VRT joins them.
#[derive(Debug)]
pub struct ChunkedWindows {
    plan: Windowing,
    extent: Extent,
    context: Context,
    vrt: PathBuf,
}

impl ChunkedWindows {
    /// For a mosaic at `vrt`, whose tiles go in the [folder](Self::folder) beside it. It reads no
    /// pixel.
    pub fn new(map: Map, how: &MovingWindow, vrt: PathBuf) -> Result<Self> {
        if !vrt
            .extension()
            .is_some_and(|own| own.eq_ignore_ascii_case("vrt"))
        {
            return Err(Error::refusing(&vrt, "tiles are joined by a .vrt".into()));
        }
        let sources = map.context.sources.iter().map(|(path, _)| path.as_path());
        spare(std::slice::from_ref(&vrt), sources)?;
        Ok(Self {
            plan: how.on(&map)?,
            extent: map.extent(),
            context: map.context,
            vrt,
        })
    }

    /// Where the tiles go: for `density.vrt`, that is `density_tiles`.
    pub fn folder(&self) -> PathBuf {
        let mut name = self.vrt.file_stem().unwrap_or_default().to_owned();
        name.push("_tiles");
        self.vrt.with_file_name(name)
    }

    fn tile(&self, rect: Rect) -> PathBuf {
        self.folder().join(format!("{}_{}.tif", rect.y, rect.x))
    }

    /// The chunk under `rect` and its margin: all that its windows may hold.
    pub fn with_margin(&self, rect: Rect) -> Rect {
        self.plan
            .shape
            .with_margin(rect, &self.plan.ground, self.extent)
    }

    /// Writes the tile of the chunk under `rect`, given the observed pixels under its `margin`.
    /// Returns whether it has any data, for otherwise it has no tile.
    pub fn save(
        &self,
        pixels: Pixels<'_>,
        margin: Rect,
        rect: Rect,
        progress: &Progress,
    ) -> Result<bool> {
        let near = Quadtree::from_tiles(pixels)?;
        if near.root().is_empty() {
            return Ok(false);
        }
        let map = window(
            near,
            Frame {
                origin: -margin.origin(),
                extent: self.extent,
            },
        );
        let Windowing {
            metrics,
            ground,
            shape,
            class,
        } = self.plan.clone();
        let bands = metrics.in_windows(map, ground, shape, class, progress)?;
        let cropped = |mut band: Box<dyn Image>| -> Box<dyn Image> {
            Box::new(move |own: Rect, values: &mut [f64]| {
                band.draw(
                    Rect {
                        x: rect.x + own.x,
                        y: rect.y + own.y,
                        ..own
                    },
                    values,
                )
            })
        };
        let mut bands = Vec::from_iter(self.plan.band_names().zip(bands.into_iter().map(cropped)));
        let (path, place) = (
            self.tile(rect),
            self.context.metadata.moved_to(rect.origin()),
        );
        self.context.check_overwrite(&path)?;
        write_bands(path, rect.extent(), &mut bands, &place, progress)?;
        Ok(true)
    }

    /// Writes the VRT, given the chunks that have tiles.
    pub fn join(&self, chunks: &[Rect]) -> Result<()> {
        let tiles = Vec::from_iter(chunks.iter().map(|&rect| (self.tile(rect), rect)));
        let names = Vec::from_iter(self.plan.band_names());
        Ok(write_mosaic(
            &self.vrt,
            self.extent,
            &names,
            &self.context.metadata,
            &tiles,
        )?)
    }
}
