//! The choices for saving the view as a figure.

use egui::{DragValue, TextEdit, Ui};
use quadtree_io::draw::{Figure, Subject};

use super::outcome::{Outcome, buttons};
use crate::commands::subject_choices;
use crate::model::{Export, Layer, RasterLayer, State};
use crate::shell::CommandLine;
use crate::widgets::{self, field};

pub(super) struct FigureForm {
    figure: Figure,
    is_whole: bool,
    is_svg: bool,
}

impl FigureForm {
    pub(super) fn new(state: &State) -> Self {
        let mut figure = Figure::default();
        if let Some(layer) = state.active_layer() {
            figure.title = layer.name.clone();
        }
        figure.subject = state.subject;
        figure.cut = state.cut;
        figure.connectivity = state.connectivity();
        figure.size = 1600;
        Self {
            figure,
            is_whole: false,
            is_svg: false,
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        let Some((layer, raster)) = state.active_raster() else {
            return Outcome::Closed;
        };
        ui.set_width(400.0);
        ui.heading("Save a figure");
        let name = &layer.name;
        let about =
            format!("It shows {name} alone. For several layers or a swipe, save the window.");
        widgets::note(ui, about);
        self.fields(ui);

        let in_view = raster.visible(&state.camera);
        let is_whole = self.is_whole || in_view == raster.extent().rect();
        self.figure.rect = if is_whole { None } else { Some(in_view) };
        let example = format!("figure.{}", self.formats()[0]);
        let command = self.command(raster);
        widgets::command_box(ui, command.map(|command| command.output(example)));
        buttons(ui, |ui| {
            let is_clicked = widgets::primary(ui, "Save…").clicked();
            if is_clicked {
                let export = self.export(layer, raster);
                state.post(|state| state.export(export));
            }
            Outcome::closed_if(is_clicked)
        })
    }

    fn fields(&mut self, ui: &mut Ui) {
        let figure = &mut self.figure;
        let mut subjects = subject_choices();
        subjects.push((Subject::Tree, "Tree"));
        widgets::choose(ui, &mut figure.subject, subjects);
        ui.horizontal(|ui| {
            let parts = [(false, "What is in view"), (true, "The whole map")];
            widgets::choose(ui, &mut self.is_whole, parts);
            widgets::choose(ui, &mut self.is_svg, [(false, "PNG"), (true, "SVG")]);
        });
        let size = DragValue::new(&mut figure.size).range(64..=16384);
        field(ui, "Longer side", size.suffix(" px"));
        let title = TextEdit::singleline(&mut figure.title).desired_width(300.0);
        field(ui, "Title", |ui: &mut Ui| {
            ui.add_enabled(figure.legend, title)
        });
        ui.checkbox(&mut figure.legend, "With the title and a legend");
    }

    fn formats(&self) -> &'static [&'static str] {
        if self.is_svg {
            &["svg", "png"]
        } else {
            &["png", "svg"]
        }
    }

    fn command(&self, raster: &RasterLayer) -> Option<CommandLine> {
        let figure = &self.figure;
        let mut command = raster
            .command("render")?
            .option("--view", figure.subject.name())
            .option("--size", figure.size)
            .rect(figure.rect);
        if figure.cut > 0 {
            command = command.option("--cut", figure.cut);
        }
        if figure.subject == Subject::Patches {
            command = command.option("--connectivity", figure.connectivity);
        }
        if figure.legend {
            command = command.option("--title", &figure.title);
        }
        Some(command.flag("--bare", !figure.legend))
    }

    fn export(&self, layer: &Layer, raster: &RasterLayer) -> Export {
        let figure = self.figure.clone();
        let recipe = raster.recipe();
        let name = format!("{}-{}", layer.stem(), figure.subject.name());
        let command = self.command(raster);
        Export::new(name, self.formats(), command, move |path, monitor| {
            recipe.open(monitor)?.save_figure(&figure, path)
        })
    }
}
