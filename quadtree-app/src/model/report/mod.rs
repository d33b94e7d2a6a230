//! The tables that a tool has left in the bottom panel. A project keeps how each was asked for.

mod answer;
mod visit;

use std::path::PathBuf;
use std::sync::Arc;

use quadtree_analysis::{
    AccuracyOptions, Class, ConnectivityOptions, Features, Monitor, Mspa, PatchOptions, Pipeline,
    Result, ZoneSource,
};
use serde::{Deserialize, Serialize};

pub(crate) use self::answer::{Answer, Page};
pub(crate) use self::visit::visit;
use super::listing::Listing;
use super::stamp::Stamp;
use super::tab::Topic;
use crate::jobs::Jobs;

/// What is asked of some maps.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Inquiry {
    Years {
        class: Class,
        zones: Option<Box<ZoneSource>>,
    },
    Pattern(Mspa),
    Network(ConnectivityOptions),
    Accuracy(Box<AccuracyOptions>),
    /// The path of its one map is a folder or a pattern.
    Batch(Box<PatchOptions>),
}

impl Inquiry {
    pub(crate) fn topic(&self) -> Topic {
        match self {
            Self::Years { .. } => Topic::Years,
            Self::Pattern(_) => Topic::Pattern,
            Self::Network(_) => Topic::Network,
            Self::Accuracy(_) => Topic::Accuracy,
            Self::Batch(_) => Topic::Batch,
        }
    }

    pub(super) fn path_mut(&mut self) -> Option<&mut PathBuf> {
        match self {
            Self::Years { zones, .. } => {
                zones.as_mut()?.zones.as_mut().and_then(Features::path_mut)
            }
            Self::Accuracy(options) => options.source.points.as_mut()?.path_mut(),
            Self::Batch(options) => options.values.as_mut(),
            Self::Pattern(_) | Self::Network(_) => None,
        }
    }
}

pub(crate) struct Report {
    pub(crate) id: Stamp,
    pub(super) inquiry: Inquiry,
    pub(super) maps: Vec<Pipeline>,
    /// The layer that shows it, and closes with it.
    pub(crate) layer: Option<Stamp>,
    pub(crate) answer: Arc<Answer>,
    /// The place of the page that is open.
    pub(crate) page: usize,
    pub(crate) listing: Listing<usize, Arc<Page>>,
    /// A row of that page.
    pub(crate) selected: Option<usize>,
    /// The layers that a click on a row has opened, which make way for the next.
    pub(super) visitors: Vec<Stamp>,
}

impl Report {
    /// Answers an inquiry, which takes a job.
    pub(crate) fn of(inquiry: Inquiry, maps: Vec<Pipeline>, monitor: &Monitor) -> Result<Self> {
        let answer = Arc::new(inquiry.answer(&maps, monitor)?);
        let mut listing = Listing::default();
        if answer.network.is_some() {
            listing.arrangement.sort_by = Some("dpc".into());
            listing.arrangement.is_descending = true;
            listing.arrangement.colour_by = Some("dpc".into());
        }
        Ok(Self {
            id: Stamp::new(),
            inquiry,
            maps,
            layer: None,
            answer,
            page: 0,
            listing,
            selected: None,
            visitors: Vec::new(),
        })
    }

    pub(crate) fn topic(&self) -> Topic {
        self.inquiry.topic()
    }

    pub(crate) fn turn_to(&mut self, page: usize) {
        if page != self.page && page < self.answer.pages.len() {
            (self.page, self.selected, self.listing) = (page, None, Listing::default());
        }
    }

    pub(super) fn refresh(&mut self, jobs: &Jobs) {
        let page = self.answer.pages[self.page].clone();
        self.listing
            .update(self.page, jobs, "Listing", || |_| Ok(page));
    }
}
