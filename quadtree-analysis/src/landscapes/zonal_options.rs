use quadtree_core::Class;
use quadtree_io::{Radius, settings};
use quadtree_ops::{Connectivity, Metric};

use super::options::MetricOptions;
use crate::plan::Recipe;
use crate::zones::ZoneSource;

settings! {
    #[setters]
    /// Finds the area of each class in each zone, or follows one class over several dates.
    pub struct ZonalOptions under None {
        /// Count the fraction of each pixel that a zone covers, and not just its centre.
        #[arg()]
        pub exact: bool,
        /// Give the count, sum, min, max, mean and std of each raster's real numbers in each zone.
        #[arg(conflicts_with_all = ["wide", "class"])]
        pub stats: bool,
        /// Give those for each class of this map, which the options about classes apply to.
        #[arg(value_name = "MAP", requires = "stats", value_parser = recipe())]
        pub by: Option<Recipe>,
        /// Give a row for each zone and a column for each class.
        #[arg()]
        pub wide: bool,
        /// Give a row for each zone with this class's area and share, and what it lost and gained.
        #[arg(conflicts_with_all = ["exact", "wide"], allow_hyphen_values = true)]
        pub class: Option<Class>,
        /// Add these landscape metrics of that class, as np,ed.
        #[arg(value_name = "NAME,...", value_delimiter = ',', requires = "class")]
        pub metrics: Vec<Metric>,
        /// How far a patch's edge reaches into it, in pixels or as 100m. The rest is its core.
        #[arg(value_name = "DEPTH")]
        pub edge_depth: Radius = MetricOptions::default().edge_depth,
        /// Patches of one class within this distance, as 500m, count towards prox and connect.
        #[arg(value_name = "R")]
        pub search_radius: Option<Radius>,
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = MetricOptions::default().connectivity,
        /// The zones.
        #[clap(flatten)]
        pub zones: ZoneSource,
    }
}

#[cfg(feature = "clap")]
fn recipe() -> impl clap::builder::TypedValueParser<Value = Recipe> {
    use clap::builder::{PathBufValueParser, TypedValueParser};
    PathBufValueParser::new().map(Recipe::file)
}
