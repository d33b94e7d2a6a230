//! The maps of a folder, a pattern or a zip. None is passed over in silence.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use quadtree_core::{Error, Result};
use rusqlite::{Connection, OpenFlags};

use super::vrt;
use crate::error::{in_file, refuse};
use crate::files::extension;
use crate::files::input::Input;
use crate::files::zip::Archive;
use crate::read::detect;
use crate::warning::FileWarning;

/// What maps are called.
const MAPS: &str = "asc bmp gif gtiff img jpeg jpg nc nc4 npy pbm pgm png ppm qt tif tiff webp";

/// Beside other maps in a zip, these are its legend and its preview.
const PICTURES: &str = "bmp gif jpeg jpg png webp";

/// What maps are called in the formats that GDAL reads and we do not.
const OTHER_MAPS: &str = "adf bil bip bsq dem dt0 dt1 dt2 ecw ers flt gen grb grb2 grd \
    grib grib2 gsg h5 hdf hdf5 hdr he5 hgt j2k jp2 jxl kea mrf ntf pix rst sdat sid xyz";

/// What is no tile, though it may be an image: masks, overviews, and old or unfinished copies.
const NO_TILES: &str = "aux bak crdownload msk ovr part rrd tmp";

pub(super) struct Listing {
    /// In the order of their names. There is at least one.
    pub(super) files: Vec<PathBuf>,
    pub(super) warnings: Vec<FileWarning>,
}

impl Listing {
    /// Nothing if the path is no folder, pattern or zip.
    pub(super) fn of(path: &Path) -> Result<Option<Self>> {
        let mut entries = if crate::url::is_url(path) {
            return Ok(None);
        } else if path.is_dir() {
            entries_of(path)?
        } else if let Some(archive) = Archive::round(path)? {
            return Self::in_zip(&archive, path);
        } else if !path.exists() && path.to_string_lossy().contains(['*', '?', '[']) {
            matches_of(path)?
        } else {
            return Ok(None);
        };
        entries.retain(|entry| !name_of(entry).as_encoded_bytes().starts_with(b"."));
        entries.sort();
        let (folders, entries): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|own| own.is_dir());

        // A pattern that spells out an extension means it.
        let named = Some(extension(path)).filter(|named| !named.is_empty() && !path.is_dir());
        let is_tile = |file: &PathBuf| is_map(file) || Some(extension(file)) == named;
        let (files, others): (Vec<_>, Vec<_>) = entries.into_iter().partition(is_tile);
        let names = BTreeSet::from_iter(files.iter().map(|file| name_of(file).to_owned()));
        for other in &others {
            check_holds_no_tile(other, &names).map_err(in_file(other))?;
        }
        match (files.is_empty(), path.is_dir()) {
            (true, true) => refuse!("this is a folder with no maps in it"),
            (true, false) => refuse!("no map matches this pattern"),
            _ => {}
        }

        let is_unread = |own: &PathBuf| is_named_as_map(own) && files.binary_search(own).is_err();
        let has_more =
            |folder: &PathBuf| entries_of(folder).is_ok_and(|all| all.iter().any(is_unread));
        let unread = folders.into_iter().find(has_more);
        let warnings = unread.into_iter().map(FileWarning::UnreadFolder).collect();
        Ok(Some(Self { files, warnings }))
    }

    /// Zips often wrap their maps in folders, so these are the ones that lie least deep.
    fn in_zip(archive: &Archive, path: &Path) -> Result<Option<Self>> {
        let pattern = glob::Pattern::new(&path.to_string_lossy()).ok();
        let matches = |file: &PathBuf| {
            file.starts_with(path) || pattern.as_ref().is_some_and(|own| own.matches_path(file))
        };
        let mut all = Vec::from_iter(archive.paths().filter(matches));
        if all.is_empty() || all.iter().any(|file| file == path) {
            return Ok(None);
        }
        all.sort();
        let unsupported = all.iter().find(|file| is_among(OTHER_MAPS, file)).cloned();
        all.retain(|file| is_among(MAPS, file));
        if all.iter().any(|file| !is_among(PICTURES, file)) {
            all.retain(|file| !is_among(PICTURES, file));
        } else if let Some(file) = unsupported {
            refuse!(
                "its map {} is in a format that is not supported: unpack it, and {}",
                name_of(&file).display(),
                detect::conversion(Some(Path::new(name_of(&file))))
            );
        }
        let depth = |file: &PathBuf| file.iter().count();
        let Some(least) = all.iter().map(depth).min() else {
            refuse!("this is a zip with no maps in it");
        };
        let (files, deeper): (Vec<_>, Vec<_>) = all
            .into_iter()
            .partition(|file| depth(file) == least || !file.starts_with(path));
        let unread = deeper.first().and_then(|file| file.parent());
        let warnings = Vec::from_iter(unread.map(|own| FileWarning::UnreadFolder(own.into())));
        Ok(Some(Self { files, warnings }))
    }
}

fn entries_of(folder: &Path) -> Result<Vec<PathBuf>> {
    folder.read_dir()?.map(|entry| Ok(entry?.path())).collect()
}

/// The folders that a pattern starts with are taken as they are, whatever signs their names have.
fn matches_of(pattern: &Path) -> Result<Vec<PathBuf>> {
    let folder = pattern
        .ancestors()
        .find(|own| own.is_dir())
        .unwrap_or(Path::new(""));
    let literal = PathBuf::from(glob::Pattern::escape(&folder.to_string_lossy()));
    let pattern = literal.join(pattern.strip_prefix(folder).unwrap_or(pattern));
    let matches = glob::glob(&pattern.to_string_lossy()).map_err(Error::external)?;
    matches.collect::<Result<_, _>>().map_err(Error::external)
}

fn name_of(path: &Path) -> &OsStr {
    path.file_name().unwrap_or_default()
}

fn is_among(extensions: &str, path: &Path) -> bool {
    let own = extension(path);
    extensions.split_whitespace().any(|listed| listed == own)
}

fn is_named_as_map(path: &Path) -> bool {
    is_among(MAPS, path) || is_among(OTHER_MAPS, path)
}

/// By its name, or else by its first bytes.
fn is_map(file: &Path) -> bool {
    let head = || Input::open(file)?.bytes(0, detect::HEAD_BYTES);
    let is_raster = || file.is_file() && head().is_ok_and(|head| detect::is_raster(&head));
    is_among(MAPS, file) || (!is_among(NO_TILES, file) && is_raster())
}

fn is_raster_package(file: &Path) -> bool {
    let query = "SELECT 1 FROM gpkg_contents WHERE data_type IN ('tiles', '2d-gridded-coverage')";
    let open = || Connection::open_with_flags(file, OpenFlags::SQLITE_OPEN_READ_ONLY);
    extension(file) == "gpkg" && open().and_then(|own| own.prepare(query)?.exists([])) == Ok(true)
}

/// Refuses a map that cannot be read, and a file that packs or lists one that is not among `tiles`.
fn check_holds_no_tile(file: &Path, tiles: &BTreeSet<OsString>) -> Result<()> {
    if is_among(OTHER_MAPS, file) || is_raster_package(file) {
        refuse!(
            "this map's format is not supported: move it away, or {}",
            detect::conversion(Some(file))
        );
    }
    let within = match extension(file).as_str() {
        "gz" | "bz2" | "xz" | "zst" => vec![file.with_extension("")],
        "vrt" => vrt::files_of(file).unwrap_or_default(),
        "zip" => Vec::from_iter(
            Archive::round(file)
                .iter()
                .flatten()
                .flat_map(|own| own.paths()),
        ),
        _ => Vec::new(),
    };
    let is_left_out = |own: &&PathBuf| {
        let name = name_of(own);
        is_named_as_map(own) && !tiles.contains(name) && !name.as_encoded_bytes().starts_with(b".")
    };
    match within.iter().find(is_left_out) {
        Some(map) => refuse!(
            "it holds the map {}, which would be left out: put that beside it, or move it away",
            name_of(map).display()
        ),
        None => Ok(()),
    }
}
