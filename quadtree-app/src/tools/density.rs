//! A landscape metric in a circle round each pixel, such as the share of forest.

use egui::{Slider, Ui};
use quadtree_analysis::{MovingWindow, Radius};
use quadtree_io::text;

use super::habitat::Habitat;
use super::input::Input;
use super::plan::{Outcome, Plan, Shelf, command_to_save};
use super::tool::Tool;
use crate::model::{ImageLayer, ImageSource, Layer};
use crate::widgets;

/// Each one's name, its words, and whether it is of one class.
const METRICS: [(&str, &str, bool); 5] = [
    ("pland", "Density", true),
    ("ed", "Edge density", true),
    ("np", "Number of patches", true),
    ("shdi", "Shannon's diversity", false),
    ("pr", "Number of classes", false),
];
/// In pixels.
const FIRST_RADIUS: f64 = 20.0;
const LARGEST_RADIUS: f64 = 500.0;

#[derive(Default)]
pub(super) struct DensityTool {
    habitat: Habitat,
    /// Its place in the list.
    metric: usize,
    radius: Option<Radius>,
}

/// A slider for a radius, on a map whose pixels may be known to be so many metres wide.
pub(crate) fn radius_slider(ui: &mut Ui, radius: Radius, pixel: Option<f64>) -> Radius {
    let (size, unit) = match radius {
        Radius::Metres(_) => (pixel.unwrap_or(1.0), " m"),
        _ => (1.0, " px"),
    };
    let mut amount = radius.amount();
    let slider = Slider::new(&mut amount, size..=LARGEST_RADIUS * size)
        .logarithmic(true)
        .suffix(unit);
    let slider = slider
        .clamping(egui::SliderClamping::Edits)
        .custom_formatter(|own, _| own.to_string());
    ui.spacing_mut().slider_width = (ui.available_width() - 135.0).max(40.0);
    match (widgets::field(ui, "Radius", slider).changed(), radius) {
        (false, _) => radius,
        (_, Radius::Metres(_)) => Radius::Metres(amount),
        _ => Radius::Plain(amount),
    }
}

fn pixel(input: Input<'_>) -> Option<f64> {
    Some(input.raster.middle_pixel()?.width)
}

impl DensityTool {
    fn radius(&self, input: Input<'_>) -> Radius {
        let usual = pixel(input).map_or(Radius::Plain(FIRST_RADIUS), |own| {
            Radius::Metres(text::round_down(FIRST_RADIUS * own))
        });
        self.radius
            .filter(|_| pixel(input).is_some() == matches!(self.radius, Some(Radius::Metres(_))))
            .unwrap_or(usual)
    }
}

impl Tool for DensityTool {
    fn name(&self) -> &'static str {
        "Density in a moving window"
    }

    fn about(&self) -> &'static str {
        "Maps how much of a class lies within a radius of each pixel, in percent, or another landscape \
         metric there. Low density is where it is fragmented."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        let (_, current, is_of_class) = METRICS[self.metric];
        let choices = METRICS
            .iter()
            .enumerate()
            .map(|(place, own)| (place, own.1.into()));
        self.metric = widgets::pick(ui, "Metric", current, choices).unwrap_or(self.metric);
        if is_of_class {
            self.habitat.form(ui, input);
        }
        self.radius = Some(radius_slider(ui, self.radius(input), pixel(input)));
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let (metric, words, is_of_class) = METRICS[self.metric];
        let mut window = MovingWindow::default()
            .only(Vec::from_iter(metric.parse()))
            .radius(Some(self.radius(input)));
        let mut name = words.to_owned();
        if is_of_class {
            window.class = Some(self.habitat.class(input)?);
            name = format!("{words} of {}", self.habitat.name(input)?.to_lowercase());
        }
        let hidden = if is_of_class {
            &[]
        } else {
            input.raster.hidden()
        };
        let (pipeline, shelf) = (
            input.raster.pipeline_hiding(hidden).then(window),
            Shelf::of(input),
        );
        Ok(Plan::new(command_to_save(&pipeline), move |monitor| {
            let image = ImageLayer::open(ImageSource::Numbers(pipeline), monitor.progress())?;
            // The layer has the slider from now on.
            Ok(
                Outcome::new(move |state| shelf.put(Layer::numbers(name, image), state))
                    .closing_form(),
            )
        }))
    }
}
