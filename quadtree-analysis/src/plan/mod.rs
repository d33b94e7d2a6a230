//! Work as data: the maps, what is asked of them, and where the answer goes.
//!
//! ```text
//!   source -> step -> step --+
//!                            +--> query --> sink
//!   source -> step ----------+
//! ```

mod held;
mod pipeline;
#[cfg(feature = "figures")]
mod project;
mod recipe;

use serde::{Deserialize, Serialize};

pub use self::pipeline::Pipeline;
pub use self::recipe::Recipe;
use crate::command::{Command, argument};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;

/// A whole piece of work as data. Every face turns what the user asks for into one of these.
///
/// ```
/// use quadtree_analysis::{Monitor, PatchOptions, Plan, Recipe};
///
/// let map = Recipe::file("../assets/samples/land-use-2020.tif");
/// let stored = serde_json::to_string(&Plan::new([map], PatchOptions::default()))?;
/// let plan: Plan<PatchOptions> = serde_json::from_str(&stored)?;
/// assert_eq!(plan.command().unwrap()[0], "label");
/// assert_eq!(plan.run(&Monitor::default())?.patches(), 527);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan<Q> {
    /// How each map is made.
    pub maps: Vec<Recipe>,
    /// What is asked of them.
    pub query: Q,
    /// Where the answer is written.
    pub sink: Sink,
}

impl<Q: Query> Plan<Q> {
    /// A plan that writes no file.
    pub fn new(maps: impl IntoIterator<Item = Recipe>, query: Q) -> Self {
        Self {
            maps: maps.into_iter().collect(),
            query,
            sink: Sink::default(),
        }
    }

    /// Makes the maps, answers the query and writes the files.
    pub fn run(&self, monitor: &Monitor) -> Result<Q::Answer> {
        Series::new(self.maps.iter().cloned(), monitor).ask(&self.query, &self.sink)
    }

    /// The arguments of the `quadtree` command that does the same, if one does.
    pub fn command(&self) -> Option<Vec<String>> {
        let mut command = Command::of_all(self.maps.iter().map(Recipe::as_command))?;
        command.set_verb(Q::VERB, &self.query)?;
        let outputs = self
            .sink
            .files
            .iter()
            .flat_map(|path| ["-o".into(), argument(path)]);
        Some(
            command
                .words()?
                .into_iter()
                .chain(outputs)
                .chain(self.sink.cog.then(|| "--cog".into()))
                .collect(),
        )
    }
}
