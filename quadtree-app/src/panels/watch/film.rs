//! The steps of both builders on a small map, which can be played to any pixel.

use quadtree_core::{Block, Class, Quadtree, Rect, Result};
use quadtree_linear::{Builder, LinearQuadtree, Step, fast_build, naive_build};

pub(super) struct Film {
    pub(super) source: Quadtree<Class>,
    naive: Vec<Step<Class>>,
    fast: Vec<Step<Class>>,
}

/// A builder's state after some pixels.
pub(super) struct Still {
    pub(super) scanned: usize,
    pub(super) tree: Quadtree<Class>,
    pub(super) active: Vec<Block>,
    pub(super) inserts: u64,
}

impl Film {
    pub(super) fn record(map: &Quadtree<Class>, piece: Rect) -> Result<Self> {
        let source = Quadtree::from_fn(piece.width, piece.height, |x, y| {
            map.get(piece.x + x, piece.y + y)
        });
        let (raster, mut naive, mut fast) = (source.to_raster(), Vec::new(), Vec::new());
        naive_build(
            raster.rows(),
            &mut LinearQuadtree::empty(raster.extent()),
            |step| naive.push(step),
        )?;
        fast_build(
            raster.rows(),
            &mut LinearQuadtree::empty(raster.extent()),
            |step| fast.push(step),
        )?;
        Ok(Self {
            source,
            naive,
            fast,
        })
    }

    pub(super) fn pixels(&self) -> usize {
        self.source.extent().area() as usize
    }

    pub(super) fn still(&self, builder: Builder, scanned: usize) -> Still {
        let mut still = Still {
            scanned,
            tree: Quadtree::empty(self.source.extent()),
            active: Vec::new(),
            inserts: 0,
        };
        for step in by_pixel(if builder == Builder::Fast {
            &self.fast
        } else {
            &self.naive
        })
        .take(scanned)
        .flatten()
        {
            match *step {
                Step::Insert(leaf) => {
                    still.tree.paint_block(leaf.block, leaf.value);
                    still.inserts += 1;
                }
                Step::Activate(block) => still.active.push(block),
                Step::Retire(block) => still.active.retain(|&other| other != block),
                _ => {}
            }
        }
        still
    }

    /// How many pixels have been scanned once the fast builder has made its next insert.
    pub(super) fn next_fast_insert(&self, scanned: usize) -> usize {
        let inserts =
            |steps: &[Step<Class>]| steps.iter().any(|step| matches!(step, Step::Insert(_)));
        by_pixel(&self.fast)
            .skip(scanned)
            .position(inserts)
            .map_or(self.pixels(), |gap| scanned + gap + 1)
    }
}

fn by_pixel(steps: &[Step<Class>]) -> impl Iterator<Item = &[Step<Class>]> {
    steps.chunk_by(|_, next| !matches!(next, Step::Scan { .. }))
}
