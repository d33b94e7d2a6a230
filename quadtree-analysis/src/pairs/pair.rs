use std::path::Path;

use quadtree_core::{Extent, Offset};
use quadtree_io::Metadata;
use quadtree_ops::Frame;

use crate::error::{Error, Result};
use crate::map::Map;
use crate::series::Date;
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
    /// Whether B was rearranged to count its longitudes as A does.
    pub(crate) is_wrapped: bool,
}

impl Map {
    /// Lines this map up with another, whose top left pixel is at `offset` in it.
    ///
    /// With no offset they are placed by their coordinates, or else corner to corner. There is
    /// then a warning if only one has coordinates, or if they do not overlap.
    ///
    /// # Errors
    /// Fails with [`Error::Misaligned`] if there is no offset, and they do not share a grid.
    pub fn with(mut self, other: Self, offset: Option<Offset>) -> Result<Pair> {
        self.context.sources.extend(other.context.sources.clone());
        self.context.is_shared |= other.context.is_shared;
        let (b, offset, is_wrapped) = match offset {
            Some(offset) => (other, offset, false),
            None => self.beside(other)?,
        };
        Ok(Pair {
            a: self,
            b,
            offset,
            is_wrapped,
        })
    }

    /// Another map with the place of its top left pixel in this one, and whether it was rearranged
    /// to count its longitudes as this one does.
    pub(crate) fn beside(&self, other: Self) -> Result<(Self, Offset, bool)> {
        let offsets = self.locate(
            other.metadata(),
            other.extent(),
            other.context.file.as_deref(),
        )?;
        let is_unplaced = |own: &Self| own.metadata().georef.is_none();
        if is_unplaced(self) && is_unplaced(&other) && self.extent() != other.extent() {
            self.monitor().warn(Warning::SizesDiffer);
        }
        let [one, next] = offsets[..] else {
            return Ok((other, offsets[0], false));
        };
        // It is cut at this map's left edge, and its two parts change places.
        let top_left = Offset::new(0, one.dy);
        let turn = Extent::try_new(one.dx.abs_diff(next.dx), other.extent().height().into())?;
        let frames = [one, next].map(|own| Frame::new(top_left + -own, turn));
        Ok((other.windows(frames.into())?, top_left, true))
    }

    /// Where the top left pixel of another raster is in it: once, or twice if longitudes wrap.
    pub(crate) fn locate(
        &self,
        other: &Metadata,
        extent: Extent,
        file: Option<&Path>,
    ) -> Result<Vec<Offset>> {
        let offsets = match (&self.metadata().georef, &other.georef) {
            (Some(own), Some(other)) => own.locate_round(self.extent(), other, extent),
            _ => Ok(vec![Offset::ZERO]),
        };
        let offsets = offsets.map_err(|mismatch| {
            let files = self
                .context
                .file
                .iter()
                .cloned()
                .chain(file.map(Into::into))
                .collect();
            Error::Misaligned { files, mismatch }
        })?;
        if self.metadata().georef.is_some() != other.georef.is_some() {
            self.monitor().warn(Warning::OnlyOnePlaced);
        } else if self.extent().overlap(extent, offsets[0]).is_none() {
            self.monitor().warn(Warning::NoOverlap);
        }
        Ok(offsets)
    }
}

impl Pair {
    /// The smallest frame round both, in A's pixels.
    pub(crate) fn frame(&self) -> Result<Frame> {
        let of_a = Frame::from(self.a.extent().rect());
        Ok(of_a.union(Frame::new(self.offset, self.b.extent()))?)
    }

    /// Whether options or steps have made background, for which an empty cell then stands.
    pub(crate) fn makes_background(&self) -> bool {
        [&self.a, &self.b]
            .iter()
            .any(|own| own.context.empty.has_background)
    }

    /// For an operation that puts classes of both maps together.
    pub(crate) fn warn_if_legends_differ(&self) {
        if let Some(warning) = legend_warning(self.a.metadata(), self.b.metadata()) {
            self.a.monitor().warn(warning);
        }
    }

    /// For an operation that takes A as the earlier map.
    pub(crate) fn warn_if_years_fall(&self) {
        let [first, second] = [&self.a, &self.b].map(Map::file);
        if Date::of(first)
            .zip(Date::of(second))
            .is_some_and(|(a, b)| a > b)
        {
            self.a.monitor().warn(Warning::YearsFall {
                first: first.into(),
                second: second.into(),
            });
        }
    }

    /// A's place and legend, with B's names and colours for the classes that A lacks.
    pub(crate) fn joint_metadata(&self) -> Metadata {
        self.a.metadata().clone().with_classes_of(self.b.metadata())
    }
}

pub(crate) fn legend_warning(a: &Metadata, b: &Metadata) -> Option<Warning> {
    a.names.iter().find_map(|(&class, first)| {
        let second = b.names.get(&class)?;
        (first != second).then(|| Warning::LegendsDiffer {
            class,
            first: first.clone(),
            second: second.clone(),
        })
    })
}
