//! New layers: from files, from samples, and blank ones to draw in.

use std::path::PathBuf;

use quadtree_analysis::{Error, Fault};
use quadtree_io::draw::Subject;
use quadtree_io::vector::{Points, Polygons};
use quadtree_io::{Threshold, url};

use super::image::ImageSource;
use super::layer::Layer;
pub(crate) use super::load::Options;
use super::load::{Loaded, load};
use super::notices::{Level, Remark};
use super::origin::{Origin, holds_vectors, is_sidecar};
use super::pointer::Pointer;
use super::points::PointLayer;
use super::polygons::PolygonLayer;
use super::project;
use super::request::{Choice, DialogRequest, Request};
use super::space::Space;
use super::stamp::Stamp;
use super::state::State;
use super::tab::Tab;
use super::view::View;
use crate::{advice, samples};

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
                        state.subject = options.subject.unwrap_or(state.subject);
                    }
                    Err(error) if let Some(host) = advice::host_to_ask_about(&error) => {
                        state.ask_to_reach(origin.name(), host, |state| {
                            self::origins(state, vec![origin], options)
                        });
                    }
                    Err(error) => match question(state, &error, origin, options) {
                        Some(choice) => state.ask(DialogRequest::Choice(choice)),
                        None => state.notices.tell(Level::Error, advice::on_error(&error)),
                    },
                });
            }
        }
        Ok(())
    });
}

/// What to ask so that a file can be opened, if a choice is all that it needs.
fn question(state: &State, error: &Error, origin: Origin, mut options: Options) -> Option<Choice> {
    let Error::File(error) = error else {
        return None;
    };
    let (mail, title) = (state.mail.clone(), origin.name());
    let again = move |options| mail.post(|state| origins(state, vec![origin], options));
    match &error.fault {
        Fault::NoCoordinates(columns) => {
            let choice = Choice::new(
                title,
                "Which columns say where each point is?".into(),
                move |chosen| {
                    [options.points.x, options.points.y] =
                        [0, 1].map(|list| Some(chosen[list].clone()));
                    again(options);
                },
            );
            Some(
                choice
                    .with_list("X or longitude", columns)
                    .with_list("Y or latitude", columns),
            )
        }
        Fault::Variables(variables) => {
            let choice = Choice::new(
                title,
                "Which of its variables is the map?".into(),
                move |chosen| {
                    options.reading.variable = Some(chosen[0].clone());
                    again(options);
                },
            );
            Some(choice.with_list("Variable", variables))
        }
        _ => None,
    }
}

/// Opens some samples in place of those that the app started with, and then shows a view of them.
pub(crate) fn view(state: &mut State, view: View) {
    let is_sample = |layer: &&Layer| layer.is_welcome && !layer.content.is_edited();
    for id in Vec::from_iter(state.layers.iter().filter(is_sample).map(|layer| layer.id)) {
        state.remove(id);
    }
    let samples = view
        .samples()
        .iter()
        .filter_map(|name| samples::named(name));
    origins(
        state,
        samples.map(Origin::Sample).collect(),
        Options {
            is_welcome: true,
            ..Options::default()
        },
    );
    state.requests.push(Request::View(view));
}

/// Has a map active, and shows `subject` of it. From an image, it goes to the map that was found in that,
/// or makes a mask by Otsu's threshold.
pub(crate) fn show_map(state: &mut State, subject: Subject) {
    state.subject = subject;
    state.is_watching = false;
    let Some((path, mut reading)) = state.active_layer().and_then(|layer| layer.image()?.file())
    else {
        return;
    };
    let is_of_it = |layer: &&Layer| {
        layer.raster().is_some_and(|own| {
            own.patches.choice.values.as_deref() == Some(path)
                || own.source().is_some_and(|source| source.path == path)
        })
    };
    if let Some(map) = state.layers.iter().rfind(is_of_it) {
        return state.activate(map.id);
    }
    reading.threshold = Some(Threshold::Otsu);
    origins(
        state,
        vec![Origin::File(path.into())],
        Options {
            reading,
            subject: Some(subject),
            ..Options::default()
        },
    );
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
    let untouched = state
        .layers
        .iter()
        .filter(|old| !old.content.is_edited() && !old.is_unsaved());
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
    layer.keep_settings();
    state.is_watching &= layer.is_raster();
    place(state, layer);
    state.camera.fit_layer();
}

/// Pictures go under maps, and maps under vectors, since each would hide the next.
fn place(state: &mut State, mut layer: Layer) {
    let rank = |layer: &Layer| {
        u8::from(layer.image().is_none_or(|own| own.has_ramp)) + u8::from(layer.holds_vectors())
    };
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
        let ImageSource::Picture(path) = &image.source else {
            return None;
        };
        Some((
            layer.id,
            image.read.photo.extent(),
            image.space(),
            path.clone(),
        ))
    });
    let mut paired = None;
    for (image, extent, space, path) in Vec::from_iter(images) {
        for layer in state
            .layers
            .iter_mut()
            .filter(|own| new == image || new == own.id)
        {
            let (id, is_kept) = (layer.id, layer.kept == layer.settings());
            if let Some(map) = layer.raster_mut()
                && map.extent() == extent
                && map.space().coincides_with(&space)
                && map.patches.choice.values.is_none()
            {
                map.patches.choice.values = Some(path.clone());
                map.patches.choice.shape = true;
                map.is_outlined = true;
                paired = Some(id);
                if is_kept {
                    layer.keep_settings();
                }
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
