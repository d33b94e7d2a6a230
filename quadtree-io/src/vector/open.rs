//! Tells points from polygons, and reads either.

use std::path::Path;

use quadtree_core::Result;
use quadtree_linear::Store;

use super::collection::Wanted;
use super::options::PointOptions;
use super::points::Points;
use super::polygons::Polygons;
use super::{features, geopackage, shapefile};
use crate::error::{in_file, invalid};
use crate::files::extension;
use crate::files::input::read;
use crate::files::text::Text;

/// What a file of vectors holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Vectors {
    /// A table, or features whose first geometry is a point.
    Points(Points),
    /// Any other features.
    Polygons(Polygons),
}

impl Vectors {
    /// Whether a file's name says that it holds vectors and not a map.
    #[must_use]
    pub fn is_named(path: &Path) -> bool {
        ["csv", "tsv", "geojson", "json", "shp", "zip", "gpkg"].contains(&extension(path).as_str())
    }

    /// Reads a file as whichever it holds.
    ///
    /// # Errors
    /// If the file cannot be read, or as [`from_bytes`](Self::from_bytes).
    pub fn open(path: impl AsRef<Path>, options: &PointOptions) -> Result<Self> {
        Self::open_as(path.as_ref(), options, None)
    }

    fn open_as(path: &Path, options: &PointOptions, wanted: Option<Wanted>) -> Result<Self> {
        Self::parse(path, &read(path)?, options, wanted).map_err(in_file(path))
    }

    /// The same for a file in memory. `name` is for messages.
    ///
    /// # Errors
    /// If it is in no supported format, its text is not in its encoding, or its coordinates cannot
    /// be found or trusted.
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: &[u8],
        options: &PointOptions,
    ) -> Result<Self> {
        let name = name.as_ref();
        Self::parse(name, bytes, options, None).map_err(in_file(name))
    }

    fn parse(
        name: &Path,
        bytes: &[u8],
        options: &PointOptions,
        wanted: Option<Wanted>,
    ) -> Result<Self> {
        let collection = if bytes.starts_with(Store::MAGIC) {
            geopackage::open(name, options.layer.as_deref(), wanted)?
        } else if bytes.starts_with(shapefile::MAGIC) {
            shapefile::open(name, bytes, options)?
        } else if bytes.starts_with(shapefile::ZIP_MAGIC) {
            shapefile::open_zip(name, bytes, options, wanted)?
        } else {
            let text = Text::decode(bytes, options.encoding.as_deref())?;
            if !text.is_json() && !extension(name).ends_with("json") {
                return Points::from_table(text, options).map(Self::Points);
            }
            features::parse(&text)?
        };
        if collection.holds_points(wanted) {
            Points::from_features(collection).map(Self::Points)
        } else {
            Polygons::new(collection).map(Self::Polygons)
        }
    }
}

impl Points {
    /// Reads CSV or any file of features. A row without coordinates is kept as
    /// [skipped](Self::skipped).
    ///
    /// # Errors
    /// As [`Vectors::open`], or if the file holds only polygons.
    pub fn open(path: impl AsRef<Path>, options: &PointOptions) -> Result<Self> {
        match Vectors::open_as(path.as_ref(), options, Some(Wanted::Points))? {
            Vectors::Points(points) => Ok(points),
            Vectors::Polygons(polygons) if polygons.shapes().is_empty() => Ok(Self::from_iter([])),
            Vectors::Polygons(_) => Err(in_file(path.as_ref())(invalid(
                "it holds polygons, where points are needed",
            ))),
        }
    }
}

impl Polygons {
    /// Reads GeoJSON, a shapefile or a GeoPackage. A feature that is no polygon keeps its number,
    /// and covers nothing.
    ///
    /// # Errors
    /// As [`Vectors::open`], or if the file holds points.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &PointOptions::default())
    }

    /// The same with an encoding or a layer.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn open_with(path: impl AsRef<Path>, options: &PointOptions) -> Result<Self> {
        match Vectors::open_as(path.as_ref(), options, Some(Wanted::Polygons))? {
            Vectors::Polygons(polygons) => Ok(polygons),
            Vectors::Points(_) => Err(in_file(path.as_ref())(invalid(
                "it holds points, where polygons are needed",
            ))),
        }
    }
}
