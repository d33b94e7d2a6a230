use quadtree_core::Class;
use quadtree_io::settings;
use serde::{Deserialize, Serialize};

use crate::zones::ZoneSource;

settings! {
    #[setters]
    /// Compares each date with the next.
    pub struct ChangeOptions under None {
        /// The year of each map, for yearly intensities. Otherwise they come from the maps' names.
        #[arg(value_name = "YEAR,...", value_delimiter = ',')]
        pub years: Vec<f64>,
        /// Follow this class alone, and find its trajectory at each pixel.
        #[arg(allow_hyphen_values = true)]
        pub class: Option<Class>,
        /// The table that is shown, and written to a .csv.
        #[arg(value_parser = settings::one_of(ChangeTable::ALL, ChangeTable::name))]
        pub table: ChangeTable = ChangeTable::Rows,
        /// The zones, each of which is tabulated apart.
        #[clap(flatten)]
        pub zones: Option<ZoneSource>,
    }
}

/// One of the tables of a [`Change`](crate::Change).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ChangeTable {
    /// What each class lost and gained.
    #[default]
    Rows,
    /// What went from each class to each other.
    Transitions,
    /// The area of each trajectory.
    Trajectories,
}

quadtree_core::names!(ChangeTable { Rows => "rows", Transitions => "transitions", Trajectories => "trajectories", });
quadtree_io::spelt! { ChangeTable => ToString::to_string; }
