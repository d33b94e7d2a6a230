//! What the window shows, and what can be done to it. Nothing here draws.
//!
//! ```text
//! open, save, closing          what a user does with files and layers
//! state                        all of it in one place
//! layer, request               a layer of any kind, and what the views are asked to open
//! raster, points, polygons     the kinds of layer
//! camera, export, history, notices, origin, pointer, settings, space, stamp, swipe
//! ```
//!
//! [`race`] and [`film`] run the builders for the panels that teach about them.

mod camera;
pub(crate) mod closing;
mod export;
pub(crate) mod film;
mod history;
mod layer;
mod notices;
pub(crate) mod open;
mod origin;
mod pointer;
pub(crate) mod points;
pub(crate) mod polygons;
pub(crate) mod race;
pub(crate) mod raster;
mod request;
pub(crate) mod save;
mod settings;
pub(crate) mod space;
mod stamp;
mod state;
mod swipe;

pub(crate) use camera::Camera;
pub(crate) use export::Export;
pub(crate) use history::Way;
pub(crate) use layer::{Content, Layer};
pub(crate) use notices::{Level, Notice};
pub(crate) use origin::Origin;
pub(crate) use pointer::{Gesture, Phase, Pointer};
pub(crate) use points::PointLayer;
pub(crate) use polygons::PolygonLayer;
pub(crate) use raster::RasterLayer;
pub(crate) use request::{DialogRequest, FileRequest, Leaving, Request, Unsaved};
pub(crate) use settings::Settings;
pub(crate) use space::Space;
pub(crate) use stamp::Stamp;
pub(crate) use state::{State, Tab};
pub(crate) use swipe::Swipe;
