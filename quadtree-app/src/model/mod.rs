//! What the window shows, and what can be done to it. Nothing here draws.
//!
//! ```text
//! open, save, project, closing       what a user does with files and layers
//! recovery                           the copy of unsaved work
//! refresh, series, drawing           what the layers should work out, dates, and a figure's plan
//! state                              all of it in one place
//! layer, load, request, stored       a layer of any kind, and what is read, asked and kept
//! raster, image, points, polygons    the kinds of layer
//! report, figure, view               what a tool has found, a figure's choices, and the first views
//! zones, listing, shading, heading   tables, with their order, colours and units
//! area, camera, export, history, lens, notices, origin, pointer, settings, space, stamp, swipe
//! ```
//!
//! [`race`] and [`film`] run the builders for the panels that teach about them.

mod area;
mod camera;
pub(crate) mod closing;
mod drawing;
mod export;
pub(crate) mod figure;
pub(crate) mod film;
pub(crate) mod heading;
mod history;
mod image;
mod layer;
pub(crate) mod lens;
pub(crate) mod listing;
mod load;
mod migration;
mod names;
mod notices;
pub(crate) mod open;
pub(crate) mod origin;

mod pointer;
pub(crate) mod points;
pub(crate) mod polygons;
pub(crate) mod project;
pub(crate) mod race;
pub(crate) mod raster;
mod recovery;
mod refresh;
pub(crate) mod report;
mod request;
pub(crate) mod save;
pub(crate) mod series;
mod settings;
pub(crate) mod shading;
pub(crate) mod space;
mod stamp;
mod state;
mod stored;
mod swipe;
mod tab;
mod units;
mod view;
pub(crate) mod zones;

pub(crate) use camera::Camera;
pub(crate) use export::Export;
pub(crate) use history::Way;
pub(crate) use image::{ImageLayer, ImageSource};
pub(crate) use layer::{Content, Layer};
pub(crate) use lens::Lens;
pub(crate) use notices::{Level, Notice};
pub(crate) use origin::Origin;
pub(crate) use pointer::{Gesture, Phase, Pointer};
pub(crate) use points::PointLayer;
pub(crate) use polygons::PolygonLayer;
pub(crate) use raster::RasterLayer;
pub(crate) use recovery::Recovery;
pub(crate) use refresh::Obstacle;
pub(crate) use request::{Choice, DialogRequest, FileRequest, Leaving, Request};
pub(crate) use settings::Settings;
pub(crate) use space::Space;
pub(crate) use stamp::Stamp;
pub(crate) use state::State;
pub(crate) use stored::Project;
pub(crate) use swipe::Swipe;
pub(crate) use tab::{Tab, Topic};
pub(crate) use units::Units;
pub(crate) use view::View;
