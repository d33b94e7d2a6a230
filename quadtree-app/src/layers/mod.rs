//! The kinds of layer. A new one is a module with a [`Content`], and a line where [`files`](crate::files) opens it.

mod history;
pub(crate) mod points;
pub(crate) mod polygons;
pub(crate) mod raster;
pub(crate) mod sketch;

use std::any::Any;

use egui::Ui;
use quadtree_io::Map;
use quadtree_ops::Connectivity;

use crate::canvas::{Gesture, Pointer, Scene, Space};
use crate::files::Export;
use crate::jobs::{Jobs, Stamp};
use crate::state::State;

pub(crate) struct Layer {
    pub(crate) id: Stamp,
    pub(crate) name: String,
    pub(crate) visible: bool,
    pub(crate) opacity: f32,
    /// Whether it is the sample that the app started with, which makes way for the user's first file.
    pub(crate) is_welcome: bool,
    /// Whether a tool made it, so that no file holds it until it is saved.
    pub(crate) is_result: bool,
    /// The version that was last written to a file.
    pub(crate) saved: Option<Stamp>,
    pub(crate) content: Box<dyn Content>,
}

impl Layer {
    pub(crate) fn new(name: impl Into<String>, content: impl Content) -> Self {
        Self {
            id: Stamp::new(),
            name: name.into(),
            visible: true,
            opacity: 1.0,
            is_welcome: false,
            is_result: false,
            saved: None,
            content: Box::new(content),
        }
    }

    /// The layer for what a tool has made.
    pub(crate) fn result(name: impl Into<String>, map: Map) -> Self {
        Self {
            is_result: true,
            ..Self::new(name, raster::RasterLayer::new(map))
        }
    }

    pub(crate) fn content<C: Content>(&self) -> Option<&C> {
        (&*self.content as &dyn Any).downcast_ref()
    }

    pub(crate) fn has_unsaved_edits(&self) -> bool {
        self.content.is_edited() && self.saved != Some(self.content.version())
    }

    pub(crate) fn is_unsaved(&self) -> bool {
        self.has_unsaved_edits() || (self.is_result && self.saved.is_none())
    }

    /// Its name as the start of a file name.
    pub(crate) fn stem(&self) -> String {
        let name = self.name.trim_end_matches(" (synthetic)");
        let name = name
            .rsplit_once('.')
            .filter(|(_, extension)| !extension.contains(' '))
            .map_or(name, |(stem, _)| stem);
        name.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join("-")
    }
}

/// What the window is about to show of a layer, beside its picture.
#[derive(Clone, Copy)]
pub(crate) struct Wants {
    pub(crate) patches: Option<Connectivity>,
    pub(crate) shift: bool,
}

/// What a layer holds, and how it shows on the canvas and in the panels.
pub(crate) trait Content: Any + Send {
    fn space(&self) -> Space;

    /// Changes with each edit, and comes back with an undo.
    fn version(&self) -> Stamp;

    fn is_edited(&self) -> bool {
        self.can_undo(false)
    }

    fn can_undo(&self, redo: bool) -> bool;

    fn undo(&mut self, redo: bool);

    /// Starts and collects its jobs. Called on every frame.
    fn refresh(&mut self, jobs: &Jobs, wants: Wants);

    /// Draws what goes under every layer.
    fn draw_ground(&self, _scene: &Scene) {}

    fn draw(&mut self, scene: &Scene);

    /// Draws what goes over every layer, if this is the active one.
    fn draw_marks(&mut self, scene: &Scene);

    fn pointers(&self) -> &'static [Pointer];

    /// What the left button does, for the status bar.
    fn hint(&self, pointer: Pointer) -> &'static str;

    fn handle(&mut self, gesture: &Gesture, scene: &Scene);

    /// Its part of the left panel.
    fn legend(&self, ui: &mut Ui, state: &State, layer: &Layer);

    /// Its part of the right panel.
    fn inspector(&self, ui: &mut Ui, state: &State, layer: &Layer);

    fn table_title(&self) -> &'static str;

    /// Its page of the bottom panel.
    fn table(&self, ui: &mut Ui, state: &State, layer: &Layer);

    /// How to save it.
    fn export(&self, stem: &str) -> Export;
}
