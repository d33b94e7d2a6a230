//! The six builders raced on the open map.

mod results;
mod sweep;

use egui::{DragValue, Ui};
use quadtree_core::Rect;

use self::sweep::Sweep;
use crate::model::race::{Race, Terms};
use crate::model::{Layer, RasterLayer, State};
use crate::widgets;

/// Up to this many pixels, the race starts by itself.
const QUICK_PIXELS: u64 = 1 << 22;
/// Beyond this many the naive builder takes many seconds, so what is in view is offered first.
const HUGE_PIXELS: u64 = 1 << 25;
/// Of what is in view, no more than this many pixels each way are built.
const MAX_WINDOW_SIDE: u32 = 4096;

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Builders,
    Memory,
    Sweep,
}

const PAGES: [(Page, &str); 3] = [
    (Page::Builders, "Builders"),
    (Page::Memory, "Memory"),
    (Page::Sweep, "Sweep"),
];

pub(super) struct Timings {
    page: Page,
    repeat: u32,
    /// Unset until the map's size has suggested it.
    is_whole: Option<bool>,
    on_disk: bool,
    race: Option<Race>,
    sweep: Sweep,
}

impl Default for Timings {
    fn default() -> Self {
        Self {
            page: Page::Builders,
            repeat: 3,
            is_whole: None,
            on_disk: false,
            race: None,
            sweep: Sweep::default(),
        }
    }
}

impl Timings {
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, layer: &Layer, raster: &RasterLayer) {
        if let Some(race) = &self.race
            && race.version != raster.shown().version
        {
            self.race = None;
            self.is_whole = None;
        }
        let mut starts = self.race.is_none() && raster.extent().area() <= QUICK_PIXELS;
        ui.horizontal(|ui| {
            widgets::choose(ui, &mut self.page, PAGES);
            widgets::flush_right(ui, |ui| match self.page {
                Page::Sweep => self.sweep.controls(ui),
                _ => starts |= self.controls(ui, state, layer, raster),
            });
        });
        if starts {
            let terms = self.terms(state, raster);
            self.race = Some(Race::start(&state.jobs, raster.shown(), terms));
        }
        match (self.page, &self.race) {
            (Page::Sweep, _) => self.sweep.show(ui, state, raster),
            (Page::Builders, Some(race)) => results::builders(ui, &race.results().timings),
            (Page::Memory, Some(race)) => results::memory(ui, &race.results()),
            (_, None) => {
                ui.weak(self.invitation());
            }
        }
    }

    fn is_in_view(&self) -> bool {
        self.is_whole == Some(false)
    }

    fn invitation(&self) -> &'static str {
        if self.is_in_view() {
            "Run times the builders on the part that the canvas shows, up to 4,096 pixels a side."
        } else {
            "Run times the six builders on this map. The naive one takes about a second for every \
             seven million pixels."
        }
    }

    fn terms(&self, state: &State, raster: &RasterLayer) -> Terms {
        let in_view = || middle(raster.visible(&state.camera), MAX_WINDOW_SIDE);
        Terms {
            window: self.is_in_view().then(in_view),
            repeat: self.repeat,
            on_disk: self.on_disk,
        }
    }

    /// True if the user asks for a run.
    fn controls(
        &mut self,
        ui: &mut Ui,
        state: &State,
        layer: &Layer,
        raster: &RasterLayer,
    ) -> bool {
        let run = widgets::primary(ui, "Run").accessible_name("Run the builders");
        ui.menu_button("More", |ui| {
            if let Some(race) = &self.race
                && ui.button("Export timings…").clicked()
            {
                let export = race.export(raster, &layer.stem());
                state.post(|state| state.export(export));
            }
            widgets::command_button(ui, self.terms(state, raster).command(raster));
        });
        let about = "Run the naive and the fast builder straight into a store, as the paper does";
        ui.checkbox(&mut self.on_disk, "On disk")
            .on_hover_text(about);
        let repeat = DragValue::new(&mut self.repeat).range(1..=50).speed(0.1);
        ui.add(repeat.prefix("best of "));
        let is_small = raster.extent().area() <= HUGE_PIXELS;
        let is_whole = self.is_whole.get_or_insert(is_small);
        widgets::choose(ui, is_whole, [(true, "Whole map"), (false, "In view")]);
        run.clicked()
    }
}

/// The middle of a rectangle, up to `side` each way.
fn middle(rect: Rect, side: u32) -> Rect {
    let width = rect.width.min(side);
    let height = rect.height.min(side);
    let x = rect.x + (rect.width - width) / 2;
    let y = rect.y + (rect.height - height) / 2;
    Rect::new(x, y, width, height)
}
