//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use quadtree_core::Result;
use tempfile::NamedTempFile;

use super::input::BUFFER_BYTES;
use super::writeback::Writeback;
use crate::error::{in_file, refuse};

/// A change to the files beside a map.
pub(crate) enum Beside {
    Write(PathBuf, String),
    Remove(PathBuf),
    /// Gives a file a name that no program looks for, ending in `.bak`.
    SetAside(PathBuf),
}

/// Lets `fill` write a new file, which takes the place of whatever is at `path` only if all goes
/// well.
///
/// # Errors
/// Fails if `fill` fails, `path` is a folder, a device or read-only, or the file cannot be written.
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
#[derive(Debug)]
pub(crate) struct Staged {
    file: NamedTempFile,
    target: PathBuf,
    writeback: Writeback,
}

impl Staged {
    pub(crate) fn new(path: &Path) -> Result<Self> {
        // Writing through a link changes the file that it points to.
        if crate::url::is_url(path) {
            refuse!("a web address can only be read");
        }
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
        Ok(Self {
            file,
            target,
            writeback: Writeback::default(),
        })
    }

    pub(crate) fn path(&self) -> &Path {
        self.file.path()
    }

    pub(crate) fn target(&self) -> &Path {
        &self.target
    }

    pub(crate) fn fill<T>(
        &mut self,
        fill: impl FnOnce(&mut BufWriter<&mut Self>) -> Result<T>,
    ) -> Result<T> {
        let mut file = BufWriter::with_capacity(BUFFER_BYTES, self);
        let result = fill(&mut file)?;
        file.flush()?;
        Ok(result)
    }

    /// Adds bytes without a buffer, so they should be many.
    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.write_all(bytes)?)
    }

    pub(crate) fn commit(self) -> Result<()> {
        // Or a crash could leave the new name on a file whose bytes never reached the disk.
        self.writeback.finish(self.file.as_file())?;
        match self.file.persist(self.target) {
            Ok(_) => Ok(()),
            Err(failure) => Err(failure.error.into()),
        }
    }

    /// Commits with the changes beside it, once all the new files are written.
    pub(crate) fn commit_with(self, changes: &[Beside]) -> Result<()> {
        let mut ready = Vec::new();
        for change in changes {
            if let Beside::Write(path, text) = change {
                let mut staged = Self::new(path).map_err(in_file(path))?;
                staged.append(text.as_bytes())?;
                ready.push(staged);
            }
        }
        self.commit()?;
        for change in changes {
            match change {
                Beside::Remove(path) if path.is_file() => fs::remove_file(path)?,
                Beside::SetAside(path) if path.is_file() => fs::rename(path, spare_name(path))?,
                _ => {}
            }
        }
        ready.into_iter().try_for_each(Self::commit)
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.as_file().write(bytes)?;
        self.writeback.wrote(self.file.as_file(), count)?;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Staged {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.as_file().seek(to)
    }
}

fn spare_name(path: &Path) -> PathBuf {
    let mut name = path.with_added_extension("bak");
    while name.exists() {
        name.add_extension("bak");
    }
    name
}
