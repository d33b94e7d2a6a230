//! How good a map is, against reference points or a true map.

use egui::{DragValue, Ui};
use quadtree_analysis::{AccuracyOptions, Combination, PointSource};

use super::input::Input;
use super::plan::Plan;
use super::tool::Tool;
use crate::model::report::Inquiry;
use crate::model::{Content, Layer, Stamp};
use crate::widgets;

/// Words that the name of a column of true classes may have, the likeliest first.
const TRUTH_WORDS: [&str; 6] = ["truth", "true", "ref", "obs", "actual", "label"];
/// With more classes than these and no names, a map is taken for a segmentation.
const MOST_CLASSES: usize = 20;

pub(super) struct AccuracyTool {
    truth: Option<Stamp>,
    field: Option<String>,
    objects: Option<bool>,
    /// The least intersection over union of a match, in percent.
    overlap: u8,
}

impl Default for AccuracyTool {
    fn default() -> Self {
        Self {
            truth: None,
            field: None,
            objects: None,
            overlap: 50,
        }
    }
}

/// The points and the maps of files that lie on the input, the top one first.
fn truths(input: Input<'_>) -> impl Iterator<Item = &Layer> {
    input.state.layers.iter().rev().filter(move |layer| {
        let is_of_kind =
            matches!(layer.content, Content::Points(_)) || (layer.is_raster() && !layer.is_result);
        is_of_kind
            && layer.id != input.layer.id
            && input.raster.space().admits(&layer.content.space())
    })
}

impl AccuracyTool {
    fn truth<'a>(&self, input: Input<'a>) -> Option<&'a Layer> {
        truths(input)
            .find(|layer| Some(layer.id) == self.truth)
            .or(truths(input).next())
    }

    /// A drawn sample has the map's own class in `class`, which would be right every time. So that is
    /// never guessed.
    fn field(&self, points: &Layer) -> Option<String> {
        let fields = points.content.fields();
        let having = |word: &&str| {
            fields
                .iter()
                .find(|field| field.to_lowercase().contains(word))
        };
        self.field
            .as_ref()
            .filter(|own| fields.contains(own))
            .or(TRUTH_WORDS.iter().find_map(having))
            .cloned()
    }

    fn is_of_objects(&self, input: Input<'_>) -> bool {
        let is_likely = input.raster.patches.choice.objects
            || (input.raster.metadata().names.is_empty()
                && input.raster.classes().nth(MOST_CLASSES).is_some());
        self.objects.unwrap_or(is_likely)
    }
}

impl Tool for AccuracyTool {
    fn name(&self) -> &'static str {
        "Accuracy"
    }

    fn about(&self) -> &'static str {
        "Gives the confusion matrix and each class's true area from reference points. Against a true map, \
         it scores the pixels, or shows the missed and the false objects."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        let Some(truth) = self.truth(input) else {
            return;
        };
        let choices = truths(input).map(|layer| (layer.id, layer.name.clone()));
        self.truth = widgets::pick(ui, "The truth", &truth.name, choices).or(self.truth);
        if truth.is_raster() {
            let id = truth.id;
            if ui.small_button("Swap them").clicked() {
                self.truth = Some(input.layer.id);
                input.state.post(move |state| state.activate(id));
            }
            let kinds = [(false, "By pixel"), (true, "By object")];
            self.objects = widgets::choice(ui, self.is_of_objects(input), kinds).or(self.objects);
            if self.is_of_objects(input) {
                widgets::field(
                    ui,
                    "Least overlap (IoU)",
                    DragValue::new(&mut self.overlap).range(1..=100).suffix("%"),
                );
            }
        } else {
            let fields = truth
                .content
                .fields()
                .into_iter()
                .map(|own| (own.clone(), own));
            self.field = widgets::pick(
                ui,
                "True class in",
                &self.field(truth).unwrap_or_default(),
                fields,
            )
            .or(self.field.take());
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let truth = self.truth(input).ok_or("Open reference points or a true map first. Tools > Draw a sample makes points to check.")?;
        let (mut maps, mut options, mut layer) = (
            vec![input.raster.pipeline()],
            AccuracyOptions::default(),
            None,
        );
        if let Some(other) = truth.raster() {
            // Where only one has a background, the other has the same.
            let hidden = if other.hidden().is_empty() {
                input.raster.hidden()
            } else {
                other.hidden()
            };
            maps.push(other.pipeline_hiding(hidden));
            if self.is_of_objects(input) {
                options = options
                    .objects(true)
                    .iou(vec![f64::from(self.overlap) / 100.0]);
                let verdicts = maps[0].clone().with(
                    maps[1].clone(),
                    None,
                    Combination::Verdicts(self.overlap),
                );
                layer = Some(("Matched, false and missed".into(), verdicts));
            }
        } else {
            options.field = Some(
                self.field(truth)
                    .ok_or("Choose the column that has each point's true class.")?,
            );
            options.source = truth
                .content
                .features()
                .map(PointSource::new)
                .unwrap_or_default();
        }
        Ok(Plan::report(
            input,
            Inquiry::Accuracy(options.into()),
            maps,
            layer,
        ))
    }
}
