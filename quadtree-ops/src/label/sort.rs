//! Puts finished patches in the order of their first pixels, which is that of their ids.
//!
//! This is an external merge sort. Some thousands of patches at a time are sorted while they are in the
//! cache, and packed into a *sheaf* of 35 to 50 bytes each. If the sheaves become many they wait in a
//! temporary file. At the end they are merged, which is quick since they hardly overlap.

use std::array::from_fn;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;

use foldhash::HashMap;
use quadtree_core::{Result, Value};

use super::part::{FirstPixel, Part};
use crate::ground::Size;
use crate::spool::Spool;

pub(super) const BYTES_IN_MEMORY: usize = 1 << 24;
/// The fewest and the most patches in a sheaf. They grow with the map, since the merge reads all at once.
const SHEAF_SIZES: [usize; 2] = [1 << 12, 1 << 18];
/// A sheaf has at least this share of all the patches before it, as one in so many.
const GROWTH: usize = 64;
/// A record has 16 numbers in 3 groups. Most are narrow.
const USUAL_RECORD_BYTES: usize = 16 * size_of::<u16>() + 3;
const MAX_RECORD_BYTES: usize = 16 * size_of::<u64>() + 3;
/// How much of a sheaf is read from the file at a time.
const BUFFER_BYTES: u64 = 1 << 14;

#[derive(Default)]
pub(super) struct Sorter<T> {
    /// How many more bytes may stay in memory.
    room: usize,
    /// The parts of the next sheaf. They stay in the lists that they came in, being too large to move about.
    lists: Vec<Vec<Part<T>>>,
    waiting: usize,
    packed: usize,
    sheaves: Vec<Sheaf>,
    spool: Spool,
    /// A record holds a class as its code, which is its index in this list.
    classes: Vec<T>,
    codes: HashMap<T, u64>,
    /// The index of each sheaf that has a patch left, by the rank of its next one.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

#[derive(Default)]
struct Sheaf {
    /// The bytes that are still in the file.
    unread: Range<u64>,
    buffer: Vec<u8>,
    /// How much of the buffer has been decoded.
    used: usize,
}

impl<T: Value> Sorter<T> {
    pub(super) fn new(bytes_in_memory: usize) -> Self {
        Self {
            room: bytes_in_memory,
            ..Self::default()
        }
    }

    pub(super) fn extend(&mut self, parts: Vec<Part<T>>) -> Result<()> {
        self.waiting += parts.len();
        self.lists.extend((!parts.is_empty()).then_some(parts));
        if self.waiting >= (self.packed / GROWTH).clamp(SHEAF_SIZES[0], SHEAF_SIZES[1]) {
            self.pack()?;
        }
        Ok(())
    }

    fn pack(&mut self) -> Result<()> {
        let parts = in_order(&self.lists);
        let Some(first) = parts.first() else {
            return Ok(());
        };
        self.queue
            .push(Reverse((first.first.rank(), self.sheaves.len())));
        let mut bytes = Vec::with_capacity(2 * USUAL_RECORD_BYTES * parts.len());
        for (place, part) in parts.iter().enumerate() {
            let code = *self.codes.entry(part.class).or_insert_with(|| {
                self.classes.push(part.class);
                self.classes.len() as u64 - 1
            });
            // Each record ends with the way to the next first pixel, which the merge needs ahead of the rest.
            let next = parts.get(place + 1).map_or(part.first, |next| next.first);
            write_record(&mut bytes, part, code, next);
        }
        let mut sheaf = Sheaf::default();
        match self.room.checked_sub(bytes.len()) {
            Some(room) => (self.room, sheaf.buffer) = (room, bytes[..].into()),
            None => sheaf.unread = self.spool.put(&bytes)?,
        }
        self.sheaves.push(sheaf);
        self.lists.clear();
        self.packed += std::mem::take(&mut self.waiting);
        Ok(())
    }

    /// Hands `take` up to `most` patches, which follow on from any that were taken before.
    pub(super) fn take(&mut self, most: usize, mut take: impl FnMut(&Part<T>)) -> Result<()> {
        self.pack()?;
        for _ in 0..most {
            let Some(mut top) = self.queue.peek_mut() else {
                break;
            };
            let Reverse((rank, index)) = *top;
            let sheaf = &mut self.sheaves[index];
            if sheaf.buffer.len() - sheaf.used < MAX_RECORD_BYTES && !sheaf.unread.is_empty() {
                sheaf.refill(&self.spool)?;
            }
            let mut bytes = &sheaf.buffer[sheaf.used..];
            let (part, next) = read_record(&mut bytes, FirstPixel::of_rank(rank), &self.classes);
            sheaf.used = sheaf.buffer.len() - bytes.len();
            if next == part.first {
                *sheaf = Sheaf::default();
                PeekMut::pop(top);
            } else {
                top.0.0 = next.rank();
            }
            take(&part);
        }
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
    keys.sort_by_key(|&(rank, _)| rank);
}

impl Sheaf {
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

/// Positions are measured from the first pixel and the bounds, which makes them small numbers.
#[inline(always)]
fn write_record<T>(bytes: &mut Vec<u8>, part: &Part<T>, class_code: u64, next: FirstPixel) {
    let from = |sum: u128, least: u32| sum - u128::from(part.size.area) * u128::from(least);
    let [sum_x, sum_y] = [from(part.sum_x, part.min_x), from(part.sum_y, part.first.y)];
    let Part { first, size, .. } = *part;
    write_numbers(bytes, [next.x.into(), (next.y - first.y).into()]);
    write_numbers(bytes, [size.weighted_area, size.weighted_perimeter]);
    write_numbers(
        bytes,
        [
            class_code,
            (first.x - part.min_x).into(),
            (part.max_x - first.x).into(),
            (part.max_y - first.y).into(),
            part.holes,
            size.area,
            size.north_edges,
            size.west_edges,
            sum_x as u64,
            (sum_x >> 64) as u64,
            sum_y as u64,
            (sum_y >> 64) as u64,
        ],
    );
}

/// The part that starts at `first`, and where the next one does.
#[inline(always)]
fn read_record<T: Value>(
    bytes: &mut &[u8],
    first: FirstPixel,
    classes: &[T],
) -> (Part<T>, FirstPixel) {
    let [x, rows] = read_numbers(bytes).map(|own| own as u32);
    let [weighted_area, weighted_perimeter] = read_numbers(bytes);
    let [
        code,
        left,
        right,
        down,
        holes,
        area,
        north_edges,
        west_edges,
        sums @ ..,
    ] = read_numbers::<12>(bytes);
    let sum = |low: u64, high: u64, least: u32| {
        (u128::from(low) | u128::from(high) << 64) + u128::from(area) * u128::from(least)
    };
    let min_x = first.x - left as u32;
    let part = Part {
        class: classes[code as usize],
        first,
        min_x,
        max_x: first.x + right as u32,
        max_y: first.y + down as u32,
        holes,
        size: Size {
            area,
            north_edges,
            west_edges,
            weighted_area,
            weighted_perimeter,
        },
        sum_x: sum(sums[0], sums[1], min_x),
        sum_y: sum(sums[2], sums[3], first.y),
        ..Part::default()
    };
    (
        part,
        FirstPixel {
            x,
            y: first.y + rows,
        },
    )
}

/// A byte that says whether any is wide, and then all in two bytes or all in eight. That is one branch, where a
/// length for each would be many.
#[inline(always)]
fn write_numbers<const N: usize>(bytes: &mut Vec<u8>, numbers: [u64; N]) {
    let is_wide = numbers.iter().fold(0, |all, own| all | own) > u16::MAX.into();
    bytes.push(is_wide.into());
    if is_wide {
        bytes.extend_from_slice(numbers.map(u64::to_le_bytes).as_flattened());
    } else {
        bytes.extend_from_slice(numbers.map(|own| (own as u16).to_le_bytes()).as_flattened());
    }
}

#[inline(always)]
fn read_numbers<const N: usize>(bytes: &mut &[u8]) -> [u64; N] {
    let (is_wide, rest) = (bytes[0] != 0, &bytes[1..]);
    let own;
    if is_wide {
        (own, *bytes) = rest.split_at(N * size_of::<u64>());
        from_fn(|place| u64::from_le_bytes(own.as_chunks().0[place]))
    } else {
        (own, *bytes) = rest.split_at(N * size_of::<u16>());
        from_fn(|place| u16::from_le_bytes(own.as_chunks().0[place]).into())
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
        const COUNT: u32 = 9000;
        for room in [0, 400_000, BYTES_IN_MEMORY] {
            let mut sorter = Sorter::new(room);
            for n in 0..COUNT {
                sorter.extend(vec![part(n * 1237 % COUNT)]).unwrap();
            }
            let mut sorted = Vec::new();
            sorter.take(1, |part| sorted.push(part.clone())).unwrap();
            let is_in_memory = |sheaf: &Sheaf| sheaf.unread.is_empty();
            assert_eq!(
                sorter.sheaves.iter().all(is_in_memory),
                room == BYTES_IN_MEMORY
            );
            sorter
                .take(usize::MAX, |part| sorted.push(part.clone()))
                .unwrap();
            assert_eq!(sorted, (0..COUNT).map(part).collect::<Vec<_>>());
        }
    }
}
