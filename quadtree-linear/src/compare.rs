//! The six builders side by side.

use std::time::{Duration, Instant};

use foldhash::HashMap;
use quadtree_core::{Error, Extent, Progress, Quadtree, Raster, Rect, Result, Value, build};

use crate::{Builder, LinearQuadtree, Work, fast_build, naive_build};

/// About what a leaf takes in a half-full page of a [`LinearQuadtree`].
const LEAF_BYTES: u64 = 32;
const MEGABYTE: u64 = 1 << 20;

/// How one builder did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// Which builder ran.
    pub builder: Builder,
    /// The leaves of the tree that it made.
    pub leaves: u64,
    /// Its best time.
    pub time: Duration,
    /// Its inserts and searches, if it makes a linear quadtree.
    pub work: Option<Work>,
    /// The pages that it read and wrote, if it built on disk.
    #[cfg(feature = "store")]
    pub traffic: Option<crate::Traffic>,
}

/// Pixels in memory for the builders to race on, in the narrowest type that tells them apart.
///
/// ```
/// use quadtree_core::{Progress, Quadtree};
/// use quadtree_linear::{Builder, Contest};
///
/// let map = Quadtree::from_fn(64, 64, |x, y| x < 32 && y < 32);
/// let contest = Contest::new(&map, map.extent().rect(), u64::MAX)?;
/// let fast = contest.time(Builder::Fast, 1, &Progress::default())?;
/// assert_eq!((fast.leaves, fast.work.map(|work| work.inserts)), (4, Some(4)));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(derive_more::Debug)]
#[debug("Contest({})", self.extent())]
pub struct Contest(Pixels);

enum Pixels {
    Narrow(Raster<u8>),
    Medium(Raster<u16>),
    Wide(Raster<u32>),
}

macro_rules! with_raster {
    ($contest:expr, $raster:ident => $body:expr) => {
        match &$contest.0 {
            Pixels::Narrow($raster) => $body,
            Pixels::Medium($raster) => $body,
            Pixels::Wide($raster) => $body,
        }
    };
}

impl Contest {
    /// Expands the part of `map` under `rect`.
    ///
    /// # Errors
    /// Fails with [`Error::Invalid`] if `rect` misses the map, and [`Error::TooLarge`] if the
    /// pixels and their leaves need more than `memory_limit` bytes.
    pub fn new<T: Value>(map: &Quadtree<T>, rect: Rect, memory_limit: u64) -> Result<Self> {
        let Some(rect) = rect.intersection(map.extent().rect()) else {
            return Err(Error::Invalid("the window misses the map".into()));
        };
        let Survey { codes, leaves } = Survey::of(map, rect);

        let code_bits = codes.len().next_power_of_two().ilog2();
        let pixel_bytes = u64::from(code_bits.div_ceil(8)).next_power_of_two();
        let raster_bytes = rect.area().saturating_mul(pixel_bytes);
        let needed = raster_bytes.saturating_add(LEAF_BYTES * leaves);
        if needed > memory_limit {
            return Err(Error::TooLarge(format!(
                "comparing on {} pixels needs {} MB, and {} MB are free",
                rect.extent(),
                needed / MEGABYTE,
                memory_limit / MEGABYTE
            )));
        }

        Ok(Self(match pixel_bytes {
            1 => Pixels::Narrow(expand(map, rect, |value| codes[&value] as u8)),
            2 => Pixels::Medium(expand(map, rect, |value| codes[&value] as u16)),
            _ => Pixels::Wide(expand(map, rect, |value| codes[&value])),
        }))
    }

    /// The same map with each pixel made 2^`levels` a side, which multiplies the pixels and keeps
    /// the leaves.
    ///
    /// # Panics
    /// If that is larger than a map can be.
    #[must_use]
    pub fn magnified(&self, levels: u8) -> Self {
        Self(match &self.0 {
            Pixels::Narrow(raster) => Pixels::Narrow(magnify(raster, levels)),
            Pixels::Medium(raster) => Pixels::Medium(magnify(raster, levels)),
            Pixels::Wide(raster) => Pixels::Wide(magnify(raster, levels)),
        })
    }

    /// The width and height of the pixels.
    pub fn extent(&self) -> Extent {
        with_raster!(self, raster => raster.extent())
    }

    /// The memory that the pixels take.
    pub fn raster_bytes(&self) -> usize {
        with_raster!(self, raster => size_of_val(raster.pixels()))
    }

    /// Runs `builder` at least once and up to `repeat` times, and keeps the best time.
    pub fn time(&self, builder: Builder, repeat: u32, progress: &Progress) -> Result<Timing> {
        let run = || with_raster!(self, raster => time_once(builder, raster, progress));
        best_of(repeat, run)
    }

    /// As [`time`](Self::time), straight into a temporary store, for one of [`Builder::ON_DISK`].
    ///
    /// # Errors
    /// Fails for any other builder, if the store cannot be written, or if `progress` is cancelled.
    #[cfg(feature = "store")]
    pub fn time_on_disk(
        &self,
        builder: Builder,
        repeat: u32,
        progress: &Progress,
    ) -> Result<Timing> {
        let run = || with_raster!(self, raster => time_store(builder, raster, progress));
        best_of(repeat, run)
    }
}

/// What a map holds under a rectangle.
struct Survey<T> {
    /// A number for each distinct value, counting from 0 for the empty one.
    codes: HashMap<T, u32>,
    leaves: u64,
}

impl<T: Value> Survey<T> {
    fn of(map: &Quadtree<T>, rect: Rect) -> Self {
        let mut codes = HashMap::from_iter([(T::default(), 0)]);
        let mut leaves = 0;
        map.root().descend(|node| {
            let is_under = node.block().rect().intersection(rect).is_some();
            if is_under && let Some(value) = node.value() {
                let next = codes.len() as u32;
                codes.entry(value).or_insert(next);
                leaves += 1;
            }
            is_under
        });
        Self { codes, leaves }
    }
}

fn expand<T: Value, U: Value>(
    map: &Quadtree<T>,
    rect: Rect,
    code: impl FnMut(T) -> U,
) -> Raster<U> {
    let mut raster = Raster::empty(rect.extent());
    map.expand(rect, raster.pixels_mut(), rect.width as usize, code);
    raster
}

fn magnify<T: Value>(raster: &Raster<T>, levels: u8) -> Raster<T> {
    let width = raster.extent().width().saturating_mul(1 << levels);
    let height = raster.extent().height().saturating_mul(1 << levels);
    Raster::from_fn(width, height, |x, y| raster[(x >> levels, y >> levels)])
}

fn best_of(repeat: u32, mut run: impl FnMut() -> Result<Timing>) -> Result<Timing> {
    let mut best = run()?;
    for _ in 1..repeat {
        let next = run()?;
        if next.time < best.time {
            best = next;
        }
    }
    Ok(best)
}

fn time_once<T: Value>(
    builder: Builder,
    raster: &Raster<T>,
    progress: &Progress,
) -> Result<Timing> {
    progress.check()?;
    let extent = raster.extent();
    let rows = progress.watch(raster.rows());
    let pixel = |x, y| raster[(x, y)];
    // The trees outlive the clock, so that freeing them is not timed.
    let mut list = LinearQuadtree::empty(extent);
    let mut tree = None;
    let mut work = None;

    let start = Instant::now();
    match builder {
        Builder::Naive => work = Some(naive_build(rows, &mut list, |_| {})?),
        Builder::Fast => work = Some(fast_build(rows, &mut list, |_| {})?),
        Builder::Array => tree = Some(build::array(extent, pixel, progress)?.tree),
        Builder::BottomUp => tree = Some(build::bottom_up(rows)?.tree),
        Builder::TopDown => tree = Some(build::top_down(rows)?.tree),
        Builder::Tiled => tree = Some(build::tiled(raster)),
    }
    let time = start.elapsed();

    Ok(Timing {
        builder,
        time,
        leaves: tree.map_or(list.leaf_count(), |tree| tree.leaf_count()),
        work,
        #[cfg(feature = "store")]
        traffic: None,
    })
}

#[cfg(feature = "store")]
fn time_store<T: Value + Into<u32>>(
    builder: Builder,
    raster: &Raster<T>,
    progress: &Progress,
) -> Result<Timing> {
    use quadtree_core::{Class, Rows};

    /// Rows of codes as the classes that a store holds.
    struct Classes<R>(R);

    impl<R: Rows<Value: Into<u32>>> Rows for Classes<R> {
        type Value = Class;

        fn extent(&self) -> Extent {
            self.0.extent()
        }

        fn read_rows(&mut self, classes: &mut [Class]) -> Result<()> {
            let mut codes = vec![R::Value::default(); classes.len()];
            self.0.read_rows(&mut codes)?;
            for (class, code) in classes.iter_mut().zip(codes) {
                *class = Class::nonzero(code.into());
            }
            Ok(())
        }
    }

    let folder = tempfile::tempdir()?;
    let rows = Classes(progress.watch(raster.rows()));
    let start = Instant::now();
    let mut store = crate::Store::create(folder.path().join("contest.qt"), raster.extent(), "")?;
    let work = match builder {
        Builder::Naive => naive_build(rows, &mut store, |_| {})?,
        Builder::Fast => fast_build(rows, &mut store, |_| {})?,
        _ => {
            return Err(Error::Invalid(format!(
                "the {builder} builder does not work on disk"
            )));
        }
    };
    let leaves = store.leaf_count()?;
    let traffic = Some(store.commit()?);
    Ok(Timing {
        builder,
        leaves,
        time: start.elapsed(),
        work: Some(work),
        traffic,
    })
}
