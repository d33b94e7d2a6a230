//! A coat on the screen, which is painted again only when something changes.

use std::sync::LazyLock;

use egui::{Color32, ColorImage, Painter, Rect, TextureHandle, TextureOptions, pos2};
use quadtree_io::draw::Picture;

use super::coat::{Coat, View};
use crate::jobs::{Derived, Jobs};
use crate::model::Camera;

/// Drawing has threads of its own, so that it never queues behind a job.
static PAINTERS: LazyLock<Option<rayon::ThreadPool>> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().build().ok());

#[derive(Default)]
pub(super) struct Texture {
    /// What the picture was painted for.
    key: Option<(Camera, u64)>,
    handle: Option<TextureHandle>,
    slow: Derived<(Camera, u64), ColorImage>,
}

pub(crate) fn to_image(picture: &Picture) -> ColorImage {
    let size = [picture.width as usize, picture.height as usize];
    ColorImage::from_rgba_premultiplied(size, picture.pixels.as_flattened())
}

impl Texture {
    pub(super) fn draw(&mut self, painter: &Painter, jobs: &Jobs, coat: &Coat, view: &View) {
        let key = (view.camera, coat.key);
        let paint = {
            let paint = coat.paint.clone();
            let view = view.clone();
            move || to_image(&paint(&view))
        };
        if coat.is_slow {
            if self
                .slow
                .update(key, jobs, "Drawing", || move |_| Ok(paint()))
                && let Some(image) = self.slow.value().cloned()
            {
                self.key = self.slow.key().copied();
                self.set(painter, image.into());
            }
        } else if self.key != Some(key) {
            let image = match &*PAINTERS {
                Some(threads) => threads.install(paint),
                None => paint(),
            };
            self.key = Some(key);
            self.set(painter, image.into());
        }
        if let Some(((then, _), handle)) = self.key.zip(self.handle.as_ref()) {
            let now = |corner| view.camera.to_screen(then.to_ground(corner));
            let mut place = view.camera.rect;
            if then != view.camera {
                place = Rect::from_min_max(now(then.rect.min), now(then.rect.max));
            }
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            painter.image(
                handle.id(),
                place,
                whole,
                Color32::WHITE.gamma_multiply(coat.opacity),
            );
        }
    }

    fn set(&mut self, painter: &Painter, image: egui::ImageData) {
        let options = TextureOptions::NEAREST;
        match &mut self.handle {
            Some(handle) => handle.set(image, options),
            None => self.handle = Some(painter.ctx().load_texture("layer", image, options)),
        }
    }
}
