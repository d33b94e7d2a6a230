use std::path::Path;

use quadtree_core::Class;
use quadtree_io::tables::{Table, write_chain_codes};
use quadtree_ops::{ChainCode, chain_codes};

use crate::error::Result;
use crate::map::Map;

impl Map {
    /// `class`, `x`, `y` and `code` for the boundary of each 4-connected patch and of each of its
    /// holes. This loads the map.
    ///
    /// # Errors
    /// As [`load`](Self::load).
    pub fn chain_codes(&mut self) -> Result<Table> {
        Ok(Table::of_chain_codes(&self.trace()?))
    }

    /// Writes the [chain codes](Self::chain_codes) as `.csv`, and says how many there are.
    ///
    /// # Errors
    /// If the file cannot be written, and those of [`load`](Self::load).
    pub fn save_chain_codes(&mut self, path: impl AsRef<Path>) -> Result<usize> {
        let codes = self.trace()?;
        write_chain_codes(path, &codes)?;
        Ok(codes.len())
    }

    fn trace(&mut self) -> Result<Vec<ChainCode<Class>>> {
        // The codes are as large as the tree, so a map whose tree does not fit is refused early.
        self.tree()?;
        Ok(chain_codes(&mut self.pixels)?)
    }
}
