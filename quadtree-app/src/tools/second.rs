//! The choice of a second map, and of where it lies in the first.

use egui::{ComboBox, DragValue, Ui};
use quadtree_core::{Error, Offset, Result};
use quadtree_ops::Frame;

use super::Input;
use crate::jobs::Stamp;
use crate::layers::raster::RasterLayer;
use crate::shell::CommandLine;
use crate::{theme, widgets};

#[derive(Default)]
pub(super) struct Second {
    chosen: Option<Stamp>,
    /// Where B lies in A, given by hand in place of the maps' coordinates.
    offset: Option<Offset>,
}

pub(super) struct Placed<'a> {
    pub(super) a: Input<'a>,
    pub(super) b: Input<'a>,
    pub(super) offset: Offset,
    pub(super) command: Option<CommandLine>,
}

fn others(input: Input<'_>) -> impl Iterator<Item = Input<'_>> {
    let layers = input
        .state
        .layers
        .iter()
        .rev()
        .filter(move |layer| layer.id != input.layer.id);
    layers.filter_map(move |layer| {
        Some(Input {
            layer,
            raster: layer.content::<RasterLayer>()?,
            ..input
        })
    })
}

impl Second {
    /// The map that was chosen, or else the top one that came from a file, or else any.
    pub(super) fn other<'a>(&self, input: Input<'a>) -> Option<Input<'a>> {
        others(input)
            .min_by_key(|other| (Some(other.layer.id) != self.chosen, other.layer.is_result))
    }

    pub(super) fn form(&mut self, ui: &mut Ui, input: Input<'_>, mixes_classes: bool) {
        let Some(current) = self.other(input) else {
            return;
        };
        widgets::field(ui, "With", |ui| {
            let list = ComboBox::from_id_salt("second")
                .selected_text(&current.layer.name)
                .width(150.0)
                .truncate();
            list.show_ui(ui, |ui| {
                others(input).for_each(|other| {
                    _ = ui.selectable_value(
                        &mut self.chosen,
                        Some(other.layer.id),
                        &other.layer.name,
                    )
                })
            })
            .response
        });
        if let Some(is_on) = widgets::toggle(ui, self.offset.is_some(), "Place it by hand") {
            self.offset = is_on.then_some(Offset::ZERO);
        }
        if let Some(Offset { dx, dy }) = &mut self.offset {
            widgets::field(ui, "Columns right", |ui| ui.add(DragValue::new(dx)));
            widgets::field(ui, "Rows down", |ui| ui.add(DragValue::new(dy)));
        }
        let (own, other, extent) = (
            input.raster.metadata(),
            current.raster.metadata(),
            current.raster.extent(),
        );
        let located = own
            .locate(other, extent)
            .ok()
            .filter(|_| self.offset.is_none());
        let placing = located.and_then(|at| {
            own.placing_warning(input.raster.extent(), other, Frame::new(at, extent))
        });
        for warning in placing
            .into_iter()
            .chain(own.legend_warning(other).filter(|_| mixes_classes))
        {
            ui.colored_label(theme::tokens(ui).warning, format!("Note that {warning}."));
        }
    }

    /// The input is A, or B if they are to be `reversed`.
    pub(super) fn place<'a>(
        &self,
        input: Input<'a>,
        reversed: bool,
        command: &str,
    ) -> Result<Placed<'a>> {
        let other = self
            .other(input)
            .ok_or_else(|| Error::Invalid("Open a second map first.".into()))?;
        let (a, b) = if reversed {
            (other, input)
        } else {
            (input, other)
        };
        let located = || {
            a.raster
                .metadata()
                .locate(b.raster.metadata(), b.raster.extent())
        };
        let offset = self.offset.map_or_else(located, Ok).map_err(|reason| {
            Error::Invalid(
                reason
                    .to_string()
                    .replace("give --offset", "place it by hand"),
            )
        })?;
        // The command reads both maps with the same options.
        let command = a
            .raster
            .arguments()
            .zip(b.raster.arguments())
            .filter(|(a, b)| a.1 == b.1)
            .map(|((a, options), (b, _))| {
                let by_hand = self
                    .offset
                    .into_iter()
                    .flat_map(|Offset { dx, dy }| ["--offset".into(), format!("{dx},{dy}")]);
                CommandLine::new(command)
                    .words([a, b])
                    .words(options.to_arguments())
                    .words(by_hand)
            });
        Ok(Placed {
            a,
            b,
            offset,
            command,
        })
    }
}
