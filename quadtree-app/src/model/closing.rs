//! Closing a layer or the window, without losing work unasked.

use super::export::Contents;
use super::layer::Layer;
use super::request::{DialogRequest, Leaving};
use super::stamp::Stamp;
use super::state::{Closed, State};

/// So many closings can be undone.
const MOST_CLOSED: usize = 5;

impl State {
    pub(super) fn contents(&self) -> Contents {
        Contents {
            layers: self.layers.iter().map(Layer::listing).collect(),
            area: self.area.as_ref().map(|area| area.version),
            reports: self.reports.iter().map(|report| report.id).collect(),
        }
    }

    /// Whether quitting would lose anything. Files that are only open are no work, unless they are
    /// those of a project.
    pub(crate) fn has_unsaved_work(&self) -> bool {
        let mut contents = self.contents();
        contents.layers.retain(|_| self.project.is_some());
        contents != self.kept || self.layers.iter().any(Layer::is_unsaved)
    }

    pub(crate) fn project_name(&self) -> Option<String> {
        Some(self.project.as_ref()?.file_stem()?.to_string_lossy().into())
    }

    /// That of the window.
    pub(crate) fn title(&self) -> String {
        match (self.project_name(), self.has_unsaved_work()) {
            (None, false) => "Quadtree".into(),
            (Some(name), false) => format!("{name} - Quadtree"),
            (name, true) => format!(
                "{} (not saved) - Quadtree",
                name.unwrap_or("Untitled".into())
            ),
        }
    }

    /// Whether the last thing done was to close a layer, so that undoing brings that back.
    pub(crate) fn has_just_closed(&self) -> bool {
        let latest = self
            .layers
            .iter()
            .filter(|layer| layer.content.can_step(super::Way::Undo));
        let latest = latest.map(|layer| layer.content.version()).max();
        self.closed
            .last()
            .is_some_and(|closed| Some(closed.at) > latest)
    }

    pub(super) fn reopen(&mut self) {
        let Some(Closed {
            active,
            layers,
            area,
            reports,
            ..
        }) = self.closed.pop()
        else {
            return;
        };
        for (place, layer) in layers {
            self.layers.insert(place.min(self.layers.len()), layer);
        }
        self.activate(active);
        self.area = self.area.take().or(area);
        for report in reports {
            self.add_report(report);
        }
        self.notices.dismiss_info();
    }
}

pub(crate) fn close_active(state: &mut State) {
    match state.active_layer() {
        Some(layer) if layer.has_unsaved_edits() => {
            state.ask(DialogRequest::Unsaved(Leaving::CloseLayer(layer.id)))
        }
        Some(layer) => close(state, layer.id),
        None => {}
    }
}

/// Closes a layer, with any dates that are listed as one with it. That can be undone.
pub(crate) fn close(state: &mut State, id: Stamp) {
    let Some(layer) = state.layer(id) else { return };
    let news = format!("Closed {}. Ctrl+Z brings it back.", layer.name);
    let ids = Vec::from_iter(state.listed_with(layer).iter().map(|own| own.id));
    let mut closed = Closed {
        at: Stamp::new(),
        active: id,
        area: state.area.clone().filter(|area| area.layer == id),
        reports: state
            .reports
            .extract_if(.., |report| report.layer == Some(id))
            .collect(),
        layers: Vec::new(),
    };
    for id in ids {
        closed
            .layers
            .splice(..0, state.position(id).zip(state.remove(id)));
    }
    state.closed.push(closed);
    state
        .closed
        .drain(..state.closed.len().saturating_sub(MOST_CLOSED));
    state.notices.confirm(news);
}

/// True if nothing would be lost. Otherwise it asks.
pub(crate) fn confirm_quit(state: &mut State) -> bool {
    let asks = state.has_unsaved_work();
    if asks {
        state.ask(DialogRequest::Unsaved(Leaving::Quit));
    }
    !asks
}

/// Closes the window, whatever is lost.
pub(crate) fn quit_without_saving(state: &mut State) {
    state.may_close = true;
    state.ctx.send_viewport_cmd(egui::ViewportCommand::Close);
}
