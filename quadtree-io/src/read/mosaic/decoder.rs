//! Lays the files of a mosaic over each other, a strip at a time.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Offset, Quadtree, Rect, Result, Value, parallel};
use quadtree_ops::{Overlay, combine};

use super::member::Member;
use crate::pixels::canvas::Canvas;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::{Classify, Sample};

/// So many files stay open from one strip to the next. Any others are opened again for each.
const MAX_OPEN: usize = 96;
/// So many are read at once.
const MEMBERS_PER_BATCH: usize = 16;

pub(super) struct Mosaic {
    extent: Extent,
    /// The last lies on top.
    members: Vec<Member>,
    nodata: Option<f64>,
    has_overlaps: bool,
    stand_ins: Mutex<StandIns>,
}

/// A number from 1 for each class, the empty one too.
///
/// A file shows through another only where that has no data, and not where the reading options
/// have emptied it. So the files are laid over each other in these numbers.
#[derive(Default)]
struct StandIns {
    numbers: HashMap<Class, u32>,
    classes: Vec<Class>,
}

impl StandIns {
    fn of(&mut self, class: Class) -> Class {
        let number = self.numbers.entry(class).or_insert_with(|| {
            self.classes.push(class);
            self.classes.len() as u32
        });
        Class::from(*number)
    }

    fn class(&self, stand_in: Class) -> Option<Class> {
        Some(self.classes[stand_in.number()? as usize - 1])
    }
}

impl Mosaic {
    /// `nodata` is missing in every file, beside its own.
    pub(super) fn new(extent: Extent, members: Vec<Member>, nodata: Option<f64>) -> Self {
        let mut rects: Vec<_> = members.iter().map(|member| member.rect).collect();
        rects.sort_unstable_by_key(|rect| rect.x);
        let has_overlaps = rects.iter().enumerate().any(|(index, rect)| {
            let mut near = rects[index + 1..]
                .iter()
                .take_while(|other| other.x < rect.right());
            near.any(|other| other.intersection(*rect).is_some())
        });
        Self {
            extent,
            members,
            nodata,
            has_overlaps,
            stand_ins: Mutex::default(),
        }
    }
}

impl Decoder for Mosaic {
    fn extent(&self) -> Extent {
        self.extent
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>> {
        let Self { extent, nodata, .. } = *self;
        let missing = classify(Sample::Missing);
        if !self.has_overlaps && missing.is_empty() {
            return lay(&mut self.members, strip, extent, &|sample| {
                classify(sample.unless(nodata))
            });
        }
        let stand_ins = || {
            self.stand_ins
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let stand_in = |sample: Sample| match sample.unless(nodata) {
            Sample::Missing => Class::EMPTY,
            sample => stand_ins().of(classify(sample)),
        };
        let tiles = lay(&mut self.members, strip, extent, &stand_in)?;
        let stand_ins = &*self
            .stand_ins
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        let class = |stand_in| stand_ins.class(stand_in).unwrap_or(missing);
        Ok(parallel::map(tiles, |tile| tile.map(class)))
    }

    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        let mut canvas = canvas.inner(Offset::ZERO, self.nodata);
        let mut open = 0;
        for member in &mut self.members {
            let own = member.rect.intersection(part);
            if let Some(own) = own {
                member.draw(own, &mut canvas)?;
                open += 1;
            }
            if own.is_none() || open > MAX_OPEN {
                member.close();
            }
        }
        Ok(())
    }

    fn forget(&mut self) {
        for member in &mut self.members {
            member.forget();
        }
    }
}

fn lay(
    members: &mut [Member],
    strip: Strip,
    extent: Extent,
    classify: Classify<'_>,
) -> Result<Vec<Quadtree<Class>>> {
    let rows = strip.rect().y..strip.rect().bottom();
    let mut under = Vec::new();
    for member in members {
        let part = member.rect.intersection(strip.rect());
        match part.and_then(|part| Strip::covering(extent, TILE_LEVEL, part).next()) {
            Some(own) => under.push((member, own)),
            // Another part of the same rows may be asked for next.
            None if member.rect.y < rows.end && member.rect.bottom() > rows.start => member.close(),
            None => member.forget(),
        }
    }
    let mut tiles: Vec<_> = strip
        .rects()
        .map(|rect| Quadtree::empty(rect.extent()))
        .collect();
    for (index, batch) in under.chunks_mut(MEMBERS_PER_BATCH).enumerate() {
        let read = |(member, own): &mut (&mut Member, Strip)| {
            let tiles = member.read(*own, extent, classify);
            if index * MEMBERS_PER_BATCH >= MAX_OPEN || member.rect.bottom() <= rows.end {
                member.close();
            }
            Ok((*own, tiles?))
        };
        let layers: Result<Vec<_>> = parallel::map(batch, read).into_iter().collect();
        for (own, layer) in layers? {
            let first = (own.rect().x - strip.rect().x) >> TILE_LEVEL;
            for (below, above) in tiles[first as usize..].iter_mut().zip(layer) {
                *below = if below.root().is_empty() {
                    above
                } else {
                    combine(&above, below, &Overlay::Union)
                };
            }
        }
    }
    Ok(tiles)
}
