//! New layers: from files, from samples, and blank ones to draw in.

use std::path::PathBuf;

use quadtree_io::draw::Subject;
use quadtree_io::url;
use quadtree_io::vector::{Points, Polygons};

use super::layer::Layer;
pub(crate) use super::load::Options;
use super::load::{Loaded, load};
use super::notices::{Level, Remark};
use super::origin::{Origin, holds_vectors, is_sidecar};
use super::pointer::Pointer;
use super::points::PointLayer;
use super::polygons::PolygonLayer;
use super::project;
use super::space::Space;
use super::stamp::Stamp;
use super::state::State;
use super::tab::Tab;
use crate::advice;

pub(crate) fn paths(state: &State, mut paths: Vec<PathBuf>) {
    // A shapefile is often dropped with all its parts.
    if !paths.iter().all(|path| is_sidecar(path)) {
        paths.retain(|path| !is_sidecar(path));
    }
    // Dates then lie in their order.
    paths.sort();
    let files = paths.into_iter().map(Origin::File).collect();
    origins(state, files, Options::default());
}

/// Opens each in turn as a layer, or as a project. One that fails does not stop the rest.
pub(crate) fn origins(state: &State, mut origins: Vec<Origin>, mut options: Options) {
    url::refresh();
    for origin in &mut origins {
        // Whoever gives an address means it to be read.
        if let Origin::File(path) = origin {
            *path = url::sealed(&*path);
            url::host(path).map(url::allow);
        }
    }
    let names: Vec<_> = origins.iter().map(Origin::name).collect();
    let title = format!("Opening {}", names.join(", "));
    let mail = state.mail.clone();
    state.post(|state| state.notices.dismiss_all());
    state.jobs.run(title, move |progress| {
        let named = options.points.clone();
        let lack = Vec::from_iter(
            origins
                .iter()
                .map(|own| !holds_vectors(&own.path()) || named.lacks_layer(&own.path())),
        );
        for (origin, &lacks) in origins.into_iter().zip(&lack) {
            // The layer is for the files that have it, or if none does for all, which then say so.
            options.points.layer = named
                .layer
                .clone()
                .filter(|_| !lacks || !lack.contains(&false));
            let path = origin.path();
            if project::is_named(&path) {
                mail.post(|state| project::open(state, path));
                continue;
            }
            for loaded in load(path, origin.name(), &options, progress) {
                progress.check()?;
                let (origin, options) = (origin.clone(), options.clone());
                mail.post(move |state| match loaded {
                    Ok(mut loaded) => {
                        loaded.layer.is_welcome = options.is_welcome;
                        add(state, loaded, origin);
                    }
                    Err(error) if let Some(host) = advice::host_to_ask_about(&error) => {
                        state.ask_to_reach(origin.name(), host, |state| {
                            self::origins(state, vec![origin], options)
                        });
                    }
                    Err(error) => state.notices.tell(Level::Error, advice::on_error(&error)),
                });
            }
        }
        Ok(())
    });
}

fn add(
    state: &mut State,
    Loaded {
        mut layer,
        mut remarks,
    }: Loaded,
    origin: Origin,
) {
    // The first file takes the place of the opening sample, and a sample that of its own copy.
    let makes_way = |old: &Layer| match origin {
        Origin::File(_) => old.is_welcome,
        Origin::Sample(_) => old.name == layer.name,
    };
    let untouched = state.layers.iter().filter(|old| !old.content.is_edited());
    let replaced: Vec<_> = untouched
        .filter(|old| makes_way(old))
        .map(|old| old.id)
        .collect();
    for id in replaced {
        state.remove(id);
    }
    if let Origin::File(path) = origin {
        state.settings.remember(path);
        // Blocks are for learning, and are one key away.
        if state.subject == Subject::Blocks {
            state.subject = Subject::Classes;
        }
    }
    if let Some(date) = state.edit_as_its_dates(&mut layer) {
        remarks.push(Remark::info(format!(
            "it takes the class edits of {date}. Undo leaves it as it is."
        )));
    }
    state.notices.dismiss_info();
    for Remark { level, text } in remarks {
        state.notices.tell(level, format!("{}: {text}", layer.name));
    }
    state.is_watching &= layer.is_raster();
    place(state, layer);
    state.camera.fit_layer();
}

/// Images go under maps, and maps under vectors, since each would hide the next.
fn place(state: &mut State, mut layer: Layer) {
    let rank = |layer: &Layer| u8::from(layer.image().is_none()) + u8::from(layer.holds_vectors());
    let lies_on_a_map = layer.holds_vectors() && !state.maps_under(&layer).is_empty();
    layer.content.show_cells(!lies_on_a_map);
    if lies_on_a_map {
        state.tab = Some(Tab::Zones);
    }
    let id = layer.id;
    let above = state
        .layers
        .iter()
        .rposition(|other| rank(other) <= rank(&layer));
    state
        .layers
        .insert(above.map_or(0, |position| position + 1), layer);
    state.activate(id);
    pair_with_image(state, id);
}

/// A map and an image of one size, of which one is new, are objects and what they were found in.
fn pair_with_image(state: &mut State, new: Stamp) {
    let images = state.layers.iter().filter_map(|layer| {
        let image = layer.image()?;
        Some((
            layer.id,
            image.photo.extent(),
            image.space(),
            image.path.clone(),
        ))
    });
    let mut paired = None;
    for (image, extent, space, path) in Vec::from_iter(images) {
        for layer in state
            .layers
            .iter_mut()
            .filter(|own| new == image || new == own.id)
        {
            let id = layer.id;
            if let Some(map) = layer.raster_mut()
                && map.extent() == extent
                && map.space().coincides_with(&space)
                && map.patches.choice.values.is_none()
            {
                map.patches.choice.values = Some(path.clone());
                map.patches.choice.shape = true;
                map.is_outlined = true;
                paired = Some(id);
            }
        }
    }
    if let Some(id) = paired {
        state.activate(id);
        state.subject = Subject::Classes;
        // That 0 is no object goes without saying.
        state.notices.dismiss_info();
    }
}

/// Adds a layer to click points into, over whatever is on the canvas.
pub(crate) fn blank_points(state: &mut State) {
    let mut points = PointLayer::new(Points::from_iter([]), None);
    lay_over_canvas(state, &mut points.space);
    state.add(Layer::new("Points", points));
    state.pointer = Pointer::Draw;
}

/// Adds a layer to click polygons into, over whatever is on the canvas.
pub(crate) fn blank_polygons(state: &mut State) {
    add_polygons(state, "Polygons", false);
}

/// Starts a blank layer for a polygon that becomes the study area.
pub(crate) fn blank_area(state: &mut State) {
    state.area = None;
    add_polygons(state, "Study area", true);
}

fn add_polygons(state: &mut State, name: &str, draws_area: bool) {
    let mut polygons = PolygonLayer::new(Polygons::from_iter([]), None);
    polygons.draws_area = draws_area;
    polygons.shows_cells = !draws_area;
    lay_over_canvas(state, &mut polygons.space);
    state.add(Layer::new(name, polygons));
    state.pointer = Pointer::Draw;
}

fn lay_over_canvas(state: &State, space: &mut Space) {
    if let Some(under) = state.canvas_space() {
        *space = Space::of_vectors(under.crs, under.bounds);
    }
}
