//! The six builders raced on the open map.

mod race;
mod sweep;

use egui::{Align, DragValue, Layout, Panel, Sense, Ui};
use quadtree_io::draw::level_colour;
use quadtree_io::tables::write_timings;
use quadtree_io::text;
use quadtree_linear::{Builder, Timing};

use self::race::{Race, Results, Terms};
use self::sweep::Sweep;
use crate::files::Export;
use crate::layers::Layer;
use crate::layers::raster::RasterLayer;
use crate::state::State;
use crate::widgets::chart::{self, Bar};
use crate::widgets::table::{Cell, Column, Table};
use crate::{theme, widgets};

/// Up to this many pixels, the race starts by itself.
const QUICK_PIXELS: u64 = 1 << 22;
/// Beyond this many the naive builder takes many seconds, so the window on the canvas is offered first.
const HUGE_PIXELS: u64 = 1 << 25;

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Builders,
    Blocks,
    Sweep,
}

#[derive(Default)]
pub(super) struct Timings {
    page: Page,
    repeat: Option<u32>,
    is_whole: Option<bool>,
    on_disk: bool,
    race: Option<Race>,
    sweep: Sweep,
}

impl Timings {
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, layer: &Layer, raster: &RasterLayer) {
        let (version, pixels) = (raster.shown().version, raster.extent().area());
        if self
            .race
            .as_ref()
            .is_some_and(|race| race.version != version)
        {
            (self.race, self.is_whole) = (None, None);
        }
        let mut starts = self.race.is_none() && pixels <= QUICK_PIXELS;
        ui.horizontal(|ui| {
            widgets::choose(
                ui,
                &mut self.page,
                [
                    (Page::Builders, "Builders"),
                    (Page::Blocks, "Memory"),
                    (Page::Sweep, "Sweep"),
                ],
            );
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| match self.page {
                Page::Sweep => self.sweep.controls(ui),
                _ => starts |= self.controls(ui, state, layer, raster),
            });
        });
        if starts {
            self.race = Some(Race::start(
                &state.jobs,
                raster.shown(),
                self.terms(state, raster),
            ));
        }
        match (self.page, self.race.as_ref().map(Race::results)) {
            (Page::Sweep, _) => self.sweep.show(ui, state, raster),
            (Page::Builders, Some(results)) => builders(ui, &results.timings),
            (Page::Blocks, Some(results)) => blocks(ui, &results),
            (_, None) if self.is_whole == Some(false) => _ = ui.weak("Run times the builders on the part that the canvas shows, up to 4,096 pixels a side."),
            (_, None) => _ = ui.weak("Run times the six builders on this map. The naive one takes about a second for every seven million pixels."),
        }
    }

    fn terms(&self, state: &State, raster: &RasterLayer) -> Terms {
        let window = (self.is_whole == Some(false))
            .then(|| race::middle(raster.visible(&state.camera), 4096));
        Terms {
            window,
            repeat: self.repeat.unwrap_or(3),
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
        let is_clicked = widgets::primary(ui, "Run")
            .accessible_name("Run the builders")
            .clicked();
        let command = |Terms {
                           window,
                           repeat,
                           on_disk,
                       }| {
            raster.command("compare").map(|command| {
                command
                    .rect(window)
                    .option("--repeat", repeat)
                    .flag("--on-disk", on_disk)
            })
        };
        ui.menu_button("More", |ui| {
            if let Some(race) = self
                .race
                .as_ref()
                .filter(|_| ui.button("Export timings…").clicked())
            {
                let (timings, name) = (race.results().timings, format!("{}-timings", layer.stem()));
                let export = Export::new(name, &["csv"], command(race.terms), move |path, _| {
                    write_timings(path, &timings)
                });
                state.post(|state| export.start(state));
            }
            widgets::command_button(ui, command(self.terms(state, raster)));
        });
        ui.checkbox(&mut self.on_disk, "On disk").on_hover_text(
            "Run the naive and the fast builder straight into a store, as the paper does",
        );
        ui.add(
            DragValue::new(self.repeat.get_or_insert(3))
                .range(1..=50)
                .speed(0.1)
                .prefix("best of "),
        );
        widgets::choose(
            ui,
            self.is_whole
                .get_or_insert(raster.extent().area() <= HUGE_PIXELS),
            [(true, "Whole map"), (false, "In view")],
        );
        is_clicked
    }
}

fn builders(ui: &mut Ui, timings: &[Timing]) {
    let (Some(first), tokens) = (timings.first(), theme::tokens(ui)) else {
        return;
    };
    let bar = |timing: &Timing| Bar {
        height: timing.time.as_secs_f64(),
        colour: colour(timing.builder, tokens),
        label: String::new(),
        tooltip: text::duration(timing.time),
    };
    let chart = Panel::right("times")
        .resizable(false)
        .exact_size(0.36 * ui.available_width())
        .show_separator_line(false)
        .frame(egui::Frame::NONE);
    chart.show(ui, |ui| {
        let (heading, _) = ui.allocate_exact_size(
            egui::vec2(1.0, theme::ROW_HEIGHT - ui.spacing().item_spacing.y),
            Sense::hover(),
        );
        ui.painter().text(
            heading.left_center() + egui::vec2(0.0, 2.5),
            egui::Align2::LEFT_CENTER,
            "Time",
            theme::bold(11.5),
            tokens.faint,
        );
        chart::rows(ui, &timings.iter().map(bar).collect::<Vec<_>>());
    });
    let titles: &[&str] = if first.traffic.is_some() {
        &[
            "Leaves", "Inserts", "Searches", "Reads", "Writes", "Speed-up",
        ]
    } else {
        &["Leaves", "Inserts", "Searches", "Speed-up"]
    };
    let columns: Vec<_> = [Column::text("Builder", 1.0)]
        .into_iter()
        .chain(titles.iter().map(|title| Column::number(title, 1.0)))
        .collect();
    let cells = |row: usize| {
        let timing = &timings[row];
        let work = timing.work.map_or_else(Default::default, |work| {
            [work.inserts, work.searches].map(text::count)
        });
        let pages = timing
            .traffic
            .into_iter()
            .flat_map(|traffic| [traffic.reads, traffic.writes].map(text::count));
        let speed_up = format!(
            "{}×",
            text::rounded(first.time.div_duration_f64(timing.time))
        );
        [timing.builder.to_string(), text::count(timing.leaves)]
            .into_iter()
            .chain(work)
            .chain(pages)
            .chain([speed_up])
            .map(Cell::from)
            .collect()
    };
    Table {
        name: "timings",
        columns: &columns,
        rows: timings.len(),
        ..Table::default()
    }
    .show(ui, cells);
}

/// The paper's pair stands out from the rest.
fn colour(builder: Builder, tokens: &theme::Tokens) -> egui::Color32 {
    match builder {
        Builder::Naive => tokens.warning,
        Builder::Fast => tokens.accent,
        _ => tokens.faint,
    }
}

fn blocks(ui: &mut Ui, results: &Results) {
    let tokens = theme::tokens(ui);
    ui.spacing_mut().item_spacing.x = 28.0;
    ui.columns_const(|[memory, levels]| {
        for (name, bytes, colour) in
            [("As pixels", results.raster_bytes, tokens.warning), ("As a quadtree", results.tree_bytes, tokens.accent)]
        {
            widgets::fact(memory, name, text::bytes(bytes as u64));
            let share = bytes as f32 / results.raster_bytes.max(results.tree_bytes).max(1) as f32;
            let (rect, _) = memory.allocate_exact_size(egui::vec2(memory.available_width(), 12.0), Sense::hover());
            memory.painter().rect_filled(rect.with_max_x(rect.left() + (share * rect.width()).max(2.0)), 2.0, colour);
            memory.add_space(6.0);
        }
        widgets::note(
            memory,
            "A block takes about 5.3 bytes, so the tree is the smaller from about six 8-bit pixels a block.",
        );
        levels.weak("Leaves by their side in pixels");
        let bar = |(level, &leaves): (u8, &u64)| Bar {
            height: leaves as f64,
            colour: theme::to_egui(level_colour(level)),
            label: (1_u32 << level).to_string(),
            tooltip: format!("{} at level {level}", text::counted(leaves, "leaf", "leaves")),
        };
        chart::columns(
            levels,
            levels.available_height(),
            &(0..).zip(&results.leaves_by_level).map(bar).collect::<Vec<_>>(),
            Sense::hover(),
        );
    });
}
