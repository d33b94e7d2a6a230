//! Writes ids straight into an array, with no tree of them.
//!
//! Where each part lies is held, so one labelling is enough. A patch's id is then the number of
//! first pixels up to its own.

use quadtree_core::tiles::{self, Strip};
use quadtree_core::{Error, Quadtree, Result, Tiles, Value, parallel};

use super::Labeller;
use super::firsts::FirstPixels;
use super::lineage::{BYTES_IN_MEMORY, Lineage};
use super::part::FirstPixel;
use super::places::Places;
use super::seams::Seams;
use super::tile::{Detail, TileParts};

type Strips<T> = Vec<(Strip, Vec<Held<T>>)>;

/// What is held of a labelled tile.
struct Held<T> {
    tile: Quadtree<T>,
    places: Option<Places>,
    /// The patch of each part. Those of the edge parts come once they are known.
    patches: Vec<Opening>,
    edge_count: usize,
}

impl<T: Value> Held<T> {
    /// Writes the id of each pixel into the tile's `rows`.
    fn draw(&self, firsts: &FirstPixels, rows: &mut [&mut [i32]]) {
        let id = |patch: &Opening| {
            if patch.is_kept {
                firsts.up_to(patch.first) as i32
            } else {
                0
            }
        };
        let ids = Vec::from_iter(self.patches.iter().map(id).chain([0]));
        let places = match &self.places {
            Some(Places::OfLeaves(leaves)) => leaves,
            Some(Places::OfRuns(runs)) => {
                return runs.draw(rows.iter_mut().map(|row| &mut **row), &ids);
            }
            None => unreachable!("the leaves were asked for"),
        };
        let leaves = self.tile.leaves().filter(|leaf| !leaf.value.is_empty());
        for (leaf, &place) in leaves.zip(places) {
            let id = ids[place as usize];
            let rect = leaf.block.rect();
            for row in &mut rows[rect.y as usize..rect.bottom() as usize] {
                row[rect.x as usize..rect.right() as usize].fill(id);
            }
        }
    }
}

/// A patch, by its first pixel.
#[derive(Clone, Copy)]
struct Opening {
    first: FirstPixel,
    is_kept: bool,
}

impl Labeller {
    /// Writes each pixel's patch id into `ids`, which holds a 0 for each pixel in row order.
    ///
    /// This reads `source` once, and leaves empty tiles untouched. It holds 4 to 12 bytes for
    /// each run or leaf and 12 for each patch. That is less than `ids` on most maps, and up to
    /// about six times as much on noise.
    ///
    /// ```
    /// use quadtree_core::Quadtree;
    /// use quadtree_ops::Labeller;
    ///
    /// let mut ids = [0; 3];
    /// Labeller::default().draw_ids(Quadtree::from_fn(3, 1, |x, _| x != 1), &mut ids)?;
    /// assert_eq!(ids, [1, 0, 2]);
    /// # Ok::<(), quadtree_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails if `source` cannot be read, `ids` has another length, or an id would not fit.
    pub fn draw_ids<S: Tiles<Value: Ord>>(&self, mut source: S, ids: &mut [i32]) -> Result<()> {
        let extent = source.extent();
        if ids.len() as u64 != extent.area() {
            let count = ids.len();
            return Err(Error::Invalid(format!(
                "{count} ids do not make a map of {extent}"
            )));
        }
        let mut firsts = FirstPixels::new(extent);
        let strips = self.in_pixels().hold(&mut source, &mut firsts)?;
        let count = firsts.count();
        if i32::try_from(count).is_err() {
            return Err(Error::TooLarge(format!(
                "{count} ids are more than 32 bits can hold"
            )));
        }

        // A thread takes whole strips, or two would wait to have the same new page cleared.
        let strip_area = strips.first().map_or(1, |(strip, _)| strip.rect().area());
        let strips = strips.into_iter().zip(ids.chunks_mut(strip_area as usize));
        parallel::map(strips, |((strip, tiles), pixels)| {
            let tiles = tiles.into_iter().zip(rows_of_tiles(pixels, strip));
            parallel::map(tiles, |(tile, mut rows)| {
                tile.draw(&firsts, &mut rows);
            });
        });
        Ok(())
    }

    /// Labels the map, and marks the first pixel of every patch.
    fn hold<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        firsts: &mut FirstPixels,
    ) -> Result<Strips<T>> {
        // Only a filter goes by the measures.
        let detail = self
            .filter
            .as_ref()
            .map_or(Detail::FirstPixels, |_| Detail::Leaves);
        let label = |rect, tile: Quadtree<T>| {
            let mut parts = TileParts::of(self, rect, &tile, detail);
            let mut patches = Vec::with_capacity(parts.briefs.len() + parts.parts.len());
            patches.extend(parts.briefs.drain(..).map(|part| Opening {
                first: part.first,
                is_kept: part.is_kept,
            }));
            let places = parts.places.take();
            // A brick is drawn from its runs, so its cells need not be held.
            let has_runs = matches!(places, Some(Places::OfRuns(_)));
            let held = Held {
                tile: if has_runs {
                    Quadtree::empty(tile.extent())
                } else {
                    tile
                },
                places,
                patches,
                edge_count: parts.parts.len(),
            };
            (parts, held)
        };
        let mut lineage = Lineage::new(BYTES_IN_MEMORY);
        let mut seams = Seams::new(self, source.extent(), detail, Some(&mut lineage));
        let mut strips = Strips::new();
        let level = tiles::level_for(source);
        tiles::process(source, level, label, |strip, labelled| {
            let (mut tiles, held): (Vec<_>, Vec<_>) = labelled.into_iter().unzip();
            for patch in seams.join(strip, &mut tiles)? {
                firsts.mark(patch.first);
            }
            for patch in held.iter().flat_map(|tile| &tile.patches) {
                firsts.mark(patch.first);
            }
            strips.push((strip, held));
            Ok(())
        })?;
        add_edge_patches(&mut strips, lineage)?;
        Ok(strips)
    }
}

fn add_edge_patches<T>(strips: &mut Strips<T>, mut lineage: Lineage) -> Result<()> {
    lineage.follow_carried()?;
    for (index, (_, tiles)) in strips.iter_mut().enumerate() {
        let mut patches = lineage.patches(index)?.into_iter().map(|patch| Opening {
            first: patch.first,
            is_kept: patch.is_kept,
        });
        for tile in tiles {
            tile.patches.extend(patches.by_ref().take(tile.edge_count));
        }
    }
    Ok(())
}

/// For each tile of a strip, its stretch of each row of the strip's `pixels`.
fn rows_of_tiles(pixels: &mut [i32], strip: Strip) -> Vec<Vec<&mut [i32]>> {
    let width = strip.rect().width as usize;
    let height = strip.rect().height as usize;
    let mut tiles = Vec::from_iter(strip.rects().map(|_| Vec::with_capacity(height)));
    for row in pixels.chunks_mut(width) {
        for (rows, stretch) in tiles.iter_mut().zip(row.chunks_mut(1 << strip.level())) {
            rows.push(stretch);
        }
    }
    tiles
}
