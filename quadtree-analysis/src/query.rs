//! What is asked of some maps.

use quadtree_io::settings::Setting;

use crate::error::Result;
use crate::series::Series;
use crate::sink::Sink;

/// The settings of an operation that makes numbers of maps, such as
/// [`PatchOptions`](crate::PatchOptions).
pub trait Query: Setting {
    /// The verb of the command that asks it.
    const VERB: &str;

    /// What it finds.
    type Answer;

    /// Reads the maps, and writes the sink's files. [`Series::ask`] also makes them cloud-optimized.
    ///
    /// # Errors
    /// Fails if there are too many maps or too few, one cannot be read, or a file cannot be
    /// written.
    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Self::Answer>;
}

impl Series {
    /// Answers a query, and writes the sink's files as the sink says.
    pub fn ask<Q: Query>(&self, query: &Q, sink: &Sink) -> Result<Q::Answer> {
        self.fill(sink, || query.answer(self, sink))
    }
}
