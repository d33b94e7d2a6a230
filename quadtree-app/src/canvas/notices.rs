//! The latest notices, on cards over the map.

use std::time::Instant;

use egui::{Align, Color32, Layout, Rect, RichText, Stroke, Ui, UiBuilder, vec2};

use crate::model::{Level, Notice, State};
use crate::{theme, widgets};

const MAX_NOTICES: usize = 3;

pub(super) fn show(ui: &mut Ui, rect: Rect, state: &State) {
    let size = vec2((rect.width() - 24.0).min(560.0), rect.height() - 20.0);
    let area = Rect::from_center_size(rect.center(), size);
    let layout = Layout::top_down(Align::Min);
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(area).layout(layout));
    let now = Instant::now();
    let latest_first = state.notices.all().iter().enumerate().rev();
    let fresh = latest_first.filter(|(_, notice)| notice.is_on_canvas(now));
    for (index, notice) in fresh.take(MAX_NOTICES) {
        if let Some(end) = notice.expires {
            ui.request_repaint_after(end - now);
        }
        if card(ui, notice) {
            state.post(move |state| state.notices.dismiss(index));
        }
    }
}

/// True if the user dismisses it.
fn card(ui: &mut Ui, notice: &Notice) -> bool {
    let ink = colour(ui, notice.level);
    let edge = if notice.level == Level::Info {
        theme::tokens(ui).hover
    } else {
        ink
    };
    let mut is_dismissed = false;
    let frame = theme::card(ui).stroke(Stroke::new(1.0, edge));
    frame.show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            is_dismissed = widgets::quiet(ui, "×", "Dismiss").clicked();
            ui.vertical(|ui| {
                ui.add_space(3.0);
                ui.label(RichText::new(&notice.text).color(ink));
            });
        });
    });
    is_dismissed
}

pub(crate) fn colour(ui: &Ui, level: Level) -> Color32 {
    let tokens = theme::tokens(ui);
    match level {
        Level::Info => tokens.text,
        Level::Warning => tokens.warning,
        Level::Error => tokens.error,
    }
}
