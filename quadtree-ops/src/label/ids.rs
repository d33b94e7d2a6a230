//! The second pass, which knows each part's patch as soon as it meets the part.

use foldhash::HashMap;
use quadtree_core::tiles::Strip;
use quadtree_core::{Error, Extent, Growth, Quadtree, Result, Tiles, Value};
use rayon::prelude::*;

use super::lineage::{BYTES_IN_MEMORY, Lineage};
use super::part::First;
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
    lineage: Lineage,
    strips_done: usize,
    last_id: u64,
    /// The ids of the last strip's patches that touch a tile's edge, by their first pixels.
    above: HashMap<First, u64>,
}

impl Labeller {
    pub(super) fn number<S: Tiles<Value: Ord>>(
        &self,
        source: S,
    ) -> Result<(Summary<S::Value>, Numbering)> {
        let mut lineage = Lineage::new(BYTES_IN_MEMORY);
        let summary = self.scan(source, Some(&mut lineage), |_| Ok(()))?;
        lineage.resolve()?;
        Ok((
            summary,
            Numbering {
                lineage,
                strips_done: 0,
                last_id: 0,
                above: HashMap::default(),
            },
        ))
    }
}

impl Numbering {
    fn restart(&mut self) {
        (self.strips_done, self.last_id, self.above) = Default::default();
    }

    /// Sets the id of every part in the next strip. Returns, for each tile, the areas of its edge parts' patches.
    pub(super) fn assign<T: Value>(&mut self, tiles: &mut [TileParts<T>]) -> Result<Vec<Vec<u64>>> {
        let changed = || Error::Invalid("the map changed while it was being read".into());
        let patches = self.lineage.patches(self.strips_done)?;
        self.strips_done += 1;
        if patches.len() != tiles.iter().map(|tile| tile.parts.len() - tile.whole).sum() {
            return Err(changed());
        }

        // A patch gets its id in the strip of its first pixel.
        let (mut founding, mut of_edge_parts) = (Vec::new(), patches.iter());
        for tile in &mut *tiles {
            let (whole, edge) = tile.parts.split_at_mut(tile.whole);
            let founders = edge
                .iter_mut()
                .zip(&mut of_edge_parts)
                .filter(|(part, patch)| part.first == patch.first);
            let founders = whole.iter_mut().chain(founders.map(|(part, _)| part));
            founding.extend(founders.map(|part| (part.first, &mut part.id)));
        }
        founding.par_sort_unstable_by_key(|&(first, _)| first);
        for (_, id) in founding {
            self.last_id += 1;
            *id = self.last_id;
        }

        let founders = tiles
            .iter()
            .flat_map(|tile| &tile.parts[tile.whole..])
            .filter(|part| part.id != 0);
        let mut ids: HashMap<First, u64> = founders.map(|part| (part.first, part.id)).collect();
        let (mut areas, mut of_edge_parts) = (vec![Vec::new(); tiles.len()], patches.iter());
        for (tile, areas) in tiles.iter_mut().zip(&mut areas) {
            for (part, patch) in tile.parts[tile.whole..].iter_mut().zip(&mut of_edge_parts) {
                part.id = *ids
                    .get(&patch.first)
                    .or_else(|| self.above.get(&patch.first))
                    .ok_or_else(changed)?;
                ids.insert(patch.first, part.id);
                areas.push(patch.area);
            }
        }
        self.above = ids;
        Ok(areas)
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
    pub(crate) fn new(
        labeller: &Labeller,
        mut source: S,
        redraw: F,
    ) -> Result<(Self, Summary<S::Value>)> {
        let (summary, numbering) = labeller.number(&mut source)?;
        Ok((
            Self {
                labeller: Labeller::new(labeller.connectivity),
                source,
                numbering,
                redraw,
            },
            summary,
        ))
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
        let Self {
            labeller,
            source,
            numbering,
            redraw,
        } = self;
        if strip.rect().y == 0 {
            numbering.restart();
        }
        let tiles = source.read(strip)?;
        let sweep = |(rect, tile)| TileParts::of(labeller, rect, tile, Detail::Leaves);
        let mut swept: Vec<_> = strip.par_rects().zip(&tiles).map(sweep).collect();
        let edge_areas = numbering.assign(&mut swept)?;
        let redraw_tile =
            |(tile, swept, edge_areas): (Quadtree<S::Value>, TileParts<S::Value>, Vec<u64>)| {
                let areas = swept.parts[..swept.whole]
                    .iter()
                    .map(|part| part.size.area)
                    .chain(edge_areas);
                let patches = swept.parts.iter().zip(areas);
                let values: Vec<U> = patches
                    .map(|(part, area)| {
                        redraw(Identity {
                            id: part.id,
                            area,
                            class: part.class,
                        })
                    })
                    .collect();
                let (mut pixels, mut blocks) = (swept.pixels.iter(), swept.blocks.iter());
                Quadtree::grow(tile.extent(), tile.root().id(), |block, node| {
                    if node.is_gray() {
                        return Growth::Split(tile.quarters_of(node));
                    }
                    let parts = if block.level() == 0 && tile.depth() > 0 {
                        &mut pixels
                    } else {
                        &mut blocks
                    };
                    Growth::Leaf(
                        (!node.is_empty())
                            .then(|| parts.next())
                            .flatten()
                            .map_or_else(U::default, |&part| values[part as usize]),
                    )
                })
            };
        Ok((tiles, swept, edge_areas)
            .into_par_iter()
            .map(redraw_tile)
            .collect())
    }
}

type ToId<T> = fn(Identity<T>) -> u64;

/// The map of patch ids, made by [`Labeller::ids`].
///
/// It holds a strip in memory. What joins the tiles of a large map waits in a temporary file.
pub struct Ids<S: Tiles> {
    tiles: InOrder<Relabel<S, ToId<S::Value>>>,
    summary: Summary<S::Value>,
}

impl<S: Tiles<Value: Ord>> Ids<S> {
    pub(super) fn new(labeller: &Labeller, source: S) -> Result<Self> {
        let (scan, summary) = Relabel::new(labeller, source, (|patch| patch.id) as ToId<S::Value>)?;
        Ok(Self {
            tiles: InOrder::new(scan),
            summary,
        })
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
