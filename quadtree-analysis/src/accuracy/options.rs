use quadtree_io::settings;

use super::points::PointSource;

settings! {
    #[setters]
    /// Assesses one map against reference points, or the first of two against the second.
    pub struct AccuracyOptions under None {
        /// The field that has each point's true class, as its number or its name.
        #[arg(value_name = "NAME", requires = "points")]
        pub field: Option<String>,
        /// Take each class as one object, and match those of the two maps one to one.
        #[arg(conflicts_with = "points")]
        pub objects: bool,
        /// Two objects can match if their intersection over union is at least this [default: 0.5].
        #[arg(value_name = "T,...", value_delimiter = ',', requires = "objects")]
        pub iou: Vec<f64>,
        /// The reference points.
        #[clap(flatten)]
        pub source: PointSource,
    }
}
