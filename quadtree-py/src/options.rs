//! The groups of keywords that several functions share.

use std::path::PathBuf;

use pyo3::prelude::*;
use quadtree_analysis::{
    Crs, Features, PatchOptions, PointOptions, PointSource, ReadOptions, ZonalOptions, ZoneSource,
};

use crate::keywords::{Keywords, refusal};
use crate::recipe::Recipe;

/// A file, or the GeoJSON and the CRS of some shapes in memory.
#[derive(FromPyObject)]
enum Shapes {
    Given(String, Option<String>),
    File(PathBuf),
}

#[derive(FromPyObject)]
enum Values<'py> {
    Bands(Vec<PyRef<'py, Recipe>>),
    File(PathBuf),
}

/// The settings that may be given as objects in memory, which no flag can hold.
impl Keywords<'_> {
    pub(crate) fn reading(&self) -> PyResult<ReadOptions> {
        let shows_background = self.value("shows_background")?.unwrap_or_default();
        // NaN is never data, so naming it changes nothing.
        let nodata = self.value("nodata")?.filter(|own: &f64| !own.is_nan());
        let mut options: ReadOptions = self.settings()?;
        options.nodata = nodata;
        options.shows_background = shows_background;
        Ok(options)
    }

    pub(crate) fn patch_options(&self) -> PyResult<PatchOptions> {
        let values = self.value("values")?;
        let mut options: PatchOptions = self.settings()?;
        match values {
            Some(Values::File(path)) => options.values = Some(path),
            Some(Values::Bands(bands)) => {
                options.rasters = bands.iter().map(|own| own.0.recipe().clone()).collect()
            }
            None => {}
        }
        Ok(options)
    }

    /// Settings that may have zones, which `zones_of` finds in them.
    pub(crate) fn zoned<T: clap::Args>(
        self,
        zones_of: fn(&mut T) -> Option<&mut ZoneSource>,
    ) -> PyResult<T> {
        let features = self.features("zones")?;
        if features.is_some() {
            self.give("zones", "given")?;
        }
        let mut settings = self.all(Self::settings)?;
        if let Some(source) = zones_of(&mut settings) {
            source.zones = features;
        }
        Ok(settings)
    }

    /// The settings of zonal statistics, whose map of classes is a recipe.
    pub(crate) fn zonal(self) -> PyResult<ZonalOptions> {
        let by = self
            .value::<PyRef<'_, Recipe>>("by")?
            .map(|own| own.0.recipe().clone());
        Ok(self
            .zoned::<ZonalOptions>(|own| Some(&mut own.zones))?
            .by(by))
    }

    /// Settings that may have points, which `source_of` finds in them.
    pub(crate) fn pointed<T: clap::Args>(
        self,
        source_of: fn(&mut T) -> &mut PointSource,
    ) -> PyResult<T> {
        let features = self.features("points")?;
        if features.is_some() {
            self.give("points", "given")?;
        }
        let mut settings = self.all(Self::settings)?;
        source_of(&mut settings).points = features;
        Ok(settings)
    }

    pub(crate) fn features(&self, name: &str) -> PyResult<Option<Features>> {
        let mut options = PointOptions::default();
        options.layer = self.value("layer")?;
        Ok(match self.value(name)? {
            None => None,
            Some(Shapes::File(path)) => Some(Features::file(std::path::absolute(path)?, options)),
            Some(Shapes::Given(text, system)) => Some(Features::geojson(
                text,
                system.as_deref().map(crs).transpose()?,
            )),
        })
    }
}

pub(crate) fn crs(text: &str) -> PyResult<Crs> {
    Crs::parse(text).ok_or_else(|| refusal("crs", format!("'{text}' is not understood")))
}
