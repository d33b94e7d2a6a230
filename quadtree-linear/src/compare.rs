//! The six builders side by side.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use quadtree_core::{Error, Progress, Quadtree, Raster, Rect, Result, Rows, Tiles, Value, build};

use crate::{LinearQuadtree, Work, fast_build, naive_build};

/// A way to make a quadtree from pixels. All make the same tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Builder {
    /// [`naive_build`].
    Naive,
    /// [`fast_build`].
    Fast,
    /// [`build::array`].
    Array,
    /// [`build::bottom_up`].
    BottomUp,
    /// [`build::top_down`].
    TopDown,
    /// [`build::tiled`].
    #[default]
    Tiled,
}

impl Builder {
    /// Every builder, the 1987 paper's pair first.
    pub const ALL: &[Self] = &[
        Self::Naive,
        Self::Fast,
        Self::Array,
        Self::BottomUp,
        Self::TopDown,
        Self::Tiled,
    ];

    /// Those that work a leaf at a time, and so can run straight into a store.
    pub const ON_DISK: &[Self] = &[Self::Naive, Self::Fast];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Naive => "naive",
            Self::Fast => "fast",
            Self::Array => "array",
            Self::BottomUp => "bottom-up",
            Self::TopDown => "top-down",
            Self::Tiled => "tiled",
        }
    }

    /// Makes the tree of a stream in memory. `Array` needs the whole raster, and `Tiled` takes the tiles as they are.
    pub fn build<S: Tiles>(self, source: S) -> Result<Quadtree<S::Value>> {
        let extent = source.extent();
        let mut list = LinearQuadtree::empty(extent);
        match self {
            Self::Naive => {
                naive_build(source.into_rows(), &mut list, |_| {}).map(|_| (&list).into())
            }
            Self::Fast => fast_build(source.into_rows(), &mut list, |_| {}).map(|_| (&list).into()),
            Self::Array => {
                let mut raster = Raster::empty(extent);
                source.into_rows().read_rows(raster.pixels_mut())?;
                Ok(Quadtree::from_fn(
                    extent.width(),
                    extent.height(),
                    |x, y| raster[(x, y)],
                ))
            }
            Self::BottomUp => Ok(build::bottom_up(source.into_rows())?.tree),
            Self::TopDown => Ok(build::top_down(source.into_rows())?.tree),
            Self::Tiled => Quadtree::from_tiles(source),
        }
    }
}

impl fmt::Display for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Builder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|builder| builder.name() == name)
            .ok_or_else(|| {
                let names: Vec<_> = Self::ALL.iter().map(|builder| builder.name()).collect();
                Error::Invalid(format!("the builders are {}", names.join(", ")))
            })
    }
}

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

/// Pixels in memory for the builders to race on, in the narrowest type that tells the map's values apart.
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
    /// Expands the part of `map` under `rect`. Fails if that is nothing, or needs more than `memory_limit` bytes.
    pub fn new<T: Value>(map: &Quadtree<T>, rect: Rect, memory_limit: u64) -> Result<Self> {
        fn expand<T: Value, U: Value>(
            map: &Quadtree<T>,
            rect: Rect,
            code: impl FnMut(T) -> U,
        ) -> Raster<U> {
            let mut raster = Raster::empty(rect.extent());
            map.expand(rect, raster.pixels_mut(), rect.width as usize, code);
            raster
        }
        let rect = rect
            .intersection(map.extent().rect())
            .ok_or(Error::Invalid("the window misses the map".into()))?;
        let (mut codes, mut leaves) = (HashMap::<T, u32>::from_iter([(T::default(), 0)]), 0);
        map.root().descend(|node| {
            let inside = node.block().rect().intersection(rect).is_some();
            if let Some(value) = node.value().filter(|_| inside) {
                let next = codes.len() as u32;
                codes.entry(value).or_insert(next);
                leaves += 1;
            }
            inside
        });
        // A leaf in a half-full page takes about 32 bytes.
        let pixel_bytes =
            u64::from(codes.len().next_power_of_two().ilog2().div_ceil(8)).next_power_of_two();
        let needed = rect
            .area()
            .saturating_mul(pixel_bytes)
            .saturating_add(32 * leaves);
        if needed > memory_limit {
            let (size, needed, limit) = (rect.extent(), needed >> 20, memory_limit >> 20);
            return Err(Error::TooLarge(format!(
                "comparing on {size} pixels needs {needed} MB, and {limit} MB are free"
            )));
        }
        Ok(Self(match codes.len() - 1 {
            0..=0xff => Pixels::Narrow(expand(map, rect, |value| codes[&value] as u8)),
            0x100..=0xffff => Pixels::Medium(expand(map, rect, |value| codes[&value] as u16)),
            _ => Pixels::Wide(expand(map, rect, |value| codes[&value])),
        }))
    }

    /// The same map with each pixel made 2^`levels` a side, which multiplies the pixels and keeps the leaves.
    ///
    /// # Panics
    /// If that is larger than a map can be.
    pub fn magnified(&self, levels: u8) -> Self {
        fn magnify<T: Value>(raster: &Raster<T>, levels: u8) -> Raster<T> {
            let [width, height] = [raster.extent().width(), raster.extent().height()]
                .map(|side| side.saturating_mul(1 << levels));
            Raster::from_fn(width, height, |x, y| raster[(x >> levels, y >> levels)])
        }
        Self(match &self.0 {
            Pixels::Narrow(raster) => Pixels::Narrow(magnify(raster, levels)),
            Pixels::Medium(raster) => Pixels::Medium(magnify(raster, levels)),
            Pixels::Wide(raster) => Pixels::Wide(magnify(raster, levels)),
        })
    }

    /// The width and height of the pixels.
    pub fn extent(&self) -> quadtree_core::Extent {
        with_raster!(self, raster => raster.extent())
    }

    /// The memory that the pixels take.
    pub fn raster_bytes(&self) -> usize {
        with_raster!(self, raster => size_of_val(raster.pixels()))
    }

    /// Runs `builder` at least once and up to `repeat` times, and keeps the best time.
    pub fn time(&self, builder: Builder, repeat: u32, progress: &Progress) -> Result<Timing> {
        best_of(
            repeat,
            || with_raster!(self, raster => time_once(builder, raster, progress)),
        )
    }

    /// As [`time`](Self::time), straight into a temporary store, for one of [`Builder::ON_DISK`].
    #[cfg(feature = "store")]
    pub fn time_on_disk(
        &self,
        builder: Builder,
        repeat: u32,
        progress: &Progress,
    ) -> Result<Timing> {
        best_of(
            repeat,
            || with_raster!(self, raster => time_store(builder, raster, progress)),
        )
    }
}

fn best_of(repeat: u32, mut run: impl FnMut() -> Result<Timing>) -> Result<Timing> {
    (1..repeat).try_fold(run()?, |best, _| {
        run().map(|next| if next.time < best.time { next } else { best })
    })
}

fn time_once<T: Value>(
    builder: Builder,
    raster: &Raster<T>,
    progress: &Progress,
) -> Result<Timing> {
    progress.check()?;
    let (rows, mut list) = (
        progress.watch(raster.rows()),
        LinearQuadtree::empty(raster.extent()),
    );
    let start = Instant::now();
    // The trees outlive the clock, so that freeing them is not timed.
    let (work, tree) = match builder {
        Builder::Naive => (Some(naive_build(rows, &mut list, |_| {})?), None),
        Builder::Fast => (Some(fast_build(rows, &mut list, |_| {})?), None),
        Builder::Array => (
            None,
            Some(build::array(raster.extent(), |x, y| raster[(x, y)], progress)?.tree),
        ),
        Builder::BottomUp => (None, Some(build::bottom_up(rows)?.tree)),
        Builder::TopDown => (None, Some(build::top_down(rows)?.tree)),
        Builder::Tiled => (None, Some(build::tiled(raster))),
    };
    Ok(Timing {
        builder,
        time: start.elapsed(),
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
    use quadtree_core::{Class, Extent};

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
    let (rows, start) = (Classes(progress.watch(raster.rows())), Instant::now());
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
