//! Making a figure, with a preview. Its choices stay with the active layer, and so in the project.

use egui::{DragValue, Image, ScrollArea, TextEdit, TextureHandle, Ui, Vec2, vec2};
use quadtree_analysis::{Error, Progress, Render, Result, Series};
use quadtree_io::draw::{Picture, Print, Subject};
use quadtree_io::text;

use super::outcome::{Outcome, buttons, confirm};
use crate::canvas::{Snapshot, figure, to_image};
use crate::commands::subject_choices;
use crate::jobs::Derived;
use crate::model::figure::{FigureChoice, FigureKind};
use crate::model::series::short_names;
use crate::model::{Content, Layer, State};
use crate::shell::CommandLine;
use crate::widgets::{self, field};

const PREVIEW_ROOM: Vec2 = vec2(560.0, 440.0);
const PREVIEW_PIXELS: u32 = 1100;
/// Those of a journal's column, of one and a half, and of two, in millimetres.
const WIDTHS: [(f64, &str); 3] = [(85.0, "One column"), (120.0, "1½"), (170.0, "Two")];
const MOST_PANELS: usize = 16;

type Drawing = Box<dyn FnOnce(&Progress) -> Result<Picture> + Send>;

pub(super) struct FigureForm {
    choice: FigureChoice,
    /// Those of the views that the canvas gives.
    canvas_names: Vec<String>,
    preview: Derived<FigureChoice, Picture>,
    texture: Option<TextureHandle>,
}

/// Whether the canvas shows more than a map with the outlines of some zones.
fn is_composed(state: &State, layer: &Layer) -> bool {
    let is_more = |own: &Layer| match &own.content {
        _ if !own.visible => false,
        _ if own.opacity < 1.0 || own.zones.listing.shaded().is_some() => true,
        Content::Raster(map) => {
            let has_graph = state
                .report_on(own.id)
                .is_some_and(|report| report.answer.network.is_some());
            let is_marked = map.patches.are_filtered() || map.landscape.cores().is_some();
            has_graph
                || is_marked
                || map.is_outlined
                || map.shading_key(state.settings.units).is_some()
        }
        Content::Image(image) => !image.has_ramp,
        Content::Points(_) => true,
        Content::Polygons(_) => false,
    };
    state.swipe.is_some()
        || state.map_of_figure(layer).is_none()
        || state.layers.iter().any(is_more)
}

/// What suits a layer that has had no figure yet.
fn first_choice(state: &State, layer: &Layer, snapshot: Option<&Snapshot>) -> FigureChoice {
    let is_composed = is_composed(state, layer);
    let map = state.map_of_figure(layer).unwrap_or(layer);
    let subject = snapshot
        .and_then(Snapshot::subject)
        .filter(|_| is_composed && !layer.is_result);
    let mut parts = Vec::from_iter(state.area.iter().map(|area| area.name.clone()));
    if layer.zones.listing.shaded().is_some()
        && let [first, .., last] = &short_names(&state.maps_of_zones(layer))[..]
    {
        parts.push(format!("{first} to {last}"));
    }
    let radius = map.image().and_then(|own| own.window()?.radius);
    parts.extend(radius.map(|own| format!("Within {own} of each pixel")));
    let mut look = Render::default();
    look.title = Some(subject.map_or(map.heading(), String::from));
    look.caption = Some(parts.join(", ")).filter(|own| !own.is_empty());
    look.width = Some(WIDTHS[2].0);
    if let Some(raster) = layer.raster() {
        (look.view, look.cut, look.connectivity) = (state.subject, state.cut, state.connectivity());
        look.rect = Some(raster.visible(&state.camera))
            .filter(|&own| own != raster.extent().rect())
            .map(Into::into);
    }
    let mut choice = FigureChoice {
        view: None,
        kind: if is_composed {
            FigureKind::Canvas
        } else {
            FigureKind::Map
        },
        look,
        is_svg: false,
    };
    choice.look_through(Some(&state.camera));
    choice
}

/// A line of text that may be left out.
fn words(ui: &mut Ui, name: &str, words: &mut Option<String>) {
    let mut text = words.clone().unwrap_or_default();
    if field(
        ui,
        name,
        TextEdit::singleline(&mut text).desired_width(190.0),
    )
    .changed()
    {
        *words = Some(text);
    }
}

impl FigureForm {
    pub(super) fn new(state: &State) -> Option<Self> {
        let (layer, snapshot) = (state.active_layer()?, Snapshot::of(state, state.camera));
        Some(Self {
            choice: layer
                .figure
                .clone()
                .unwrap_or_else(|| first_choice(state, layer, snapshot.as_ref())),
            canvas_names: snapshot.map(|own| own.panel_names).unwrap_or_default(),
            preview: Derived::default(),
            texture: None,
        })
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        let Some(layer) = state.active_layer() else {
            return Outcome::Closed;
        };
        ui.set_width(PREVIEW_ROOM.x + 310.0);
        ui.heading("Make a figure");
        let before = self.choice.clone();
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(290.0);
                let area = ScrollArea::vertical()
                    .min_scrolled_height(PREVIEW_ROOM.y)
                    .max_height(PREVIEW_ROOM.y);
                area.show(ui, |ui| {
                    self.subject(ui, state, layer);
                    self.part(ui, state, layer);
                    self.words(ui, state, layer);
                    self.size(ui);
                    self.command(ui, state, layer);
                });
            });
            self.show_preview(ui, state, layer);
        });
        buttons(ui, |ui| {
            let is_saved = confirm(ui, "Save…");
            if is_saved || self.choice != before {
                let choice = self.choice.clone();
                state.post_to_layer(layer.id, |layer| layer.figure = Some(choice));
            }
            if is_saved && let Some(export) = figure(state, layer, &self.choice) {
                state.post(|state| state.export(export));
            }
            Outcome::closed_if(is_saved)
        })
    }

    fn subject(&mut self, ui: &mut Ui, state: &State, layer: &Layer) {
        let FigureChoice { kind, look, .. } = &mut self.choice;
        let Some(map) = state.map_of_figure(layer) else {
            *kind = FigureKind::Canvas;
            return;
        };
        let (dates, before) = (state.dates_of(map).count(), *kind);
        let several = if matches!(kind, FigureKind::Dates(_)) {
            *kind
        } else {
            FigureKind::Dates(dates.min(6))
        };
        let kinds = [
            (FigureKind::Canvas, "The canvas"),
            (FigureKind::Map, "This map"),
            (several, "Its dates"),
        ];
        widgets::choose(
            ui,
            kind,
            kinds.into_iter().take(if dates > 1 { 3 } else { 2 }),
        );
        // A title that has not been typed follows what is shown.
        let one = map.heading();
        let others = Vec::from_iter(state.dates_of(map).map(Layer::heading));
        let is_common = |word: &&str| {
            others
                .iter()
                .all(|other| other.split(' ').any(|own| own == *word))
        };
        let all = Vec::from_iter(one.split(' ').filter(is_common)).join(" ");
        if look
            .title
            .as_ref()
            .is_some_and(|title| [&one, &all].contains(&title))
            && *kind != before
        {
            look.title = Some(if matches!(kind, FigureKind::Dates(_)) {
                all
            } else {
                one
            });
        }
        if let FigureKind::Dates(count) = kind {
            field(
                ui,
                "Dates shown",
                DragValue::new(count)
                    .range(1..=dates.min(MOST_PANELS))
                    .speed(0.05),
            );
        }
        if !map.is_raster() || *kind == FigureKind::Canvas {
            return;
        }
        let mut subjects = subject_choices();
        subjects.extend((*kind == FigureKind::Map).then_some((Subject::Tree, "Tree")));
        let (view, current) = *subjects
            .iter()
            .find(|own| own.0 == look.view)
            .unwrap_or(&subjects[0]);
        let choices = subjects.iter().map(|&(own, label)| (own, label.to_owned()));
        look.view = widgets::pick(ui, "Showing", current, choices).unwrap_or(view);
    }

    fn part(&mut self, ui: &mut Ui, state: &State, layer: &Layer) {
        let raster = state.map_of_figure(layer).and_then(Layer::raster);
        let is_part = match self.choice.kind {
            FigureKind::Canvas => self.choice.view.is_some(),
            _ if raster.is_some() => self.choice.look.rect.is_some(),
            _ => return,
        };
        let parts = [(true, "What is in view"), (false, "The whole map")];
        if let Some(is_part) = widgets::choice(ui, is_part, parts) {
            self.choice.look_through(is_part.then_some(&state.camera));
            self.choice.look.rect = raster
                .filter(|_| is_part)
                .map(|own| own.visible(&state.camera).into());
        }
    }

    fn words(&mut self, ui: &mut Ui, state: &State, layer: &Layer) {
        let FigureChoice { kind, look, .. } = &mut self.choice;
        words(ui, "Title", &mut look.title);
        words(ui, "Caption", &mut look.caption);
        words(ui, "Legend title", &mut look.legend_title);
        let mut names = if *kind == FigureKind::Canvas {
            self.canvas_names.clone()
        } else {
            short_names(&state.panels(layer, *kind))
        };
        if look.names.len() == names.len() {
            names.clone_from(&look.names);
        }
        for place in (0..names.len())
            .filter(|_| names.len() > 1)
            .collect::<Vec<_>>()
        {
            if field(
                ui,
                &format!("Panel {}", place + 1),
                TextEdit::singleline(&mut names[place]).desired_width(190.0),
            )
            .changed()
            {
                look.names.clone_from(&names);
            }
        }
    }

    fn size(&mut self, ui: &mut Ui) {
        let FigureChoice { look, is_svg, .. } = &mut self.choice;
        let width = look.width.get_or_insert(WIDTHS[2].0);
        field(
            ui,
            "Width",
            DragValue::new(width).range(50.0..=1000.0).suffix(" mm"),
        );
        widgets::choose(ui, width, WIDTHS);
        let most = Print::within(*width, Print::MOST_PIXELS).dpi;
        field(
            ui,
            "Resolution",
            DragValue::new(&mut look.dpi)
                .range(72..=most)
                .suffix(" dpi"),
        );
        ui.horizontal(|ui| {
            widgets::choose(ui, is_svg, [(false, "PNG"), (true, "SVG")]);
            ui.weak(format!(
                "{} pixels across",
                text::count(look.print().map_or(0, Print::pixels).into())
            ));
        });
    }

    fn command(&self, ui: &mut Ui, state: &State, layer: &Layer) {
        let of_project = || {
            widgets::note(ui, "Once the project is saved, this draws the same:");
            let project = state.project.clone().unwrap_or("project.qtproj".into());
            CommandLine::new().words(["render".into(), quadtree_analysis::argument(&project)])
        };
        let command = state
            .figure_plan(layer, &self.choice)
            .and_then(|(maps, look)| CommandLine::asking(&maps, look))
            .unwrap_or_else(of_project);
        widgets::command_box(
            ui,
            Some(command.output(format!("figure.{}", self.choice.formats()[0]))),
        );
    }

    fn show_preview(&mut self, ui: &mut Ui, state: &State, layer: &Layer) {
        let prepare = || -> Drawing {
            let mut choice = self.choice.clone();
            choice.look.dpi =
                Print::within(choice.look.width.unwrap_or(WIDTHS[2].0), PREVIEW_PIXELS).dpi;
            if let Some((maps, look)) = state.figure_plan(layer, &choice) {
                return Box::new(move |progress| {
                    look.picture(&Series::new(maps, &progress.clone().into()))
                });
            }
            let snapshot = Snapshot::of(state, choice.camera());
            Box::new(move |_| {
                Ok(snapshot
                    .ok_or(Error::Cancelled)?
                    .into_poster(&choice.look)?
                    .into_picture()?)
            })
        };
        if self.preview.update(
            self.choice.clone(),
            &state.jobs,
            "Drawing the figure",
            prepare,
        ) {
            let load = |picture: &Picture| {
                ui.ctx()
                    .load_texture("figure", to_image(picture), Default::default())
            };
            self.texture = self.preview.value().map(|picture| load(picture));
        }
        ui.allocate_ui(PREVIEW_ROOM, |ui| {
            ui.set_min_size(PREVIEW_ROOM);
            if let Some(texture) = self.texture.as_ref().filter(|_| !self.preview.is_stalled()) {
                ui.add(
                    Image::new(texture)
                        .max_size(PREVIEW_ROOM)
                        .alt_text("Preview"),
                );
            }
        });
    }
}
