//! Everything that the window shows.

use std::path::PathBuf;
use std::sync::mpsc::Receiver;

use quadtree_analysis::{Connectivity, Result};
use quadtree_core::{Block, Progress};
use quadtree_io::Position;
use quadtree_io::draw::Subject;

use super::area::StudyArea;
use super::camera::Camera;
use super::export::{Contents, Export};
use super::layer::{Content, Kind, Layer};
use super::lens::Lens;
use super::notices::{Level, Notices};
use super::pointer::Pointer;
use super::raster::RasterLayer;
use super::report::Report;
use super::request::{Choice, DialogRequest, FileRequest, Request};
use super::settings::Settings;
use super::space::Space;
use super::stamp::Stamp;
use super::swipe::Swipe;
use super::tab::{Tab, Topic};
use crate::jobs::{Jobs, Mailbox, Message};

pub(crate) struct State {
    /// The lowest first.
    pub(crate) layers: Vec<Layer>,
    pub(crate) active: Option<Stamp>,
    /// The map from a file that was last active, or that the time line has gone to.
    pub(crate) front: Option<Stamp>,
    pub(crate) area: Option<StudyArea>,
    pub(crate) reports: Vec<Report>,
    /// The file that Ctrl+S writes.
    pub(crate) project: Option<PathBuf>,
    /// What that held when it was last opened or saved.
    pub(super) kept: Contents,
    /// The copy that unsaved work was recovered from.
    pub(super) recovered: Option<PathBuf>,
    /// The latest last.
    pub(super) closed: Vec<Closed>,
    pub(crate) settings: Settings,
    pub(crate) notices: Notices,

    pub(crate) camera: Camera,
    pub(crate) subject: Subject,
    /// The level that the tree is cut at.
    pub(crate) cut: u8,
    pub(crate) pointer: Pointer,
    /// Where the cursor last was on the canvas, in the active layer's coordinates.
    pub(crate) hover: Option<Position>,
    /// A block of the active layer that another panel points at.
    pub(crate) highlight: Option<Block>,
    pub(crate) swipe: Option<Swipe>,
    pub(crate) is_watching: bool,

    /// The open page, unless the panel is folded away.
    pub(crate) tab: Option<Tab>,
    /// The layer that the tool has just run on. It stays its input, to try other settings on.
    pub(crate) tool_input: Option<Stamp>,
    /// The `quadtree` command for the latest action that has one.
    pub(crate) last_command: Option<String>,
    pub(crate) may_close: bool,

    /// What the views are to open in the next frame.
    pub(crate) requests: Vec<Request>,
    pub(crate) jobs: Jobs,
    pub(crate) mail: Mailbox<Self>,
    pub(crate) ctx: egui::Context,
}

/// All that went when a layer was closed.
pub(super) struct Closed {
    pub(super) at: Stamp,
    pub(super) active: Stamp,
    /// Each with its place in the list.
    pub(super) layers: Vec<(usize, Layer)>,
    pub(super) area: Option<StudyArea>,
    pub(super) reports: Vec<Report>,
}

impl State {
    /// An empty state, and the inbox where changes to it arrive.
    pub(crate) fn new(ctx: &egui::Context, settings: Settings) -> (Self, Receiver<Message<Self>>) {
        // A project or a VRT from someone else must not reach the network unasked.
        quadtree_io::url::ask_first();
        let (mail, inbox) = Mailbox::<Self>::new(ctx);
        let failures = mail.clone();
        let jobs = Jobs::new(ctx, move |reason| {
            failures.post(move |state| state.notices.tell(Level::Error, reason));
        });
        let state = Self {
            layers: Vec::new(),
            active: None,
            front: None,
            area: None,
            reports: Vec::new(),
            project: None,
            kept: Contents::default(),
            recovered: None,
            closed: Vec::new(),
            settings,
            notices: Notices::default(),
            camera: Camera::default(),
            subject: Subject::Blocks,
            cut: 0,
            pointer: Pointer::Select,
            hover: None,
            highlight: None,
            swipe: None,
            is_watching: false,
            tab: Some(Tab::Table),
            tool_input: None,
            last_command: None,
            may_close: false,
            requests: Vec::new(),
            jobs,
            mail,
            ctx: ctx.clone(),
        };
        (state, inbox)
    }

    /// Has a change made before the next frame.
    pub(crate) fn post(&self, change: impl FnOnce(&mut Self) + Send + 'static) {
        self.mail.post(change);
    }

    /// Posts a change to a layer, if it is still there by then.
    pub(crate) fn post_to_layer(
        &self,
        id: Stamp,
        change: impl FnOnce(&mut Layer) + Send + 'static,
    ) {
        self.post(move |state| {
            if let Some(layer) = state.layer_mut(id) {
                change(layer);
            }
        });
    }

    /// Posts a change to the content of a layer, if it is still there by then.
    pub(crate) fn post_to<K: Kind>(&self, id: Stamp, change: impl FnOnce(&mut K) + Send + 'static) {
        self.post_to_layer(id, |layer| {
            if let Some(content) = K::within(&mut layer.content) {
                change(content);
            }
        });
    }

    /// Runs `work` as a job, and posts the message that it returns unless it was cancelled.
    pub(crate) fn run(
        &self,
        title: impl Into<String>,
        work: impl FnOnce(&Progress) -> Result<Message<Self>> + Send + 'static,
    ) {
        let mail = self.mail.clone();
        self.jobs
            .spawn(title, work, move |change| mail.post(change));
    }

    /// Asks the views for a dialog, in place of any that is open.
    pub(crate) fn ask(&mut self, dialog: DialogRequest) {
        self.requests.push(Request::Dialog(dialog));
    }

    /// Asks which files to open, and opens them.
    pub(crate) fn ask_to_open(&mut self) {
        self.ask(DialogRequest::File(FileRequest::Open));
    }

    /// Asks whether a `file` may make the app reach a host, and if so tries again.
    pub(super) fn ask_to_reach(
        &mut self,
        file: String,
        host: String,
        retry: impl FnOnce(&Self) + Send + 'static,
    ) {
        // The notice stays if the answer is no.
        self.notices.tell(
            Level::Error,
            format!("{file} is not open, as it reads from {host}"),
        );
        let mail = self.mail.clone();
        let title = format!("Read from {host}?");
        let about =
            format!("{file} names a map on that server, which would then know that you opened it.");
        let choice = Choice::new(title, about, move |_| {
            quadtree_io::url::allow(&host);
            mail.post(|state| {
                state.notices.dismiss_all();
                retry(state);
            });
        });
        self.ask(DialogRequest::Choice(choice.by_buttons(["Read from it"])));
    }

    /// Asks where to write a file, and writes it there on a worker.
    pub(crate) fn export(&mut self, export: Export) {
        self.ask(DialogRequest::File(FileRequest::Save(export)));
    }

    pub(crate) fn connectivity(&self) -> Connectivity {
        if self.settings.eight_neighbours {
            Connectivity::Eight
        } else {
            Connectivity::Four
        }
    }

    pub(crate) fn layer(&self, id: Stamp) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.id == id)
    }

    pub(crate) fn layer_mut(&mut self, id: Stamp) -> Option<&mut Layer> {
        self.layers.iter_mut().find(|layer| layer.id == id)
    }

    /// Whether a layer is the marks of a swipe, all in one colour.
    pub(crate) fn is_tinted(&self, id: Stamp) -> bool {
        self.swipe
            .is_some_and(|swipe| swipe.marks == id && swipe.is_tinted)
    }

    /// How many layers lie under this one.
    pub(crate) fn position(&self, id: Stamp) -> Option<usize> {
        self.layers.iter().position(|layer| layer.id == id)
    }

    pub(crate) fn active_layer(&self) -> Option<&Layer> {
        self.layer(self.active?)
    }

    pub(crate) fn active_layer_mut(&mut self) -> Option<&mut Layer> {
        self.layer_mut(self.active?)
    }

    /// The active layer and its content, if that is a map.
    pub(crate) fn active_raster(&self) -> Option<(&Layer, &RasterLayer)> {
        let layer = self.active_layer()?;
        Some((layer, layer.raster()?))
    }

    /// What the canvas is drawn in: the active layer's space, or for vectors that of a map there.
    pub(crate) fn canvas_space(&self) -> Option<Space> {
        let own = self.active_layer()?.content.space();
        if own.is_raster {
            return Some(own);
        }
        let spaces = self.layers.iter().rev().map(|layer| layer.content.space());
        let under = spaces
            .filter(|space| space.is_raster)
            .find(|map| map.admits(&own));
        Some(under.unwrap_or(own))
    }

    /// From the active layer's coordinates to the canvas's.
    pub(crate) fn lens(&self) -> Lens {
        let lens = || {
            self.canvas_space()?
                .lens_for(&self.active_layer()?.content.space())
        };
        lens().unwrap_or_default()
    }

    /// Has the camera go to a part of the active layer.
    pub(crate) fn show_area(&mut self, area: quadtree_spatial::Rect) {
        if let Some(area) = self.lens().area_forth(area) {
            self.camera.show_area(area);
        }
    }

    /// Makes a feature of a layer of polygons the study area.
    pub(crate) fn set_area(&mut self, layer: Stamp, feature: usize) {
        let Some(Content::Polygons(own)) = self.layer(layer).map(|layer| &layer.content) else {
            return;
        };
        match own.area(layer, feature) {
            Ok(area) => self.area = Some(area),
            Err(error) => self.notices.tell(Level::Error, error.to_string()),
        }
    }

    /// Takes the place of any other on its topic, and opens its page.
    pub(crate) fn add_report(&mut self, report: Report) {
        self.reports.retain(|other| other.topic() != report.topic());
        self.tab = Some(Tab::Report(report.topic()));
        self.reports.push(report);
    }

    pub(crate) fn report(&self, topic: Topic) -> Option<&Report> {
        self.reports.iter().find(|report| report.topic() == topic)
    }

    /// The report whose map a layer is.
    pub(crate) fn report_on(&self, layer: Stamp) -> Option<&Report> {
        self.reports
            .iter()
            .find(|report| report.layer == Some(layer))
    }

    /// Posts a change to a report, if it is still there by then.
    pub(crate) fn post_to_report(
        &self,
        id: Stamp,
        change: impl FnOnce(&mut Report) + Send + 'static,
    ) {
        self.post(move |state| {
            state
                .reports
                .iter_mut()
                .find(|own| own.id == id)
                .map_or((), change)
        });
    }

    /// The map that is worked on: the active one, or from any other layer the one in front.
    pub(crate) fn map_in_hand(&self) -> Option<&Layer> {
        let active = self
            .active_layer()
            .filter(|own| own.is_raster() && self.report_on(own.id).is_none());
        let top = || self.layers.iter().rfind(|own| own.is_raster());
        active.or_else(|| self.layer(self.front?)).or_else(top)
    }

    /// Puts a layer on top, though pixels go under points and polygons, and makes it the active one.
    pub(crate) fn add(&mut self, layer: Layer) {
        let id = layer.id;
        let under = self
            .layers
            .iter()
            .rposition(|other| layer.holds_vectors() || !other.holds_vectors());
        self.layers
            .insert(under.map_or(0, |place| place + 1), layer);
        self.activate(id);
    }

    pub(crate) fn activate(&mut self, id: Stamp) {
        self.active = Some(id);
        if self
            .layer(id)
            .and_then(Layer::raster)
            .is_some_and(|own| own.source().is_some())
        {
            self.front = Some(id);
        }
        self.cut = 0;
        self.pointer = Pointer::Select;
        self.tool_input = None;
        self.swipe = self.swipe.filter(|swipe| swipe.involves(id));
    }

    /// Moves a layer up or down the list, if there is room.
    pub(crate) fn restack(&mut self, id: Stamp, step: isize) {
        if let Some(from) = self.position(id)
            && let Some(to) = from.checked_add_signed(step)
            && to < self.layers.len()
        {
            self.layers.swap(from, to);
        }
    }

    pub(crate) fn remove(&mut self, id: Stamp) -> Option<Layer> {
        let layer = self.layers.remove(self.position(id)?);
        self.area.take_if(|area| area.layer == id);
        self.swipe = self.swipe.filter(|swipe| !swipe.involves(id));
        if self.active == Some(id) {
            match self.layers.last() {
                Some(top) => self.activate(top.id),
                None => self.active = None,
            }
        }
        Some(layer)
    }

    /// Folds the bottom panel away, or opens it.
    pub(crate) fn toggle_bottom_panel(&mut self) {
        self.tab = match self.tab {
            Some(_) => None,
            None => Some(Tab::Table),
        };
    }
}
