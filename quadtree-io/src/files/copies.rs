use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quadtree_core::Result;

use super::staged::Staged;
use crate::error::in_file;

/// Staged files that all get the same bytes.
#[derive(Debug, Default)]
pub(crate) struct Copies(Vec<(PathBuf, Staged)>);

impl Copies {
    pub(crate) fn add(&mut self, path: &Path) -> Result<()> {
        let file = Staged::new(path).map_err(in_file(path))?;
        self.0.push((path.into(), file));
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.0
            .into_iter()
            .try_for_each(|(path, file)| file.commit().map_err(in_file(&path)))
    }
}

impl Write for Copies {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (path, file) in &mut self.0 {
            let written = file.append(bytes).map_err(in_file(path));
            written.map_err(io::Error::other)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
