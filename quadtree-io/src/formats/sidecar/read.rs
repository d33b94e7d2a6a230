//! Reads the files beside a map.

use std::path::{Path, PathBuf};

use quadtree_core::Result;
use quadtree_geo::{Crs, Georef, Transform};

use super::attributes::Attributes;
use super::auxiliary::Auxiliary;
use super::paths::{AUXILIARY, VALUE_TABLE, appended, in_either_case, world_files};
use super::world;
use crate::colour::Palette;
use crate::error::{Fault, invalid, refuse};
use crate::files::dbf::{self, Dbf};
use crate::files::input::{Input, is_file};
use crate::formats::opened::{Opened, whole};
use crate::warning::FileWarning;

const MAX_BYTES: u64 = 1 << 26;

/// What the files beside a map say about it.
#[derive(Default)]
pub(crate) struct Sidecars {
    world: Option<Transform>,
    prj: Option<Crs>,
    value_table: Option<Attributes>,
    auxiliary: Auxiliary,
    warnings: Vec<FileWarning>,
}

impl Sidecars {
    /// As in GDAL, those of a symbolic link lie beside the link. `band` counts from 1.
    pub(crate) fn read(path: &Path, band: u16) -> Self {
        let mut found = Self::default();
        let auxiliary = found.first([appended(path, AUXILIARY)], |path| {
            read_auxiliary(path, band)
        });
        found.auxiliary = auxiliary.unwrap_or_default();
        found.world = found.first(world_files(path), read_world);
        found.prj = found.first(in_either_case(path, "prj"), read_prj);
        // ArcGIS makes a table only for a map of one band.
        if band == 1 {
            found.value_table = found.first([appended(path, VALUE_TABLE)], read_value_table);
        }

        found
    }

    /// Reads the first of `paths` that exists. One that cannot be read is only a warning.
    fn first<T>(
        &mut self,
        paths: impl IntoIterator<Item = PathBuf>,
        read: impl FnOnce(&Path) -> Result<T>,
    ) -> Option<T> {
        let path = paths.into_iter().find(|path| is_file(path))?;
        match read(&path) {
            Ok(content) => Some(content),
            Err(error) => {
                let reason = Fault::of(error).to_string().replace(char::is_control, " ");
                self.warnings
                    .push(FileWarning::UnreadSidecar { path, reason });
                None
            }
        }
    }

    pub(crate) fn nodata(&self) -> Option<f64> {
        self.auxiliary.nodata
    }

    /// Merges it with what the map says of itself.
    pub(crate) fn apply(self, opened: &mut Opened) {
        let Self { auxiliary, .. } = self;
        let metadata = &mut opened.metadata;
        let own = metadata.georef.take();
        let own_transform = own.as_ref().map(|georef| georef.transform);
        let own_crs = own.and_then(|georef| georef.crs);
        let transform = auxiliary.transform.or(own_transform).or(self.world);
        let crs = auxiliary.crs.or(own_crs).or(self.prj);
        metadata.georef = transform.map(|transform| Georef { transform, crs });
        metadata.nodata = whole(auxiliary.nodata).or(metadata.nodata);

        let mut colours = auxiliary.colours;
        if let Some(table) = &self.value_table {
            for (class, name) in table.names() {
                metadata.names.entry(class).or_insert(name);
            }
            if colours.is_empty() && metadata.palette == Palette::default() {
                colours = table.colours();
            }
        }
        metadata.names.extend(auxiliary.names);
        opened.notes = auxiliary.band.or(opened.notes.clone());
        match &mut metadata.palette {
            Palette::Table(own) => own.extend(colours),
            palette if !colours.is_empty() => *palette = Palette::Table(colours),
            _ => {}
        }
        if auxiliary.has_control_points && transform.is_none() {
            opened.warnings.push(FileWarning::IrregularGrid);
        }
        opened.warnings.extend(self.warnings);
    }
}

fn bytes(path: &Path) -> Result<Vec<u8>> {
    let input = Input::open(path)?;
    match input.length() {
        0 => refuse!("it is empty"),
        1..=MAX_BYTES => input.bytes(0, MAX_BYTES),
        _ => refuse!("it is over {} MB", MAX_BYTES >> 20),
    }
}

fn text(path: &Path) -> Result<String> {
    Ok(crate::files::text::decode(&bytes(path)?).into())
}

pub(super) fn read_auxiliary(path: &Path, band: u16) -> Result<Auxiliary> {
    Auxiliary::parse(&text(path)?, band)
}

pub(super) fn read_world(path: &Path) -> Result<Transform> {
    world::parse(&text(path)?)
}

pub(super) fn read_prj(path: &Path) -> Result<Crs> {
    Crs::parse(&text(path)?).ok_or_else(|| invalid("it holds no CRS that can be read"))
}

pub(super) fn read_value_table(path: &Path) -> Result<Attributes> {
    Dbf::parse(&bytes(path)?, dbf::encoding_beside(path)).map(Attributes::of_dbf)
}
