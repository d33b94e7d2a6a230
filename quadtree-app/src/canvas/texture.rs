//! A render layer on the screen, which is painted again only when something changes.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use egui::{Color32, ColorImage, Painter, Rect, TextureHandle, TextureOptions, pos2};
use quadtree_core::Progress;
use quadtree_io::draw::Picture;

use super::render_layer::{RenderLayer, View};
use crate::jobs::{Derived, Jobs};
use crate::model::Camera;

/// A render layer that takes longer follows the camera from a worker, so that frames do not wait.
const QUICK: Duration = Duration::from_millis(3);

/// Drawing has threads of its own, so that it never queues behind a job.
static PAINTERS: LazyLock<Option<rayon::ThreadPool>> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().build().ok());

#[derive(Default)]
pub(super) struct Texture {
    /// What the picture was painted for.
    key: Option<(Camera, u64)>,
    handle: Option<TextureHandle>,
    /// How long it took when a frame last waited for it.
    cost: Duration,
    slow: Derived<(Camera, u64), ColorImage>,
}

pub(crate) fn to_image(picture: &Picture) -> ColorImage {
    let size = [picture.width as usize, picture.height as usize];
    ColorImage::from_rgba_premultiplied(size, picture.pixels.as_flattened())
}

fn paint(render: &RenderLayer, view: &View) -> ColorImage {
    let picture = match &*PAINTERS {
        // A slow render layer would keep them from the ones that a frame waits for.
        Some(threads) if !render.is_slow => threads.install(|| (render.paint)(view)),
        _ => (render.paint)(view),
    };
    to_image(&picture)
}

impl Texture {
    pub(super) fn draw(
        &mut self,
        painter: &Painter,
        jobs: &Jobs,
        render: &RenderLayer,
        view: &View,
    ) {
        let key = (view.camera, render.key);
        if self.key == Some(key) {
            self.slow = Derived::default();
        } else if render.is_slow || self.can_trail_the_camera(render) {
            let work = {
                let render = render.clone();
                let view = view.clone();
                move |_: &Progress| Ok(paint(&render, &view))
            };
            if self.slow.update(key, jobs, "Drawing", || work)
                && let Some(image) = self.slow.value().cloned()
            {
                self.key = self.slow.key().copied();
                self.set(painter, image.into());
            }
        } else {
            let start = Instant::now();
            let image = paint(render, view);
            self.cost = start.elapsed();
            self.slow = Derived::default();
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
                Color32::WHITE.gamma_multiply(render.opacity),
            );
        }
    }

    /// An edit is always painted at once, so that it keeps up with the brush.
    fn can_trail_the_camera(&self, render: &RenderLayer) -> bool {
        self.cost > QUICK && self.key.is_some_and(|(_, painted)| painted == render.key)
    }

    fn set(&mut self, painter: &Painter, image: egui::ImageData) {
        let options = TextureOptions::NEAREST;
        match &mut self.handle {
            Some(handle) => handle.set(image, options),
            None => self.handle = Some(painter.ctx().load_texture("layer", image, options)),
        }
    }
}
