//! Everything that the window shows.

use std::any::Any;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use quadtree_core::Block;
use quadtree_io::Position;
use quadtree_io::draw::Subject;
use quadtree_ops::Connectivity;

use crate::canvas::{Camera, Pointer, Swipe};
use crate::dialogs::Dialog;
use crate::jobs::{Jobs, Stamp};
use crate::layers::{Content, Layer, Wants};
use crate::tools::{Report, Tool};

const MAX_RECENT: usize = 10;
const GLANCE: Duration = Duration::from_secs(5);

/// What is remembered between runs.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub(crate) is_dark: bool,
    pub(crate) recent: Vec<PathBuf>,
    pub(crate) eight_neighbours: bool,
    pub(crate) lights_neighbours: bool,
    /// Turned off for the run once the system's file dialog has failed to appear.
    #[serde(skip)]
    pub(crate) has_system_dialogs: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            is_dark: true,
            recent: Vec::new(),
            eight_neighbours: false,
            lights_neighbours: false,
            has_system_dialogs: !cfg!(test),
        }
    }
}

/// A page of the bottom panel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tab {
    /// The active layer's own table: patches, or the points found.
    Table,
    Summary,
    Timings,
    Tree,
    Result,
    Messages,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Info,
    Warning,
    Error,
}

pub(crate) struct Notice {
    pub(crate) level: Level,
    pub(crate) text: String,
    /// Whether it has left the canvas. It stays under Messages.
    pub(crate) is_dismissed: bool,
    /// When it leaves by itself, if it needs no answer.
    pub(crate) expires: Option<Instant>,
}

pub(crate) struct State {
    /// The lowest first.
    pub(crate) layers: Vec<Layer>,
    pub(crate) active: Option<Stamp>,
    pub(crate) settings: Settings,
    pub(crate) jobs: Jobs,
    pub(crate) notices: Vec<Notice>,

    pub(crate) camera: Camera,
    pub(crate) subject: Subject,
    /// The level that the tree is cut at.
    pub(crate) cut: u8,
    pub(crate) pointer: Pointer,
    /// Where the cursor last was on the canvas, on the ground.
    pub(crate) hover: Option<Position>,
    /// A block of the active layer that another panel points at.
    pub(crate) highlight: Option<Block>,
    pub(crate) swipe: Option<Swipe>,
    pub(crate) is_watching: bool,

    /// The open page, unless the panel is folded away.
    pub(crate) tab: Option<Tab>,
    pub(crate) tool: Option<Box<dyn Tool>>,
    /// The layer that the tool has just run on. It stays its input, so that other settings can be tried.
    pub(crate) tool_input: Option<Stamp>,
    pub(crate) report: Option<Box<dyn Report>>,
    pub(crate) dialog: Option<Dialog>,
    /// The `quadtree` command for the latest action that has one.
    pub(crate) last_command: Option<String>,
    pub(crate) may_close: bool,
    pub(crate) ctx: egui::Context,
}

impl State {
    pub(crate) fn new(ctx: &egui::Context, jobs: Jobs, settings: Settings) -> Self {
        Self {
            layers: Vec::new(),
            active: None,
            settings,
            jobs,
            notices: Vec::new(),
            camera: Camera::default(),
            subject: Subject::Blocks,
            cut: 0,
            pointer: Pointer::Select,
            hover: None,
            highlight: None,
            swipe: None,
            is_watching: false,
            tab: Some(Tab::Table),
            tool: None,
            tool_input: None,
            report: None,
            dialog: None,
            last_command: None,
            may_close: false,
            ctx: ctx.clone(),
        }
    }

    pub(crate) fn post(&self, change: impl FnOnce(&mut Self) + Send + 'static) {
        self.jobs.post(change);
    }

    /// Posts a change to the content of a layer, if it is still there by then.
    pub(crate) fn post_to<C: Content>(
        &self,
        id: Stamp,
        change: impl FnOnce(&mut C) + Send + 'static,
    ) {
        self.post(move |state| state.content_mut(id).map_or((), change));
    }

    pub(crate) fn notify(&mut self, level: Level, text: impl Into<String>) {
        self.notices
            .iter_mut()
            .filter(|old| old.level == Level::Info)
            .for_each(|old| old.is_dismissed = true);
        self.notices.push(Notice {
            level,
            text: text.into(),
            is_dismissed: false,
            expires: None,
        });
    }

    /// Says for a moment that something has been done.
    pub(crate) fn confirm(&mut self, text: impl Into<String>) {
        self.notify(Level::Info, text);
        self.notices
            .last_mut()
            .into_iter()
            .for_each(|notice| notice.expires = Some(Instant::now() + GLANCE));
    }

    /// Clears the canvas of notices, as the user has moved on.
    pub(crate) fn dismiss_notices(&mut self) {
        self.notices
            .iter_mut()
            .for_each(|notice| notice.is_dismissed = true);
    }

    pub(crate) fn show_report(&mut self, report: impl Report + 'static) {
        self.report = Some(Box::new(report));
        self.tab = Some(Tab::Result);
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

    pub(crate) fn content_mut<C: Content>(&mut self, id: Stamp) -> Option<&mut C> {
        (&mut *self.layer_mut(id)?.content as &mut dyn Any).downcast_mut()
    }

    pub(crate) fn active_layer(&self) -> Option<&Layer> {
        self.layer(self.active?)
    }

    pub(crate) fn active_content_mut(&mut self) -> Option<&mut dyn Content> {
        Some(&mut *self.layer_mut(self.active?)?.content)
    }

    /// The active layer and its content, if that is of this kind.
    pub(crate) fn active<C: Content>(&self) -> Option<(&Layer, &C)> {
        self.active_layer()
            .and_then(|layer| Some((layer, layer.content()?)))
    }

    pub(crate) fn active_mut<C: Content>(&mut self) -> Option<&mut C> {
        self.content_mut(self.active?)
    }

    pub(crate) fn add(&mut self, layer: Layer) -> Stamp {
        let id = self.layers.push_mut(layer).id;
        self.activate(id);
        id
    }

    pub(crate) fn activate(&mut self, id: Stamp) {
        (self.active, self.cut, self.pointer, self.tool_input) =
            (Some(id), 0, Pointer::Select, None);
        self.swipe = self.swipe.filter(|swipe| swipe.involves(id));
    }

    /// Moves a layer up or down the list, if there is room.
    pub(crate) fn restack(&mut self, id: Stamp, step: isize) {
        if let Some(from) = self.layers.iter().position(|layer| layer.id == id)
            && let Some(to) = from
                .checked_add_signed(step)
                .filter(|&to| to < self.layers.len())
        {
            self.layers.swap(from, to);
        }
    }

    pub(crate) fn remove(&mut self, id: Stamp) {
        self.layers.retain(|layer| layer.id != id);
        self.swipe = self.swipe.filter(|swipe| !swipe.involves(id));
        if self.active == Some(id) {
            self.active = None;
            self.layers
                .last()
                .map(|layer| layer.id)
                .into_iter()
                .for_each(|id| self.activate(id));
        }
    }

    pub(crate) fn remember(&mut self, path: PathBuf) {
        let path = std::path::absolute(&path).unwrap_or(path);
        // Settings are stored as text.
        if path.to_str().is_some() {
            self.settings.recent.retain(|other| *other != path);
            self.settings.recent.insert(0, path);
            self.settings.recent.truncate(MAX_RECENT);
        }
    }

    /// Lets each layer start the jobs for what is about to be shown.
    pub(crate) fn refresh(&mut self) {
        let shows_patches =
            self.subject == Subject::Patches || matches!(self.tab, Some(Tab::Table | Tab::Summary));
        let (connectivity, is_shifting) = (self.connectivity(), self.pointer == Pointer::Shift);
        for layer in &mut self.layers {
            let is_active = Some(layer.id) == self.active;
            let patches = (is_active && shows_patches && !self.is_watching).then_some(connectivity);
            layer.content.refresh(
                &self.jobs,
                Wants {
                    patches,
                    shift: is_active && is_shifting,
                },
            );
        }
    }
}
