//! The choice of a second map, and of where it lies in the first.

use egui::{ComboBox, DragValue, Ui};
use quadtree_core::{Error, Offset, Result};
use quadtree_ops::Frame;

use super::input::Input;
use crate::model::Stamp;
use crate::shell::CommandLine;
use crate::widgets;

#[derive(Default)]
pub(super) struct Second {
    chosen: Option<Stamp>,
    /// Where B lies in A, given by hand in place of the maps' coordinates.
    offset: Option<Offset>,
}

/// Two maps, and where B lies in A.
pub(super) struct Placed<'a> {
    pub(super) a: Input<'a>,
    pub(super) b: Input<'a>,
    pub(super) offset: Offset,
    pub(super) command: Option<CommandLine>,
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

    pub(super) fn form(&mut self, ui: &mut Ui, input: Input<'_>, mixes_classes: bool) {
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
        }
        for warning in self.warnings(input, current, mixes_classes) {
            widgets::warning(ui, format!("Note that {warning}."));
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

    fn warnings(&self, input: Input<'_>, second: Input<'_>, mixes_classes: bool) -> Vec<String> {
        let own = input.raster.metadata();
        let other = second.raster.metadata();
        let extent = second.raster.extent();
        let mut warnings = Vec::new();
        if self.offset.is_none()
            && let Ok(at) = own.locate(other, extent)
        {
            let frame = Frame::new(at, extent);
            warnings.extend(own.placing_warning(input.raster.extent(), other, frame));
        }
        if mixes_classes {
            warnings.extend(own.legend_warning(other));
        }
        warnings
    }

    /// The input is A, or B if they are to be `reversed`.
    pub(super) fn place<'a>(
        &self,
        input: Input<'a>,
        reversed: bool,
        command: &str,
    ) -> Result<Placed<'a>> {
        let Some(mut b) = self.other(input) else {
            return Err(Error::Invalid("Open a second map first.".into()));
        };
        let mut a = input;
        if reversed {
            std::mem::swap(&mut a, &mut b);
        }
        let offset = match self.offset {
            Some(offset) => offset,
            None => locate(a, b)?,
        };
        let command = self.command(command, a, b);
        Ok(Placed {
            a,
            b,
            offset,
            command,
        })
    }

    fn command(&self, name: &str, a: Input<'_>, b: Input<'_>) -> Option<CommandLine> {
        let (file_a, options) = a.raster.arguments()?;
        let (file_b, options_b) = b.raster.arguments()?;
        // The command reads both maps with the same options.
        if options != options_b {
            return None;
        }
        let mut command = CommandLine::new(name)
            .words([file_a, file_b])
            .words(options.to_arguments());
        if let Some(Offset { dx, dy }) = self.offset {
            command = command.option("--offset", format!("{dx},{dy}"));
        }
        Some(command)
    }
}

/// Where B lies in A, by their coordinates.
fn locate(a: Input<'_>, b: Input<'_>) -> Result<Offset> {
    let own = a.raster.metadata();
    let located = own.locate(b.raster.metadata(), b.raster.extent());
    located.map_err(|reason| {
        let reason = reason.to_string();
        Error::Invalid(reason.replace("give --offset", "place it by hand"))
    })
}
