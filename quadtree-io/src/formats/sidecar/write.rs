//! Plans the files beside a map.
//!
//! Whatever lies there already would be read with the new map. So each such file is replaced or
//! removed if all that it says is understood, and otherwise set aside under another name.

use std::path::{Path, PathBuf};

use quadtree_core::Result;
use quadtree_geo::Crs;

use super::attributes::Attributes;
use super::auxiliary::Auxiliary;
use super::paths::{
    AUXILIARY, MASK, OVERVIEWS, VALUE_TABLE, appended, in_either_case, world_extensions,
    world_files,
};
use super::read::{read_auxiliary, read_prj, read_value_table, read_world};
use super::world;
use crate::colour::{Colour, Palette};
use crate::error::refuse;
use crate::files::extension;
use crate::files::staged::Beside;
use crate::formats::map_format::MapFormat;
use crate::metadata::Metadata;

/// The files that share a `.prj` or a `.wld` with any other of their name.
const SHARERS: [&str; 12] = [
    "shp", "asc", "flt", "bil", "bsq", "tif", "tiff", "png", "jpg", "jpeg", "bmp", "gif",
];

/// What must change beside a map at `path`, to keep what its format cannot and nothing stale.
/// `colours` are those that it cannot hold.
pub(crate) fn plan(
    path: &Path,
    format: MapFormat,
    metadata: &Metadata,
    colours: Option<Vec<Colour>>,
) -> Result<Vec<Beside>> {
    // Through a link, the new map has two names, and each has its own files beside it.
    let linked = path.canonicalize().ok().filter(|_| path.is_symlink());
    let mut changes = Vec::new();
    for path in [path].into_iter().chain(linked.as_deref()) {
        let mut planner = Planner {
            path,
            format,
            metadata,
            changes: &mut changes,
        };
        planner.auxiliary(colours.as_deref().unwrap_or_default());
        planner.world()?;
        planner.prj()?;
        planner.value_table();
        changes.push(Beside::Remove(appended(path, OVERVIEWS)));
        changes.push(Beside::SetAside(appended(path, MASK)));
    }
    Ok(changes)
}

struct Planner<'a> {
    path: &'a Path,
    format: MapFormat,
    metadata: &'a Metadata,
    changes: &'a mut Vec<Beside>,
}

impl Planner<'_> {
    fn auxiliary(&mut self, colours: &[Colour]) {
        let path = appended(self.path, AUXILIARY);
        let Metadata { names, palette, .. } = self.metadata;
        let read = read_auxiliary(&path, 1);
        let mut is_understood = read.as_ref().is_ok_and(|old| !old.says_more);
        let old = read.unwrap_or_default();
        let mut table = old.table.filter(Attributes::says_more);
        if table.take_if(|table| table.names() != *names).is_some() {
            is_understood = false;
        }
        let own_colours = match palette {
            Palette::Table(colours) => Some(colours),
            _ => None,
        };
        let of_names = || (!names.is_empty()).then(|| Attributes::of_names(names, own_colours));
        let new = Auxiliary {
            // A TIFF holds its own place.
            crs: self
                .metadata
                .crs()
                .filter(|_| self.format != MapFormat::Tiff)
                .cloned(),
            colours: (0..).zip(colours.iter().copied()).collect(),
            names: names.clone(),
            table: table.or_else(of_names),
            notes: old.notes,
            ..Auxiliary::default()
        };
        self.replace(path, is_understood, new.text());
    }

    fn world(&mut self) -> Result<()> {
        let georef = self.metadata.georef.as_ref();
        let [usual, ..] = world_extensions(self.path);
        let usual = self.path.with_extension(usual);
        for path in world_files(self.path).filter(|path| path.is_file()) {
            if extension(&path) == "wld"
                && let Some(sharer) = self.sharer()
            {
                // A map's own place comes first.
                if georef.is_none() && self.format != MapFormat::Ascii {
                    refuse!(
                        "it would take the place of {}: choose another name",
                        sharer.display()
                    );
                }
            } else {
                let is_understood = read_world(&path).is_ok();
                self.replace(path, is_understood, None);
            }
        }
        if let Some(georef) = georef.filter(|_| self.format == MapFormat::Png) {
            self.changes
                .push(Beside::Write(usual, world::text(georef.transform)));
        }
        Ok(())
    }

    fn prj(&mut self) -> Result<()> {
        let crs = self.metadata.crs();
        let is_grid = self.format == MapFormat::Ascii;
        let text: Option<String> = crs.filter(|_| is_grid).and_then(Crs::wkt).map(Into::into);
        let [usual, upper] = in_either_case(self.path, "prj");
        let Some(path) = [&usual, &upper].into_iter().find(|path| path.is_file()) else {
            self.changes
                .extend(text.map(|text| Beside::Write(usual, text)));
            return Ok(());
        };
        let old = read_prj(path).ok();
        let agrees = crs
            .zip(old.as_ref())
            .is_some_and(|(own, old)| own.is_same_as(old));
        // Any other map goes by the file only if it has coordinates and no CRS of its own.
        let goes_by_it = is_grid || (self.metadata.georef.is_some() && crs.is_none());
        if agrees || !goes_by_it || (old.is_none() && crs.is_none()) {
            return Ok(());
        }
        if let Some(sharer) = self.sharer() {
            let kind = if extension(&sharer) == "shp" {
                "shapefile"
            } else {
                "map"
            };
            let theirs = old.map_or("which is unknown".into(), |old| old.to_string());
            refuse!(
                "it would take the CRS of the {kind} of the same name, {theirs}: choose another \
                 name"
            );
        }
        self.replace(path.clone(), old.is_some(), None);
        self.changes
            .extend(text.map(|text| Beside::Write(usual, text)));
        Ok(())
    }

    /// A value table may stay while it gives the classes no other names or colours than they have.
    fn value_table(&mut self) {
        let path = appended(self.path, VALUE_TABLE);
        let Ok(table) = read_value_table(&path) else {
            return;
        };
        let Metadata { names, palette, .. } = self.metadata;
        let has_names = table
            .names()
            .iter()
            .all(|(class, name)| names.get(class) == Some(name));
        if !has_names || (*palette == Palette::default() && !table.colours().is_empty()) {
            self.changes.push(Beside::SetAside(path));
        }
    }

    fn replace(&mut self, path: PathBuf, is_understood: bool, text: Option<String>) {
        let is_empty = path.metadata().is_ok_and(|facts| facts.len() == 0);
        if !is_understood && !is_empty {
            self.changes.push(Beside::SetAside(path.clone()));
        }
        self.changes.push(match text {
            Some(text) => Beside::Write(path, text),
            None => Beside::Remove(path),
        });
    }

    /// Another file of the same name, which the shared files beside it may be for.
    fn sharer(&self) -> Option<PathBuf> {
        let others = SHARERS
            .into_iter()
            .filter(|&other| other != extension(self.path));
        let mut names = others.flat_map(|other| in_either_case(self.path, other));
        names.find(|name| name.is_file())
    }
}
