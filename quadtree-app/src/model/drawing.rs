//! The plan of a figure that the command can draw too.

use quadtree_analysis::{Pipeline, Render};
use quadtree_io::draw::Subject;

use super::figure::{FigureChoice, FigureKind};
use super::layer::{Content, Layer};
use super::series::{pipelines, short_names};
use super::state::State;

impl State {
    /// The project's figure: that of the active layer, or else of the top one that has any.
    pub(crate) fn kept_figure(&self) -> Option<(&Layer, &FigureChoice)> {
        let mut layers = self
            .active_layer()
            .into_iter()
            .chain(self.layers.iter().rev());
        layers.find_map(|layer| Some((layer, layer.figure.as_ref()?)))
    }

    /// The map or the numbers that a layer's figure is of: its own, or the top one that is shown.
    pub(crate) fn map_of_figure<'a>(&'a self, layer: &'a Layer) -> Option<&'a Layer> {
        let can_be_drawn =
            |own: &&Layer| own.is_raster() || own.image().is_some_and(|image| image.has_ramp);
        if !layer.holds_vectors() {
            return Some(layer).filter(can_be_drawn);
        }
        let top = self
            .maps_under(layer)
            .into_iter()
            .filter(can_be_drawn)
            .rfind(|own| own.visible)?;
        self.dates_of(top)
            .find(|date| Some(date.id) == self.front)
            .or(Some(top))
    }

    /// The maps of each view of a figure.
    pub(crate) fn panels<'a>(&'a self, layer: &'a Layer, kind: FigureKind) -> Vec<&'a Layer> {
        match (self.map_of_figure(layer), kind) {
            (None, _) | (_, FigureKind::Canvas) => Vec::new(),
            (Some(map), FigureKind::Map) => vec![map],
            (Some(map), FigureKind::Dates(count)) => {
                let dates = Vec::from_iter(self.dates_of(map));
                let steps = count.clamp(1, dates.len()) - 1;
                (0..=steps)
                    .map(|step| dates[(step * (dates.len() - 1) + steps / 2) / steps.max(1)])
                    .collect()
            }
        }
    }

    /// The maps of a figure and what is asked of them, unless it is of the canvas.
    pub(crate) fn figure_plan(
        &self,
        layer: &Layer,
        choice: &FigureChoice,
    ) -> Option<(Vec<Pipeline>, Render)> {
        let panels = self.panels(layer, choice.kind);
        let (map, mut look) = (
            self.map_of_figure(layer).filter(|_| !panels.is_empty())?,
            choice.look.clone(),
        );
        if panels.len() == 1 {
            look.names.clear();
        } else if look.names.len() != panels.len() {
            look.names = short_names(&panels);
        }
        let is_over_it = |own: &&Layer| {
            matches!(own.content, Content::Polygons(_))
                && own.visible
                && map.content.space().admits(&own.content.space())
        };
        if let Some(zones) = self.layers.iter().rfind(is_over_it) {
            look.zones = zones.content.features();
            look.id = zones
                .name_field()
                .filter(|_| !zones.zones.hides_names)
                .cloned();
        }
        if let Some(image) = map.image() {
            let [low, high] = image.ramp()?.0.0;
            (look.view, look.cut, look.ramp) = (Subject::Classes, 0, true);
            look.range = if low < high {
                vec![low, high]
            } else {
                Vec::new()
            };
            return Some((vec![image.numbers()?], look));
        }
        let dates = Vec::from_iter(panels.into_iter().filter_map(Layer::raster));
        Some((pipelines(&dates, map.raster()?.hidden()), look))
    }
}
