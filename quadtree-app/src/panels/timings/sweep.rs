//! One piece of the map at growing magnifications, on logarithmic axes.

use std::time::Duration;

use egui::{RichText, Ui};
use egui_plot::{Corner, GridInput, GridMark, Legend, Line, Points};
use quadtree_core::Rect;
use quadtree_io::text;
use quadtree_linear::Builder;

use super::results::colour;
use crate::jobs::Derived;
use crate::model::race::{SweepStep, sweep};
use crate::model::{RasterLayer, Stamp, State};
use crate::widgets::chart::still_plot;
use crate::{theme, widgets};

const PIECE_SIDE: u32 = 64;

const LINES: [(Builder, &str); 2] = [
    (Builder::Naive, "naive follows the pixels"),
    (Builder::Fast, "fast follows the blocks"),
];

#[derive(Default)]
pub(super) struct Sweep {
    measure: Measure,
    steps: Derived<(Stamp, Rect), Vec<SweepStep>>,
}

impl Sweep {
    pub(super) fn controls(&mut self, ui: &mut Ui) {
        let measures = [(Measure::Inserts, "Inserts"), (Measure::Time, "Time")];
        widgets::choose(ui, &mut self.measure, measures);
        let about = "A piece in view, magnified: more pixels and the same blocks";
        widgets::truncated(ui, RichText::new(about).weak());
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, raster: &RasterLayer) {
        let piece = raster.busy_piece(&state.camera, PIECE_SIDE);
        let key = (raster.shown().version, piece);
        let steps = &mut self.steps;
        steps.update(key, &state.jobs, "Sweeping the sizes", || {
            let tree = raster.shown().tree.clone();
            move |progress| sweep(&tree, piece, progress)
        });
        if steps.is_missing() && widgets::waiting(ui, steps.is_stalled(), "Sweeping") {
            steps.retry();
        }
        if let Some(steps) = steps.value() {
            plot(ui, steps, self.measure);
        }
    }
}

/// What is plotted against the number of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
enum Measure {
    #[default]
    Inserts,
    Time,
}

impl Measure {
    /// Both coordinates are logarithms.
    fn point(self, step: &SweepStep) -> [f64; 2] {
        let amount = match self {
            Self::Inserts => step.timing.work.unwrap_or_default().inserts as f64,
            Self::Time => step.timing.time.as_secs_f64(),
        };
        [(step.pixels as f64).log10(), amount.max(1e-9).log10()]
    }

    fn label(self, logarithm: f64) -> String {
        let amount = 10_f64.powf(logarithm);
        match self {
            Self::Inserts => text::rounded(amount),
            Self::Time => Duration::try_from_secs_f64(amount)
                .map(text::duration)
                .unwrap_or_default(),
        }
    }
}

/// A grid line at each power of ten.
fn decades(input: GridInput) -> Vec<GridMark> {
    let (low, high) = input.bounds;
    let mark = |power: i32| GridMark {
        value: power.into(),
        step_size: 1.0,
    };
    (low.ceil() as i32..=high.floor() as i32)
        .map(mark)
        .collect()
}

fn plot(ui: &mut Ui, steps: &[SweepStep], measure: Measure) {
    let tokens = theme::tokens(ui);
    let plot = still_plot(ui, ("sweep", measure))
        .legend(Legend::default().position(Corner::LeftTop))
        .set_margin_fraction(egui::vec2(0.08, 0.12))
        .x_grid_spacer(decades)
        .y_grid_spacer(decades)
        .x_axis_formatter(|mark, _| format!("{} px", text::rounded(10_f64.powf(mark.value))))
        .y_axis_formatter(move |mark, _| measure.label(mark.value));
    plot.show(ui, |plot| {
        for (builder, name) in LINES {
            let own = steps.iter().filter(|step| step.timing.builder == builder);
            let points: Vec<_> = own.map(|step| measure.point(step)).collect();
            let colour = colour(builder, tokens);
            plot.line(Line::new(name, points.clone()).color(colour).width(2.0));
            plot.points(Points::new(name, points).color(colour).radius(3.5));
        }
    });
}
