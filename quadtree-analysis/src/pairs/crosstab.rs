use std::path::Path;

use quadtree_core::Class;
use quadtree_io::tables::Table;
use quadtree_io::{MapFormat, Metadata, write_maps};
use quadtree_ops::{Crosstab, Ground, changes, crosstab, crosstab_and_changes};

use super::pair::Pair;
use crate::error::Result;
use crate::map::Map;

/// How much went from each class of one map to each class of another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The area of each pair of classes.
    pub matrix: Crosstab<Class>,
    /// The first map's legend.
    pub first: Metadata,
    /// The second map's.
    pub second: Metadata,
}

impl Comparison {
    /// `a`, `b` and `area` for each pair, then `area_m2`, `a_name` and `b_name` where known.
    #[must_use]
    pub fn table(&self) -> Table {
        Table::of_crosstab(&self.matrix, &self.first, &self.second)
    }

    /// Whether both maps together have one class.
    ///
    /// A map of their [changes](Pair::changes) would not then say which way a pixel went, and one
    /// of what was [lost and gained](Pair::lost_and_gained) does.
    #[must_use]
    pub fn is_of_masks(&self) -> bool {
        self.matrix.balances().len() == 1
    }
}

impl Pair {
    /// Tabulates A against B, over both extents.
    ///
    /// # Errors
    /// If a map cannot be read.
    pub fn crosstab(&mut self) -> Result<Comparison> {
        self.compare(&[])
    }

    /// Tabulates A against B, and in the same pass writes the table to each `.csv` of `paths` and
    /// the [changes](Self::changes) to each map.
    ///
    /// # Errors
    /// If a map cannot be read, or a file cannot be written.
    pub fn save_crosstab(&mut self, paths: &[impl AsRef<Path>]) -> Result<Comparison> {
        let paths = paths.iter().map(AsRef::as_ref);
        let (maps, tables): (Vec<_>, Vec<_>) = paths.partition(|path| MapFormat::of(path).is_ok());
        let comparison = self.compare(&maps)?;
        for path in tables {
            comparison.table().save(path)?;
        }
        Ok(comparison)
    }

    /// The pixels of A that are different in B, in their new class, or in their old one where they
    /// have become empty.
    #[must_use]
    pub fn changes(self) -> Map {
        self.warn_if_legends_differ();
        let metadata = self.joint_metadata();
        let mut facts = self.a.facts;
        facts.metadata = metadata;
        facts.of(changes(self.a.pixels, self.b.pixels, self.offset))
    }

    /// That of the smallest frame round both.
    fn ground(&self) -> Option<Ground> {
        let place = self.a.metadata();
        let (place, extent) = place.round_both(self.a.extent(), self.b.extent(), self.offset)?;
        self.a.facts.ground_of(&place, extent).ok()
    }

    fn compare(&mut self, maps: &[&Path]) -> Result<Comparison> {
        self.warn_if_legends_differ();
        let metadata = self.joint_metadata();
        let ground = self.ground();
        let progress = self.a.progress().clone();
        for path in maps {
            self.a.facts.check_crs_for(path);
        }
        let a = &mut self.a.pixels;
        let b = &mut self.b.pixels;
        let matrix = if maps.is_empty() {
            crosstab(a, b, self.offset, ground.as_ref())?
        } else {
            crosstab_and_changes(a, b, self.offset, ground.as_ref(), |changed| {
                write_maps(maps, changed, &metadata, &progress)
            })?
        };
        Ok(Comparison {
            matrix,
            first: self.a.metadata().clone(),
            second: self.b.metadata().clone(),
        })
    }
}
