//! Tells points from polygons, and reads either.

use std::io::Write;
use std::path::Path;

use quadtree_core::{Error, Result};
use quadtree_linear::Store;
use tempfile::NamedTempFile;

use super::archive::Unzipped;
use super::collection::{Listed, Wanted, choose};
use super::options::PointOptions;
use super::points::Points;
use super::polygons::Polygons;
use super::{archive, features, geopackage, kml, shapefile};
use crate::error::{Fault, FileError, in_file, invalid, refuse};
use crate::files::input::read;
use crate::files::text::Text;
use crate::files::zip::{self, Archive};
use crate::files::{extension, for_shell, is_same_file};

/// What layers are called in the formats that GDAL reads and we do not.
const FOR_OGR: [&str; 13] = [
    "arrow", "dgn", "dwg", "dxf", "e00", "feather", "gdb", "gml", "gpx", "mdb", "mif", "osm", "pbf",
];

/// What a file of vectors holds.
#[derive(Clone, Debug)]
pub enum Vectors {
    /// A table, or features whose first geometry is a point.
    Points(Points),
    /// Any other features.
    Polygons(Polygons),
}

impl Vectors {
    /// Whether a file's name says that it holds vectors and not a map. A zip's files say that for it.
    pub fn is_named(path: &Path) -> bool {
        let is_among =
            |extensions: &[&str], file: &Path| extensions.contains(&extension(file).as_str());
        let holds_maps = || {
            let has = |extensions| {
                Archive::round(path)
                    .iter()
                    .flatten()
                    .flat_map(|own| own.paths())
                    .any(|own| is_among(extensions, &own))
            };
            has(&["tif", "tiff", "img", "nc", "nc4", "asc", "npy"][..])
                || (has(&["png", "jpg"]) && !has(&archive::LAYERS))
        };
        is_among(&archive::LAYERS, path)
            || is_among(&["csv", "tsv", "json", "kmz"], path)
            || (is_among(&["zip"], path) && !holds_maps())
    }

    /// Reads a file as whichever it holds.
    pub fn open(path: impl AsRef<Path>, options: &PointOptions) -> Result<Self> {
        Self::open_as(path.as_ref(), options, None)
    }

    fn open_as(path: &Path, options: &PointOptions, wanted: Option<Wanted>) -> Result<Self> {
        if FOR_OGR.contains(&extension(path).as_str()) {
            return Err(in_file(path)(unsupported(path)));
        }
        Self::parse(path, &read(path)?, options, wanted).map_err(in_file(path))
    }

    /// Reads a file that is in memory. `name` is for messages.
    ///
    /// # Errors
    /// Fails if it is in no supported format, its text is not in its encoding, or its coordinates
    /// cannot be found or trusted.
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
            // SQLite reads only from a file, so one from a zip or a server is put in one.
            let mut copy = (!name.is_file()).then(NamedTempFile::new).transpose()?;
            copy.iter_mut().try_for_each(|own| own.write_all(bytes))?;
            geopackage::open(
                copy.as_ref().map_or(name, NamedTempFile::path),
                options.layer.as_deref(),
                wanted,
            )?
        } else if bytes.starts_with(shapefile::MAGIC) {
            shapefile::open(name, bytes, options)?
        } else if bytes.starts_with(zip::MAGIC) {
            match archive::open(name, bytes, options, wanted)? {
                Unzipped::Shapefile(collection) => collection,
                Unzipped::File(_, bytes, _) if bytes.starts_with(zip::MAGIC) => {
                    refuse!("it holds another zip")
                }
                Unzipped::File(file, bytes, is_chosen) => {
                    let layer = options.layer.clone().filter(|_| !is_chosen);
                    return Self::parse(
                        &name.join(file),
                        &bytes,
                        &PointOptions {
                            layer,
                            ..options.clone()
                        },
                        wanted,
                    );
                }
            }
        } else if bytes.starts_with(b"fgb\x03") {
            #[cfg(not(feature = "flatgeobuf"))]
            refuse!("reading FlatGeobuf takes the feature `flatgeobuf`");
            #[cfg(feature = "flatgeobuf")]
            super::flatgeobuf::read(bytes)?
        } else if bytes.starts_with(b"PAR1") {
            #[cfg(not(feature = "parquet"))]
            refuse!("reading Parquet takes the feature `parquet`");
            #[cfg(feature = "parquet")]
            super::geoparquet::read(bytes, options)?
        } else {
            let text = Text::decode(bytes, options.encoding.as_deref())?;
            let is_markup = text.content.trim_start().starts_with('<');
            if extension(name) == "kml" || (is_markup && text.content.contains("<kml")) {
                kml::parse(&text)?
            } else if text.content.trim_start().starts_with("<?xml") {
                return Err(unsupported(name));
            } else if text.is_json() || extension(name).ends_with("json") {
                features::parse(&text)?
            } else {
                check_layer(name, None, options)?;
                return Points::from_table(text, options).map(Self::Points);
            }
        };
        check_layer(name, collection.name.as_deref(), options)?;
        if collection.holds_points(wanted) {
            Points::from_features(collection).map(Self::Points)
        } else {
            Polygons::new(collection).map(Self::Polygons)
        }
    }
}

fn unsupported(path: &Path) -> Error {
    let [from, to] = [path, &path.with_extension("gpkg")].map(for_shell);
    invalid(format!(
        "this format is not supported: convert it with ogr2ogr {to} {from}"
    ))
}

/// A file that has no layers has one, which is called as it says or else for the file.
fn check_layer(file: &Path, name: Option<&str>, options: &PointOptions) -> Result<()> {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let mut names = Vec::from_iter(name.into_iter().chain([&*stem]));
    names.dedup();
    let listed = |name: &str| Listed {
        name: name.into(),
        kind: None,
    };
    match options.layer.as_deref() {
        Some(layer) => choose(
            &Vec::from_iter(names.into_iter().map(listed)),
            Some(layer),
            None,
        )
        .map(drop),
        None => Ok(()),
    }
}

impl PointOptions {
    /// The options for each of some files that were given these together. The layer is for those
    /// that have it, or if none does for all, which then say so.
    pub fn shared_by<const N: usize>(&self, files: [&Path; N]) -> [Self; N] {
        let lack = files.map(|file| self.lacks_layer(file));
        let without = Self {
            layer: None,
            ..self.clone()
        };
        lack.map(|lacks| {
            if lacks && lack.contains(&false) {
                without.clone()
            } else {
                self.clone()
            }
        })
    }

    /// Whether `target` may get a new layer while `source` is read with these options.
    ///
    /// # Errors
    /// Fails if both are one GeoPackage, and the layer that is read has the name that ours would
    /// take.
    pub fn check_overwrite(&self, source: &Path, target: &Path) -> Result<()> {
        if extension(target) != "gpkg" || !is_same_file(source, target) {
            return Ok(());
        }
        let ours = target.file_stem().unwrap_or_default().to_string_lossy();
        let read = Self {
            layer: self.layer.clone().or(Some(ours.to_string())),
            ..self.clone()
        };
        if read.layer.iter().any(|own| own.eq_ignore_ascii_case(&ours)) && !read.lacks_layer(source)
        {
            let cause =
                format!("its layer {ours} is being read, and would be lost: choose another name");
            return Err(in_file(target)(invalid(cause)));
        }
        Ok(())
    }

    /// Whether they name a layer that a file does not have. That may read the file.
    pub fn lacks_layer(&self, file: &Path) -> bool {
        let says_so = |error| {
            matches!(
                FileError::try_from(error),
                Ok(FileError {
                    fault: Fault::NoLayer(..),
                    ..
                })
            )
        };
        self.layer.is_some() && file.is_file() && Vectors::open(file, self).is_err_and(says_so)
    }
}

impl Points {
    /// Reads CSV or any file of features. A row without coordinates is kept as
    /// [skipped](Self::skipped).
    ///
    /// # Errors
    /// Fails as [`Vectors::open`] does, or if the file holds only polygons.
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
    /// Reads a file of features in any format. A feature that is no polygon keeps its number,
    /// and covers nothing.
    ///
    /// # Errors
    /// Fails as [`Vectors::open`] does, or if the file holds points.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &PointOptions::default())
    }

    /// Reads a file of polygons with an encoding or a layer.
    pub fn open_with(path: impl AsRef<Path>, options: &PointOptions) -> Result<Self> {
        match Vectors::open_as(path.as_ref(), options, Some(Wanted::Polygons))? {
            Vectors::Polygons(polygons) => Ok(polygons),
            Vectors::Points(_) => Err(in_file(path.as_ref())(invalid(
                "it holds points, where polygons are needed",
            ))),
        }
    }
}
