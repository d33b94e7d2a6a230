//! A layer's pixels in view, as a texture that is made again only when something changes.

use std::sync::LazyLock;

use egui::{Color32, ColorImage, Rect, TextureHandle, TextureOptions, pos2};
use quadtree_core::{Quadtree, Value};
use quadtree_io::draw::{Picture, Style, Viewport, paint};
use quadtree_io::{Colour, Transform};

use super::scene::Scene;
use crate::model::Stamp;
use crate::theme;

/// Drawing has threads of its own, so that it never queues behind a job.
static PAINTERS: LazyLock<Option<rayon::ThreadPool>> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().build().ok());

#[derive(Default)]
pub(super) struct Texture(Option<TextureHandle>);

impl Texture {
    pub(super) fn set(&mut self, scene: &Scene, picture: &Picture) {
        let size = [picture.width as usize, picture.height as usize];
        let image = ColorImage::from_rgba_premultiplied(size, picture.pixels.as_flattened());
        let options = TextureOptions::NEAREST;
        match &mut self.0 {
            Some(texture) => texture.set(image, options),
            None => self.0 = Some(scene.painter.ctx().load_texture("layer", image, options)),
        }
    }

    pub(super) fn draw(&self, scene: &Scene, rect: Rect) {
        if let Some(texture) = &self.0 {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            let tint = Color32::WHITE.gamma_multiply(scene.opacity);
            scene.painter.image(texture.id(), rect, whole, tint);
        }
    }
}

/// What decides a tree's picture, beside the view.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Look {
    /// Stands for the tree and its colours.
    pub(super) version: Stamp,
    pub(super) style: Style,
    /// One colour for every value.
    pub(super) tint: Option<Color32>,
}

/// The picture of a region quadtree.
#[derive(Default)]
pub(super) struct TreePicture {
    made_for: Option<(Viewport, Look)>,
    texture: Texture,
}

impl TreePicture {
    pub(super) fn draw<T: Value>(
        &mut self,
        scene: &Scene,
        tree: &Quadtree<T>,
        grid: &Transform,
        look: Look,
        colour: impl Fn(T) -> Colour + Sync,
    ) {
        let Some(viewport) = scene.camera.viewport(grid) else {
            return;
        };
        if self.made_for != Some((viewport, look)) {
            let colour = |value| match look.tint {
                Some(tint) => theme::from_egui(tint),
                None => colour(value),
            };
            let work = || paint(tree, viewport, look.style, &colour);
            let picture = match &*PAINTERS {
                Some(threads) => threads.install(work),
                None => work(),
            };
            self.texture.set(scene, &picture);
            self.made_for = Some((viewport, look));
        }
        self.texture.draw(scene, scene.rect);
    }
}
