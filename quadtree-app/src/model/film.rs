//! The steps of both builders on a small map, which can be played to any pixel.

use quadtree_core::{Block, Class, Quadtree, Rect, Result};
use quadtree_linear::{Builder, LinearQuadtree, Step, fast_build, naive_build};

pub(crate) struct Film {
    pub(crate) source: Quadtree<Class>,
    naive: Vec<Step<Class>>,
    fast: Vec<Step<Class>>,
}

/// A builder's state after some pixels.
pub(crate) struct Still {
    pub(crate) scanned: usize,
    pub(crate) tree: Quadtree<Class>,
    pub(crate) active: Vec<Block>,
    pub(crate) inserts: u64,
}

impl Film {
    pub(crate) fn record(map: &Quadtree<Class>, piece: Rect) -> Result<Self> {
        let source = Quadtree::from_fn(piece.width, piece.height, |x, y| {
            map.get(piece.x + x, piece.y + y)
        });
        let raster = source.to_raster();
        let blank = || LinearQuadtree::empty(raster.extent());
        let mut naive = Vec::new();
        naive_build(raster.rows(), &mut blank(), |step| naive.push(step))?;
        let mut fast = Vec::new();
        fast_build(raster.rows(), &mut blank(), |step| fast.push(step))?;
        Ok(Self {
            source,
            naive,
            fast,
        })
    }

    pub(crate) fn pixels(&self) -> usize {
        self.source.extent().area() as usize
    }

    pub(crate) fn still(&self, builder: Builder, scanned: usize) -> Still {
        let steps = if builder == Builder::Fast {
            &self.fast
        } else {
            &self.naive
        };
        let mut still = Still {
            scanned,
            tree: Quadtree::empty(self.source.extent()),
            active: Vec::new(),
            inserts: 0,
        };
        for step in by_pixel(steps).take(scanned).flatten() {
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
    pub(crate) fn next_fast_insert(&self, scanned: usize) -> usize {
        let inserts =
            |steps: &[Step<Class>]| steps.iter().any(|step| matches!(step, Step::Insert(_)));
        match by_pixel(&self.fast).skip(scanned).position(inserts) {
            Some(gap) => scanned + gap + 1,
            None => self.pixels(),
        }
    }
}

/// The steps that each pixel gives rise to.
fn by_pixel(steps: &[Step<Class>]) -> impl Iterator<Item = &[Step<Class>]> {
    steps.chunk_by(|_, next| !matches!(next, Step::Scan { .. }))
}
