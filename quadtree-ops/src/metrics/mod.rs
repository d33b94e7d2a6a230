//! FRAGSTATS' landscape metrics.
//!
//! Labelling gives the area and the perimeter of each patch. Whatever else a metric needs comes
//! from an *accumulator*, which reads the map as [rows](crate::rows) and runs only if it is needed.
//! A finished patch is added to the sums of its *group*, a class or the landscape, and forgotten.
//! Every metric is declared once in `families`, with its formula.

mod accumulators;
mod chunk;
mod core_map;
mod declaration;
mod distribution;
mod families;
mod group;
mod metric;
mod survey;
mod tally;
mod windows;

use quadtree_core::{Error, Result, Tiles};

pub use self::accumulators::EdgeDepth;
pub use self::chunk::MetricChunk;
pub use self::core_map::cores;
pub use self::declaration::{Level, MetricUnit, Need};
pub use self::metric::Metric;
pub use self::tally::{MetricRow, MetricRows};
pub use self::windows::WindowShape;
use crate::{Connectivity, Ground};

/// Some metrics of one level, and how to compute them. The defaults are FRAGSTATS'.
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Ground, Level, Metrics, PixelSize};
///
/// let stripes = Quadtree::from_fn(4, 4, |x, _| 1 + x % 2);
/// let ground = Ground::uniform(PixelSize::new(100.0, 100.0));
/// let metrics = Metrics::new(Level::Class, vec!["ca".parse()?, "enn_mn".parse()?])?;
/// let first = metrics.of(&stripes, &ground)?.next().unwrap()?;
/// assert_eq!((first.class, first.values), (1, vec![Some(8.0), Some(200.0)]));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Metrics {
    level: Level,
    wanted: Vec<Metric>,
    /// Which pixels join into a patch, or into a core.
    pub connectivity: Connectivity,
    /// How far a patch's edge reaches into it.
    pub edge_depth: EdgeDepth,
    /// In metres. Without it, the metrics that [need](Need::Proximity) it are undefined.
    pub search_radius: Option<f64>,
    /// The most bytes that the search within that radius may hold.
    pub memory: u64,
}

impl Metrics {
    /// These metrics, in this order.
    ///
    /// # Errors
    /// Fails if one of them is not of this level.
    pub fn new(level: Level, wanted: Vec<Metric>) -> Result<Self> {
        if let Some(stray) = wanted.iter().find(|metric| !metric.is_of(level)) {
            return Err(Error::Invalid(stray.why_not_of(level)));
        }
        Ok(Self {
            level,
            wanted,
            connectivity: Connectivity::Eight,
            edge_depth: EdgeDepth::Pixels(1),
            search_radius: None,
            memory: u64::MAX,
        })
    }

    /// What each row is about.
    pub fn level(&self) -> Level {
        self.level
    }

    /// The metrics, in the order of a row's values.
    pub fn wanted(&self) -> &[Metric] {
        &self.wanted
    }

    /// A row for each patch by id, for each class in order, or for the landscape.
    ///
    /// The landscape is all that is not empty, and one with no pixel has no row. It takes O(runs),
    /// in one reading of `source` or two. Memory follows the map's width, but [`Need::Proximity`]
    /// holds every run, and [`Need::Nearest`] and medians some numbers for each patch.
    ///
    /// # Errors
    /// Fails if `source` cannot be read, a temporary file cannot be written, or the runs take more
    /// than [`memory`](Self::memory).
    pub fn of<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
        ground: &Ground,
    ) -> Result<MetricRows<S::Value>> {
        self.survey(&mut source, ground)
    }
}
