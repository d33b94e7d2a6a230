//! What is asked of each patch, and which are kept.

use std::path::{Path, PathBuf};

use quadtree_core::{Class, Offset, Rect, Tiles};
use quadtree_io::{ImageBand, Metadata, settings};
use quadtree_ops::{
    Area, Connectivity, Descriptions, Filter, Image, Labeller, Outputs, Questions, Summary,
};

use super::band::ValueBand;

use crate::error::Result;
use crate::map::Map;
use crate::warning::Warning;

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
        /// Add each patch's axes, eccentricity, orientation, convex hull and Feret diameter.
        #[arg()]
        pub shape: bool,
        /// Add the mean, least, greatest, deviation and sum of each band of this image.
        #[arg(value_name = "IMAGE")]
        pub values: Option<PathBuf>,
        /// Further bands to measure, which are in memory.
        #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
        #[clap(skip)]
        pub bands: Vec<ValueBand>,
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
}

impl PatchPlan {
    pub(super) fn run(
        &self,
        source: &mut dyn Tiles<Value = Class>,
        outputs: Outputs<'_, Class>,
    ) -> quadtree_core::Result<Summary<Class>> {
        if self.by_class {
            self.labeller.run_by_class(source, outputs)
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
            labeller: labeller.clone().keeping(self.filter(options)?),
            metadata: self.metadata().clone(),
            by_class: options.objects,
            descriptions: None,
        };
        let bands = options.values.as_deref().map(|path| self.bands_of(path));
        let mut bands = bands.transpose()?.unwrap_or_default();
        let mut held = options.bands.clone();
        if let Some(band) = held.iter().find(|band| band.extent != self.extent()) {
            let cause = format!(
                "the values are {} pixels, and the map {}",
                band.extent,
                self.extent()
            );
            return Err(quadtree_core::Error::Invalid(cause).into());
        }
        let of_file = bands.iter_mut().map(|band| band as &mut dyn Image);
        let in_memory = held.iter_mut().map(|band| band as &mut dyn Image);
        let bands = Vec::from_iter(of_file.chain(in_memory));
        if describes && (options.shape || !bands.is_empty()) {
            let questions = Questions {
                form: options.shape,
                by_class: options.objects,
                bands,
            };
            plan.descriptions = Some(labeller.describe(&mut self.pixels, questions)?);
        }
        Ok(plan)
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

    /// The bands of an image, put on its grid by the rules for two maps.
    fn bands_of(&self, path: &Path) -> Result<Vec<ImageBand>> {
        let bands = ImageBand::open_all(path, self.context.no_alpha, self.progress())?;
        let place = |band: ImageBand| {
            let mut offsets = self.locate(band.metadata(), band.extent(), Some(path))?;
            if self.metadata().georef.is_none() || band.metadata().georef.is_none() {
                offsets = vec![-self.context.corner];
            }
            let under = |&offset: &Offset| self.extent().overlap(band.extent(), offset);
            if offsets
                .iter()
                .filter_map(under)
                .map(Rect::area)
                .sum::<u64>()
                < self.extent().area()
            {
                self.monitor().warn(Warning::ImageTooSmall(path.into()));
            }
            self.monitor().new_page().set(path, band.warnings().into());
            Ok(band.at(offsets))
        };
        bands.into_iter().map(place).collect()
    }
}
