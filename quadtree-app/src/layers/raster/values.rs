//! The histogram, with the threshold or the breaks to drag on it.

use egui::{CursorIcon, DragValue, Sense, Ui};
use quadtree_io::{Colour, Histogram, ReadOptions, Threshold, text};

use super::RasterLayer;
use super::source::Source;
use crate::jobs::Stamp;
use crate::state::State;
use crate::widgets::chart::{self, Bar};
use crate::{theme, widgets};

const BARS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Classes,
    Threshold,
    Breaks,
}

pub(super) fn show(ui: &mut Ui, state: &State, id: Stamp, layer: &RasterLayer) {
    let Some(source) = layer.source.as_ref().filter(|source| source.shows_values) else {
        return;
    };
    widgets::section(ui, "Values");
    let Some(histogram) = source.histogram.value() else {
        if widgets::waiting(ui, source.histogram.is_stalled(), "Reading") {
            change(state, id, |source| source.histogram.retry());
        }
        return;
    };
    if layer.history.is_edited() {
        return widgets::note(ui, "Undo your edits to read the file another way.");
    }
    let mut options = source.options.clone();
    controls(
        ui,
        &mut options,
        histogram,
        source.has_classes && histogram.bin_width == 1.0,
    );
    if options != source.options {
        change(state, id, |source| source.options = options);
    }
}

pub(super) fn change(state: &State, id: Stamp, change: impl FnOnce(&mut Source) + Send + 'static) {
    state.post_to(id, |layer: &mut RasterLayer| {
        layer.source.as_mut().map_or((), change)
    });
}

fn controls(ui: &mut Ui, options: &mut ReadOptions, histogram: &Histogram, has_classes: bool) {
    let (low, high) = (histogram.start, histogram.edge(histogram.counts.len()));
    // Round values, of which there are a few hundred in the range.
    let step = if histogram.bin_width == 1.0 {
        1.0
    } else {
        10_f64.powf(((high - low) / 200.0).log10().floor())
    };
    let tidy = |value: f64| {
        if step < 1.0 {
            (value / step).round() / step.recip().round()
        } else {
            (value / step).round() * step
        }
    };
    let spread = |classes: usize| {
        (1..classes)
            .map(|index| tidy(low + (high - low) * index as f64 / classes as f64))
            .collect::<Vec<_>>()
    };
    let (mut mode, mut limits) = match options.threshold {
        Some(Threshold::Value(value)) => (Mode::Threshold, vec![value]),
        _ if options.breaks.is_empty() => (Mode::Classes, Vec::new()),
        _ => (Mode::Breaks, options.breaks.clone()),
    };
    let (before, modes) = (
        (mode, limits.clone()),
        [
            (Mode::Classes, "Classes"),
            (Mode::Threshold, "Threshold"),
            (Mode::Breaks, "Breaks"),
        ],
    );
    if let Some(new) = widgets::choice(ui, mode, modes.into_iter().skip(usize::from(!has_classes)))
    {
        (mode, options.invert) = (new, false);
        limits = [Vec::new(), vec![histogram.otsu()], spread(5)][new as usize].clone();
    }
    let colour_of = |value: f64| {
        let class = limits.iter().filter(|&&limit| limit <= value).count();
        match mode {
            Mode::Breaks => Some(Colour::ramp(class as f32 / limits.len() as f32)),
            _ => ((class > 0) != options.invert || mode == Mode::Classes)
                .then(|| Colour::distinct(1)),
        }
    };
    let bars = bars(ui, histogram, colour_of);
    let response =
        chart::columns(ui, 92.0, &bars, Sense::click_and_drag()).accessible_name("Histogram");
    let (plot, response) = (
        response.rect,
        response.on_hover_cursor(CursorIcon::ResizeHorizontal),
    );
    if let Some(cursor) = response.interact_pointer_pos() {
        let value = tidy(
            low + (high - low)
                * f64::from(((cursor.x - plot.left()) / plot.width()).clamp(0.0, 1.0)),
        );
        limits
            .iter_mut()
            .min_by(|a, b| (**a - value).abs().total_cmp(&(**b - value).abs()))
            .into_iter()
            .for_each(|limit| *limit = value);
    }
    for x in limits.iter().map(|limit| {
        egui::lerp(
            plot.x_range(),
            (((limit - low) / (high - low)) as f32).clamp(0.0, 1.0),
        )
    }) {
        ui.painter()
            .vline(x, plot.y_range(), (1.5, theme::tokens(ui).text));
        ui.painter()
            .circle_filled(egui::pos2(x, plot.top() + 3.0), 4.0, theme::tokens(ui).text);
    }
    match (mode, &mut limits[..]) {
        (Mode::Threshold, [threshold]) => {
            ui.horizontal(|ui| {
                ui.add(DragValue::new(threshold).speed(step))
                    .accessible_name("Threshold value");
                if ui
                    .button("Otsu")
                    .on_hover_text("The threshold that parts the values best")
                    .clicked()
                {
                    *threshold = histogram.otsu();
                }
                ui.checkbox(&mut options.invert, "Keep lower")
                    .on_hover_text("Keep the values below the threshold, and any nodata");
            });
        }
        (Mode::Breaks, _) => {
            let mut classes = limits.len() + 1;
            if widgets::field(ui, "Number of classes", |ui| {
                ui.add(DragValue::new(&mut classes).range(2..=32).speed(0.05))
            })
            .changed()
            {
                limits = spread(classes);
            }
            ui.horizontal_wrapped(|ui| {
                limits
                    .iter_mut()
                    .for_each(|limit| _ = ui.add(DragValue::new(limit).speed(step)))
            });
        }
        _ => {}
    }
    if (mode, &limits) != (before.0, &before.1) && limits.iter().all(|limit| limit.is_finite()) {
        options.threshold = limits
            .first()
            .copied()
            .filter(|_| mode == Mode::Threshold)
            .map(Threshold::Value);
        options.breaks = if mode == Mode::Breaks {
            limits
        } else {
            Vec::new()
        };
    }
}

fn bars(ui: &Ui, histogram: &Histogram, colour_of: impl Fn(f64) -> Option<Colour>) -> Vec<Bar> {
    let (bins, count) = (histogram.counts.len(), histogram.counts.len().min(BARS));
    let bar = |index: usize| {
        let own = bins * index / count..bins * (index + 1) / count;
        let end = if index == 0 {
            Some(0)
        } else {
            (index + 1 == count).then_some(bins - 1)
        };
        Bar {
            // The square root keeps a huge background from flattening the rest.
            height: (histogram.counts[own.clone()].iter().sum::<u64>() as f64 / own.len() as f64)
                .sqrt(),
            colour: colour_of(histogram.edge(own.start.midpoint(own.end - 1)))
                .map_or(theme::tokens(ui).grid, theme::to_egui),
            label: end
                .map(|bin| text::rounded(histogram.edge(bin)))
                .unwrap_or_default(),
            tooltip: String::new(),
        }
    };
    (0..count).map(bar).collect()
}
