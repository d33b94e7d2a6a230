//! The choice of a second map, and of where it lies in the first.

use egui::{ComboBox, DragValue, Ui};
use quadtree_analysis::{
    ClassRange, Combination, Error, Monitor, Offset, Pair, Pipeline, Recipe, Result, Warning,
};

use super::align::offer_alignment;
use super::input::Input;
use crate::model::Stamp;
use crate::{advice, widgets};

#[derive(Default)]
pub(super) struct Second {
    chosen: Option<Stamp>,
    /// Where B lies in A, given by hand in place of the maps' coordinates.
    offset: Option<Offset>,
}

/// Two maps that can be lined up.
pub(super) struct Placed<'a> {
    pub(super) a: Input<'a>,
    pub(super) b: Input<'a>,
    pub(super) both: Both,
    pub(super) warnings: Vec<Warning>,
}

/// The pipelines of two maps, for a job to take away.
#[derive(Clone)]
pub(super) struct Both {
    a: Pipeline,
    b: Pipeline,
    offset: Option<Offset>,
}

impl Both {
    pub(super) fn new([a, b]: [Pipeline; 2], offset: Option<Offset>) -> Self {
        Self { a, b, offset }
    }

    pub(super) fn maps(&self) -> [&Pipeline; 2] {
        [&self.a, &self.b]
    }

    pub(super) fn combined(&self, combination: Combination) -> Pipeline {
        self.a
            .clone()
            .with(self.b.clone(), self.offset, combination)
    }

    pub(super) fn open(&self, monitor: &Monitor) -> Result<Pair> {
        self.a
            .open(monitor)?
            .with(self.b.open(monitor)?, self.offset)
    }
}

/// Where only one date has classes hidden, the other has too, or they would seem to have changed.
fn backgrounds(maps: [Input<'_>; 2], combination: Combination) -> [&[ClassRange]; 2] {
    match maps.map(|map| map.raster.hidden()) {
        [[], own] | [own, []] if combination == Combination::Changes => [own; 2],
        each => each,
    }
}

fn others(input: Input<'_>) -> impl Iterator<Item = Input<'_>> {
    Input::all(input.state).filter(move |other| other.layer.id != input.layer.id)
}

impl Second {
    /// The map that was chosen, or else the top one that came from a file, or else any.
    pub(super) fn other<'a>(&self, input: Input<'a>) -> Option<Input<'a>> {
        let chosen = others(input).find(|other| Some(other.layer.id) == self.chosen);
        chosen.or_else(|| others(input).min_by_key(|other| other.layer.is_result))
    }

    pub(super) fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        let Some(current) = self.other(input) else {
            return;
        };
        widgets::field(ui, "With", |ui: &mut Ui| self.list(ui, input, current));
        if let Some(is_on) = widgets::toggle(ui, self.offset.is_some(), "Place it by hand") {
            self.offset = is_on.then_some(Offset::ZERO);
        }
        if let Some(Offset { dx, dy }) = &mut self.offset {
            widgets::field(ui, "Columns right", DragValue::new(dx));
            widgets::field(ui, "Rows down", DragValue::new(dy));
        } else if let Err(mismatch) = input
            .raster
            .metadata()
            .locate(current.raster.metadata(), current.raster.extent())
        {
            let mut maps = [input.layer, current.layer];
            maps.sort_by_key(|layer| input.state.position(layer.id));
            offer_alignment(ui, input.state, maps, &mismatch);
        }
    }

    fn list(&mut self, ui: &mut Ui, input: Input<'_>, current: Input<'_>) -> egui::Response {
        let list = ComboBox::from_id_salt("second")
            .selected_text(&current.layer.name)
            .width(150.0)
            .truncate();
        let shown = list.show_ui(ui, |ui| {
            for Input { layer, .. } in others(input) {
                ui.selectable_value(&mut self.chosen, Some(layer.id), &layer.name);
            }
        });
        shown.response
    }

    /// The input is A, or B if they are to be `reversed`.
    pub(super) fn place<'a>(
        &self,
        input: Input<'a>,
        reversed: bool,
        combination: Combination,
    ) -> Result<Placed<'a>, String> {
        let mut a = input;
        let mut b = self.other(input).ok_or("Open a second map first.")?;
        if reversed {
            std::mem::swap(&mut a, &mut b);
        }
        let [hidden_in_a, hidden_in_b] = backgrounds([a, b], combination);
        let both = Both {
            a: a.raster.pipeline_hiding(hidden_in_a),
            b: b.raster.pipeline_hiding(hidden_in_b),
            offset: self.offset,
        };
        // A combination is lazy, so opening it reads no pixel.
        let [first, second] = [a, b].map(|own| Recipe::memory(own.raster.map()));
        let monitor = Monitor::default();
        match first.with(second, self.offset, combination).open(&monitor) {
            Ok(_) => {}
            // The form has said so, with its offer.
            Err(Error::Misaligned { .. }) => return Err(String::new()),
            Err(error) => return Err(advice::on_error(&error)),
        }
        Ok(Placed {
            a,
            b,
            both,
            warnings: monitor.warnings(),
        })
    }
}
