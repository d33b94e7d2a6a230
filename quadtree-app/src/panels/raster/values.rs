//! The histogram, with the threshold or the breaks to drag on it.

use egui::{CursorIcon, DragValue, Sense, Ui, pos2};
use quadtree_io::{Colour, Histogram, ReadOptions, Threshold, text};

use crate::model::raster::MapFile;
use crate::model::{Origin, RasterLayer, Stamp, State, open};
use crate::widgets::chart::{self, Bar};
use crate::{theme, widgets};

const MAX_BARS: usize = 64;
/// Breaks start with this many classes.
const FIRST_CLASSES: usize = 5;

pub(crate) fn show(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    let Some(source) = layer.source().filter(|source| source.shows_values) else {
        return;
    };
    widgets::section(ui, "Values");
    let Some(histogram) = source.histogram.value() else {
        if widgets::waiting(ui, source.histogram.is_stalled(), "Reading") {
            post_to_source(state, id, |source| source.histogram.retry());
        }
        return;
    };
    if layer.is_painted() {
        widgets::note(ui, "Undo your edits to read the file another way.");
        return;
    }
    let mut options = source.options.clone();
    controls(ui, &mut options, histogram);
    if options != source.options {
        post_to_source(state, id, |source| source.options = options);
    }
    if ui.small_button("See it as a picture").clicked() {
        let options = open::Options {
            as_picture: true,
            ..Default::default()
        };
        open::origins(state, vec![Origin::File(source.path.clone())], options);
    }
}

pub(super) fn post_to_source(
    state: &State,
    id: Stamp,
    change: impl FnOnce(&mut MapFile) + Send + 'static,
) {
    state.post_to(id, |layer: &mut RasterLayer| {
        if let Some(source) = layer.source_mut() {
            change(source);
        }
    });
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Classes,
    Threshold,
    Breaks,
}

/// How values become classes.
#[derive(Clone, PartialEq)]
struct Split {
    mode: Mode,
    /// The threshold, or the breaks.
    limits: Vec<f64>,
}

impl Split {
    fn of(options: &ReadOptions) -> Self {
        if let Some(Threshold::Value(value)) = options.threshold {
            return Self {
                mode: Mode::Threshold,
                limits: vec![value],
            };
        }
        let limits = options.breaks.clone();
        let mode = if limits.is_empty() {
            Mode::Classes
        } else {
            Mode::Breaks
        };
        Self { mode, limits }
    }

    fn apply(self, options: &mut ReadOptions) {
        options.threshold = None;
        options.breaks.clear();
        match self.mode {
            Mode::Classes => {}
            Mode::Threshold => options.threshold = Some(Threshold::Value(self.limits[0])),
            Mode::Breaks => options.breaks = self.limits,
        }
    }

    /// The colour of a value on the map, unless it is empty there.
    fn colour(&self, value: f64, keeps_lower: bool) -> Option<Colour> {
        let class = self.limits.iter().filter(|&&limit| limit <= value).count();
        match self.mode {
            Mode::Breaks => Some(Colour::ramp(class as f32 / self.limits.len() as f32)),
            Mode::Threshold if (class == 0) != keeps_lower => None,
            Mode::Threshold | Mode::Classes => Some(Colour::distinct(1)),
        }
    }

    fn move_nearest_limit(&mut self, value: f64) {
        let distance = |limit: f64| (limit - value).abs();
        let limits = self.limits.iter_mut();
        if let Some(nearest) = limits.min_by(|a, b| distance(**a).total_cmp(&distance(**b))) {
            *nearest = value;
        }
    }
}

/// The range of the values, and the round ones in it.
struct Axis {
    low: f64,
    span: f64,
    step: f64,
}

impl Axis {
    fn of(histogram: &Histogram) -> Self {
        let low = histogram.start;
        let span = histogram.edge(histogram.counts.len()) - low;
        // Whole numbers, or the power of ten that gives a few hundred steps.
        let step = if holds_classes(histogram) {
            1.0
        } else {
            10_f64.powf((span / 200.0).log10().floor())
        };
        Self { low, span, step }
    }

    fn round(&self, value: f64) -> f64 {
        let steps = (value / self.step).round();
        // Dividing by 10 gives a shorter decimal than multiplying by 0.1.
        if self.step < 1.0 {
            steps / self.step.recip().round()
        } else {
            steps * self.step
        }
    }

    fn even_breaks(&self, classes: usize) -> Vec<f64> {
        let limit = |index| self.round(self.low + self.span * index as f64 / classes as f64);
        (1..classes).map(limit).collect()
    }
}

/// Whether each value can be a class, which is not so for fractions.
fn holds_classes(histogram: &Histogram) -> bool {
    histogram.bin_width == 1.0
}

fn controls(ui: &mut Ui, options: &mut ReadOptions, histogram: &Histogram) {
    let axis = Axis::of(histogram);
    let before = Split::of(options);
    let mut split = before.clone();

    let mut modes = vec![(Mode::Threshold, "Threshold"), (Mode::Breaks, "Breaks")];
    if holds_classes(histogram) {
        modes.insert(0, (Mode::Classes, "Classes"));
    }
    if let Some(mode) = widgets::choice(ui, split.mode, modes) {
        let limits = match mode {
            Mode::Classes => Vec::new(),
            Mode::Threshold => vec![histogram.otsu()],
            Mode::Breaks => axis.even_breaks(FIRST_CLASSES),
        };
        split = Split { mode, limits };
        options.invert = false;
    }
    let bars = bars(ui, histogram, |value| split.colour(value, options.invert));
    plot(ui, &bars, &axis, &mut split);
    match split.mode {
        Mode::Classes => {}
        Mode::Threshold => {
            ui.horizontal(|ui| {
                threshold(ui, &mut split.limits[0], &axis, histogram);
                ui.checkbox(&mut options.invert, "Keep lower")
                    .on_hover_text("Keep the values below the threshold, and any nodata");
            });
        }
        Mode::Breaks => breaks(ui, &mut split.limits, &axis),
    }
    if split != before && split.limits.iter().all(|limit| limit.is_finite()) {
        split.apply(options);
    }
}

/// The bars, and a line to drag at each limit.
fn plot(ui: &mut Ui, bars: &[Bar], axis: &Axis, split: &mut Split) {
    let response = chart::columns(ui, 92.0, bars, Sense::click_and_drag())
        .accessible_name("Histogram")
        .on_hover_cursor(CursorIcon::ResizeHorizontal);
    let plot = response.rect;
    if let Some(cursor) = response.interact_pointer_pos() {
        let share = ((cursor.x - plot.left()) / plot.width()).clamp(0.0, 1.0);
        split.move_nearest_limit(axis.round(axis.low + axis.span * f64::from(share)));
    }
    let painter = ui.painter();
    let ink = theme::tokens(ui).text;
    for limit in &split.limits {
        let share = ((limit - axis.low) / axis.span) as f32;
        let x = egui::lerp(plot.x_range(), share.clamp(0.0, 1.0));
        painter.vline(x, plot.y_range(), (1.5, ink));
        painter.circle_filled(pos2(x, plot.top() + 3.0), 4.0, ink);
    }
}

fn threshold(ui: &mut Ui, threshold: &mut f64, axis: &Axis, histogram: &Histogram) {
    ui.add(DragValue::new(threshold).speed(axis.step))
        .accessible_name("Threshold value");
    let about = "The threshold that parts the values best";
    if ui.button("Otsu").on_hover_text(about).clicked() {
        *threshold = histogram.otsu();
    }
}

fn breaks(ui: &mut Ui, limits: &mut Vec<f64>, axis: &Axis) {
    let mut classes = limits.len() + 1;
    let control = DragValue::new(&mut classes).range(2..=32).speed(0.05);
    if widgets::field(ui, "Number of classes", control).changed() {
        *limits = axis.even_breaks(classes);
    }
    ui.horizontal_wrapped(|ui| {
        for limit in limits {
            ui.add(DragValue::new(limit).speed(axis.step));
        }
    });
}

fn bars(ui: &Ui, histogram: &Histogram, colour_of: impl Fn(f64) -> Option<Colour>) -> Vec<Bar> {
    let bins = histogram.counts.len();
    let count = bins.min(MAX_BARS);
    let bar = |index: usize| {
        let own = bins * index / count..bins * (index + 1) / count;
        let middle = histogram.edge(own.start.midpoint(own.end - 1));
        let pixels: u64 = histogram.counts[own.clone()].iter().sum();
        let label = if index == 0 {
            text::rounded(histogram.edge(0))
        } else if index + 1 == count {
            text::rounded(histogram.edge(bins - 1))
        } else {
            String::new()
        };
        Bar {
            // The square root keeps a huge background from flattening the rest.
            height: (pixels as f64 / own.len() as f64).sqrt(),
            colour: colour_of(middle).map_or(theme::tokens(ui).grid, theme::to_egui),
            label,
            tooltip: String::new(),
        }
    };
    (0..count).map(bar).collect()
}
