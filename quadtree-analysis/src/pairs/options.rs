use quadtree_core::Offset;
use quadtree_io::settings;

use crate::zones::ZoneSource;

settings! {
    #[setters]
    /// Tabulates how much went from each class of one map to each class of another.
    pub struct CrosstabOptions under None {
        /// Put B's top left pixel here in A, and not by their coordinates or else at 0,0.
        #[arg(value_name = "DX,DY", value_parser = settings::offset, allow_hyphen_values = true)]
        pub offset: Option<Offset>,
        /// Give a row for each class, with what it lost and gained.
        #[arg(conflicts_with_all = ["zones", "grid"])]
        pub by_class: bool,
        /// The zones, each of which is tabulated apart.
        #[clap(flatten)]
        pub zones: Option<ZoneSource>,
    }
}
