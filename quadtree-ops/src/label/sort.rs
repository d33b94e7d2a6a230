//! Puts finished patches in the order of their first pixels, which is that of their ids.
//!
//! When they are many, this is an external merge sort. Each time the memory is full, its patches
//! are sorted and *spilled* to a temporary file. At the end the spills are merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use foldhash::HashMap;
use quadtree_core::{Result, Value};
use rayon::prelude::*;

use super::part::{FirstPixel, Part};
use crate::ground::Size;
use crate::ledger::explain;

/// About 36 MB.
pub(super) const PARTS_IN_MEMORY: usize = 1 << 18;
/// The numbers in the record of one patch.
const FIELDS: usize = 16;
const MAX_NUMBER_BYTES: usize = u64::BITS.div_ceil(7) as usize;
const MAX_RECORD_BYTES: usize = FIELDS * MAX_NUMBER_BYTES;
/// How much of a spill is read at a time.
const BUFFER_BYTES: u64 = 1 << 14;

pub(super) struct Sorter<T> {
    /// How many parts may wait in memory.
    limit: usize,
    parts: Vec<Part<T>>,
    file: Option<File>,
    /// The bytes of each spill in the file.
    spills: Vec<Range<u64>>,
    /// A record holds a class as its code, which is its index in this list.
    classes: Vec<T>,
    codes: HashMap<T, u64>,
}

impl<T: Value> Sorter<T> {
    pub(super) fn new(limit: usize) -> Self {
        Self {
            limit,
            parts: Vec::new(),
            file: None,
            spills: Vec::new(),
            classes: Vec::new(),
            codes: HashMap::default(),
        }
    }

    pub(super) fn extend(&mut self, parts: Vec<Part<T>>) -> Result<()> {
        if self.parts.len() + parts.len() > self.limit {
            self.spill().map_err(explain)?;
        }
        self.parts.extend(parts);
        Ok(())
    }

    pub(super) fn into_sorted(mut self) -> Result<Box<dyn Iterator<Item = Result<Part<T>>>>> {
        if self.file.is_some() {
            self.spill().map_err(explain)?;
        }
        let Some(file) = self.file.take() else {
            let order = self.order().into_iter();
            let parts = order.map(move |index| Ok(self.parts[index].clone()));
            return Ok(Box::new(parts));
        };
        let mut merge = Merge::new(file, self.spills, self.classes).map_err(explain)?;
        let next = move || merge.next().map_err(explain).transpose();
        Ok(Box::new(std::iter::from_fn(next)))
    }

    /// The indices of the parts in memory, in order. A part is too large to move about in a sort.
    fn order(&self) -> Vec<usize> {
        order_of(self.parts.iter().map(|part| part.first).zip(0..).collect())
    }

    fn spill(&mut self) -> io::Result<()> {
        let mut bytes = Vec::new();
        for index in self.order() {
            let part = &self.parts[index];
            let code = *self.codes.entry(part.class).or_insert_with(|| {
                self.classes.push(part.class);
                self.classes.len() as u64 - 1
            });
            for field in to_fields(part, code) {
                write_number(&mut bytes, field);
            }
        }
        self.parts.clear();
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile()?),
        };
        let start = self.spills.last().map_or(0, |spill| spill.end);
        self.spills.push(start..start + bytes.len() as u64);
        file.write_all(&bytes)
    }
}

/// It is apart from the sorter, so that the sort is compiled once for all types of class.
#[inline(never)]
fn order_of(mut keys: Vec<(FirstPixel, usize)>) -> Vec<usize> {
    keys.par_sort_unstable_by_key(|&(first, _)| first);
    keys.into_iter().map(|(_, index)| index).collect()
}

struct Merge<T> {
    file: File,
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
    fn new(file: File, spills: Vec<Range<u64>>, classes: Vec<T>) -> io::Result<Self> {
        let reader = |unread| SpillReader {
            unread,
            ..SpillReader::default()
        };
        let mut merge = Self {
            file,
            classes,
            spills: spills.into_iter().map(reader).collect(),
            queue: BinaryHeap::new(),
        };
        for index in 0..merge.spills.len() {
            merge.advance(index)?;
        }
        Ok(merge)
    }

    fn next(&mut self) -> io::Result<Option<Part<T>>> {
        let Some(Reverse((_, index))) = self.queue.pop() else {
            return Ok(None);
        };
        let part = self.spills[index].next.take();
        self.advance(index)?;
        Ok(part)
    }

    /// Decodes and queues the next patch of a spill, if it has one.
    fn advance(&mut self, index: usize) -> io::Result<()> {
        let spill = &mut self.spills[index];
        let may_lack_a_record = spill.buffer.len() - spill.used < MAX_RECORD_BYTES;
        if may_lack_a_record && !spill.unread.is_empty() {
            spill.refill(&self.file)?;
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
    fn refill(&mut self, mut file: &File) -> io::Result<()> {
        self.buffer.drain(..self.used);
        self.used = 0;
        let length = BUFFER_BYTES.min(self.unread.end - self.unread.start);
        file.seek(SeekFrom::Start(self.unread.start))?;
        file.take(length).read_to_end(&mut self.buffer)?;
        self.unread.start += length;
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

/// Set in every byte of a number but its last.
const MORE: u8 = 0x80;

/// LEB128: seven bits to a byte, since most fields of most patches are small.
fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= u64::from(MORE) {
        bytes.push(number as u8 | MORE);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut std::slice::Iter<'_, u8>) -> u64 {
    let mut number = 0;
    for (shift, &byte) in (0..64).step_by(7).zip(bytes) {
        number |= u64::from(byte & !MORE) << shift;
        if byte < MORE {
            break;
        }
    }
    number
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
            assert_eq!(sorter.file.is_some(), limit < 3000);
            let sorted: Vec<_> = sorter.into_sorted().unwrap().map(Result::unwrap).collect();
            assert_eq!(sorted, (0..3000).map(part).collect::<Vec<_>>());
        }
    }
}
