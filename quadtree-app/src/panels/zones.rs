//! A layer's points or polygons as zones: what is measured in them, and the table of that.

use egui::{RichText, Ui};
use quadtree_analysis::Level;
use quadtree_io::text;

use super::listing::{self, View};
use super::measures;
use crate::model::origin::stem;
use crate::model::polygons::corners;
use crate::model::space::extent_of;
use crate::model::zones::ZoneChoice;
use crate::model::{Content, Export, Layer, Lens, Obstacle, Request, Stamp, State, Tab};
use crate::tools::{offer_alignment, offer_same_merges};
use crate::widgets::{self, Asked, section};
use crate::{advice, theme};

/// Its part of the left panel, if there is a map to measure.
pub(super) fn settings(ui: &mut Ui, state: &State, layer: &Layer) {
    let under = state.maps_under(layer);
    if under.is_empty() {
        return names(ui, state, layer);
    }
    section(ui, "Measure by zone");
    let measured = state.maps_of_zones(layer);
    if under.len() > 1 {
        maps(ui, state, layer.id, &under, &measured);
    }
    offer_same_merges(ui, state, &measured);
    let mut choice = layer.zones.choice.clone();
    choices(ui, state, layer, &measured, &mut choice);
    if choice != layer.zones.choice {
        state.post_to_layer(layer.id, |layer| layer.zones.choice = choice);
        state.post(|state| state.tab = Some(Tab::Zones));
    }
    names(ui, state, layer);
    measures::units(ui, state);
    if let Some(key) = layer
        .zones
        .listing
        .shaded()
        .and_then(|listed| listed.key(state.settings.units))
    {
        listing::key(ui, &key);
    }
}

fn maps(ui: &mut Ui, state: &State, id: Stamp, under: &[&Layer], measured: &[&Layer]) {
    let mut ids = Vec::from_iter(measured.iter().map(|map| map.id));
    let mut listed = Vec::new();
    for map in under {
        if listed.contains(&map.id) {
            continue;
        }
        let together = Vec::from_iter(state.listed_with(map).iter().map(|own| own.id));
        let name = match together.len() {
            1 => map.name.clone(),
            dates => format!("All {dates} dates"),
        };
        let mut is_on = ids.contains(&map.id);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        let tick = ui
            .checkbox(&mut is_on, &name)
            .accessible_name(format!("Measure {name}"));
        ui.style_mut().wrap_mode = None;
        if tick.changed() {
            // Real numbers are measured alone.
            let is_numbers = |id| state.layer(id).is_some_and(|own| own.image().is_some());
            ids.retain(|&own| !together.contains(&own) && !is_numbers(own) && !is_numbers(map.id));
            ids.extend(together.iter().filter(|_| is_on));
            let chosen = ids.clone();
            state.post_to_layer(id, |layer| layer.zones.maps = Some(chosen));
        }
        listed.extend(together);
    }
}

fn choices(
    ui: &mut Ui,
    state: &State,
    layer: &Layer,
    measured: &[&Layer],
    choice: &mut ZoneChoice,
) {
    let likely = state.zone_choice(layer);
    if let Some((top, raster)) = measured.last().and_then(|top| Some((top, top.raster()?))) {
        let current = likely
            .class
            .map(|class| raster.label(class))
            .unwrap_or_default();
        let labelled = state.classes_to_pick(top);
        choice.class = widgets::pick(ui, "Class", &current, labelled).or(choice.class);
    }
    let has_ground = measured
        .iter()
        .filter_map(|map| map.raster())
        .any(|map| map.ground().is_some());
    let asked = Asked {
        name: "Radius",
        hint: if has_ground { "in km" } else { "in pixels" },
        unit: has_ground.then_some("km"),
    };
    if matches!(layer.content, Content::Points(_))
        && let Some(radius) = widgets::parsed_field(ui, asked, choice.radius)
    {
        choice.radius = radius;
    }
}

fn names(ui: &mut Ui, state: &State, layer: &Layer) {
    let fields = layer
        .content
        .fields()
        .into_iter()
        .map(|own| (own.clone(), own));
    let current = layer.name_field().map_or("Their numbers", String::as_str);
    if let Some(field) = widgets::pick(ui, "Named by", current, fields) {
        state.post_to_layer(layer.id, |layer| layer.zones.choice.id = Some(field));
    }
    if let Some(is_on) = widgets::toggle(ui, !layer.zones.hides_names, "Write their names") {
        state.post_to_layer(layer.id, move |layer| layer.zones.hides_names = !is_on);
    }
}

/// Its page of the bottom panel.
pub(super) fn table(ui: &mut Ui, state: &State, layer: &Layer) {
    let id = layer.id;
    let zones = &layer.zones;
    let listed = match (state.obstacle(layer), zones.listing.listed()) {
        (Some(Obstacle::Busy) | None, Some(listed)) => listed,
        (obstacle, _) => return stand_in(ui, state, layer, obstacle),
    };
    ui.horizontal(|ui| controls(ui, state, layer));
    if zones.listing.is_outdated() {
        ui.disable();
    }
    let numbers = &listed.of.zones;
    let view = View {
        name: "zones",
        listed,
        arrangement: &zones.listing.arrangement,
        selected: layer
            .content
            .chosen()
            .and_then(|zone| numbers.binary_search(&zone).ok()),
        legend: None,
    };
    let clicked = view.show(ui, state);
    if let Some(arrangement) = clicked.arrangement {
        state.post_to_layer(id, |layer| layer.zones.listing.arrangement = arrangement);
    }
    if let Some(row) = clicked.row {
        let zone = numbers[row];
        state.post_to_layer(id, move |layer| layer.content.choose(zone));
        let outlines = &listed.of.outlines;
        let lens = Lens::between(
            outlines.crs(),
            state.canvas_space().and_then(|space| space.crs).as_ref(),
        );
        if let Some(area) =
            lens.and_then(|lens| lens.area_forth(extent_of(corners(&outlines.shapes()[row]))))
        {
            state.post(move |state| state.camera.show_area(area));
        }
    }
}

/// Says why there is no table yet.
fn stand_in(ui: &mut Ui, state: &State, layer: &Layer, obstacle: Option<Obstacle<'_>>) {
    match obstacle {
        Some(Obstacle::NoMap) => _ = ui.weak("Tick a map to measure, on the left."),
        Some(Obstacle::NoRadius) => {
            ui.weak("Type a radius on the left, such as 2km, to measure the map round each point.");
            if ui.button("Or use them as reference points…").clicked() {
                state.post(|state| state.requests.push(Request::Tool("Accuracy")));
            }
        }
        Some(Obstacle::NoPixelSize) => {
            ui.set_max_width(300.0);
            ui.weak("Metres and metrics need the size of the map's pixels.");
            if let Some(map) = state.maps_of_zones(layer).last() {
                measures::pixel_size(ui, state, map);
            }
        }
        Some(Obstacle::Misaligned(maps, mismatch)) => offer_alignment(ui, state, maps, &mismatch),
        Some(Obstacle::Busy) | None => {
            if widgets::waiting(ui, layer.zones.listing.found.is_stalled(), "Measuring") {
                state.post_to_layer(layer.id, |layer| layer.zones.listing.found.retry());
            }
        }
    }
}

fn controls(ui: &mut Ui, state: &State, layer: &Layer) {
    let id = layer.id;
    let zones = &layer.zones;
    let Some(listed) = zones.listing.listed() else {
        return;
    };
    if state.maps_of_zones(layer).iter().all(|map| map.is_raster())
        && let Some(metrics) =
            listing::metric_menu(ui, "Add metrics", Level::Class, &zones.choice.metrics)
    {
        state.post_to_layer(id, |layer| layer.zones.choice.metrics = metrics);
    }
    if let Some(arrangement) = listing::colour_menu(
        ui,
        state,
        "Colour by",
        &listed.of.table,
        &zones.listing.arrangement,
    ) {
        state.post_to_layer(id, |layer| layer.zones.listing.arrangement = arrangement);
    }
    if zones.listing.is_outdated() {
        ui.weak("Measuring…");
        return;
    }
    let name = format!("{}-{}", layer.stem(), stem(&listed.of.class_name));
    let save = |extensions| {
        let found = listed.of.clone();
        let export = Export::new(&name, extensions, found.command.clone(), move |path, _| {
            found.save(path)
        });
        state.post(|state| state.export(export));
    };
    widgets::flush_right(ui, |ui| {
        ui.menu_button("More", |ui| {
            if ui.button("Export zones for a GIS…").clicked() {
                save(&["gpkg", "geojson"]);
            }
            listing::more(ui, state, listed, name.clone(), listed.of.command.clone());
        });
        if widgets::primary(ui, "Export CSV…").clicked() {
            save(&["csv"]);
        }
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            let count = text::counted(listed.rows.len() as u64, "zone", "zones");
            widgets::truncated(ui, format!("{} in {count}", listed.of.class_name));
            let doubts = Vec::from_iter(listed.of.warnings.iter().rev().map(advice::on_warning));
            let ink = theme::tokens(ui).warning;
            widgets::truncated(ui, RichText::new(doubts.join(", and ")).color(ink));
        });
    });
}
