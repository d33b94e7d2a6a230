//! A project's figure, drawn with no window. `quadtree render` hands over those of the canvas.

use std::path::Path;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use crate::canvas;
use crate::jobs::{Lull, Message};
use crate::model::{DialogRequest, Request, Settings, State, project};

const TURN: Duration = Duration::from_millis(2);

pub(crate) fn draw_figure(file: &Path, output: &Path) -> Result<()> {
    let (mut state, inbox) = State::new(&egui::Context::default(), Settings::default());
    project::open(&mut state, file.into());
    settle(&mut state, &inbox)?;
    ensure!(
        !project::of(&state).reads(output),
        "{}: the project reads it: choose another name",
        output.display()
    );
    let no_figure = || format!("{}: it has no figure", file.display());
    let (layer, choice) = state.kept_figure().with_context(no_figure)?;
    let (id, choice) = (layer.id, choice.clone());
    if state.active != Some(id) {
        state.activate(id);
        settle(&mut state, &inbox)?;
    }

    let export = state
        .layer(id)
        .and_then(|layer| canvas::figure(&state, layer, &choice));
    Ok(export.with_context(no_figure)?.write_to(output)?)
}

/// Waits for all that the layers work out. A figure that lacked some of it would mislead.
fn settle(state: &mut State, inbox: &Receiver<Message<State>>) -> Result<()> {
    let mut lull = Lull::default();
    while !lull.has_lasted(&state.jobs) {
        while let Ok(change) = inbox.recv_timeout(TURN) {
            change(state);
        }
        state.refresh();
    }
    for request in &state.requests {
        if let Request::Dialog(DialogRequest::Missing(_, path)) = request {
            bail!("{}: no such file or folder", path.display());
        }
    }
    state.notices.check()
}
