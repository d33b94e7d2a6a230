//! Puts finished patches in the order of their first pixels, which is that of their ids.
//!
//! When they are many, this is an external merge sort. Each time the memory is full, its patches
//! are sorted and *spilled* to a temporary file. At the end the spills are merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use foldhash::HashMap;
use quadtree_core::{Result, Value};
use rayon::prelude::*;

use super::part::{FirstPixel, Part};
use crate::ground::Size;
use crate::spool::{MAX_NUMBER_BYTES, Spool, read_number, write_number};

/// About 36 MB.
pub(super) const PARTS_IN_MEMORY: usize = 1 << 18;
/// The numbers in the record of one patch.
const FIELDS: usize = 16;
const MAX_RECORD_BYTES: usize = FIELDS * MAX_NUMBER_BYTES;
/// How much of a spill is read at a time.
const BUFFER_BYTES: u64 = 1 << 14;

/// Takes some of the patches, which follow on from those that it took before.
pub(super) type VisitSorted<'a, T> = dyn FnMut(&[&Part<T>]) -> Result<()> + 'a;

#[derive(Default)]
pub(super) struct Sorter<T> {
    /// How many parts may wait in memory.
    limit: usize,
    /// They stay in the lists that they came in, since a part is too large to move about.
    lists: Vec<Vec<Part<T>>>,
    count: usize,
    spool: Spool,
    spills: Vec<Range<u64>>,
    /// A record holds a class as its code, which is its index in this list.
    classes: Vec<T>,
    codes: HashMap<T, u64>,
}

impl<T: Value> Sorter<T> {
    pub(super) fn new(limit: usize) -> Self {
        Self {
            limit,
            ..Self::default()
        }
    }

    pub(super) fn extend(&mut self, mut parts: Vec<Part<T>>) -> Result<()> {
        if self.count + parts.len() > self.limit {
            self.spill()?;
        }
        if 2 * parts.len() < parts.capacity() {
            parts.shrink_to_fit();
        }
        self.count += parts.len();
        self.lists.extend((!parts.is_empty()).then_some(parts));
        Ok(())
    }

    /// Hands them all to `visit`, so many at a time.
    pub(super) fn finish(mut self, batch: usize, visit: &mut VisitSorted<'_, T>) -> Result<()> {
        if self.spills.is_empty() {
            return in_order(&self.lists).chunks(batch).try_for_each(visit);
        }
        self.spill()?;
        let mut merge = Merge::new(self.spool, self.spills, self.classes)?;
        let mut parts = Vec::new();
        while !merge.queue.is_empty() {
            parts.clear();
            while parts.len() < batch
                && let Some(part) = merge.next()?
            {
                parts.push(part);
            }
            visit(&Vec::from_iter(&parts))?;
        }
        Ok(())
    }

    fn spill(&mut self) -> Result<()> {
        let mut bytes = Vec::new();
        for part in in_order(&self.lists) {
            let code = *self.codes.entry(part.class).or_insert_with(|| {
                self.classes.push(part.class);
                self.classes.len() as u64 - 1
            });
            for field in to_fields(part, code) {
                write_number(&mut bytes, field);
            }
        }
        self.lists.clear();
        self.count = 0;
        self.spills.push(self.spool.put(&bytes)?);
        Ok(())
    }
}

fn in_order<T>(lists: &[Vec<Part<T>>]) -> Vec<&Part<T>> {
    let mut keys = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    for (parts, list) in lists.iter().zip(0..) {
        keys.extend(
            parts
                .iter()
                .zip(0..)
                .map(|(part, place)| (part.first.rank(), [list, place])),
        );
    }
    merge_keys(&mut keys);
    let part = |&(_, [list, place]): &(u64, [u32; 2])| &lists[list as usize][place as usize];
    keys.iter().map(part).collect()
}

/// Most lists are in order already, and this sort only merges those. It is apart from the sorter, so
/// that it is compiled once for all types of class.
#[inline(never)]
fn merge_keys(keys: &mut [(u64, [u32; 2])]) {
    keys.par_sort_by_key(|&(rank, _)| rank);
}

struct Merge<T> {
    spool: Spool,
    classes: Vec<T>,
    spills: Vec<SpillReader<T>>,
    /// The index of each spill that has a patch left, by the first pixel of its next one.
    queue: BinaryHeap<Reverse<(FirstPixel, usize)>>,
}

#[derive(Default)]
struct SpillReader<T> {
    /// The bytes that are still in the file.
    unread: Range<u64>,
    buffer: Vec<u8>,
    /// How much of the buffer has been decoded.
    used: usize,
    next: Option<Part<T>>,
}

impl<T: Value> Merge<T> {
    fn new(spool: Spool, spills: Vec<Range<u64>>, classes: Vec<T>) -> Result<Self> {
        let reader = |unread| SpillReader {
            unread,
            ..SpillReader::default()
        };
        let mut merge = Self {
            spool,
            classes,
            spills: spills.into_iter().map(reader).collect(),
            queue: BinaryHeap::new(),
        };
        for index in 0..merge.spills.len() {
            merge.advance(index)?;
        }
        Ok(merge)
    }

    fn next(&mut self) -> Result<Option<Part<T>>> {
        let Some(Reverse((_, index))) = self.queue.pop() else {
            return Ok(None);
        };
        let part = self.spills[index].next.take();
        self.advance(index)?;
        Ok(part)
    }

    /// Decodes and queues the next patch of a spill, if it has one.
    fn advance(&mut self, index: usize) -> Result<()> {
        let spill = &mut self.spills[index];
        let may_lack_a_record = spill.buffer.len() - spill.used < MAX_RECORD_BYTES;
        if may_lack_a_record && !spill.unread.is_empty() {
            spill.refill(&self.spool)?;
        }
        if spill.used < spill.buffer.len() {
            let mut bytes = spill.buffer[spill.used..].iter();
            let part = from_fields(|| read_number(&mut bytes), &self.classes);
            spill.used = spill.buffer.len() - bytes.len();
            self.queue.push(Reverse((part.first, index)));
            spill.next = Some(part);
        }
        Ok(())
    }
}

impl<T> SpillReader<T> {
    fn refill(&mut self, spool: &Spool) -> Result<()> {
        let end = self.unread.end.min(self.unread.start + BUFFER_BYTES);
        self.buffer = [
            &self.buffer[self.used..],
            &spool.get(self.unread.start..end)?,
        ]
        .concat();
        (self.used, self.unread.start) = (0, end);
        Ok(())
    }
}

/// The bounds are measured from the first pixel, which makes them small numbers.
fn to_fields<T>(part: &Part<T>, class_code: u64) -> [u64; FIELDS] {
    [
        class_code,
        part.first.x.into(),
        part.first.y.into(),
        (part.first.x - part.min_x).into(),
        (part.max_x - part.first.x).into(),
        (part.max_y - part.first.y).into(),
        part.holes,
        part.size.area,
        part.size.north_edges,
        part.size.west_edges,
        part.size.weighted_area,
        part.size.weighted_perimeter,
        part.sum_x as u64,
        (part.sum_x >> 64) as u64,
        part.sum_y as u64,
        (part.sum_y >> 64) as u64,
    ]
}

/// Reads the numbers in the order of [`to_fields`].
fn from_fields<T: Value>(mut next: impl FnMut() -> u64, classes: &[T]) -> Part<T> {
    let class = classes[next() as usize];
    let [x, y] = [next() as u32, next() as u32];
    Part {
        class,
        first: FirstPixel { x, y },
        min_x: x - next() as u32,
        max_x: x + next() as u32,
        max_y: y + next() as u32,
        holes: next(),
        size: Size {
            area: next(),
            north_edges: next(),
            west_edges: next(),
            weighted_area: next(),
            weighted_perimeter: next(),
        },
        sum_x: u128::from(next()) | u128::from(next()) << 64,
        sum_y: u128::from(next()) | u128::from(next()) << 64,
        ..Part::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patches_come_back_whole_and_in_order_however_often_they_spill() {
        let part = |n: u32| Part {
            class: n % 7,
            size: Size {
                area: n.into(),
                north_edges: 2,
                west_edges: 3,
                weighted_area: u64::MAX,
                weighted_perimeter: 5,
            },
            holes: (n % 3).into(),
            first: FirstPixel {
                x: n % 100 + 9,
                y: n / 100,
            },
            min_x: n % 100,
            max_x: 200,
            max_y: 90,
            sum_x: u128::MAX - u128::from(n),
            sum_y: u128::from(n) << 60,
            ..Part::default()
        };
        for limit in [1, 700, 10_000] {
            let mut sorter = Sorter::new(limit);
            for n in 0..3000 {
                let shuffled = n * 1237 % 3000;
                sorter.extend(vec![part(shuffled)]).unwrap();
            }
            assert_eq!(sorter.spills.is_empty(), limit > 3000);
            let mut sorted = Vec::new();
            let mut keep = |parts: &[&Part<u32>]| {
                sorted.extend(parts.iter().copied().cloned());
                Ok(())
            };
            sorter.finish(128, &mut keep).unwrap();
            assert_eq!(sorted, (0..3000).map(part).collect::<Vec<_>>());
        }
    }
}
