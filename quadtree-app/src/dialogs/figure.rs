//! Saving the view as a figure, with a preview.

use egui::{DragValue, Image, TextEdit, TextureHandle, Ui, Vec2, vec2};
use quadtree_analysis::{Error, Progress, Result};
use quadtree_io::draw::Picture;

use super::map_figure::MapFigure;
use super::outcome::{Outcome, buttons};
use crate::canvas::{Snapshot, to_image};
use crate::jobs::Derived;
use crate::model::{Export, State};
use crate::widgets::{self, field};

/// The longer side of the map in a preview, in pixels.
const PREVIEW_SIZE: u32 = 800;
const PREVIEW_ROOM: Vec2 = vec2(560.0, 400.0);

type Drawing = Box<dyn FnOnce(&Progress) -> Result<Picture> + Send>;

pub(super) struct FigureForm {
    /// Its title and its size serve both kinds.
    alone: MapFigure,
    caption: String,
    is_alone: bool,
    is_svg: bool,
    preview: Derived<(bool, MapFigure, String), Picture>,
    texture: Option<TextureHandle>,
}

impl FigureForm {
    pub(super) fn new(state: &State) -> Self {
        let mut alone = MapFigure::new(state);
        let snapshot = Snapshot::of(state, PREVIEW_SIZE);
        let name = state.active_layer().map(|layer| layer.name.as_str());
        alone.figure.title = snapshot
            .as_ref()
            .and_then(Snapshot::subject)
            .or(name)
            .unwrap_or_default()
            .into();
        alone.figure.size = 1600;
        Self {
            alone,
            caption: caption(state),
            is_alone: false,
            is_svg: false,
            preview: Derived::default(),
            texture: None,
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        ui.set_width(PREVIEW_ROOM.x + 290.0);
        ui.heading("Save a figure");
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(270.0);
                self.fields(ui, state);
            });
            self.show_preview(ui, state);
        });
        buttons(ui, |ui| {
            let is_clicked = widgets::primary(ui, "Save…").clicked();
            if is_clicked && let Some(export) = self.export(state) {
                state.post(|state| state.export(export));
            }
            Outcome::closed_if(is_clicked)
        })
    }

    fn fields(&mut self, ui: &mut Ui, state: &State) {
        let figure = &mut self.alone.figure;
        field(
            ui,
            "Title",
            TextEdit::singleline(&mut figure.title).desired_width(215.0),
        );
        if !self.is_alone {
            field(
                ui,
                "Caption",
                TextEdit::singleline(&mut self.caption).desired_width(195.0),
            );
        }
        field(
            ui,
            "The map's longer side",
            DragValue::new(&mut figure.size)
                .range(64..=8192)
                .suffix(" px"),
        );
        widgets::choose(ui, &mut self.is_svg, [(false, "PNG"), (true, "SVG")]);
        if let Some((_, raster)) = state.active_raster() {
            widgets::choose(
                ui,
                &mut self.is_alone,
                [(false, "As on the canvas"), (true, "This map alone")],
            );
            if self.is_alone {
                return self.alone.fields(ui, state, raster);
            }
        }
        widgets::note(
            ui,
            "It has every layer that shows, as far as the canvas sees it.",
        );
    }

    fn show_preview(&mut self, ui: &mut Ui, state: &State) {
        let key = (self.is_alone, self.alone.clone(), self.caption.clone());
        let prepare = || -> Drawing {
            if let Some((_, raster)) = state.active_raster().filter(|_| self.is_alone) {
                return Box::new(self.alone.preview(raster, PREVIEW_SIZE));
            }
            let snapshot = Snapshot::of(state, PREVIEW_SIZE);
            let title = self.alone.figure.title.clone();
            let caption = self.caption.clone();
            Box::new(|_| {
                Ok(snapshot
                    .ok_or(Error::Cancelled)?
                    .into_poster(title, caption)
                    .into_picture()?)
            })
        };
        if self
            .preview
            .update(key, &state.jobs, "Drawing the figure", prepare)
        {
            let load = |picture: &Picture| {
                ui.ctx()
                    .load_texture("figure", to_image(picture), Default::default())
            };
            self.texture = self.preview.value().map(|picture| load(picture));
        }
        ui.allocate_ui(PREVIEW_ROOM, |ui| {
            ui.set_min_size(PREVIEW_ROOM);
            if let Some(texture) = &self.texture {
                ui.add(
                    Image::new(texture)
                        .max_size(PREVIEW_ROOM)
                        .alt_text("Preview"),
                );
            }
        });
    }

    fn export(&self, state: &State) -> Option<Export> {
        let formats: &[&str] = if self.is_svg {
            &["svg", "png"]
        } else {
            &["png", "svg"]
        };
        if let Some((layer, raster)) = state.active_raster().filter(|_| self.is_alone) {
            return Some(self.alone.export(layer, raster, formats));
        }
        let snapshot = Snapshot::of(state, self.alone.figure.size)?;
        let title = self.alone.figure.title.clone();
        let caption = self.caption.clone();
        Some(Export::new("figure", formats, None, |path, _| {
            Ok(snapshot.into_poster(title, caption).save(path)?)
        }))
    }
}

/// The study area, and the dates that the active zones are measured on.
fn caption(state: &State) -> String {
    let mut parts = Vec::from_iter(state.area.iter().map(|area| area.name.clone()));
    if let Some(zones) = state.active_layer().filter(|layer| layer.holds_vectors())
        && let [first, .., last] = state.maps_of_zones(zones)[..]
    {
        parts.push(format!("{} to {}", first.name, last.name));
    }
    parts.join(", ")
}
