//! One piece of the map at growing magnifications, which adds pixels and no blocks.

use egui::Ui;
use egui_plot::{GridMark, Legend, Line, Plot, Points};
use quadtree_core::Rect;
use quadtree_io::text;
use quadtree_linear::{Builder, Contest, Timing};

use crate::jobs::{Derived, Stamp};
use crate::layers::raster::RasterLayer;
use crate::state::State;
use crate::{theme, widgets};

const PIECE_SIDE: u32 = 64;
const DOUBLINGS: u8 = 4;

#[derive(Default)]
pub(super) struct Sweep {
    plots_time: bool,
    steps: Derived<(Stamp, Rect), Vec<Step>>,
}

struct Step {
    pixels: u64,
    timing: Timing,
}

impl Sweep {
    pub(super) fn controls(&mut self, ui: &mut Ui) {
        widgets::choose(
            ui,
            &mut self.plots_time,
            [(false, "Inserts"), (true, "Time")],
        );
        ui.add(
            egui::Label::new(
                egui::RichText::new("A piece in view, magnified: more pixels and the same blocks")
                    .weak(),
            )
            .truncate(),
        );
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, raster: &RasterLayer) {
        let piece = raster.busy_piece(&state.camera, PIECE_SIDE);
        self.steps.update(
            (raster.shown().version, piece),
            &state.jobs,
            "Sweeping the sizes",
            || {
                let tree = raster.shown().tree.clone();
                move |progress| {
                    let (original, mut steps) = (Contest::new(&tree, piece, u64::MAX)?, Vec::new());
                    for contest in (0..=DOUBLINGS).map(|levels| original.magnified(levels)) {
                        for builder in [Builder::Naive, Builder::Fast] {
                            steps.push(Step {
                                pixels: contest.extent().area(),
                                timing: contest.time(builder, 2, progress)?,
                            });
                        }
                    }
                    Ok(steps)
                }
            },
        );
        if (self.steps.is_stalled() || self.steps.value().is_none())
            && widgets::waiting(ui, self.steps.is_stalled(), "Sweeping")
        {
            self.steps.retry();
        }
        if let Some(steps) = self.steps.value() {
            plot(ui, steps, self.plots_time);
        }
    }
}

/// Both axes are logarithmic.
fn plot(ui: &mut Ui, steps: &[Step], plots_time: bool) {
    let height = |timing: &Timing| {
        if plots_time {
            timing.time.as_secs_f64()
        } else {
            timing.work.unwrap_or_default().inserts as f64
        }
    };
    let amount = move |power: f64| match plots_time {
        true => std::time::Duration::try_from_secs_f64(10_f64.powf(power))
            .map(text::duration)
            .unwrap_or_default(),
        false => text::rounded(10_f64.powf(power)),
    };
    let decades = |input: egui_plot::GridInput| {
        (input.bounds.0.ceil() as i32..=input.bounds.1.floor() as i32)
            .map(|power| GridMark {
                value: power.into(),
                step_size: 1.0,
            })
            .collect()
    };
    let tokens = theme::tokens(ui);
    let plot = Plot::new(("sweep", plots_time))
        .legend(Legend::default().position(egui_plot::Corner::LeftTop))
        .grid_color(tokens.grid.gamma_multiply(0.5))
        .set_margin_fraction(egui::vec2(0.08, 0.12))
        .x_grid_spacer(decades)
        .y_grid_spacer(decades)
        .x_axis_formatter(|mark, _| format!("{} px", text::rounded(10_f64.powf(mark.value))))
        .y_axis_formatter(move |mark, _| amount(mark.value))
        .show_x(false)
        .show_y(false)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false);
    plot.show(ui, |plot| {
        for (builder, name) in [
            (Builder::Naive, "naive follows the pixels"),
            (Builder::Fast, "fast follows the blocks"),
        ] {
            let own = steps.iter().filter(|step| step.timing.builder == builder);
            let points: Vec<[f64; 2]> = own
                .map(|step| {
                    [
                        (step.pixels as f64).log10(),
                        height(&step.timing).max(1e-9).log10(),
                    ]
                })
                .collect();
            plot.line(
                Line::new(name, points.clone())
                    .color(super::colour(builder, tokens))
                    .width(2.0),
            );
            plot.points(
                Points::new(name, points)
                    .color(super::colour(builder, tokens))
                    .radius(3.5),
            );
        }
    });
}
