//! What stands for `parquet` when that feature is off.

use std::path::{Path, PathBuf};

use quadtree_core::Result;
use rusqlite::types::ValueRef;

use super::field::Field;
use crate::error::{in_file, invalid};

#[derive(Debug)]
pub(crate) enum ParquetFile {}

impl ParquetFile {
    pub(crate) fn create(path: &Path, _: &[Field]) -> Result<Self> {
        Err(in_file(path)(invalid(
            "writing Parquet takes the feature `parquet`",
        )))
    }

    pub(crate) fn add<'a>(&mut self, _: impl IntoIterator<Item = ValueRef<'a>>) -> Result<()> {
        match *self {}
    }

    pub(crate) fn commit(self, _: Option<(&str, String)>) -> Result<()> {
        match self {}
    }

    pub(crate) fn stack(path: &Path, _: &str, _: &[(&str, PathBuf)]) -> Result<()> {
        Self::create(path, &[]).map(drop)
    }
}
