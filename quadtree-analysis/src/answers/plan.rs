//! What is asked of each patch, and which are kept.

use std::path::PathBuf;

use quadtree_core::{Class, Rect, Tiles};
use quadtree_io::{Metadata, Radius, settings};
use quadtree_ops::{
    Area, Connectivity, Descriptions, Filter, Image, Labeller, Level, Metric, Outputs, Questions,
    Summary,
};

use crate::landscapes::MetricOptions;
use crate::raster::ValueBand;

use crate::error::{Error, Result};
use crate::map::Map;
use crate::plan::Recipe;

settings! {
    /// How patches are found and measured. A [`Connectivity`] converts into it.
    #[serde(default)]
    pub struct PatchOptions under None {
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = Connectivity::Four,
        /// Take each class as one object, connected or not, as in a label image.
        #[arg()]
        pub objects: bool,
        /// Add each patch's axes, eccentricity, orientation, convex hull, Feret diameter, smooth
        /// perimeter and circularity.
        #[arg()]
        pub shape: bool,
        /// Add the mean, least, greatest, deviation and sum of each band of this image. For several
        /// maps, the images of a folder or a pattern go with them by their names.
        #[arg(value_name = "IMAGE")]
        pub values: Option<PathBuf>,
        /// Further bands to measure, which are in memory.
        #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
        #[clap(skip)]
        pub bands: Vec<ValueBand>,
        /// Further rasters to measure, each the [numbers](Map::raster) of a recipe's map.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        #[clap(skip)]
        pub rasters: Vec<Recipe>,
        /// Add these landscape metrics of each patch, as enn,core.
        #[arg(value_name = "NAME,...", value_delimiter = ',', conflicts_with = "objects")]
        pub metrics: Vec<Metric>,
        /// How far a patch's edge reaches into it, in pixels or as 100m. The rest is its core.
        #[arg(value_name = "DEPTH")]
        pub edge_depth: Radius = MetricOptions::default().edge_depth,
        /// Patches of one class within this distance, as 500m, count towards prox and connect.
        #[arg(value_name = "R")]
        pub search_radius: Option<Radius>,
        /// Leave out smaller patches: in pixels, or as 2ha or 50um2. The others keep their ids.
        #[arg(value_name = "AREA")]
        pub min_area: Option<Area>,
        /// Leave out larger patches.
        #[arg(value_name = "AREA")]
        pub max_area: Option<Area>,
        /// Leave out patches that touch the border of the map, or of the area it is clipped to.
        #[arg()]
        pub exclude_border: bool,
    }
}

impl From<Connectivity> for PatchOptions {
    fn from(connectivity: Connectivity) -> Self {
        Self {
            connectivity,
            ..Self::default()
        }
    }
}

/// How the patches of one map are found, and what more is known of them.
#[derive(Debug)]
pub(crate) struct PatchPlan {
    pub(crate) labeller: Labeller,
    pub(crate) metadata: Metadata,
    /// Whether each class is one object.
    pub(super) by_class: bool,
    pub(super) descriptions: Option<Descriptions<Class>>,
    /// Each metric with its value for every id from 1, which is NaN where it has none.
    pub(super) metrics: Vec<(Metric, Vec<f64>)>,
}

impl PatchPlan {
    pub(super) fn run(
        &self,
        source: &mut dyn Tiles<Value = Class>,
        outputs: Outputs<'_, Class>,
    ) -> quadtree_core::Result<Summary<Class>> {
        if self.by_class {
            self.labeller.run_by_class(source, outputs)
        } else if let Some(descriptions) = &self.descriptions {
            self.labeller.run_described(source, descriptions, outputs)
        } else {
            self.labeller.run(source, outputs)
        }
    }
}

impl Map {
    /// If `describes`, this finds any shapes and values, which reads the map.
    pub(crate) fn plan(&mut self, options: &PatchOptions, describes: bool) -> Result<PatchPlan> {
        let limits = [options.min_area, options.max_area];
        let ground = if limits
            .iter()
            .any(|area| matches!(area, Some(Area::SquareMetres(_))))
        {
            Some(self.needed_ground()?)
        } else {
            self.ground()
        };
        let labeller = Labeller::new(options.connectivity).on(ground);
        let mut plan = PatchPlan {
            labeller: labeller.keeping(self.filter(options)?),
            metadata: self.metadata().clone(),
            by_class: options.objects,
            descriptions: None,
            metrics: Vec::new(),
        };
        let held = options.bands.iter().cloned().map(Recipe::numbers);
        let mut bands = self.bands_of(
            options.values.as_deref(),
            held.chain(options.rasters.clone())
                .map(|own| own.open(self.monitor())),
        )?;
        let bands = Vec::from_iter(bands.iter_mut().map(|band| &mut **band as &mut dyn Image));
        if describes && !options.metrics.is_empty() {
            plan.metrics = self.metrics_by_id(options)?;
        }
        if describes && (options.shape || !bands.is_empty()) {
            let questions = Questions {
                form: options.shape,
                by_class: options.objects,
                bands,
            };
            plan.descriptions = Some(plan.labeller.describe(&mut self.pixels, questions)?);
        }
        Ok(plan)
    }

    fn metrics_by_id(&mut self, options: &PatchOptions) -> Result<Vec<(Metric, Vec<f64>)>> {
        if options.objects {
            return Err(Error::invalid("metrics are of patches, and not of objects"));
        }
        let asked = MetricOptions {
            only: options.metrics.clone(),
            edge_depth: options.edge_depth,
            search_radius: options.search_radius,
            connectivity: options.connectivity,
            ..MetricOptions::new(Level::Patch)
        };
        let (metrics, ground) = (asked.to_metrics()?, self.needed_ground()?);
        let mut columns =
            Vec::from_iter(metrics.wanted().iter().map(|&metric| (metric, Vec::new())));
        for row in metrics
            .of(&mut self.pixels, &ground)
            .map_err(|error| self.context.blame(error))?
        {
            for ((_, column), value) in columns.iter_mut().zip(row?.values) {
                column.push(value.unwrap_or(f64::NAN));
            }
        }
        Ok(columns)
    }

    fn filter(&mut self, options: &PatchOptions) -> Result<Filter> {
        let inner = |side: u32| side.saturating_sub(2);
        let inside = Rect::new(
            1,
            1,
            inner(self.extent().width()),
            inner(self.extent().height()),
        );
        let mut filter = Filter {
            min_area: options.min_area,
            max_area: options.max_area,
            within: options.exclude_border.then_some(inside),
            except: None,
        };
        if options.exclude_border
            && let Some(open) = &self.context.study_area
        {
            let mut outside = open(self.monitor())?
                .pixels
                .map_values(|class| class == Class::EMPTY);
            let labeller = Labeller::new(options.connectivity);
            filter.except =
                Some(labeller.touching(&mut self.pixels, &mut outside, options.objects)?);
        }
        Ok(filter)
    }
}
