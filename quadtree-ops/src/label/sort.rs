//! Puts finished patches in the order of their first pixels, through a temporary file when they are many.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use foldhash::HashMap;
use quadtree_core::{Error, Result, Value};
use rayon::prelude::*;

use super::part::{First, Part};
use crate::ground::Size;

/// About 36 MB.
pub(super) const PARTS_IN_MEMORY: usize = 1 << 18;
const FIELDS: usize = 16;
const MAX_RECORD_BYTES: usize = FIELDS * 10;
const BUFFER_BYTES: u64 = 1 << 14;

pub(super) struct Sorter<T> {
    limit: usize,
    parts: Vec<Part<T>>,
    file: Option<File>,
    /// The bytes of each sorted run in the file.
    runs: Vec<Range<u64>>,
    /// A record holds a class as its place in this list.
    classes: Vec<T>,
    places: HashMap<T, u64>,
}

impl<T: Value> Sorter<T> {
    pub(super) fn new(limit: usize) -> Self {
        Self {
            limit,
            parts: Vec::new(),
            file: None,
            runs: Vec::new(),
            classes: Vec::new(),
            places: HashMap::default(),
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
            return Ok(Box::new(
                self.order()
                    .into_iter()
                    .map(move |index| Ok(self.parts[index].clone())),
            ));
        };
        let runs = self
            .runs
            .into_iter()
            .map(|unread| Run {
                unread,
                buffer: Vec::new(),
                at: 0,
                next: None,
            })
            .collect();
        let mut merge = Merge {
            file,
            classes: self.classes,
            runs,
            queue: BinaryHeap::new(),
        };
        (0..merge.runs.len())
            .try_for_each(|run| merge.advance(run))
            .map_err(explain)?;
        Ok(Box::new(std::iter::from_fn(move || {
            merge.next().map_err(explain).transpose()
        })))
    }

    fn order(&self) -> Vec<usize> {
        let mut keys: Vec<(First, usize)> =
            self.parts.iter().map(|part| part.first).zip(0..).collect();
        keys.par_sort_unstable_by_key(|&(first, _)| first);
        keys.into_iter().map(|(_, index)| index).collect()
    }

    fn spill(&mut self) -> io::Result<()> {
        let mut bytes = Vec::new();
        for index in self.order() {
            let part = &self.parts[index];
            let class = *self.places.entry(part.class).or_insert_with(|| {
                self.classes.push(part.class);
                self.classes.len() as u64 - 1
            });
            fields(part, class)
                .into_iter()
                .for_each(|field| write_number(&mut bytes, field));
        }
        self.parts.clear();
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile()?),
        };
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..start + bytes.len() as u64);
        file.write_all(&bytes)
    }
}

fn explain(cause: io::Error) -> Error {
    Error::external(format!(
        "sorting patches in {}: {cause}",
        std::env::temp_dir().display()
    ))
}

struct Merge<T> {
    file: File,
    classes: Vec<T>,
    runs: Vec<Run<T>>,
    /// The next patch of each run that has one.
    queue: BinaryHeap<Reverse<(First, usize)>>,
}

struct Run<T> {
    unread: Range<u64>,
    buffer: Vec<u8>,
    at: usize,
    next: Option<Part<T>>,
}

impl<T: Value> Merge<T> {
    fn next(&mut self) -> io::Result<Option<Part<T>>> {
        let Some(Reverse((_, run))) = self.queue.pop() else {
            return Ok(None);
        };
        let part = self.runs[run].next.take();
        self.advance(run)?;
        Ok(part)
    }

    fn advance(&mut self, index: usize) -> io::Result<()> {
        let run = &mut self.runs[index];
        if run.buffer.len() - run.at < MAX_RECORD_BYTES && !run.unread.is_empty() {
            run.buffer.drain(..std::mem::take(&mut run.at));
            let length = BUFFER_BYTES.min(run.unread.end - run.unread.start);
            self.file.seek(SeekFrom::Start(run.unread.start))?;
            (&self.file).take(length).read_to_end(&mut run.buffer)?;
            run.unread.start += length;
        }
        if run.at < run.buffer.len() {
            let mut bytes = run.buffer[run.at..].iter();
            let part = from_fields(
                std::array::from_fn(|_| read_number(&mut bytes)),
                &self.classes,
            );
            run.at = run.buffer.len() - bytes.len();
            self.queue.push(Reverse((part.first, index)));
            run.next = Some(part);
        }
        Ok(())
    }
}

fn fields<T>(part: &Part<T>, class: u64) -> [u64; FIELDS] {
    let (
        Part {
            first,
            sum_x,
            sum_y,
            ..
        },
        size,
    ) = (part, &part.size);
    [
        class,
        first.x.into(),
        first.y.into(),
        (first.x - part.min_x).into(),
        (part.max_x - first.x).into(),
        (part.max_y - first.y).into(),
        part.holes,
        size.area,
        size.north_edges,
        size.west_edges,
        size.weighted_area,
        size.weighted_perimeter,
        *sum_x as u64,
        (sum_x >> 64) as u64,
        *sum_y as u64,
        (sum_y >> 64) as u64,
    ]
}

fn from_fields<T: Value>(fields: [u64; FIELDS], classes: &[T]) -> Part<T> {
    let [
        class,
        x,
        y,
        left,
        right,
        down,
        holes,
        area,
        north_edges,
        west_edges,
        weighted_area,
        weighted_perimeter,
        sums @ ..,
    ] = fields;
    let [low_x, high_x, low_y, high_y] = sums.map(u128::from);
    Part {
        class: classes[class as usize],
        size: Size {
            area,
            north_edges,
            west_edges,
            weighted_area,
            weighted_perimeter,
        },
        holes,
        first: First {
            x: x as u32,
            y: y as u32,
        },
        min_x: (x - left) as u32,
        max_x: (x + right) as u32,
        max_y: (y + down) as u32,
        sum_x: high_x << 64 | low_x,
        sum_y: high_y << 64 | low_y,
        ..Part::default()
    }
}

/// Seven bits to a byte, since most fields of most patches are small.
fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut std::slice::Iter<'_, u8>) -> u64 {
    let mut number = 0;
    for (shift, &byte) in (0..64).step_by(7).zip(bytes) {
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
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
            first: First {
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
            (0..3000).for_each(|n| sorter.extend(vec![part(n * 1237 % 3000)]).unwrap());
            assert_eq!(sorter.file.is_some(), limit < 3000);
            let sorted: Vec<_> = sorter.into_sorted().unwrap().map(Result::unwrap).collect();
            assert_eq!(sorted, (0..3000).map(part).collect::<Vec<_>>());
        }
    }
}
