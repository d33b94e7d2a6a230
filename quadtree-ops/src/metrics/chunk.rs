//! The metrics that are sums, of a map in rectangles. Patches are [joined](Labeller::join) as for a table.

use quadtree_core::{Error, Extent, Rect, Result, Tiles, Value};

use super::accumulators::Contacts;
use super::survey::{counting, measured};
use super::tally::{Sums, Tally};
use super::{Level, MetricRows, Metrics};
use crate::label::Border;
use crate::{Chunk, Ground, Labeller, Unnumbered};

/// What the [summed](crate::Metric::is_summed) metrics need of a rectangle of a map. It serializes as a
/// [`Chunk`] does.
///
/// ```
/// use quadtree_core::{Extent, Quadtree, Rect};
/// use quadtree_ops::{Ground, Level, Metrics, PixelSize};
///
/// let ground = Ground::uniform(PixelSize::new(100.0, 100.0));
/// let metrics = Metrics::new(Level::Landscape, vec!["np".parse()?, "te".parse()?])?;
/// let half = Quadtree::from_fn(2, 2, |_, y| 1 + y);
/// let chunk = |x| metrics.chunk(&half, Rect::new(x, 0, 2, 2), Extent::new(4, 2), &ground);
/// let whole = metrics.join(vec![chunk(0)?, chunk(2)?], &ground)?;
/// let row = metrics.of_whole(whole, &ground)?.next().unwrap()?;
/// assert_eq!(row.values, [Some(2.0), Some(400.0)]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MetricChunk<T: Value> {
    open: Chunk<T>,
    /// Of the patches that go no further.
    sums: Sums<T>,
    borders: Vec<Border<T>>,
}

impl Metrics {
    /// Whether chunks of a map add up to them.
    ///
    /// # Errors
    /// Fails at the level of patches, or names a metric that is not summed.
    pub fn check_summed(&self) -> Result<()> {
        let what = match self.wanted.iter().find(|own| !own.is_summed()) {
            _ if self.level == Level::Patch => "a patch's metrics do".into(),
            Some(metric) => format!("{metric} does"),
            None => return Ok(()),
        };
        Err(Error::Invalid(format!(
            "{what} not add up over chunks: take zones, or one machine"
        )))
    }

    /// Measures `source`, which is the part under `rect` of a map of extent `map` on this `ground`.
    ///
    /// # Errors
    /// Fails as [`check_summed`](Self::check_summed) and [`Labeller::chunk`] do.
    pub fn chunk<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
        rect: Rect,
        map: Extent,
        ground: &Ground,
    ) -> Result<MetricChunk<S::Value>> {
        self.check_summed()?;
        let (mut contacts, mut finished) =
            (self.accumulators(ground).contacts, Unnumbered::default());
        let mut tapped = counting(&mut source, &mut contacts, [rect.x, rect.y]);
        let pixels: &mut dyn Tiles<Value = S::Value> = &mut tapped;
        let open = self
            .labeller(ground)
            .chunk(pixels, rect, map, Some(&mut finished))?;
        drop(tapped);
        Ok(MetricChunk {
            open,
            sums: self.sums(&[], &finished, ground),
            borders: contacts.map(Contacts::into_borders).unwrap_or_default(),
        })
    }

    /// Makes one chunk of some that lie in a row from the left, or in a column from the top.
    ///
    /// # Errors
    /// Fails as [`Labeller::join`] does.
    pub fn join<T: Value + Ord>(
        &self,
        chunks: Vec<MetricChunk<T>>,
        ground: &Ground,
    ) -> Result<MetricChunk<T>> {
        let (mut open, mut sums, mut borders) = (Vec::new(), Vec::new(), Vec::new());
        for chunk in chunks {
            open.push(chunk.open);
            sums.push(chunk.sums);
            borders.extend(chunk.borders);
        }
        let (mut borders, mut finished) = (Some(borders), Unnumbered::default());
        let open = self
            .labeller(ground)
            .join_noting(open, Some(&mut finished), &mut borders)?;
        Ok(MetricChunk {
            open,
            sums: self.sums(&sums, &finished, ground),
            borders: contacts_of(borders.unwrap_or_default(), ground).into_borders(),
        })
    }

    /// The rows of [`of`](Self::of), from the chunk that is the whole map.
    pub fn of_whole<T: Value + Ord>(
        &self,
        whole: MetricChunk<T>,
        ground: &Ground,
    ) -> Result<MetricRows<T>> {
        let mut tally = Tally::new(self.level, &self.wanted);
        tally.absorb(&whole.sums);
        tally.add_contacts(&contacts_of(whole.borders, ground).finish());
        tally.into_rows()
    }

    pub(super) fn labeller(&self, ground: &Ground) -> Labeller {
        Labeller::new(self.connectivity).on(ground.clone())
    }

    fn sums<T: Value + Ord>(
        &self,
        earlier: &[Sums<T>],
        finished: &Unnumbered<T>,
        ground: &Ground,
    ) -> Sums<T> {
        let mut tally = Tally::new(self.level, &self.wanted);
        for sums in earlier {
            tally.absorb(sums);
        }
        for patch in finished.patches(ground) {
            tally.add_to_groups(patch.class, &measured(&patch));
        }
        tally.into_sums()
    }
}

fn contacts_of<T: Value + Ord>(borders: Vec<Border<T>>, ground: &Ground) -> Contacts<'_, T> {
    let mut contacts = Contacts::new(ground);
    for border in borders {
        contacts.add_border(border);
    }
    contacts
}
