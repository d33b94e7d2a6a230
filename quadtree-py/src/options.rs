//! The groups of keywords that several functions share.

use std::path::PathBuf;

use numpy::PyReadonlyArray3;
use pyo3::prelude::*;
use quadtree_analysis::{
    Connectivity, Crs, Extent, Features, Frame, Level, MetricOptions, Offset, PatchOptions,
    PatchSize, PointOptions, ReadOptions, Sampling, ValueBand, ZoneSource,
};

use crate::advice::raise;
use crate::keywords::{Keywords, refusal};

/// A file, or the GeoJSON and the CRS of some shapes in memory.
#[derive(FromPyObject)]
enum Shapes {
    Given(String, Option<String>),
    File(PathBuf),
}

#[derive(FromPyObject)]
enum Values<'py> {
    Bands(PyReadonlyArray3<'py, f64>),
    File(PathBuf),
}

fn value_bands(bands: &PyReadonlyArray3<'_, f64>) -> PyResult<Vec<ValueBand>> {
    let (_, height, width) = bands.as_array().dim();
    let extent = Extent::try_new(width as u64, height as u64).map_err(raise)?;
    let bands = bands.as_slice()?.chunks(height * width);
    bands
        .map(|band| ValueBand::new(extent, band).map_err(raise))
        .collect()
}

impl Keywords<'_> {
    pub(crate) fn reading(&self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.band = self.parsed("band")?;
        options.no_alpha = self.switch("no_alpha")?;
        // NaN is never data, so naming it changes nothing.
        options.nodata = self.value("nodata")?.filter(|own: &f64| !own.is_nan());
        options.threshold = self.parsed("threshold")?;
        options.breaks = self.list("breaks")?;
        options.reclass = self.parsed("reclass")?;
        options.background = self.list("background")?;
        options.select = self.list("select")?;
        options.invert = self.switch("invert")?;
        options.legend = self.parsed("legend")?;
        options.pixel_size = self.parsed("pixel_size")?;
        options.planar = self.switch("planar")?;
        if let Some(number) = options.breaks.iter().find(|number| !number.is_finite()) {
            return Err(refusal(
                "breaks",
                format!("{number} is not a finite number"),
            ));
        }
        Ok(options)
    }

    pub(crate) fn connectivity(&self) -> PyResult<Option<Connectivity>> {
        self.choice(
            "connectivity",
            &[Connectivity::Four, Connectivity::Eight],
            Connectivity::name,
        )
    }

    pub(crate) fn patch_options(&self) -> PyResult<PatchOptions> {
        let area = |name| Ok::<_, PyErr>(self.parsed(name)?.map(|PatchSize(area)| area));
        let mut options = PatchOptions::from(self.connectivity()?.unwrap_or_default());
        options.objects = self.switch("objects")?;
        options.shape = self.switch("shape")?;
        match self.value("values")? {
            Some(Values::File(path)) => options.values = Some(path),
            Some(Values::Bands(bands)) => options.bands = value_bands(&bands)?,
            None => {}
        }
        options.min_area = area("min_area")?;
        options.max_area = area("max_area")?;
        options.exclude_border = self.switch("exclude_border")?;
        Ok(options)
    }

    /// All but the zones.
    pub(crate) fn metric_options(&self, list: &str) -> PyResult<MetricOptions> {
        let level = self.choice("level", &Level::ALL, Level::name)?;
        let mut options = MetricOptions::new(level.unwrap_or(Level::Class));
        options.only = self.list(list)?;
        options.connectivity = self.connectivity()?.unwrap_or(options.connectivity);
        options.edge_depth = self.parsed("edge_depth")?.unwrap_or(options.edge_depth);
        Ok(options)
    }

    pub(crate) fn sampling(&self) -> PyResult<Sampling> {
        Ok(if self.switch("exact")? {
            Sampling::Exact
        } else {
            Sampling::Centre
        })
    }

    pub(crate) fn zones(&self) -> PyResult<Option<ZoneSource>> {
        let grid = self.parsed("grid")?;
        let id: Option<String> = self.value("id")?;
        let radii = self.list("radius")?;
        let zones = match (self.features("zones")?, grid) {
            (Some(_), Some(_)) => return Err(refusal("grid", "it does not go with zones")),
            (Some(features), None) => ZoneSource::circles(features, radii),
            (None, _) if id.is_some() || !radii.is_empty() => {
                return Err(refusal("zones", "id and radius need them"));
            }
            (None, grid) => return Ok(grid.map(ZoneSource::grid)),
        };
        Ok(Some(match id {
            Some(field) => zones.id(field),
            None => zones,
        }))
    }

    pub(crate) fn needed_zones(&self) -> PyResult<ZoneSource> {
        self.zones()?
            .ok_or_else(|| refusal("zones", "give some, or grid="))
    }

    pub(crate) fn features(&self, name: &str) -> PyResult<Option<Features>> {
        let mut options = PointOptions::default();
        options.x = self.value("x")?;
        options.y = self.value("y")?;
        options.encoding = self.value("encoding")?;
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

    pub(crate) fn offset(&self) -> PyResult<Option<Offset>> {
        Ok(self
            .value("offset")?
            .map(|[dx, dy]: [i64; 2]| Offset::new(dx, dy)))
    }

    /// From `(x, y, width, height)`.
    pub(crate) fn frame(&self) -> PyResult<Option<Frame>> {
        self.value("rect")?.map(frame).transpose()
    }
}

pub(crate) fn frame([x, y, width, height]: [i64; 4]) -> PyResult<Frame> {
    let side = |side| u64::try_from(side).map_err(|_| refusal("rect", "a side cannot be negative"));
    let extent = Extent::try_new(side(width)?, side(height)?);
    Ok(Frame::new(
        Offset::new(x, y),
        extent.map_err(|cause| refusal("rect", cause))?,
    ))
}

pub(crate) fn crs(text: &str) -> PyResult<Crs> {
    Crs::parse(text).ok_or_else(|| refusal("crs", format!("'{text}' is not understood")))
}
