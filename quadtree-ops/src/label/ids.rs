//! The second pass, which knows each part's patch as soon as it meets the part.

use quadtree_core::tiles::Strip;
use quadtree_core::{Error, Extent, Growth, Quadtree, Result, Tiles, Value};
use rayon::prelude::*;

use super::seams::Lineage;
use super::tile::{Detail, TileParts};
use super::{Labeller, Summary};
use crate::in_order::{InOrder, Scan};

/// The patch that a part belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Identity<T> {
    pub(crate) id: u64,
    pub(crate) area: u64,
    pub(crate) class: T,
}

/// Gives out ids strip by strip, from what a first pass has learnt.
pub(super) struct Numbering {
    /// For each edge part, the one that holds its patch's first pixel.
    founders: Vec<usize>,
    /// By founder.
    areas: Vec<u64>,
    ids: Vec<u64>,
    last_id: u64,
}

impl Labeller {
    pub(super) fn number<S: Tiles<Value: Ord>>(&self, source: S) -> Result<(Summary<S::Value>, Numbering)> {
        let mut lineage = Lineage::default();
        let summary = self.scan(source, Some(&mut lineage), |_| Ok(()))?;
        let Lineage { joined: mut founders, areas } = lineage;
        for part in 0..founders.len() {
            while founders[part] != founders[founders[part]] {
                let parent = founders[part];
                founders[parent] = founders[founders[parent]];
                founders[part] = founders[parent];
            }
        }
        Ok((summary, Numbering { founders, areas, ids: Vec::new(), last_id: 0 }))
    }
}

impl Numbering {
    fn restart(&mut self) {
        self.ids.clear();
        self.last_id = 0;
    }

    /// Sets the id of every part in the next strip. Returns the number of the first edge part of each tile.
    pub(super) fn assign<T: Value>(&mut self, tiles: &mut [TileParts<T>]) -> Result<Vec<usize>> {
        let (mut starts, mut founding) = (Vec::new(), Vec::new());
        for tile in &mut *tiles {
            let (start, whole) = (self.ids.len(), tile.whole);
            starts.push(start);
            self.ids.resize(start + tile.parts.len() - whole, 0);
            if self.ids.len() > self.founders.len() {
                return Err(Error::Invalid("the map changed while it was being read".into()));
            }
            let founds = |index: usize| index < whole || self.founders[start + index - whole] == start + index - whole;
            let parts = tile.parts.iter_mut().enumerate().filter(|&(index, _)| founds(index));
            founding.extend(parts.map(|(_, part)| (part.first, &mut part.id)));
        }
        founding.par_sort_unstable_by_key(|&(first, _)| first);
        for (_, id) in founding {
            self.last_id += 1;
            *id = self.last_id;
        }
        for (tile, &start) in tiles.iter().zip(&starts) {
            self.ids[start..].iter_mut().zip(&tile.parts[tile.whole..]).for_each(|(id, part)| *id = part.id);
        }
        for (tile, &start) in tiles.iter_mut().zip(&starts) {
            for (part, &founder) in tile.parts[tile.whole..].iter_mut().zip(&self.founders[start..]) {
                part.id = self.ids.get(founder).copied().unwrap_or_default();
            }
        }
        Ok(starts)
    }
}

/// A map with every patch redrawn in a value of the caller's choice.
pub(crate) struct Relabel<S, F> {
    labeller: Labeller,
    source: S,
    numbering: Numbering,
    redraw: F,
}

impl<S: Tiles<Value: Ord>, U: Value, F: Fn(Identity<S::Value>) -> U + Send + Sync> Relabel<S, F> {
    /// Makes the first pass.
    pub(crate) fn new(labeller: &Labeller, mut source: S, redraw: F) -> Result<(Self, Summary<S::Value>)> {
        let (summary, numbering) = labeller.number(&mut source)?;
        Ok((Self { labeller: Labeller::new(labeller.connectivity), source, numbering, redraw }, summary))
    }
}

impl<S: Tiles, U: Value, F: Fn(Identity<S::Value>) -> U + Send + Sync> Scan for Relabel<S, F> {
    type Value = U;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn level(&self) -> u8 {
        self.source.tile_level()
    }

    fn next(&mut self, strip: Strip) -> Result<Vec<Quadtree<U>>> {
        let Self { labeller, source, numbering, redraw } = self;
        if strip.rect().y == 0 {
            numbering.restart();
        }
        let tiles = source.read(strip)?;
        let sweep = |(rect, tile)| TileParts::of(labeller, rect, tile, Detail::Leaves);
        let mut swept: Vec<_> = strip.par_rects().zip(&tiles).map(sweep).collect();
        let starts = numbering.assign(&mut swept)?;
        let redraw_tile = |(tile, swept, start): (Quadtree<S::Value>, TileParts<S::Value>, usize)| {
            let values = swept.parts.iter().enumerate().map(|(index, part)| {
                let founder = index.checked_sub(swept.whole).map(|index| numbering.founders[start + index]);
                let area = founder.map_or(part.size.area, |founder| numbering.areas[founder]);
                redraw(Identity { id: part.id, area, class: part.class })
            });
            let values: Vec<U> = values.collect();
            let (mut pixels, mut blocks) = (swept.pixels.iter(), swept.blocks.iter());
            Quadtree::grow(tile.extent(), tile.root().id(), |block, node| {
                if node.is_gray() {
                    return Growth::Split(tile.quarters_of(node));
                }
                let parts = if block.level() == 0 && tile.depth() > 0 { &mut pixels } else { &mut blocks };
                Growth::Leaf(
                    (!node.is_empty())
                        .then(|| parts.next())
                        .flatten()
                        .map_or_else(U::default, |&part| values[part as usize]),
                )
            })
        };
        Ok((tiles, swept, starts).into_par_iter().map(redraw_tile).collect())
    }
}

type ToId<T> = fn(Identity<T>) -> u64;

/// The map of patch ids, made by [`Labeller::ids`].
///
/// Beside a strip, it holds 24 bytes for each piece of a patch that touches a tile's edge.
pub struct Ids<S: Tiles> {
    tiles: InOrder<Relabel<S, ToId<S::Value>>>,
    summary: Summary<S::Value>,
}

impl<S: Tiles<Value: Ord>> Ids<S> {
    pub(super) fn new(labeller: &Labeller, source: S) -> Result<Self> {
        let (scan, summary) = Relabel::new(labeller, source, (|patch| patch.id) as ToId<S::Value>)?;
        Ok(Self { tiles: InOrder::new(scan), summary })
    }

    /// The totals of each class. The highest id is the number of patches.
    pub fn summary(&self) -> &Summary<S::Value> {
        &self.summary
    }
}

impl<S: Tiles> Tiles for Ids<S> {
    type Value = u64;

    fn extent(&self) -> Extent {
        self.tiles.extent()
    }

    fn tile_level(&self) -> u8 {
        self.tiles.tile_level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<u64>>> {
        self.tiles.read(strip)
    }
}
