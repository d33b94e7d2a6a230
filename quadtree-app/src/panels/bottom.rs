//! The pages of tables and charts under the canvas.

use egui::{Button, Label, Panel, RichText, ScrollArea, Sense, Ui, UiBuilder};

use super::raster::{metrics, summary, tree};
use super::timings::Timings;
use super::{content, report, zones};
use crate::canvas::notices;
use crate::model::{State, Tab};
use crate::tools::Workbench;
use crate::{theme, widgets};

const MIN_HEIGHT: f32 = 150.0;
/// The panel leaves at least this much for the canvas.
const CANVAS_HEIGHT: f32 = 160.0;

#[derive(Default)]
pub(crate) struct Bottom {
    timings: Timings,
}

impl Bottom {
    pub(crate) fn show(&mut self, ui: &mut Ui, state: &State, workbench: &Workbench) {
        let tabs = tabs(state, workbench);
        let open = open_tab(state, &tabs);
        if open != Some(Tab::Tree) && state.highlight.is_some() {
            state.post(|state| state.highlight = None);
        }
        let room = ui.available_height();
        let panel = match open {
            Some(_) => Panel::bottom("pages")
                .resizable(true)
                .default_size((0.32 * room).clamp(232.0, 320.0))
                .size_range(MIN_HEIGHT..=(room - CANVAS_HEIGHT).max(MIN_HEIGHT)),
            None => Panel::bottom("folded pages").resizable(false),
        };
        panel.frame(theme::bar(ui)).show(ui, |ui| {
            ui.horizontal(|ui| strip(ui, state, &tabs, open));
            if let Some(tab) = open {
                // A page never widens or heightens the panel.
                let (rect, _) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
                let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect));
                ui.shrink_clip_rect(rect.expand(2.0));
                self.page(ui, state, workbench, tab);
            }
        });
    }

    fn page(&mut self, ui: &mut Ui, state: &State, workbench: &Workbench, tab: Tab) {
        match (tab, state.active_raster()) {
            (Tab::Table, _) => {
                if let Some(layer) = state.active_layer() {
                    content::table(ui, state, layer);
                }
            }
            (Tab::Zones, _) if let Some(layer) = state.active_layer() => {
                zones::table(ui, state, layer)
            }
            (Tab::Metrics, Some((layer, raster))) => metrics::show(ui, state, layer, raster),
            (Tab::Result, _) => {
                if let Some(report) = workbench.report() {
                    report.show(ui, state);
                }
            }
            (Tab::Report(topic), _) if let Some(own) = state.report(topic) => {
                report::show(ui, state, own)
            }
            (Tab::Summary, Some((layer, raster))) => summary::show(ui, state, layer.id, raster),
            (Tab::Timings, Some((layer, raster))) => self.timings.show(ui, state, layer, raster),
            (Tab::Tree, Some((_, raster))) => tree::show(ui, state, raster),
            _ => messages(ui, state),
        }
    }
}

/// The pages that are offered, with their titles.
fn tabs(state: &State, workbench: &Workbench) -> Vec<(Tab, String)> {
    let mut tabs = Vec::new();
    if let Some(layer) = state.active_layer() {
        if layer.image().is_none_or(|own| !own.has_ramp) {
            tabs.push((Tab::Table, content::table_title(layer).into()));
        }
        if layer.is_raster() {
            tabs.push((Tab::Summary, "By class".into()));
            tabs.push((Tab::Metrics, "Metrics".into()));
            tabs.push((Tab::Timings, "Timings".into()));
            tabs.push((Tab::Tree, "Tree".into()));
        } else if layer.holds_vectors() && !state.maps_under(layer).is_empty() {
            tabs.push((Tab::Zones, "By zone".into()));
        }
    }
    if let Some(report) = workbench.report() {
        tabs.push((Tab::Result, report.title().into()));
    }
    tabs.extend(
        state
            .reports
            .iter()
            .map(|own| (Tab::Report(own.topic()), own.topic().title().into())),
    );
    let messages = match state.notices.all().len() {
        0 => "Messages".into(),
        count => format!("Messages ({count})"),
    };
    tabs.push((Tab::Messages, messages));
    tabs
}

/// The page that was chosen, or else the first. Messages are opened only by choice.
fn open_tab(state: &State, tabs: &[(Tab, String)]) -> Option<Tab> {
    let chosen = state.tab?;
    let is_offered = tabs.iter().any(|&(tab, _)| tab == chosen);
    let first = Some(tabs[0].0).filter(|&tab| tab != Tab::Messages);
    is_offered.then_some(chosen).or(first)
}

fn strip(ui: &mut Ui, state: &State, tabs: &[(Tab, String)], open: Option<Tab>) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for &(tab, ref title) in tabs {
        if tab_button(ui, title, open == Some(tab)) {
            state.post(move |state| state.tab = Some(tab));
        }
    }
    widgets::flush_right(ui, |ui| {
        let fold = match open {
            Some(_) => widgets::quiet(ui, "↓", "Fold the panel"),
            None => widgets::quiet(ui, "↑", "Open the panel"),
        };
        if fold.clicked() {
            let first = tabs[0].0;
            state.post(move |state| state.tab = open.is_none().then_some(first));
        }
        let has_patches = match open {
            Some(Tab::Table | Tab::Summary | Tab::Metrics) => state.active_raster().is_some(),
            Some(Tab::Zones) => state
                .active_layer()
                .is_some_and(|own| !own.zones.choice.metrics.is_empty()),
            _ => false,
        };
        if has_patches {
            connectivity(ui, state);
        }
    });
}

/// True if it was clicked.
fn tab_button(ui: &mut Ui, title: &str, is_open: bool) -> bool {
    let text = RichText::new(title);
    let text = if is_open { text } else { text.weak() };
    let response = ui
        .add(Button::new(text).frame_when_inactive(false))
        .accessible_name(format!("{title} tab"));
    if is_open {
        let span = response.rect.shrink(6.0).x_range();
        let underline = (2.0, theme::tokens(ui).accent);
        ui.painter().hline(span, response.rect.bottom(), underline);
    }
    response.clicked()
}

fn connectivity(ui: &mut Ui, state: &State) {
    let choices = if ui.available_width() > 200.0 {
        [(false, "4-connected"), (true, "8-connected")]
    } else {
        [(false, "4"), (true, "8")]
    };
    if let Some(is_eight) = widgets::choice(ui, state.settings.eight_neighbours, choices) {
        state.post(move |state| state.settings.eight_neighbours = is_eight);
    }
}

fn messages(ui: &mut Ui, state: &State) {
    if state.notices.is_empty() {
        ui.weak("Errors, warnings and the files that you write are listed here.");
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for notice in state.notices.all().iter().rev() {
            let text = RichText::new(&notice.text).color(notices::colour(ui, notice.level));
            ui.add(Label::new(text).selectable(true));
        }
    });
}
