use quadtree_core::{Class, Extent, Rect};
use quadtree_io::tables::Table;
use quadtree_ops::{Chunk, Unnumbered};

use super::Pixels;
use crate::answers::{PatchOptions, PatchPlan, PatchSummary};
use crate::error::Result;
use crate::map::Map;

/// The plan for finding a map's patches in chunks.
///
/// ```
/// use quadtree_analysis::{ChunkedPatches, Connectivity, Map, Rect};
///
/// let mut map = Map::open("../assets/samples/land-use-2020.tif")?;
/// let plan = ChunkedPatches::new(&mut map, Connectivity::Four)?;
/// let Rect { width, height, .. } = map.extent().rect();
/// let mut chunks = Vec::new();
/// for rect in [Rect::new(0, 0, width, 256), Rect::new(0, 256, width, height - 256)] {
///     chunks.push(plan.label(&mut map.chunk(rect), rect, None)?);
/// }
/// assert_eq!(plan.summary(plan.join(chunks, None)?).totals.patches, 527);
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Debug)]
pub struct ChunkedPatches {
    plan: PatchPlan,
    extent: Extent,
}

impl ChunkedPatches {
    /// It reads no pixel, unless it must find the patches on the border of a study area.
    ///
    /// # Errors
    /// Fails if the options ask for objects, shapes or values, or for metres that the map lacks.
    pub fn new(map: &mut Map, options: impl Into<PatchOptions>) -> Result<Self> {
        let options = options.into();
        let has_values =
            options.values.is_some() || options.bands.len() + options.rasters.len() > 0;
        if options.objects || options.shape || has_values || !options.metrics.is_empty() {
            let cause = "objects, shapes, values and metrics are not measured in chunks";
            return Err(quadtree_core::Error::Invalid(cause.into()).into());
        }
        Ok(Self {
            plan: map.plan(&options, false)?,
            extent: map.extent(),
        })
    }

    /// Labels the chunk under `rect`, and adds the patches that lie within it to any `finished`.
    pub fn label(
        &self,
        pixels: Pixels<'_>,
        rect: Rect,
        finished: Option<&mut Unnumbered<Class>>,
    ) -> Result<Chunk<Class>> {
        Ok(self
            .plan
            .labeller
            .chunk(pixels, rect, self.extent, finished)?)
    }

    /// Joins chunks that make up a rectangle, and adds the patches that this closes to any
    /// `finished`.
    pub fn join(
        &self,
        chunks: Vec<Chunk<Class>>,
        finished: Option<&mut Unnumbered<Class>>,
    ) -> Result<Chunk<Class>> {
        Ok(self.plan.labeller.join(chunks, finished)?)
    }

    /// What [`Map::summary`] gives, from the chunk that is the whole map.
    pub fn summary(&self, whole: Chunk<Class>) -> PatchSummary {
        PatchSummary {
            totals: self.plan.labeller.summary_of(whole),
            metadata: self.plan.metadata.clone(),
        }
    }

    /// Some rows of [`Map::patches`], given the first id in each row from `top` down.
    pub fn table(&self, patches: Unnumbered<Class>, top: u32, first_ids: &[u64]) -> Result<Table> {
        let patches = self.plan.labeller.numbered(patches, top, first_ids)?;
        Ok(self.plan.table(&patches)?)
    }
}
