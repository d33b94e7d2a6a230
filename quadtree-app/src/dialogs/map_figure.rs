//! The choices for a figure of the active map alone, which the command can make too.

use egui::Ui;
use quadtree_analysis::{Progress, Result};
use quadtree_io::draw::{Figure, Picture, Subject};

use crate::commands::subject_choices;
use crate::model::{Export, Layer, RasterLayer, State};
use crate::shell::CommandLine;
use crate::widgets;

#[derive(Clone, PartialEq)]
pub(super) struct MapFigure {
    pub(super) figure: Figure,
    is_whole: bool,
}

impl MapFigure {
    pub(super) fn new(state: &State) -> Self {
        let mut figure = Figure::default();
        figure.subject = state.subject;
        figure.cut = state.cut;
        figure.connectivity = state.connectivity();
        Self {
            figure,
            is_whole: false,
        }
    }

    pub(super) fn fields(&mut self, ui: &mut Ui, state: &State, raster: &RasterLayer) {
        let figure = &mut self.figure;
        let mut subjects = subject_choices();
        subjects.push((Subject::Tree, "Tree"));
        let current = subjects
            .iter()
            .find(|(own, _)| *own == figure.subject)
            .map_or("", |own| own.1);
        let choices = subjects.iter().map(|&(own, label)| (own, label.to_owned()));
        figure.subject = widgets::pick(ui, "Showing", current, choices).unwrap_or(figure.subject);
        widgets::choose(
            ui,
            &mut self.is_whole,
            [(false, "What is in view"), (true, "The whole map")],
        );
        ui.checkbox(&mut figure.legend, "With the title and a legend");
        let in_view = raster.visible(&state.camera);
        figure.rect = Some(in_view).filter(|&own| !self.is_whole && own != raster.extent().rect());
        widgets::command_box(
            ui,
            self.command(raster)
                .map(|command| command.output("figure.png")),
        );
    }

    /// The work that draws it with a longer side of `size`.
    pub(super) fn preview(
        &self,
        raster: &RasterLayer,
        size: u32,
    ) -> impl FnOnce(&Progress) -> Result<Picture> + use<> {
        let mut figure = self.figure.clone();
        figure.size = size;
        let map = raster.map();
        move |progress| Ok(figure.picture(&map, progress)?)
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

    pub(super) fn export(
        &self,
        layer: &Layer,
        raster: &RasterLayer,
        formats: &'static [&'static str],
    ) -> Export {
        let figure = self.figure.clone();
        let recipe = raster.recipe();
        let name = format!("{}-{}", layer.stem(), figure.subject.name());
        let command = self.command(raster);
        Export::new(name, formats, command, move |path, monitor| {
            recipe.open(monitor)?.save_figure(&figure, path)
        })
    }
}
