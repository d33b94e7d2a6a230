//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use quadtree_core::Result;
use tempfile::NamedTempFile;

use super::input::BUFFER_BYTES;
use crate::error::{in_file, refuse};

/// A file to go beside a map. With no text, it is one that an older map there may have left behind.
pub(crate) struct Sidecar {
    pub(crate) path: PathBuf,
    pub(crate) text: Option<String>,
}

/// Lets `fill` write a new file, which takes the place of whatever is at `path` only if all goes
/// well.
///
/// # Errors
/// If `fill` fails, `path` is a folder, a device or read-only, or the file cannot be written.
pub fn write_whole<T>(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let path = path.as_ref();
    let write = || {
        let mut staged = Staged::new(path)?;
        let result = staged.fill(|file| fill(file))?;
        staged.commit()?;
        Ok(result)
    };
    write().map_err(in_file(path))
}

/// A temporary file beside its target. Unless it is committed, it is removed.
pub(crate) struct Staged {
    file: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    pub(crate) fn new(path: &Path) -> Result<Self> {
        // Writing through a link changes the file that it points to.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let old = target.metadata().ok();
        match &old {
            Some(old) if !old.is_file() => refuse!("this is a folder or a device, not a file"),
            Some(old) if old.permissions().readonly() => refuse!("the file is read-only"),
            _ => {}
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Made as any new file would be, and not with a temporary file's private permissions.
        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new()
            .prefix(".quadtree-")
            .suffix(".part")
            .make_in(folder, create)?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions()).ok();
        }
        Ok(Self { file, target })
    }

    pub(crate) fn path(&self) -> &Path {
        self.file.path()
    }

    pub(crate) fn target(&self) -> &Path {
        &self.target
    }

    pub(crate) fn fill<T>(
        &mut self,
        fill: impl FnOnce(&mut BufWriter<&mut File>) -> Result<T>,
    ) -> Result<T> {
        let mut file = BufWriter::with_capacity(BUFFER_BYTES, self.file.as_file_mut());
        let result = fill(&mut file)?;
        file.flush()?;
        Ok(result)
    }

    /// Adds bytes without a buffer, so they should be many.
    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.file.as_file_mut().write_all(bytes)?)
    }

    pub(crate) fn commit(self) -> Result<()> {
        match self.file.persist(self.target) {
            Ok(_) => Ok(()),
            Err(failure) => Err(failure.error.into()),
        }
    }

    /// Commits with the files that go beside it, once all are written, and removes those of the
    /// file it replaces.
    pub(crate) fn commit_with(self, sidecars: Vec<Sidecar>) -> Result<()> {
        let mut ready = Vec::new();
        let mut stale = Vec::new();
        for Sidecar { path, text } in sidecars {
            if let Some(text) = text {
                let mut staged = Self::new(&path).map_err(in_file(&path))?;
                staged.append(text.as_bytes())?;
                ready.push(staged);
            } else if self.target.exists() && path.is_file() {
                stale.push(path);
            }
        }
        self.commit()?;
        for staged in ready {
            staged.commit()?;
        }
        for path in stale {
            fs::remove_file(path)?;
        }
        Ok(())
    }
}
