//! Vectors in a zip: shapefiles, GeoPackages and the rest, and KMZ.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use quadtree_core::{Error, Result};
use zip::ZipArchive;

use super::collection::{Collection, Listed, Wanted, choose};
use super::options::PointOptions;
use super::shapefile;
use crate::error::refuse;
use crate::files::extension;
use crate::files::zip::{damaged, files_of};
use crate::limits::free_memory;

/// What the files that are looked for are called. A `.json` is as often a description of them.
pub(super) const LAYERS: [&str; 7] = [
    "shp",
    "gpkg",
    "kml",
    "geojson",
    "fgb",
    "parquet",
    "geoparquet",
];

/// A member may unpack to this many times its size, or to a few megabytes.
const MAX_RATIO: u64 = 100;
const FREE_BYTES: u64 = 16 << 20;

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    files: Vec<(PathBuf, usize)>,
}

/// What a zip gives.
pub(super) enum Unzipped {
    Shapefile(Collection),
    /// The name and the bytes of a file that needs no others, and whether it was chosen by its name.
    File(PathBuf, Vec<u8>, bool),
}

pub(super) fn open(
    path: &Path,
    bytes: &[u8],
    options: &PointOptions,
    wanted: Option<Wanted>,
) -> Result<Unzipped> {
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut archive = Archive {
        files: files_of(&zip),
        zip,
    };
    let mut files = Vec::from_iter(archive.files.iter().map(|(name, _)| name.clone()));
    // Layers are often given in several formats at once, and then the first will do.
    let Some(format) = LAYERS
        .into_iter()
        .find(|&own| files.iter().any(|file| extension(file) == own))
    else {
        refuse!("this is a workbook, or an archive with no layer of vectors in it: save it as CSV");
    };
    files.retain(|file| extension(file) == format);
    if let [only] = &files[..]
        && format != "shp"
    {
        return Ok(Unzipped::File(
            only.clone(),
            archive.unpack(only, None)?.unwrap_or_default(),
            false,
        ));
    }
    let stem = |file: &Path| {
        file.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let mut layers = Vec::new();
    for file in &files {
        // Those of one name in several folders go by their paths.
        let is_alone = files
            .iter()
            .filter(|own| stem(own).to_lowercase() == stem(file).to_lowercase())
            .count()
            == 1;
        let head = archive
            .unpack(file, Some(shapefile::HEAD_BYTES))?
            .filter(|_| format == "shp");
        layers.push(Listed {
            name: if is_alone {
                stem(file)
            } else {
                file.with_extension("").to_string_lossy().replace('\\', "/")
            },
            kind: head.and_then(|own| shapefile::kind_of(&own)),
        });
    }
    let layer = choose(&layers, options.layer.as_deref(), wanted)?;
    let file = &files[layers.element_offset(layer).unwrap_or_default()];
    let bytes = archive.unpack(file, None)?.unwrap_or_default();
    if format != "shp" {
        return Ok(Unzipped::File(file.clone(), bytes, true));
    }
    let mut companion = |extension: &str| archive.unpack(&file.with_extension(extension), None);
    let collection = shapefile::read(&path.join(file), &bytes, &mut companion, options)?;
    Ok(Unzipped::Shapefile(Collection {
        name: Some(layer.name.clone()),
        ..collection
    }))
}

impl Archive<'_> {
    /// A member, or so many of its first bytes. One that is too large is refused unread.
    fn unpack(&mut self, name: &Path, first: Option<u64>) -> Result<Option<Vec<u8>>> {
        let Some(&(_, index)) = self
            .files
            .iter()
            .find(|(own, _)| own.as_os_str().eq_ignore_ascii_case(name))
        else {
            return Ok(None);
        };
        let member = self.zip.by_index(index).map_err(damaged)?;
        let size = first.unwrap_or(member.size());
        let most = member.compressed_size().saturating_mul(MAX_RATIO);
        if size > FREE_BYTES && size > most.min(free_memory() / 16) {
            let (name, megabytes) = (name.display(), size >> 20);
            return Err(Error::TooLarge(format!(
                "{name} would unpack to {megabytes} MB, which is over {MAX_RATIO} times its size \
                 or too much to hold: unpack it first"
            )));
        }
        let mut bytes = Vec::new();
        // Reading past its end has its checksum tried.
        member.take(size + 1).read_to_end(&mut bytes)?;
        Ok(Some(bytes))
    }
}
