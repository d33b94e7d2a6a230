//! Closing a layer or the window, without losing work unasked.

use super::request::{DialogRequest, Leaving, Unsaved};
use super::state::State;

pub(crate) fn close_active(state: &mut State) {
    let Some(layer) = state.active_layer() else {
        return;
    };
    if layer.has_unsaved_edits() {
        state.ask(DialogRequest::Unsaved(Unsaved {
            names: layer.name.clone(),
            layer: layer.id,
            leaving: Leaving::CloseLayer,
        }));
    } else {
        state.remove(layer.id);
    }
}

/// True if nothing would be lost. Otherwise it asks.
pub(crate) fn confirm_quit(state: &mut State) -> bool {
    let unsaved = || state.layers.iter().filter(|layer| layer.is_unsaved());
    let Some(first) = unsaved().next() else {
        return true;
    };
    let names: Vec<_> = unsaved().map(|layer| layer.name.as_str()).collect();
    let question = Unsaved {
        names: names.join(" and "),
        layer: first.id,
        leaving: Leaving::Quit,
    };
    state.ask(DialogRequest::Unsaved(question));
    false
}

/// Closes the window, whatever is lost.
pub(crate) fn quit_without_saving(state: &mut State) {
    state.may_close = true;
    state.ctx.send_viewport_cmd(egui::ViewportCommand::Close);
}
