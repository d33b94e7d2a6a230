//! A layer's pixels for the visible window, as a texture that is made again only when something changes.

use std::sync::LazyLock;

use egui::{Color32, ColorImage, Rect, TextureHandle, TextureOptions, pos2};
use quadtree_core::{Quadtree, Value};
use quadtree_io::draw::{Picture, Style, Viewport, paint};
use quadtree_io::{Colour, Position, Transform};

use super::space::Placement;
use super::{Camera, Scene};
use crate::jobs::Stamp;

/// Drawing has threads of its own, so that it never queues behind a job.
static PAINTERS: LazyLock<Option<rayon::ThreadPool>> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().build().ok());

/// The canvas in whole screen pixels.
pub(crate) fn pixel_size(camera: &Camera) -> [u32; 2] {
    [camera.rect.width(), camera.rect.height()]
        .map(|points| (points * camera.pixels_per_point).round().max(1.0) as u32)
}

/// The part of the map on `grid` that the canvas shows.
pub(crate) fn viewport(camera: &Camera, grid: &Transform) -> Option<Viewport> {
    let (Placement { origin, scale }, corner) = (
        Placement::of(grid, &camera.grid)?,
        camera.on_grid(camera.rect.min),
    );
    let [width, height] = pixel_size(camera);
    let origin = Position {
        x: (corner.x - origin.x) / scale,
        y: (corner.y - origin.y) / scale,
    };
    Some(Viewport {
        origin,
        scale: camera.zoom * scale * f64::from(camera.pixels_per_point),
        width,
        height,
    })
}

#[derive(Default)]
pub(crate) struct Texture(Option<TextureHandle>);

impl Texture {
    pub(crate) fn set(&mut self, scene: &Scene, picture: &Picture) {
        let image = ColorImage::from_rgba_premultiplied(
            [picture.width as usize, picture.height as usize],
            picture.pixels.as_flattened(),
        );
        match &mut self.0 {
            Some(texture) => texture.set(image, TextureOptions::NEAREST),
            None => {
                self.0 = Some(scene.painter.ctx().load_texture(
                    "layer",
                    image,
                    TextureOptions::NEAREST,
                ))
            }
        }
    }

    pub(crate) fn draw(&self, scene: &Scene, rect: Rect, opacity: f32) {
        if let Some(texture) = &self.0 {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            scene.painter.image(
                texture.id(),
                rect,
                whole,
                Color32::WHITE.gamma_multiply(opacity),
            );
        }
    }
}

/// What decides a tree's picture, beside the view.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Look {
    /// Stands for the tree and its colours.
    pub(crate) version: Stamp,
    pub(crate) style: Style,
    /// One colour for every value.
    pub(crate) tint: Option<Color32>,
}

/// The picture of a region quadtree.
#[derive(Default)]
pub(crate) struct TreePicture {
    made_for: Option<(Viewport, Look)>,
    texture: Texture,
}

impl TreePicture {
    pub(crate) fn draw<T: Value>(
        &mut self,
        scene: &Scene,
        tree: &Quadtree<T>,
        grid: &Transform,
        look: Look,
        colour: impl Fn(T) -> Colour + Sync,
    ) {
        let Some(viewport) = viewport(&scene.camera, grid) else {
            return;
        };
        if self.made_for != Some((viewport, look)) {
            let colour = |value| {
                look.tint
                    .map_or_else(|| colour(value), crate::theme::from_egui)
            };
            let work = || paint(tree, viewport, look.style, &colour);
            self.texture.set(
                scene,
                &PAINTERS
                    .as_ref()
                    .map_or_else(work, |threads| threads.install(work)),
            );
            self.made_for = Some((viewport, look));
        }
        self.texture.draw(scene, scene.rect, scene.opacity);
    }
}
