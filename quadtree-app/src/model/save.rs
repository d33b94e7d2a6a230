//! Writing files: the active layer, what is found in it, and the window.

use std::path::{Path, PathBuf};
use std::time::Duration;

use quadtree_analysis::{Monitor, Result, Warning};
use quadtree_io::draw::{Picture, write_png};

use super::export::{Export, Saved};
use super::layer::Layer;
use super::notices::Level;
use super::origin::file_name;
use super::raster::export::{self, PatchFile};
use super::state::State;
use super::{open, project};
use crate::jobs::message;

/// Time for a menu to fade.
const MENU_FADE: Duration = Duration::from_millis(140);

/// Writes on a worker, now that the user has said where.
pub(crate) fn write(state: &State, export: Export, mut path: PathBuf) {
    // Under another extension, a project would not open again.
    if export.contents.is_some() && !project::is_named(&path) {
        path.add_extension(project::EXTENSION);
    }
    state.run(format!("Writing {}", file_name(&path)), move |progress| {
        let monitor = Monitor::from(progress.clone());
        (export.write)(&path, &monitor)?;
        Ok(message(move |state: &mut State| {
            state.notices.confirm(format!("Wrote {}", path.display()));
            for warning in monitor.warnings() {
                if matches!(warning, Warning::CrsLeftOut { .. }) {
                    state.notices.tell(Level::Warning, warning.to_string());
                }
            }
            state.last_command = export
                .command
                .map(|command| command.output(&path).to_string());
            for saved in export.saves {
                if let Some(layer) = state.layer_mut(saved.layer) {
                    layer.saved = Some(saved.version);
                    layer.kept = saved.settings.unwrap_or(layer.kept.clone());
                }
            }
            if export.is_opened {
                open::paths(state, vec![path.clone()]);
            }
            if let Some(contents) = export.contents {
                state.settings.remember(path.clone());
                (state.project, state.kept) = (Some(path), contents);
            }
            if export.quits {
                state.ctx.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        }))
    });
}

pub(crate) fn active_layer(state: &mut State) {
    if let Some(export) = state.active_layer().and_then(Layer::export) {
        state.export(export);
    }
}

/// Saves the project under its name, or asks for one if it has none.
pub(crate) fn project(state: &mut State, quits: bool) {
    let export = Export {
        quits,
        ..of_project(state)
    };
    match state.project.clone() {
        Some(path) => write(state, export, path),
        None => state.export(export),
    }
}

pub(crate) fn project_as(state: &mut State) {
    state.export(of_project(state));
}

/// The layers, their edits, the reports and the view.
fn of_project(state: &State) -> Export {
    let project = project::of(state);
    let name = state.project_name().unwrap_or("project".into());
    let saved = |layer: &Layer| Saved {
        settings: Some(layer.settings()),
        ..layer.as_saved()
    };
    Export {
        saves: state.layers.iter().map(saved).collect(),
        contents: Some(state.contents()),
        ..Export::new(name, &[project::EXTENSION], None, |path, _| {
            project.save(path)
        })
    }
}

/// All the active map's patches.
pub(crate) fn patches(state: &mut State, file: PatchFile) {
    if let Some((layer, raster)) = state.active_raster() {
        let export = export::patches(raster, &layer.stem(), file, state.connectivity());
        state.export(export);
    }
}

pub(crate) fn chain_codes(state: &mut State) {
    if let Some((layer, raster)) = state.active_raster() {
        state.export(export::chain_codes(raster, &layer.stem()));
    }
}

/// The picture is taken first, so that the file dialog is not in it.
pub(crate) fn window(state: &mut State) {
    let mail = state.mail.clone();
    let ctx = state.ctx.clone();
    state.jobs.run("Taking the picture", move |_| {
        std::thread::sleep(MENU_FADE);
        ctx.request_screenshot(move |image| {
            let export = Export::new("quadtree", &["png"], None, move |path, _| {
                write_screenshot(path, &image)
            });
            mail.post(|state| state.export(export));
        });
        Ok(())
    });
}

pub(crate) fn write_screenshot(path: &Path, image: &egui::ColorImage) -> Result<()> {
    let opaque = |pixel: &egui::Color32| [pixel.r(), pixel.g(), pixel.b(), 255];
    let picture = Picture {
        width: image.width() as u32,
        height: image.height() as u32,
        pixels: image.pixels.iter().map(opaque).collect(),
    };
    Ok(write_png(path, &picture)?)
}
