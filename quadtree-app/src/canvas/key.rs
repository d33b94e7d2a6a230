//! What the colours of a layer mean.

use std::cmp::Reverse;

use quadtree_io::draw::Subject;
use quadtree_io::text;

use super::network::LINK;
use crate::model::shading::{Key, KeyRow};
use crate::model::{Layer, RasterLayer, State};
use crate::theme::{self, CORES, LEFT_OUT, MARK};

const MAX_CLASSES: usize = 20;

/// There is none of what needs no explaining, such as a picture or plain outlines.
pub(crate) fn key(layer: &Layer, state: &State) -> Option<Key> {
    let units = state.settings.units;
    if let Some(listed) = layer.zones.listing.shaded() {
        let key = listed.key(units)?;
        let title = format!("{}: {}", listed.of.class_name, key.title.to_lowercase());
        return Some(Key { title, ..key });
    }
    if let Some(image) = layer.image() {
        return Some(Key {
            title: image.read.title.clone(),
            rows: Vec::new(),
            ramp: Some(image.ramp()?),
        });
    }
    if let Some(report) = state
        .report_on(layer.id)
        .filter(|own| own.answer.network.is_some())
    {
        let mut key = report.listing.shaded()?.key(units)?;
        key.rows
            .push(KeyRow::new(Some(LINK), "Link, between centres".into()));
        return Some(key);
    }
    let raster = layer.raster()?;
    let plain = |rows| Key {
        title: String::new(),
        rows,
        ramp: None,
    };
    let row = |colour, label: &str| KeyRow::new(Some(theme::from_egui(colour)), label.into());
    let is_tinted = state.is_tinted(layer.id);
    let is_by_class = Some(layer.id) != state.active
        || matches!(state.subject, Subject::Classes | Subject::Blocks);
    let mut key = match raster.shading_key(units) {
        Some(key) => key,
        None if is_tinted => plain(vec![row(MARK, "Changed")]),
        None if is_by_class => plain(classes(raster)),
        None => plain(Vec::new()),
    };
    let found = raster.patches.listing.found.value();
    if raster.patches.are_filtered() && found.is_some_and(|found| found.split.is_some()) {
        key.rows.push(row(LEFT_OUT, "Left out"));
    }
    key.rows.extend(
        raster
            .landscape
            .cores()
            .map(|_| row(CORES, "Cores, darkened")),
    );
    (!key.rows.is_empty()).then_some(key)
}

/// The largest that are shown, in their own order. A list of many bare numbers would say nothing.
fn classes(layer: &RasterLayer) -> Vec<KeyRow> {
    let Some(census) = layer.census.value() else {
        return Vec::new();
    };
    let all = census.classes.iter().zip(&census.shares);
    let mut shown = Vec::from_iter(all.filter(|(row, _)| !layer.is_hidden(row.class)));
    let left_out = shown.len().saturating_sub(MAX_CLASSES);
    if left_out > 0 && layer.metadata().names.is_empty() {
        return Vec::new();
    }
    shown.sort_by_key(|(row, _)| Reverse(row.area));
    shown.truncate(MAX_CLASSES);
    shown.sort_by_key(|(row, _)| row.class);
    let mut rows = Vec::from_iter(shown.into_iter().map(|(row, share)| {
        KeyRow {
            colour: layer.colour(row.class),
            label: layer
                .metadata()
                .name(row.class)
                .map_or(layer.label(row.class), String::from),
            amount: text::share(*share),
        }
    }));
    if left_out > 0 {
        rows.push(KeyRow::new(
            None,
            format!("and {} more", text::count(left_out as u64)),
        ));
    }
    rows
}
