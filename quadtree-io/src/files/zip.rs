//! The files in a zip, each of which has a path as if the zip were a folder.
//!
//! A packed file cannot be read from the middle, so it is unpacked into a temporary one. That also
//! tries its checksum.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use quadtree_core::{Error, Result};
use tempfile::SpooledTempFile;
use zip::ZipArchive;
use zip::result::ZipError;

use super::source::Place;
use crate::error::{Fault, invalid};
use crate::url::lock;

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";

/// The National Land Cover Database unpacks to 26 GB.
const MAX_BYTES: u64 = 100_000_000_000;
/// A smaller file is unpacked into memory.
const SMALL_BYTES: usize = 1 << 22;
/// One command opens a file several times, so this many stay unpacked.
const KEPT_FILES: usize = 16;

static LATEST: Mutex<Option<Arc<Archive>>> = Mutex::new(None);
static UNPACKED: Mutex<VecDeque<(Identity, usize, Place)>> = Mutex::new(VecDeque::new());

/// A zip's path, length and time, and the process that has it open.
type Identity = (PathBuf, u64, Option<SystemTime>, u32);

pub(crate) struct Archive {
    identity: Identity,
    zip: ZipArchive<Place>,
    /// Each file's path within it, and its number. Folders and a Mac's litter are left out.
    files: Vec<(PathBuf, usize)>,
}

impl Archive {
    /// The zip that a path names or leads into, if any does.
    pub(crate) fn round(path: &Path) -> Result<Option<Arc<Self>>> {
        let Some(outer) = path.ancestors().find(|own| own.is_file()) else {
            return Ok(None);
        };
        let mut file = File::open(outer)?;
        let mut head = [0; MAGIC.len()];
        if file.read_exact(&mut head).is_err() || head != MAGIC {
            return Ok(None);
        }
        let facts = file.metadata()?;
        let identity = (
            outer.into(),
            facts.len(),
            facts.modified().ok(),
            std::process::id(),
        );
        let mut latest = lock(&LATEST);
        if latest.as_ref().is_none_or(|own| own.identity != identity) {
            let zip =
                ZipArchive::new(Place::new(Mutex::new(file), facts.len())).map_err(damaged)?;
            let files = files_of(&zip);
            *latest = Some(Arc::new(Self {
                identity,
                zip,
                files,
            }));
        }
        Ok(latest.clone())
    }

    /// The whole paths of its files.
    pub(crate) fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.files
            .iter()
            .map(|(name, _)| self.identity.0.join(name))
    }

    pub(super) fn number_of(&self, path: &Path) -> Option<usize> {
        let name = plain(path.strip_prefix(&self.identity.0).ok()?);
        Some(self.files.iter().find(|(own, _)| *own == name)?.1)
    }

    pub(super) fn unpack(&self, path: &Path) -> Result<Place> {
        let number = self
            .number_of(path)
            .ok_or(io::Error::from(io::ErrorKind::NotFound))?;
        let is_it = |own: &&(Identity, usize, _)| own.0 == self.identity && own.1 == number;
        if let Some((.., kept)) = lock(&UNPACKED).iter().find(is_it) {
            return Ok(kept.clone());
        }
        let mut zip = self.zip.clone();
        let packed = zip.by_index(number).map_err(damaged)?;
        let size = packed.size();
        if size > MAX_BYTES {
            let cause = format!("it would unpack to over {} GB", MAX_BYTES / 1_000_000_000);
            return Err(Error::TooLarge(cause));
        }
        let mut file = BufWriter::with_capacity(1 << 20, SpooledTempFile::new(SMALL_BYTES));
        // Reading past its end has its checksum tried.
        let length = io::copy(&mut packed.take(size + 1), &mut file)?;
        let file = file.into_inner().map_err(io::Error::from)?;
        let unpacked = Place::new(Mutex::new(file), length);
        let mut kept = lock(&UNPACKED);
        kept.push_front((self.identity.clone(), number, unpacked.clone()));
        kept.truncate(KEPT_FILES);
        Ok(unpacked)
    }
}

pub(crate) fn files_of(zip: &ZipArchive<impl Read + Seek>) -> Vec<(PathBuf, usize)> {
    let is_litter = |name: &str| {
        name.split('/')
            .any(|part| part == "__MACOSX" || part.starts_with("._"))
    };
    let file = |(name, number): (Result<std::borrow::Cow<'_, str>, _>, usize)| {
        let name = name.ok()?.replace('\\', "/");
        (!name.ends_with('/') && !is_litter(&name)).then(|| (plain(Path::new(&name)), number))
    };
    zip.file_names().zip(0..).filter_map(file).collect()
}

/// A name within a zip, which cannot lead out of it.
fn plain(name: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in name.components() {
        match part {
            Component::Normal(part) => plain.push(part),
            Component::ParentDir => _ = plain.pop(),
            _ => {}
        }
    }
    plain
}

pub(crate) fn damaged(error: ZipError) -> Error {
    match error {
        ZipError::InvalidArchive(cause) if cause.contains("EOCD") => {
            Fault::CutShort(Some("a zip ends with the list of its files".into())).into()
        }
        _ => invalid(format!("this archive or workbook cannot be read: {error}")),
    }
}
