//! A tiled TIFF, decoded in parallel and straight into quadtree tiles.
//!
//! The file's tiles, here called chunks, may have any size. A *unit* is the smallest rectangle of
//! our tiles that is as large as a chunk, and is what one task decodes.
//!
//! ```text
//! +----+----+----+----+
//! | unit    | unit    |   the strip that was asked for
//! +    +    +    +    +
//! |         |         |   built with it, and kept for the next read
//! +----+----+----+----+
//! ```

use std::sync::RwLock;

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result, dense, parallel};
use rayon::prelude::*;

use super::ahead::ReadAhead;
use super::plane::{Form, Plane, Planes, Stored};
use crate::limits;
use crate::pixels::canvas::Canvas;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::Classify;
use crate::pixels::words::{self, Words};

const SIDE: u32 = 1 << TILE_LEVEL;
/// How many different uniform units are remembered.
const MAX_UNIFORM: usize = 16;
/// A unit is checked for being uniform only if it has more pixels than this for each stored byte.
const UNIFORM_RATIO: u64 = 16;

struct Tiled {
    planes: Planes,
    ahead: ReadAhead,
    unit: Extent,
    /// Sea and nodata are stored as the same bytes again and again, so those are decoded once.
    uniform: RwLock<Vec<Uniform>>,
    /// The strips of the latest row of units that have not been asked for yet, the next one last.
    waiting: Vec<(Strip, Vec<Quadtree<Class>>)>,
    /// The units that were drawn from last, which the next part is likely to lie over too.
    drawn: Vec<(Rect, Words)>,
}

/// A unit whose pixels are all one word.
struct Uniform {
    extent: Extent,
    stored: Stored,
    word: u64,
}

pub(super) fn decoder(planes: Planes) -> Result<Box<dyn Decoder>> {
    let extent = planes.extent();
    let chunk = planes.chunk_extent();
    let unit = Extent::new(
        chunk.width().next_multiple_of(SIDE),
        chunk.height().next_multiple_of(SIDE),
    );
    let first_unit = unit.rect().intersection(extent.rect());
    let held = first_unit.map_or(0, Rect::area) * planes.encoding.word_bytes() as u64;
    limits::plausible(extent, held, planes.input.length())?;
    Ok(Box::new(Tiled {
        planes,
        ahead: ReadAhead::default(),
        unit,
        uniform: RwLock::default(),
        waiting: Vec::new(),
        drawn: Vec::new(),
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
        if let Some((next, tiles)) = self.waiting.pop()
            && next == strip
        {
            return Ok(tiles);
        }
        // The strip, and those below it in the same row of units.
        let mut wanted = strip.rect();
        wanted.height = self.unit.height() - wanted.y % self.unit.height();

        let units = self.foretold_units(wanted);
        let build = |words: &mut Words, unit| self.build(unit, wanted, words, classify);
        let built: Result<Vec<_>> = units
            .into_par_iter()
            .map_init(Words::default, build)
            .collect();

        let strips = Strip::covering(self.extent(), TILE_LEVEL, wanted);
        let mut strips: Vec<_> = strips.map(|strip| (strip, Vec::new())).collect();
        for (rect, tile) in built?.into_iter().flatten() {
            let (_, tiles) = &mut strips[((rect.y - wanted.y) / SIDE) as usize];
            tiles.push(tile);
        }
        strips.reverse();
        self.waiting = strips;
        let first = self.waiting.pop();
        Ok(first.map(|(_, tiles)| tiles).unwrap_or_default())
    }

    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        let mut y = part.y;
        while y < part.bottom() {
            let mut units = self.foretold_units(Rect { y, ..part });
            self.drawn.retain(|(unit, _)| units.contains(unit));
            units.retain(|unit| self.drawn.iter().all(|(held, _)| held != unit));
            let decoded = parallel::map(units, |unit| self.words_of(unit));
            self.drawn
                .extend(decoded.into_iter().collect::<Result<Vec<_>>>()?);
            for (unit, words) in &self.drawn {
                canvas.draw_words(part, *unit, words.bytes(), &self.planes.encoding);
            }
            y = (y + 1).next_multiple_of(self.unit.height());
        }
        Ok(())
    }
}

impl Tiled {
    fn words_of(&self, unit: Rect) -> Result<(Rect, Words)> {
        let mut words = Words::default();
        let room = words.sized(unit.area() as usize * self.planes.encoding.word_bytes());
        self.planes
            .decode(unit, &self.planes.fetch(unit)?, Form::Words, room)?;
        Ok((unit, words))
    }

    /// The units along the top of `wanted`, of which a remote file is told.
    fn foretold_units(&mut self, wanted: Rect) -> Vec<Rect> {
        let units = self.units_under(wanted);
        if let Some(row) = units.iter().copied().reduce(Rect::union) {
            self.ahead.before(row, &self.planes);
        }
        units
    }

    /// The units along the top of `wanted`, cut to the image.
    fn units_under(&self, wanted: Rect) -> Vec<Rect> {
        let width = self.unit.width();
        let height = self.unit.height();
        let left = wanted.x - wanted.x % width;
        let top = wanted.y - wanted.y % height;
        let unit_at = |x| Rect::new(x, top, width, height).intersection(self.extent().rect());
        let corners = (left..wanted.right()).step_by(width as usize);
        corners.filter_map(unit_at).collect()
    }

    /// The tiles of `unit` that are in `wanted`. `words` is room to decode it in.
    fn build(
        &self,
        unit: Rect,
        wanted: Rect,
        words: &mut Words,
        classify: Classify<'_>,
    ) -> Result<Vec<(Rect, Quadtree<Class>)>> {
        let Some(part) = wanted.intersection(unit) else {
            return Ok(Vec::new());
        };
        let encoding = &self.planes.encoding;
        let only_word = self.decode(unit, words)?;
        let only_class = only_word.map(|word| classify(encoding.sample(word)));
        let tile = |rect: Rect| {
            if let Some(class) = only_class {
                return Quadtree::filled(rect.extent(), class);
            }
            let form = self.planes.form();
            let [stride, left] =
                [unit.width, rect.x - unit.x].map(|own| self.planes.bytes_of(own, form));
            let words = &words.bytes()[(rect.y - unit.y) as usize * stride + left..];
            match form {
                Form::Words => words::tile(
                    words,
                    unit.width as usize,
                    rect.extent(),
                    encoding,
                    classify,
                ),
                Form::Bits => dense::tile_of_bits(rect.extent(), words, stride, |bit| {
                    classify(encoding.sample(bit.into()))
                }),
            }
        };
        let rects = Strip::covering(self.extent(), TILE_LEVEL, part).flat_map(Strip::rects);
        Ok(rects.map(|rect| (rect, tile(rect))).collect())
    }

    /// Returns the one word of a unit that is known to be uniform, or else decodes it into `words`.
    fn decode(&self, unit: Rect, words: &mut Words) -> Result<Option<u64>> {
        let stored = self.planes.fetch(unit)?;
        let may_repeat = self.may_repeat(unit, &stored);
        if may_repeat && let Some(word) = self.recall(unit, &stored) {
            return Ok(Some(word));
        }
        let (form, word_bytes) = (self.planes.form(), self.planes.encoding.word_bytes());
        let words = words.sized(unit.height as usize * self.planes.bytes_of(unit.width, form));
        self.planes.decode(unit, &stored, form, words)?;
        let of_pixel = |word| match (form, word) {
            (Form::Words, _) => Some(word),
            (Form::Bits, 0 | 0xff) => Some(word & 1),
            (Form::Bits, _) => None,
        };
        if may_repeat && let Some(word) = words::uniform(words, word_bytes).and_then(of_pixel) {
            self.remember(unit, stored, word);
            return Ok(Some(word));
        }
        Ok(None)
    }

    fn may_repeat(&self, unit: Rect, stored: &Stored) -> bool {
        // Equal bytes mean equal pixels only where units and chunks line up.
        let lines_up = |plane: &Plane| {
            let chunk = plane.image.chunk;
            unit.x.is_multiple_of(chunk.width()) && unit.y.is_multiple_of(chunk.height())
        };
        let is_small = (stored.bytes.len() as u64) < unit.area() / UNIFORM_RATIO;
        is_small && self.planes.all.iter().all(lines_up)
    }

    fn recall(&self, unit: Rect, stored: &Stored) -> Option<u64> {
        let known = self.uniform.read().ok()?;
        let is_same = |other: &&Uniform| other.extent == unit.extent() && other.stored == *stored;
        known.iter().find(is_same).map(|same| same.word)
    }

    fn remember(&self, unit: Rect, stored: Stored, word: u64) {
        if let Ok(mut known) = self.uniform.write()
            && known.len() < MAX_UNIFORM
        {
            known.push(Uniform {
                extent: unit.extent(),
                stored,
                word,
            });
        }
    }
}
