use quadtree_core::Offset;
use quadtree_io::Metadata;

use crate::error::{Error, Result};
use crate::map::Map;
use crate::warning::Warning;

/// Two maps on one grid, called A and B. It is made by [`Map::with`].
///
/// ```
/// use quadtree_analysis::Map;
///
/// let earlier = Map::open("../assets/samples/land-use-2000.tif")?;
/// let later = Map::open("../assets/samples/land-use-2020.tif")?;
/// let change = earlier.with(later, None)?.crosstab()?;
/// assert_eq!(change.matrix.changed(), 20_122);
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Debug)]
pub struct Pair {
    pub(crate) a: Map,
    pub(crate) b: Map,
    /// Where B's top left pixel is in A.
    pub(crate) offset: Offset,
}

impl Map {
    /// Lines this map up with another, whose top left pixel is at `offset` in it.
    ///
    /// With no offset they are placed by their coordinates, or else corner to corner. There is
    /// then a warning if only one has coordinates, or if they do not overlap.
    ///
    /// # Errors
    /// [`Error::Misaligned`] if there is no offset, and they do not share a grid.
    pub fn with(self, other: Self, offset: Option<Offset>) -> Result<Pair> {
        let offset = match offset {
            Some(offset) => offset,
            None => locate(&self, &other)?,
        };
        Ok(Pair {
            a: self,
            b: other,
            offset,
        })
    }
}

fn locate(a: &Map, b: &Map) -> Result<Offset> {
    let located = a.metadata().try_locate(b.metadata(), b.extent());
    let offset = located.map_err(|mismatch| {
        let files = a.facts.file.iter().chain(&b.facts.file).cloned().collect();
        Error::Misaligned { files, mismatch }
    })?;
    if a.metadata().georef.is_some() != b.metadata().georef.is_some() {
        a.monitor().warn(Warning::OnlyOnePlaced);
    } else if a.extent().overlap(b.extent(), offset).is_none() {
        a.monitor().warn(Warning::NoOverlap);
    }
    Ok(offset)
}

impl Pair {
    /// For an operation that puts classes of both maps together.
    pub(crate) fn warn_if_legends_differ(&self) {
        if let Some(warning) = legend_warning(self.a.metadata(), self.b.metadata()) {
            self.a.monitor().warn(warning);
        }
    }

    /// A's place and legend, with B's names and colours for the classes that A lacks.
    pub(super) fn joint_metadata(&self) -> Metadata {
        self.a.metadata().clone().with_classes_of(self.b.metadata())
    }
}

fn legend_warning(a: &Metadata, b: &Metadata) -> Option<Warning> {
    a.names.iter().find_map(|(&class, first)| {
        let second = b.names.get(&class)?;
        (first != second).then(|| Warning::LegendsDiffer {
            class,
            first: first.clone(),
            second: second.clone(),
        })
    })
}
