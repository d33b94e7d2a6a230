//! Lays the files of a mosaic over each other, a strip at a time.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Block, Class, Extent, Quadtree, Rect, Result, Value, parallel};
use quadtree_ops::{Overlay, combine};

use super::member::Member;
use crate::pixels::canvas::Canvas;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::{Classify, Sample};
use crate::warning::FileWarning;

/// So many files stay open from one strip to the next. Any others are opened again for each.
const MAX_OPEN: usize = 96;
/// So many are read at once.
const MEMBERS_PER_BATCH: usize = 16;

/// A mosaic that is mostly gaps has larger tiles, until it has no more than this many for each that
/// its files fill, and a few more. An empty tile costs far less than one of a file.
const TILES_PER_FILLED: u64 = 16;
const FEW_TILES: u64 = 1 << 14;

pub(super) struct Mosaic {
    extent: Extent,
    /// The last lies on top.
    members: Vec<Member>,
    /// What a pixel is where no file shows.
    gap: Sample,
    has_overlaps: bool,
    /// The pixels of all the files.
    filled: u64,
    tile_level: u8,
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

/// The places of each pair of members that share a pixel.
pub(super) fn overlaps(members: &[Member]) -> impl Iterator<Item = [usize; 2]> {
    let mut by_column = Vec::from_iter(members.iter().map(|own| own.rect).enumerate());
    by_column.sort_by_key(|(_, rect)| rect.x);
    (0..members.len()).flat_map(move |index| {
        let (own, rect) = by_column[index];
        let near = by_column[index + 1..]
            .iter()
            .take_while(|(_, other)| other.x < rect.right());
        let meeting = near.filter(|(_, other)| other.intersection(rect).is_some());
        Vec::from_iter(meeting.map(|&(other, _)| [own, other]))
    })
}

impl Mosaic {
    pub(super) fn new(extent: Extent, members: Vec<Member>, gap: Sample) -> Self {
        let tiles = |rect: Rect, level: u8| {
            u64::from(rect.width.div_ceil(1 << level)) * u64::from(rect.height.div_ceil(1 << level))
        };
        let filled: u64 = members.iter().map(|own| tiles(own.rect, TILE_LEVEL)).sum();
        let will_do =
            |&level: &u8| tiles(extent.rect(), level) <= TILES_PER_FILLED * filled + FEW_TILES;
        let has_overlaps = overlaps(&members).next().is_some();
        Self {
            extent,
            has_overlaps,
            filled: members.iter().map(|own| own.rect.area()).sum(),
            tile_level: (TILE_LEVEL..).find(will_do).unwrap_or(TILE_LEVEL),
            members,
            gap,
            stand_ins: Mutex::default(),
        }
    }
}

impl Decoder for Mosaic {
    fn extent(&self) -> Extent {
        self.extent
    }

    fn tile_level(&self) -> u8 {
        self.tile_level
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>> {
        let extent = self.extent;
        let gap = classify(self.gap);
        if !self.has_overlaps && (gap.is_empty() || self.filled == extent.area()) {
            return lay(&mut self.members, strip, extent, &|sample| {
                sample.map_or(gap, classify)
            });
        }
        let stand_ins = || {
            self.stand_ins
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let stand_in = |sample: Option<Sample>| {
            sample.map_or(Class::EMPTY, |own| stand_ins().of(classify(own)))
        };
        let tiles = lay(&mut self.members, strip, extent, &stand_in)?;
        let stand_ins = &*self
            .stand_ins
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        let class = |stand_in| stand_ins.class(stand_in).unwrap_or(gap);
        Ok(parallel::map(tiles, |tile| tile.map(class)))
    }

    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        let mut numbers = vec![self.gap.level().unwrap_or(f64::NAN); part.area() as usize];
        let mut open = 0;
        for member in &mut self.members {
            let own = member.rect.intersection(part);
            if own.is_some() {
                member.draw(part, &mut numbers)?;
                open += 1;
            }
            if own.is_none() || open > MAX_OPEN {
                member.close();
            }
        }
        canvas.draw_in_order(part, |index| Sample::of(numbers[index]));
        Ok(())
    }

    fn forget(&mut self) {
        for member in &mut self.members {
            member.forget();
        }
    }

    fn warnings(&self) -> Vec<FileWarning> {
        let mut distinct = Vec::new();
        for warning in self.members.iter().flat_map(|member| &member.warnings) {
            if !distinct.contains(warning) {
                distinct.push(warning.clone());
            }
        }
        distinct
    }
}

fn lay(
    members: &mut [Member],
    strip: Strip,
    extent: Extent,
    classify: &(dyn Fn(Option<Sample>) -> Class + Sync),
) -> Result<Vec<Quadtree<Class>>> {
    let rows = strip.rect().y..strip.rect().bottom();
    let mut under = Vec::new();
    for member in members {
        match member.rect.intersection(strip.rect()) {
            Some(part) => under.push((member, part)),
            // Another part of the same rows may be asked for next.
            None if member.rect.y < rows.end && member.rect.bottom() > rows.start => member.close(),
            None => member.forget(),
        }
    }
    let mut tiles = Vec::from_iter(strip.rects().map(|rect| Quadtree::empty(rect.extent())));
    for (index, batch) in under.chunks_mut(MEMBERS_PER_BATCH).enumerate() {
        let read = |(member, part): &mut (&mut Member, Rect)| {
            let mut layer = Vec::new();
            for own in Strip::covering(extent, TILE_LEVEL, *part) {
                layer.extend(own.rects().zip(member.read(own, classify)?));
            }
            if index * MEMBERS_PER_BATCH >= MAX_OPEN || member.rect.bottom() <= rows.end {
                member.close();
            }
            Ok(layer)
        };
        let layers: Result<Vec<_>> = parallel::map(batch, read).into_iter().collect();
        for (rect, above) in layers?.into_iter().flatten() {
            let [x, y] = [rect.x - strip.rect().x, rect.y - strip.rect().y];
            lay_over(
                &mut tiles[(x >> strip.level()) as usize],
                x % (1 << strip.level()),
                y,
                above,
            );
        }
    }
    Ok(tiles)
}

/// Lays a tile of the smallest size at a place in one of any size.
fn lay_over(tile: &mut Quadtree<Class>, x: u32, y: u32, mut above: Quadtree<Class>) {
    let below = tile.subtree(Block::containing(x, y, TILE_LEVEL));
    if let Some(below) = below.filter(|below| !below.root().is_empty()) {
        above = combine(&above, &below, &Overlay::Union);
    }
    if above.extent() == tile.extent() {
        *tile = above;
    } else {
        tile.graft(x, y, &above);
    }
}
