//! A tiled TIFF, decoded in parallel and straight into quadtree tiles.

use std::sync::RwLock;

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result};
use rayon::prelude::*;

use super::plane::{Planes, Stored};
use crate::limits;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::Classify;
use crate::pixels::words::{self, Words};

const SIDE: u32 = 1 << TILE_LEVEL;
/// How many different uniform units are remembered.
const MAX_UNIFORM: usize = 16;

/// A unit is the smallest rectangle of our tiles that is as large as one of the file's.
struct Tiled {
    planes: Planes,
    unit: Extent,
    /// Sea and nodata are stored as the same bytes again and again, so those are decoded once.
    uniform: RwLock<Vec<Uniform>>,
    /// The strips of the latest row of units that have not been asked for yet, the next one last.
    waiting: Vec<(Strip, Vec<Quadtree<Class>>)>,
}

struct Uniform {
    extent: Extent,
    stored: Stored,
    word: u64,
}

pub(super) fn decoder(planes: Planes) -> Result<Box<dyn Decoder>> {
    let (chunk, extent) = (planes.chunk_extent(), planes.extent());
    let unit = Extent::new(
        chunk.width().next_multiple_of(SIDE),
        chunk.height().next_multiple_of(SIDE),
    );
    let held = unit
        .rect()
        .intersection(extent.rect())
        .map_or(0, Rect::area)
        * planes.encoding.word_bytes() as u64;
    limits::plausible(extent, held, planes.input.length())?;
    Ok(Box::new(Tiled {
        planes,
        unit,
        uniform: RwLock::default(),
        waiting: Vec::new(),
    }))
}

impl Decoder for Tiled {
    fn extent(&self) -> Extent {
        self.planes.extent()
    }

    fn forget(&mut self) {
        self.waiting.clear();
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>> {
        if let Some((_, tiles)) = self.waiting.pop().filter(|(next, _)| *next == strip) {
            return Ok(tiles);
        }
        let (extent, wanted) = (self.extent(), strip.rect());
        let (left, top) = (
            wanted.x - wanted.x % self.unit.width(),
            wanted.y - wanted.y % self.unit.height(),
        );
        let corners = (left..wanted.right()).step_by(self.unit.width() as usize);
        let units: Vec<Rect> = corners
            .filter_map(|x| {
                Rect {
                    x,
                    y: top,
                    ..self.unit.rect()
                }
                .intersection(extent.rect())
            })
            .collect();
        let build = |words: &mut Words, &unit: &Rect| self.build(unit, wanted, words, classify);
        let built: Vec<_> = units
            .par_iter()
            .map_init(Words::default, build)
            .collect::<Result<_>>()?;

        let rest = Rect {
            height: top + self.unit.height() - wanted.y,
            ..wanted
        };
        let mut strips: Vec<_> = Strip::covering(extent, TILE_LEVEL, rest)
            .map(|strip| (strip, Vec::new()))
            .collect();
        for (rect, tile) in built.into_iter().flatten() {
            strips[((rect.y - wanted.y) / SIDE) as usize].1.push(tile);
        }
        strips.reverse();
        self.waiting = strips;
        Ok(self
            .waiting
            .pop()
            .map(|(_, tiles)| tiles)
            .unwrap_or_default())
    }
}

impl Tiled {
    /// The tiles of `unit` that are in the columns of `wanted`, from its row down.
    fn build(
        &self,
        unit: Rect,
        wanted: Rect,
        words: &mut Words,
        classify: Classify<'_>,
    ) -> Result<Vec<(Rect, Quadtree<Class>)>> {
        let (encoding, stored) = (&self.planes.encoding, self.planes.fetch(unit)?);
        let size = encoding.word_bytes();
        // Equal bytes mean equal pixels only where units and chunks line up.
        let lines_up = |plane: &super::plane::Plane| {
            unit.x.is_multiple_of(plane.image.chunk.width())
                && unit.y.is_multiple_of(plane.image.chunk.height())
        };
        let may_repeat =
            (stored.bytes.len() as u64) < unit.area() / 16 && self.planes.all.iter().all(lines_up);
        let recall = |known: &[Uniform]| {
            known
                .iter()
                .find(|known| known.extent == unit.extent() && known.stored == stored)
                .map(|known| known.word)
        };
        let mut word = self
            .uniform
            .read()
            .ok()
            .filter(|_| may_repeat)
            .and_then(|known| recall(&known));
        if word.is_none() {
            let words = words.sized(unit.area() as usize * size);
            self.planes.decode(unit, &stored, words)?;
            word = may_repeat.then(|| words::uniform(words, size)).flatten();
            if let (Some(word), Ok(mut known)) = (word, self.uniform.write())
                && known.len() < MAX_UNIFORM
            {
                known.push(Uniform {
                    extent: unit.extent(),
                    stored,
                    word,
                });
            }
        }
        let class = word.map(|word| classify(encoding.sample(word)));
        let tile = |rect: Rect| match class {
            Some(class) => Quadtree::filled(rect.extent(), class),
            None => {
                let first = ((rect.y - unit.y) as usize * unit.width as usize
                    + (rect.x - unit.x) as usize)
                    * size;
                words::tile(
                    &words.bytes()[first..],
                    unit.width as usize,
                    rect.extent(),
                    encoding,
                    classify,
                )
            }
        };
        let part = Rect {
            height: u32::MAX,
            ..wanted
        }
        .intersection(unit);
        let strips = part
            .into_iter()
            .flat_map(|part| Strip::covering(self.extent(), TILE_LEVEL, part));
        Ok(strips
            .flat_map(Strip::rects)
            .map(|rect| (rect, tile(rect)))
            .collect())
    }
}
