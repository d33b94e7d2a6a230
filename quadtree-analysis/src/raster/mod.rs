//! Rasters of real numbers.
//!
//! A raster is no second kind of source. It is what a [`Map`] stands for, on that map's grid and
//! within its study area, so it is opened, clipped and resampled as any map is.

mod band;
mod memory;

use std::path::Path;
use std::sync::{Arc, Mutex};

use quadtree_core::tiles::{TILE_LEVEL, from_fn};
use quadtree_core::{Class, Extent, Rect};
use quadtree_io::{ImageBand, Metadata, write_bands};
use quadtree_ops::{Image, image_of};

pub use self::memory::ValueBand;
use crate::error::{Error, Result};
use crate::map::{Context, Map};
use crate::numbers::{Band, Numbers};

/// Real numbers on a grid, such as heights, biomass or distances. It is made by [`Map::raster`].
///
/// ```
/// use quadtree_analysis::{Distance, Map, Rect};
///
/// let forest = Map::open("../assets/samples/land-use-2020.tif")?.select(vec!["6".parse()?]);
/// let mut metres = forest.distance(Distance::Euclidean)?.raster()?;
/// let depths = metres.read(Rect::new(0, 0, 100, 100))?;
/// assert!(depths.iter().all(|depth| depth.is_nan() || *depth >= 30.0));
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(derive_more::Debug)]
#[debug("Raster({context:?})")]
pub struct Raster {
    band: Band,
    pub(crate) context: Context,
}

impl Map {
    /// The real numbers that it stands for: those of its file with their scale and offset, or those
    /// that a step has made. If an option or a step has made classes, they are the numbers,
    /// and the background of a mask is 0.
    pub fn raster(self) -> Result<Raster> {
        let band = match self.context.numbers.clone() {
            Some(Numbers::Made(mut bands)) => bands.swap_remove(0),
            Some(Numbers::Stored(path, options, page)) => {
                let band = ImageBand::open(&path, &options, self.progress())?;
                page.set(&path, band.warnings().into());
                let mut band = Band::of_file(&path, band, self.monitor());
                band.grid.metadata = options.describe(band.grid.metadata)?.place_only();
                band
            }
            None => {
                let extent = self.extent();
                let Self { pixels, context } = if self.context.is_mask {
                    self.into_observed()?
                } else {
                    self
                };
                let number = |class: Class| match class {
                    Class::BACKGROUND => 0.0,
                    _ => class.number().map_or(f64::NAN, |own| own as f64),
                };
                let band = context.band("class", extent, Box::new(image_of(pixels, number)));
                return Ok(Raster { band, context });
            }
        };
        self.placed(&band)
    }

    /// Some numbers of its own, on its grid and within its study area.
    fn within(&self, band: &Band) -> Result<Box<dyn Image>> {
        let image = band.onto(self, true)?;
        let Some(open) = &self.context.study_area else {
            return Ok(image);
        };
        let factor = |class| if class == Class::EMPTY { f64::NAN } else { 1.0 };
        Ok(multiplied(
            image,
            image_of(open(self.monitor())?.pixels, factor),
        ))
    }

    /// The raster of those, whose reading reports progress.
    fn placed(&self, band: &Band) -> Result<Raster> {
        let mut image = self.within(band)?;
        let progress = self.progress().clone();
        let height = self.extent().height();
        let watched = move |rect: Rect, values: &mut [f64]| {
            progress.report(rect.y.into(), height.into())?;
            image.draw(rect, values)
        };
        let band = self
            .context
            .band(&band.name, self.extent(), Box::new(watched));
        Ok(Raster {
            band,
            context: self.context.clone(),
        })
    }

    /// Writes the numbers that a step has made, unless it has classes.
    pub(crate) fn save_numbers(&self, path: &Path) -> Option<Result<()>> {
        let Some(Numbers::Made(bands)) = &self.context.numbers else {
            return None;
        };
        let named = |band: &Band| Ok((band.name.clone(), self.within(band)?));
        let bands = bands.iter().map(named).collect::<Result<Vec<_>>>();
        Some(bands.and_then(|mut bands| self.context.save_bands(path, self.extent(), &mut bands)))
    }

    /// Every band of an image and some other rasters, on its grid.
    pub(crate) fn bands_of(
        &self,
        file: Option<&Path>,
        others: impl Iterator<Item = Result<Self>>,
    ) -> Result<Vec<Box<dyn Image>>> {
        let mut images = Vec::new();
        if let Some(path) = file {
            let mut options = quadtree_io::ReadOptions::default();
            options.no_alpha = self.context.no_alpha;
            for band in ImageBand::each(path, &options, self.progress())? {
                let band = band?;
                self.monitor().new_page().set(path, band.warnings().into());
                images.push(Band::of_file(path, band, self.monitor()).onto(self, false)?);
            }
        }
        for other in others {
            images.push(other?.raster()?.onto(self)?);
        }
        Ok(images)
    }
}

impl Context {
    fn band(&self, name: &str, extent: Extent, image: Box<dyn Image>) -> Band {
        Band {
            name: name.into(),
            file: self.file.clone(),
            grid: self.grid(extent),
            whole: self.whole.unwrap_or(extent),
            image: Arc::new(Mutex::new(image)),
        }
    }

    /// The map with this context that holds real numbers, and so has no classes to read.
    pub(crate) fn of_numbers(self, name: &str, extent: Extent, image: Box<dyn Image>) -> Map {
        self.of_bands(extent, [(name.into(), image)])
    }

    /// As [`of_numbers`](Self::of_numbers), for one or more bands with their names.
    pub(crate) fn of_bands(
        self,
        extent: Extent,
        bands: impl IntoIterator<Item = (String, Box<dyn Image>)>,
    ) -> Map {
        let context = self.for_mask();
        let band = |(name, image): (String, _)| context.band(&name, extent, image);
        let bands = bands.into_iter().map(band).collect();
        let refuse = |_| {
            Err(quadtree_core::Error::Invalid(
                "these are real numbers, and not classes".into(),
            ))
        };
        let mut map = context.of(from_fn(extent, TILE_LEVEL, refuse));
        map.context.numbers = Some(Numbers::Made(bands));
        map
    }

    fn save_bands(
        &self,
        path: &Path,
        extent: Extent,
        bands: &mut [(String, Box<dyn Image>)],
    ) -> Result<()> {
        self.check_output(path)?;
        Ok(write_bands(
            path,
            extent,
            bands,
            &self.metadata,
            self.monitor.progress(),
        )?)
    }
}

fn multiplied(mut image: Box<dyn Image>, mut factors: impl Image + 'static) -> Box<dyn Image> {
    let mut drawn = Vec::new();
    Box::new(move |rect: Rect, values: &mut [f64]| {
        image.draw(rect, values)?;
        factors.read(rect, &mut drawn)?;
        values
            .iter_mut()
            .zip(&drawn)
            .for_each(|(value, factor)| *value *= factor);
        Ok(())
    })
}

impl Raster {
    /// The width and height.
    pub fn extent(&self) -> Extent {
        self.band.grid.extent
    }

    /// What its file or its step calls it, such as `distance_m`.
    pub fn name(&self) -> &str {
        &self.band.name
    }

    /// Its place on the ground.
    pub fn metadata(&self) -> &Metadata {
        &self.band.grid.metadata
    }

    /// The values under a rectangle, row by row, with NaN where there is none.
    ///
    /// # Errors
    /// Fails with [`Error::OutsideMap`] if the rectangle leaves the raster.
    pub fn read(&mut self, rect: Rect) -> Result<Vec<f64>> {
        if rect.intersection(self.extent().rect()) != Some(rect) {
            return Err(Error::OutsideMap(self.extent()));
        }
        let mut values = Vec::new();
        self.band.image().read(rect, &mut values)?;
        Ok(values)
    }

    /// Writes it as a GeoTIFF of 32-bit floats with NaN for empty, whole or not at all.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let bands = &mut [(self.band.name.clone(), self.band.image())];
        self.context.save_bands(path.as_ref(), self.extent(), bands)
    }

    pub(crate) fn image(&self) -> Box<dyn Image> {
        self.band.image()
    }

    /// Its numbers on another map's grid.
    pub(crate) fn onto(&self, map: &Map) -> Result<Box<dyn Image>> {
        self.band.onto(map, false)
    }
}
