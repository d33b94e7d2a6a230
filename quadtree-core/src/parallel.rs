//! Work on rayon's threads, for items that each take a microsecond or more, such as tiles.
//!
//! Rayon compiles a dozen kinds of job for each closure that it is given, and operations are
//! generic, so that would be a third of all their code. These hand it one kind of closure.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// A few busy tiles can be most of a strip's work, so it is cut into many small tasks.
const FEWEST_TASKS: usize = 32;
const MOST_ITEMS_PER_TASK: usize = 4;

type Job<'a> = &'a mut (dyn FnMut() + Send);

enum Slot<T, R> {
    Waiting(T),
    Taken,
    Done(R),
}

/// What `work` makes of each item, in their order.
///
/// ```
/// assert_eq!(quadtree_core::parallel::map(1..4, |side| side * side), [1, 4, 9]);
/// ```
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    map_dyn(Vec::from_iter(items), &work)
}

/// Compiled once for each pair of types. Each step of an iterator would be compiled for each too.
#[inline(never)]
fn map_dyn<T: Send, R: Send>(items: Vec<T>, work: &(dyn Fn(T) -> R + Sync)) -> Vec<R> {
    let mut slots = Vec::with_capacity(items.len());
    for item in items {
        slots.push(Mutex::new(Slot::Waiting(item)));
    }
    for_each_index(slots.len(), &|index| {
        let mut slot = slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        if let Slot::Waiting(item) = std::mem::replace(&mut *slot, Slot::Taken) {
            *slot = Slot::Done(work(item));
        }
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.push(slot.into_inner().unwrap_or(Slot::Taken).into_result());
    }
    results
}

/// Runs both, at once if a thread is free.
pub fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let mut a = Slot::Waiting(a);
    let mut b = Slot::Waiting(b);
    run_both(&mut || a.run(), &mut || b.run());
    (a.into_result(), b.into_result())
}

/// Runs `work` on one of rayon's threads. A loop of parallel steps then need not wake one for each.
pub fn in_pool<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    let mut slot = Slot::Waiting(work);
    run_in_pool(&mut || slot.run());
    slot.into_result()
}

impl<F: FnOnce() -> R, R> Slot<F, R> {
    fn run(&mut self) {
        if let Self::Waiting(work) = std::mem::replace(self, Self::Taken) {
            *self = Self::Done(work());
        }
    }
}

impl<T, R> Slot<T, R> {
    fn into_result(self) -> R {
        match self {
            Self::Done(result) => result,
            _ => unreachable!("every job is run, and a panic is passed on"),
        }
    }
}

#[inline(never)]
fn for_each_index(count: usize, visit: &(dyn Fn(usize) + Sync)) {
    let per_task = (count / FEWEST_TASKS).clamp(1, MOST_ITEMS_PER_TASK);
    (0..count)
        .into_par_iter()
        .with_max_len(per_task)
        .for_each(visit);
}

#[inline(never)]
fn run_both(a: Job<'_>, b: Job<'_>) {
    rayon::join(a, b);
}

#[inline(never)]
fn run_in_pool(job: Job<'_>) {
    rayon::scope(|_| job());
}
