//! The transition matrix as a query.

use quadtree_io::tables::Table;

use super::options::CrosstabOptions;
use crate::error::Result;
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;

/// A transition matrix, or a table that is made of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Transitions {
    /// Its rows.
    pub table: Table,
    /// The pixels where both maps hold the same class.
    pub matching: u64,
    /// The pixels that differ, and those with no data in one map, if the table is the plain matrix.
    pub changed: Option<[u64; 2]>,
}

impl Query for CrosstabOptions {
    const VERB: &str = "crosstab";
    type Answer = Transitions;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Transitions> {
        let [a, b] = maps.exactly()?;
        let mut pair = a.with(b, self.offset)?;
        let saved = |table, matching| {
            sink.save(&table).map(|()| Transitions {
                table,
                matching,
                changed: None,
            })
        };
        if let Some(zones) = &self.zones {
            let found = pair.crosstab_by(zones)?;
            return saved(found.table(), found.matching());
        }
        if self.by_class {
            let found = pair.crosstab()?;
            return saved(found.balance_table(), found.matrix.matching());
        }
        let found = pair.save_crosstab(sink.of_all()?)?;
        Ok(Transitions {
            table: found.table(),
            matching: found.matrix.matching(),
            changed: Some([found.changed(), found.unobserved()]),
        })
    }
}
