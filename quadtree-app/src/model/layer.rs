//! A layer, and what all its kinds can do.

use quadtree_analysis::{Features, Pipeline};
use quadtree_io::{Map, text};
use serde_json::to_string;

use super::camera::Camera;
use super::export::{Export, Saved};
use super::figure::FigureChoice;
use super::history::Way;
use super::image::ImageLayer;
use super::origin::stem;
use super::pointer::{Gesture, Pointer};
use super::points::PointLayer;
use super::polygons::{PolygonLayer, fields_of};
use super::raster::{self, Base, Edits, RasterLayer, Wants};
use super::space::Space;
use super::stamp::Stamp;
use super::zones::{Vectors, ZoneTable, tags};
use crate::jobs::Jobs;

pub(crate) struct Layer {
    pub(crate) id: Stamp,
    pub(crate) name: String,
    pub(crate) visible: bool,
    pub(crate) opacity: f32,
    /// Whether it is the sample that the app started with, which makes way for the first file.
    pub(crate) is_welcome: bool,
    /// Whether a tool made it, so that no file holds it until it is saved.
    pub(crate) is_result: bool,
    /// The version that was last written to a file.
    pub(crate) saved: Option<Stamp>,
    /// Its [settings](Self::settings) as it was opened, or last saved in a project.
    pub(super) kept: String,
    pub(crate) content: Content,
    pub(crate) figure: Option<FigureChoice>,
    /// For points and polygons.
    pub(crate) zones: ZoneTable,
}

impl Layer {
    pub(crate) fn new(name: impl Into<String>, content: impl Kind) -> Self {
        let mut layer = Self {
            id: Stamp::new(),
            kept: String::new(),
            figure: None,
            name: name.into(),
            visible: true,
            opacity: 1.0,
            is_welcome: false,
            is_result: false,
            saved: None,
            content: content.into_content(),
            zones: ZoneTable::default(),
        };
        layer.keep_settings();
        layer
    }

    /// The layer for real numbers that a tool has made.
    pub(crate) fn numbers(name: impl Into<String>, image: ImageLayer) -> Self {
        Self {
            is_result: true,
            ..Self::new(name, image)
        }
    }

    /// The layer for what a tool has made.
    pub(crate) fn result(name: impl Into<String>, pipeline: Pipeline, map: Map) -> Self {
        Self {
            is_result: true,
            ..Self::new(
                name,
                RasterLayer::new(Base::Result(pipeline.recipe().clone().into()), map),
            )
        }
    }

    pub(crate) fn raster(&self) -> Option<&RasterLayer> {
        match &self.content {
            Content::Raster(raster) => Some(raster),
            _ => None,
        }
    }

    pub(crate) fn raster_mut(&mut self) -> Option<&mut RasterLayer> {
        RasterLayer::within(&mut self.content)
    }

    pub(crate) fn image(&self) -> Option<&ImageLayer> {
        match &self.content {
            Content::Image(image) => Some(image),
            _ => None,
        }
    }

    pub(crate) fn holds_vectors(&self) -> bool {
        matches!(self.content, Content::Points(_) | Content::Polygons(_))
    }

    pub(crate) fn is_raster(&self) -> bool {
        self.raster().is_some()
    }

    pub(super) fn has_unsaved_edits(&self) -> bool {
        self.content.is_edited() && self.saved != Some(self.content.version())
    }

    pub(crate) fn is_unsaved(&self) -> bool {
        let has_settings = || !self.is_welcome && self.settings() != self.kept;
        self.has_unsaved_edits() || (self.is_result && self.saved.is_none()) || has_settings()
    }

    /// The choices about it that only a project keeps, as text to compare.
    pub(super) fn settings(&self) -> String {
        let own = match &self.content {
            Content::Raster(own) => {
                let Edits {
                    adjust,
                    hidden,
                    like,
                    ..
                } = own.edits();
                let reading = own.source().map(|source| &source.options);
                let measures = (&own.patches.choice, &own.landscape.choice);
                to_string(&(
                    reading,
                    &adjust.legend,
                    adjust.pixel_size,
                    hidden,
                    like,
                    measures,
                ))
            }
            Content::Image(own) => {
                let contrast = Some(own.contrast).filter(|&contrast| contrast != own.read.usual);
                to_string(&(
                    contrast,
                    own.window(),
                    own.file().map(|(_, reading)| reading),
                ))
            }
            _ => to_string(&(
                &self.zones.choice,
                self.zones.hides_names,
                &self.zones.listing.arrangement.colour_by,
            )),
        };
        own.unwrap_or_default() + &to_string(&self.figure).unwrap_or_default()
    }

    /// Its id, and how it is shown.
    pub(super) fn listing(&self) -> (Stamp, bool, f32) {
        (self.id, self.visible, self.opacity)
    }

    /// Takes its settings for ones that would not be missed.
    pub(super) fn keep_settings(&mut self) {
        self.kept = self.settings();
    }

    /// The field that names its features: as chosen, or else the likely one.
    pub(crate) fn name_field(&self) -> Option<&String> {
        self.zones.choice.id.as_ref().or(match &self.content {
            Content::Points(own) => own.likely_name.as_ref(),
            Content::Polygons(own) => own.likely_name.as_ref(),
            _ => None,
        })
    }

    /// Finds where its features' names go, if they are shown and not too many.
    pub(super) fn refresh_tags(&mut self, jobs: &Jobs) {
        const MOST: usize = 200_000;
        let vectors = match &self.content {
            _ if self.zones.hides_names || !self.visible => return,
            Content::Points(own) if own.points().positions().len() <= MOST => {
                Vectors::Points(own.points().clone())
            }
            Content::Polygons(own) if own.polygons().shapes().len() <= MOST => {
                Vectors::Polygons(own.polygons().clone())
            }
            _ => return,
        };
        let field = self.name_field().cloned();
        let key = (self.content.version(), field.clone());
        self.zones.tags.update(key, jobs, "Placing the names", || {
            move |_| Ok(tags(&vectors, field))
        });
    }

    /// Its name as the title of a figure.
    pub(crate) fn heading(&self) -> String {
        text::heading(self.without_extension())
    }

    fn without_extension(&self) -> &str {
        let name = self.name.trim_end_matches(" (synthetic)");
        name.rsplit_once('.')
            .filter(|(_, extension)| !extension.contains(' '))
            .map_or(name, |own| own.0)
    }

    /// Its name as the start of a file name.
    pub(crate) fn stem(&self) -> String {
        stem(self.without_extension())
    }

    /// How to save it, unless it cannot be changed.
    pub(crate) fn export(&self) -> Option<Export> {
        let stem = self.stem();
        let mut export = match &self.content {
            Content::Raster(raster) => raster::export::map(raster, &stem),
            Content::Image(image) => image.export(&stem)?,
            Content::Points(points) => points.export(&stem),
            Content::Polygons(polygons) => polygons.export(&stem),
        };
        export.saves = vec![self.as_saved()];
        Some(export)
    }

    pub(super) fn as_saved(&self) -> Saved {
        Saved {
            layer: self.id,
            version: self.content.version(),
            settings: None,
        }
    }
}

/// What a layer holds: its data, its edits and what has been worked out from them.
pub(crate) enum Content {
    Raster(Box<RasterLayer>),
    Image(Box<ImageLayer>),
    Points(Box<PointLayer>),
    Polygons(Box<PolygonLayer>),
}

impl Content {
    pub(crate) fn space(&self) -> Space {
        match self {
            Self::Raster(raster) => raster.space(),
            Self::Image(image) => image.space(),
            Self::Points(points) => points.space.clone(),
            Self::Polygons(polygons) => polygons.space.clone(),
        }
    }

    /// Changes with each edit, and comes back with an undo.
    pub(crate) fn version(&self) -> Stamp {
        match self {
            Self::Raster(raster) => raster.version(),
            Self::Image(image) => image.read.version,
            Self::Points(points) => points.history.version(),
            Self::Polygons(polygons) => polygons.version(),
        }
    }

    pub(super) fn is_edited(&self) -> bool {
        match self {
            Self::Raster(raster) => raster.is_edited(),
            _ => self.can_step(Way::Undo),
        }
    }

    pub(crate) fn can_step(&self, way: Way) -> bool {
        match self {
            Self::Raster(raster) => raster.change(way).is_some(),
            Self::Image(_) => false,
            Self::Points(points) => points.history.can_step(way),
            Self::Polygons(polygons) => polygons.can_step(way),
        }
    }

    /// Undoes or redoes an edit.
    pub(crate) fn step(&mut self, way: Way) {
        match self {
            Self::Raster(raster) => raster.step(way),
            Self::Image(_) => {}
            Self::Points(points) => points.history.step(way),
            Self::Polygons(polygons) => polygons.step(way),
        }
    }

    /// Starts and collects its jobs. Called on every frame.
    pub(super) fn refresh(&mut self, jobs: &Jobs, wants: Wants) {
        match self {
            Self::Raster(raster) => raster.refresh(jobs, wants),
            Self::Image(image) => image.refresh(jobs),
            Self::Points(points) => points.refresh(jobs),
            Self::Polygons(polygons) => polygons.refresh(jobs),
        }
    }

    /// Its points or polygons.
    pub(crate) fn features(&self) -> Option<Features> {
        match self {
            Self::Points(points) => Some(points.features()),
            Self::Polygons(polygons) => Some(polygons.features()),
            _ => None,
        }
    }

    /// The names of its features' fields.
    pub(crate) fn fields(&self) -> Vec<String> {
        match self {
            Self::Points(points) => points.points().columns(),
            Self::Polygons(polygons) => fields_of(polygons.polygons()),
            _ => Vec::new(),
        }
    }

    pub(super) fn show_cells(&mut self, is_on: bool) {
        match self {
            Self::Points(points) => points.shows_cells = is_on,
            Self::Polygons(polygons) => polygons.shows_cells = is_on,
            _ => {}
        }
    }

    /// Whether it shows thin lines that are lost on a map's full colours.
    pub(crate) fn has_fine_lines(&self) -> bool {
        match self {
            Self::Points(points) => points.shows_cells || points.shows_mesh,
            Self::Polygons(polygons) => polygons.shows_cells,
            _ => false,
        }
    }

    /// The point or the polygon that is picked out.
    pub(crate) fn chosen(&self) -> Option<usize> {
        match self {
            Self::Points(points) => points.chosen,
            Self::Polygons(polygons) => polygons.selected,
            _ => None,
        }
    }

    pub(crate) fn choose(&mut self, feature: usize) {
        match self {
            Self::Points(points) => points.chosen = Some(feature),
            Self::Polygons(polygons) => polygons.selected = Some(feature),
            _ => {}
        }
    }

    /// The pointers that mean something on it.
    pub(crate) fn pointers(&self) -> &'static [Pointer] {
        match self {
            Self::Raster(raster) => raster::gestures::pointers(raster),
            Self::Image(_) => &[Pointer::Select],
            Self::Points(points) => points.pointers(),
            Self::Polygons(polygons) => polygons.pointers(),
        }
    }

    pub(crate) fn handle(&mut self, gesture: &Gesture, camera: &Camera) {
        match self {
            Self::Raster(raster) => raster::gestures::handle(raster, gesture),
            Self::Image(_) => {}
            Self::Points(points) => points.handle(gesture),
            Self::Polygons(polygons) => polygons.handle(gesture, camera),
        }
    }
}

/// One of the things that a [`Content`] can be.
pub(crate) trait Kind: 'static {
    fn into_content(self) -> Content;

    fn within(content: &mut Content) -> Option<&mut Self>;
}

macro_rules! kind {
    ($kind:ty, $variant:ident) => {
        impl Kind for $kind {
            fn into_content(self) -> Content {
                Content::$variant(Box::new(self))
            }

            fn within(content: &mut Content) -> Option<&mut Self> {
                match content {
                    Content::$variant(own) => Some(own),
                    _ => None,
                }
            }
        }
    };
}

kind!(RasterLayer, Raster);
kind!(ImageLayer, Image);
kind!(PointLayer, Points);
kind!(PolygonLayer, Polygons);
