//! The pages of tables and charts under the canvas.

use egui::{Align, Button, Label, Layout, Panel, RichText, ScrollArea, Ui};

use super::timings::Timings;
use super::{summary, tree};
use crate::layers::raster::RasterLayer;
use crate::state::{State, Tab};
use crate::{theme, widgets};

#[derive(Default)]
pub(crate) struct Bottom {
    timings: Timings,
}

impl Bottom {
    pub(crate) fn show(&mut self, ui: &mut Ui, state: &State) {
        let offered = tabs(state);
        let tab = state.tab.map(|tab| {
            if offered.iter().any(|(other, _)| *other == tab) {
                tab
            } else {
                offered[0].0
            }
        });
        if tab != Some(Tab::Tree) && state.highlight.is_some() {
            state.post(|state| state.highlight = None);
        }
        let panel = match tab
            .filter(|&tab| tab == Tab::Messages && state.tab == Some(tab) || state.active.is_some())
        {
            Some(_) => Panel::bottom("pages")
                .resizable(true)
                .default_size((0.32 * ui.available_height()).clamp(228.0, 320.0))
                .size_range(150.0..=(ui.available_height() - 160.0).max(150.0)),
            None => Panel::bottom("folded pages").resizable(false),
        };
        panel.frame(theme::bar(ui)).show(ui, |ui| {
            let tab = tab.filter(|_| state.active.is_some() || state.tab == Some(Tab::Messages));
            ui.horizontal(|ui| strip(ui, state, &offered, tab));
            if let Some(tab) = tab {
                // A page never widens or heightens the panel.
                let (rect, _) = ui.allocate_exact_size(ui.available_size(), egui::Sense::hover());
                let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(rect));
                ui.shrink_clip_rect(rect.expand(2.0));
                self.page(ui, state, tab);
            }
        });
    }

    fn page(&mut self, ui: &mut Ui, state: &State, tab: Tab) {
        match (tab, state.active::<RasterLayer>()) {
            (Tab::Table, _) => state
                .active_layer()
                .into_iter()
                .for_each(|layer| layer.content.table(ui, state, layer)),
            (Tab::Result, _) => state
                .report
                .iter()
                .for_each(|report| report.show(ui, state)),
            (Tab::Summary, Some((layer, raster))) => summary::show(ui, state, layer, raster),
            (Tab::Timings, Some((layer, raster))) => self.timings.show(ui, state, layer, raster),
            (Tab::Tree, Some((_, raster))) => tree::show(ui, state, raster),
            _ => messages(ui, state),
        }
    }
}

fn tabs(state: &State) -> Vec<(Tab, String)> {
    let own = state
        .active_layer()
        .map(|layer| (Tab::Table, layer.content.table_title()));
    let of_maps = state.active::<RasterLayer>().map(|_| {
        [
            (Tab::Summary, "By class"),
            (Tab::Timings, "Timings"),
            (Tab::Tree, "Tree"),
        ]
    });
    let report = state
        .report
        .as_ref()
        .map(|report| (Tab::Result, report.title()));
    let messages = if state.notices.is_empty() {
        "Messages".into()
    } else {
        format!("Messages ({})", state.notices.len())
    };
    own.into_iter()
        .chain(of_maps.into_iter().flatten())
        .chain(report)
        .map(|(tab, title)| (tab, title.into()))
        .chain([(Tab::Messages, messages)])
        .collect()
}

fn strip(ui: &mut Ui, state: &State, tabs: &[(Tab, String)], open: Option<Tab>) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for (tab, title) in tabs {
        let (tab, is_open) = (*tab, open == Some(*tab));
        let text = if is_open {
            RichText::new(title)
        } else {
            RichText::new(title).weak()
        };
        let response = ui
            .add(Button::new(text).frame_when_inactive(false))
            .accessible_name(format!("{title} tab"));
        if is_open {
            ui.painter().hline(
                response.rect.shrink(6.0).x_range(),
                response.rect.bottom(),
                (2.0, theme::tokens(ui).accent),
            );
        }
        if response.clicked() {
            state.post(move |state| state.tab = Some(tab));
        }
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if widgets::quiet(
            ui,
            if open.is_some() { "↓" } else { "↑" },
            if open.is_some() {
                "Fold the panel"
            } else {
                "Open the panel"
            },
        )
        .clicked()
        {
            state.post(|state| state.tab = state.tab.xor(Some(Tab::Table)));
        }
        if state.active::<RasterLayer>().is_some()
            && matches!(open, Some(Tab::Table | Tab::Summary))
        {
            let labels = if ui.available_width() > 200.0 {
                ["4-connected", "8-connected"]
            } else {
                ["4", "8"]
            };
            if let Some(eight) = widgets::choice(
                ui,
                state.settings.eight_neighbours,
                [false, true].into_iter().zip(labels),
            ) {
                state.post(move |state| state.settings.eight_neighbours = eight);
            }
        }
    });
}

fn messages(ui: &mut Ui, state: &State) {
    if state.notices.is_empty() {
        ui.weak("Errors, warnings and the files that you write are listed here.");
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for notice in state.notices.iter().rev() {
            ui.add(
                Label::new(
                    RichText::new(&notice.text).color(widgets::level_colour(ui, notice.level)),
                )
                .selectable(true),
            );
        }
    });
}
