//! The choices for saving the view as a figure.

use egui::{DragValue, TextEdit, Ui};
use quadtree_io::draw::{Figure, Subject};

use super::{Outcome, buttons};
use crate::commands::SUBJECTS;
use crate::files::Export;
use crate::layers::raster::RasterLayer;
use crate::state::State;
use crate::widgets::{self, field};

pub(crate) struct FigureForm {
    figure: Figure,
    is_whole: bool,
    is_svg: bool,
}

impl FigureForm {
    pub(super) fn new(state: &State) -> Self {
        let mut figure = Figure::default();
        figure.title = state
            .active_layer()
            .map(|layer| layer.name.clone())
            .unwrap_or_default();
        (figure.subject, figure.cut, figure.connectivity, figure.size) =
            (state.subject, state.cut, state.connectivity(), 1600);
        Self {
            figure,
            is_whole: false,
            is_svg: false,
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        let (Some((layer, raster)), figure) = (state.active::<RasterLayer>(), &mut self.figure)
        else {
            return Outcome::Closed;
        };
        ui.set_width(400.0);
        ui.heading("Save a figure");
        widgets::note(
            ui,
            format!(
                "It shows {} alone. For several layers or a swipe, save the window.",
                layer.name
            ),
        );
        let subjects = SUBJECTS
            .into_iter()
            .map(|(subject, label, _)| (subject, label));
        widgets::choose(
            ui,
            &mut figure.subject,
            subjects.chain([(Subject::Tree, "Tree")]),
        );
        ui.horizontal(|ui| {
            widgets::choose(
                ui,
                &mut self.is_whole,
                [(false, "What is in view"), (true, "The whole map")],
            );
            widgets::choose(ui, &mut self.is_svg, [(false, "PNG"), (true, "SVG")]);
        });
        field(ui, "Longer side", |ui| {
            ui.add(
                DragValue::new(&mut figure.size)
                    .range(64..=16384)
                    .suffix(" px"),
            )
        });
        field(ui, "Title", |ui| {
            ui.add_enabled(
                figure.legend,
                TextEdit::singleline(&mut figure.title).desired_width(300.0),
            )
        });
        ui.checkbox(&mut figure.legend, "With the title and a legend");

        figure.rect = Some(raster.visible(&state.camera))
            .filter(|&rect| !self.is_whole && rect != raster.extent().rect());
        let command = raster.command("render").map(|command| {
            let command = command
                .option("--view", figure.subject.name())
                .option("--size", figure.size)
                .rect(figure.rect);
            let command = if figure.cut > 0 {
                command.option("--cut", figure.cut)
            } else {
                command
            };
            let command = if figure.subject == Subject::Patches {
                command.option("--connectivity", figure.connectivity)
            } else {
                command
            };
            if figure.legend {
                command.option("--title", &figure.title)
            } else {
                command.flag("--bare", true)
            }
        });
        let formats: &[&str] = if self.is_svg {
            &["svg", "png"]
        } else {
            &["png", "svg"]
        };
        widgets::command_box(
            ui,
            command
                .clone()
                .map(|command| command.output(format!("figure.{}", formats[0]))),
        );
        buttons(ui, |ui| {
            if !widgets::primary(ui, "Save…").clicked() {
                return Outcome::Open;
            }
            let (figure, map, name) = (
                figure.clone(),
                raster.map(),
                format!("{}-{}", layer.stem(), figure.subject.name()),
            );
            let export = Export::new(name, formats, command, move |path, progress| {
                figure.save(&map, path, progress)
            });
            state.post(|state| export.start(state));
            Outcome::Closed
        })
    }
}
