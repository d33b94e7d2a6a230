//! The question whether a file may make the app reach a host on the network.

use egui::Ui;

use super::outcome::{Outcome, buttons};
use crate::model::Reach;
use crate::widgets;

pub(super) fn show(ui: &mut Ui, question: &mut Reach) -> Outcome {
    let Reach { file, host, .. } = &*question;
    ui.set_width(460.0);
    ui.heading(format!("Read from {host}?"));
    ui.label(format!(
        "{file} names a map on that server, which would then know that you opened it."
    ));
    buttons(ui, |ui| {
        let is_allowed = widgets::primary(ui, "Read from it").clicked();
        if let Some(retry) = question.retry.take_if(|_| is_allowed) {
            quadtree_io::url::allow(&question.host);
            retry();
        }
        Outcome::closed_if(is_allowed)
    })
}
