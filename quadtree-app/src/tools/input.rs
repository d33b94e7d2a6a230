//! The layer that a tool works on.

use egui::Ui;

use crate::model::{Layer, RasterLayer, Stamp, State};
use crate::widgets;

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) state: &'a State,
    pub(crate) layer: &'a Layer,
    pub(crate) raster: &'a RasterLayer,
}

impl<'a> Input<'a> {
    /// A layer as an input, if it is a map.
    pub(super) fn new(state: &'a State, layer: &'a Layer) -> Option<Self> {
        let raster = layer.raster()?;
        Some(Self {
            state,
            layer,
            raster,
        })
    }

    /// Every map, the top one first.
    pub(super) fn all(state: &'a State) -> impl Iterator<Item = Self> {
        let layers = state.layers.iter().rev();
        layers.filter_map(|layer| Self::new(state, layer))
    }

    /// The map that the tool has just run on, or else the one in hand.
    pub(super) fn current(state: &'a State) -> Option<Self> {
        let pinned = state.tool_input.and_then(|id| state.layer(id));
        Self::new(state, pinned.or(state.map_in_hand())?)
    }

    /// The ids of the map and of its other dates.
    pub(super) fn dates(self) -> Vec<Stamp> {
        self.state
            .dates_of(self.layer)
            .map(|date| date.id)
            .collect()
    }

    /// For the tools that work from the edge of what is empty.
    pub(super) fn warn_if_full(self, ui: &mut Ui) {
        if self.raster.is_full() {
            widgets::warning(
                ui,
                "No pixel of this map is empty. Choose a class with Only in the legend first.",
            );
        }
    }
}
