//! What each layer should be working out, given what the window shows.

use quadtree_analysis::{Class, Level, Mismatch};
use quadtree_io::draw::Subject;

use super::layer::{Content, Layer};
use super::pointer::Pointer;
use super::raster::{Dates, RasterLayer, Wants};
use super::series::pipelines;
use super::state::State;
use super::tab::Tab;
use super::zones::{Order, Question, ZoneChoice};

/// What stands between some zones and their table.
pub(crate) enum Obstacle<'a> {
    NoMap,
    NoRadius,
    /// The maps are still being worked on.
    Busy,
    NoPixelSize,
    /// The first and the last do not share a grid.
    Misaligned([&'a Layer; 2], Mismatch),
}

impl State {
    /// Lets each layer start the jobs for what is about to be shown.
    pub(crate) fn refresh(&mut self) {
        self.adopt_drawn_area();
        let plan = |layer| (self.wants(layer), self.order(layer));
        let plans: Vec<_> = self.layers.iter().map(plan).collect();
        for (layer, (wants, order)) in self.layers.iter_mut().zip(plans) {
            layer.content.refresh(&self.jobs, wants);
            layer.refresh_tags(&self.jobs);
            if let Some(order) = order {
                layer.zones.refresh(&self.jobs, order);
            }
        }
        for report in &mut self.reports {
            report.refresh(&self.jobs);
        }
    }

    fn adopt_drawn_area(&mut self) {
        if let Some(layer) = self.active_layer_mut()
            && let Content::Polygons(own) = &mut layer.content
            && let Some(feature) = own.selected.filter(|_| own.draws_area)
        {
            own.draws_area = false;
            let id = layer.id;
            self.set_area(id, feature);
            self.pointer = Pointer::Select;
        }
    }

    fn has_open(&self, layer: &Layer, tab: Tab) -> bool {
        let open = match self.tab {
            Some(Tab::Report(topic)) if self.report(topic).is_none() => Some(Tab::Table),
            own => own,
        };
        self.active == Some(layer.id) && open == Some(tab) && !self.is_watching
    }

    fn wants(&self, layer: &Layer) -> Wants {
        let Some(raster) = layer.raster() else {
            return Wants::default();
        };
        let is_active = self.active == Some(layer.id);
        // The table is also what shows in place of a page that a map does not have.
        let lists = [Tab::Table, Tab::Summary, Tab::Zones].map(|tab| self.has_open(layer, tab));
        let has_metrics = self.has_open(layer, Tab::Metrics) || raster.landscape.marks_the_map();
        // A result with no place has forgotten where it was cut from.
        let can_be_cut = raster.source().is_some() || raster.original.georef.is_some();
        let area = self
            .area
            .as_ref()
            .filter(|area| can_be_cut && raster.original_space().admits(&area.space));
        Wants {
            connectivity: self.connectivity(),
            patches: lists.contains(&true) || (is_active && self.subject == Subject::Patches),
            metrics: has_metrics
                .then(|| self.dates_to_measure(layer, raster))
                .flatten(),
            shift: is_active && self.pointer == Pointer::Shift,
            area: area.cloned(),
        }
    }

    /// All have this map's background, so that they can be compared.
    fn dates_to_measure(&self, layer: &Layer, raster: &RasterLayer) -> Option<Dates> {
        raster.ground()?;
        let is_alone = raster.landscape.choice.level == Level::Patch;
        let dates = self
            .dates_of(layer)
            .filter(|other| !is_alone || other.id == layer.id);
        let maps = Vec::from_iter(
            dates
                .filter_map(Layer::raster)
                .filter(|map| map.ground().is_some()),
        );
        let versions = maps.iter().map(|map| map.version_of_all());
        maps.iter().all(|map| map.is_current()).then(|| Dates {
            versions: versions.chain([raster.shown().version]).collect(),
            pipelines: pipelines(&maps, raster.hidden()),
        })
    }

    /// The maps that a layer's zones could measure, from the lowest up.
    pub(crate) fn maps_under<'a>(&'a self, zones: &Layer) -> Vec<&'a Layer> {
        let space = zones.content.space();
        let has_values = |layer: &Layer| {
            layer.is_raster() || layer.image().is_some_and(|own| own.read.photo.is_grey())
        };
        let is_under = |layer: &&Layer| has_values(layer) && layer.content.space().admits(&space);
        self.layers.iter().filter(is_under).collect()
    }

    /// Those that they do: as chosen, or else the top one that is shown, with its other dates. Real
    /// numbers are measured alone.
    pub(crate) fn maps_of_zones<'a>(&'a self, zones: &Layer) -> Vec<&'a Layer> {
        let mut maps = self.maps_under(zones);
        match &zones.zones.maps {
            Some(chosen) => maps.retain(|map| chosen.contains(&map.id)),
            None => {
                let top = maps.iter().copied().max_by_key(|map| {
                    (
                        !map.is_result || (map.image().is_some() && map.visible),
                        map.visible,
                    )
                });
                maps = Vec::from_iter(top.into_iter().flat_map(|top| self.dates_of(top)));
            }
        }
        match maps.iter().rfind(|map| map.image().is_some()) {
            Some(&numbers) => vec![numbers],
            None => self.in_date_order(maps),
        }
    }

    /// The choices for a layer's zones, with the likely ones where the user has made none.
    pub(crate) fn zone_choice(&self, zones: &Layer) -> ZoneChoice {
        let mut choice = zones.zones.choice.clone();
        let maps = self.maps_of_zones(zones);
        let has = |class: &Class| {
            maps.iter()
                .filter_map(|map| map.raster())
                .any(|map| map.classes().any(|own| own == *class))
        };
        choice.class = choice
            .class
            .filter(has)
            .or_else(|| maps.last()?.raster()?.likely_class());
        choice.id = zones.name_field().cloned();
        choice
    }

    pub(crate) fn obstacle<'a>(&'a self, zones: &Layer) -> Option<Obstacle<'a>> {
        let layers = self.maps_of_zones(zones);
        let maps = Vec::from_iter(layers.iter().filter_map(|layer| layer.raster()));
        let choice = &zones.zones.choice;
        let needs_metres = !choice.metrics.is_empty()
            || matches!(choice.radius, Some(quadtree_analysis::Radius::Metres(_)));
        match maps[..] {
            _ if layers.is_empty() => Some(Obstacle::NoMap),
            _ if matches!(zones.content, Content::Points(_)) && choice.radius.is_none() => {
                Some(Obstacle::NoRadius)
            }
            _ if layers[0].image().is_some_and(|own| !own.is_current()) => Some(Obstacle::Busy),
            _ if !maps.iter().all(|map| map.is_current()) => Some(Obstacle::Busy),
            _ if needs_metres && maps.iter().any(|map| map.ground().is_none()) => {
                Some(Obstacle::NoPixelSize)
            }
            [first, .., last] => {
                let mismatch = first
                    .metadata()
                    .locate(last.metadata(), last.extent())
                    .err()?;
                Some(Obstacle::Misaligned(
                    [layers[0], layers[layers.len() - 1]],
                    mismatch,
                ))
            }
            _ => None,
        }
    }

    /// Hidden classes count here, or a mask would be all of every zone.
    fn order(&self, zones: &Layer) -> Option<Order> {
        let is_shaded = zones.visible && zones.zones.listing.arrangement.colour_by.is_some();
        let is_wanted = zones.holds_vectors() && (is_shaded || self.has_open(zones, Tab::Zones));
        if !is_wanted || self.obstacle(zones).is_some() {
            return None;
        }
        let (layers, choice) = (self.maps_of_zones(zones), self.zone_choice(zones));
        let (maps, versions, class, class_name) = if let Some(image) = layers.first()?.image() {
            (
                vec![image.numbers()?],
                vec![image.read.version],
                None,
                layers[0].heading(),
            )
        } else {
            let maps = Vec::from_iter(layers.into_iter().filter_map(Layer::raster));
            let versions = maps.iter().map(|map| map.version_of_all()).collect();
            (
                pipelines(&maps, &[]),
                versions,
                choice.class,
                maps.last()?.name_of(choice.class?),
            )
        };
        Some(Order {
            features: zones.content.features()?,
            maps,
            class_name,
            question: Question {
                zones: zones.content.version(),
                maps: versions,
                class,
                choice,
                connectivity: self.connectivity(),
            },
        })
    }
}
