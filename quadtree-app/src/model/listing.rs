//! A table that a job works out, in the order and the colours that the user has chosen.

use std::sync::Arc;

use quadtree_analysis::{Cell, Progress, Result, Table};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::export::Export;
use super::heading::headings;
use super::shading::{Key, Shading};
use super::stamp::Stamp;
use super::units::Units;
use crate::jobs::{Derived, Jobs};

/// Columns are given by their names.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Arrangement {
    pub(crate) sort_by: Option<String>,
    pub(crate) is_descending: bool,
    /// What is shown on the map, or in a chart.
    pub(crate) colour_by: Option<String>,
}

pub(crate) trait Tabular: Send + Sync + 'static {
    /// The columns that have a title are shown.
    fn table(&self) -> &Table;

    /// Whether a few rows have nearly all of each amount, and none has less than nothing.
    fn is_skewed(&self) -> bool {
        false
    }
}

pub(crate) struct Listing<K, T> {
    pub(crate) arrangement: Arrangement,
    pub(crate) found: Derived<K, T>,
    listed: Derived<(K, Arrangement), Listed<T>>,
}

pub(crate) struct Listed<T> {
    pub(crate) version: Stamp,
    pub(crate) of: Arc<T>,
    /// The table's rows, in the order that they are shown.
    pub(crate) rows: Vec<usize>,
    pub(crate) shading: Option<Shading>,
}

impl<K, T> Default for Listing<K, T> {
    fn default() -> Self {
        Self {
            arrangement: Arrangement::default(),
            found: Derived::default(),
            listed: Derived::default(),
        }
    }
}

impl<K: Clone + PartialEq, T: Tabular> Listing<K, T> {
    /// As [`Derived::update`].
    pub(super) fn update<W>(
        &mut self,
        key: K,
        jobs: &Jobs,
        title: &str,
        prepare: impl FnOnce() -> W,
    ) -> bool
    where
        W: FnOnce(&Progress) -> Result<T> + Send + 'static,
    {
        let has_arrived = self.found.update(key, jobs, title, prepare);
        if let Some((key, found)) = self.found.key().zip(self.found.value()) {
            let key = (key.clone(), self.arrangement.clone());
            self.listed.update(key, jobs, "Sorting", || {
                let found = found.clone();
                let arrangement = self.arrangement.clone();
                move |_| Ok(Listed::new(found, &arrangement))
            });
        }
        has_arrived
    }

    /// The latest, unless the work to replace it has stopped.
    pub(crate) fn listed(&self) -> Option<&Arc<Listed<T>>> {
        self.listed.value().filter(|_| !self.found.is_missing())
    }

    /// Whether that answers an earlier question than the one being worked on.
    pub(crate) fn is_outdated(&self) -> bool {
        self.found.is_running() || self.listed.key().map(|(key, _)| key) != self.found.key()
    }

    /// The latest, while it is to be shown in colours.
    pub(crate) fn shaded(&self) -> Option<&Arc<Listed<T>>> {
        self.arrangement.colour_by.as_ref()?;
        self.listed().filter(|listed| listed.shading.is_some())
    }
}

impl<T: Tabular> Listed<T> {
    fn new(of: Arc<T>, arrangement: &Arrangement) -> Self {
        let table = of.table();
        let mut rows = Vec::from_iter(0..table.row_count());
        if let Some(column) = arrangement
            .sort_by
            .as_ref()
            .and_then(|name| table.column(name))
        {
            rows.par_sort_by(|&a, &b| {
                let order = match (
                    column.cell(a),
                    column.cell(b),
                    column.number(a),
                    column.number(b),
                ) {
                    (Some(Cell::Text(a)), Some(Cell::Text(b)), ..) => {
                        (a.to_lowercase()).cmp(&b.to_lowercase())
                    }
                    (.., Some(a), Some(b)) => a.total_cmp(&b),
                    // Blanks come last either way.
                    (a, b, ..) => return a.is_none().cmp(&b.is_none()),
                };
                if arrangement.is_descending {
                    order.reverse()
                } else {
                    order
                }
            });
        }
        Self {
            version: Stamp::new(),
            shading: arrangement
                .colour_by
                .as_ref()
                .and_then(|name| Shading::of(table, name, of.is_skewed())),
            rows,
            of,
        }
    }

    pub(crate) fn colour(&self, row: usize) -> Option<quadtree_io::Colour> {
        self.shading.as_ref()?.colour(row)
    }

    pub(crate) fn key(&self, units: Units) -> Option<Key> {
        self.shading.as_ref()?.key(self.of.table(), units)
    }

    /// With the titles, the units and the order that the window shows.
    pub(crate) fn export_as_shown(self: Arc<Self>, name: String, units: Units) -> Export {
        Export::new(name, &["csv"], None, move |path, _| {
            let headings = headings(self.of.table(), units);
            let columns = headings.iter().map(|heading| heading.as_shown(&self.rows));
            Ok(Table::from_iter(columns).save(path)?)
        })
    }
}
