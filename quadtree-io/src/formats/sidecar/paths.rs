//! What the files beside a map are called.

use std::path::{Path, PathBuf};

use crate::files::extension;
use crate::files::input::is_file;

pub(super) const AUXILIARY: &str = ".aux.xml";
pub(super) const VALUE_TABLE: &str = ".vat.dbf";
pub(super) const MASK: &str = ".msk";
pub(super) const OVERVIEWS: &str = ".ovr";

/// The path with a suffix after its own extension.
pub(super) fn appended(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The world files that a map may have, such as `.tfw`, `.tifw` and `.wld`. The usual one is first.
pub(super) fn world_extensions(path: &Path) -> [String; 3] {
    let own = extension(path);
    let ends: String = own.chars().take(1).chain(own.chars().last()).collect();
    [ends + "w", own + "w", "wld".into()]
}

/// The path with another extension, in lower case and in upper.
pub(super) fn in_either_case(path: &Path, extension: &str) -> [PathBuf; 2] {
    [
        path.with_extension(extension),
        path.with_extension(extension.to_uppercase()),
    ]
}

/// Every name that a map's world file may have, in the order that they are looked for.
pub(super) fn world_files(path: &Path) -> impl Iterator<Item = PathBuf> {
    let names = world_extensions(path).map(|extension| in_either_case(path, &extension));
    names.into_iter().flatten().filter(move |name| name != path)
}

/// GDAL's mask of a map, if there is one.
pub(crate) fn mask_beside(path: &Path) -> Option<PathBuf> {
    let names = [MASK.into(), MASK.to_uppercase()].map(|suffix| appended(path, &suffix));
    names.into_iter().find(|name| is_file(name))
}
