//! The pictures that a layer is made of. The canvas and a figure lay the same ones.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use egui::Color32;
use quadtree_core::{Quadtree, Value};
use quadtree_io::draw::{Picture, Style, Subject, Viewport, paint};
use quadtree_io::{Colour, Crs, Position, Transform};
use quadtree_spatial::Rect;

use crate::model::lens::moved;
use crate::model::space::bounds;
use crate::model::{Camera, Lens};
use crate::theme::Tokens;

/// How a layer is to look, beside what it holds.
#[derive(Clone, Copy)]
pub(super) struct Styling {
    pub(super) tokens: &'static Tokens,
    pub(super) subject: Subject,
    pub(super) cut: u8,
    pub(super) is_active: bool,
    /// One colour in place of the layer's own.
    pub(super) tint: Option<Color32>,
}

/// Where a render layer is painted.
#[derive(Clone)]
pub(super) struct View {
    pub(super) camera: Camera,
    /// That of the camera's ground.
    pub(super) crs: Option<Crs>,
    /// From the layer's coordinates.
    pub(super) lens: Lens,
}

#[derive(Clone)]
pub(super) struct RenderLayer {
    /// Stands for all that decides the picture, beside the view.
    pub(super) key: u64,
    pub(super) opacity: f32,
    /// Whether it is painted on a worker, while the last picture is stretched into place.
    pub(super) is_slow: bool,
    pub(super) paint: Arc<dyn Fn(&View) -> Picture + Send + Sync>,
}

impl RenderLayer {
    pub(super) fn new(
        key: impl Hash,
        paint: impl Fn(&View) -> Picture + Send + Sync + 'static,
    ) -> Self {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        Self {
            key: hasher.finish(),
            opacity: 1.0,
            is_slow: false,
            paint: Arc::new(paint),
        }
    }

    /// `key` stands for the tree and its colours.
    pub(super) fn of_tree<T: Value>(
        key: impl Hash,
        tree: &Quadtree<T>,
        grid: Transform,
        style: Style,
        colour: impl Fn(T) -> Colour + Send + Sync + 'static,
    ) -> Self {
        let tree = tree.clone();
        Self::new((key, style), move |view| {
            view.of_grid(&grid, |part| paint(&tree, part, style, &colour))
        })
    }

    pub(super) fn slow(self) -> Self {
        Self {
            is_slow: true,
            ..self
        }
    }

    pub(super) fn faded(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// Only the rims of its areas.
    pub(super) fn outlined(self) -> Self {
        let paint = self.paint;
        let rims = move |view: &View| {
            paint(view).outlines((1.4 * view.camera.pixels_per_point).round().max(1.0) as u32)
        };
        Self::new((self.key, "outlined"), rims).faded(self.opacity)
    }
}

impl View {
    /// The part of the layer's ground in view, with a margin for marks at its edge.
    pub(super) fn area(&self) -> Option<Rect> {
        let rect = self.camera.rect.expand(6.0);
        let corners = [
            rect.left_top(),
            rect.right_top(),
            rect.left_bottom(),
            rect.right_bottom(),
        ];
        self.lens
            .area_back(bounds(corners.map(|at| self.camera.to_ground(at)))?)
    }

    /// The picture of a raster on `grid`, given that of any part of it.
    pub(super) fn of_grid(
        &self,
        grid: &Transform,
        paint: impl FnOnce(Viewport) -> Picture,
    ) -> Picture {
        if let Some(viewport) = self.camera.viewport(grid).filter(|_| self.lens.is_plain()) {
            return paint(viewport).stretched(self.camera.stretch, self.camera.pixel_size()[1]);
        }
        let [width, height] = self.camera.pixel_size();
        let Some(part) = self
            .area()
            .and_then(|area| moved(area, |at| Some(grid.to_pixel(at))))
        else {
            return Picture::filled(width, height, None);
        };
        // It is drawn upright and a little larger, and then bent into place.
        let scale = 1.3 * f64::from(width.max(height)) / part.width().max(part.height());
        let origin = part.min();
        let upright = paint(Viewport {
            origin,
            scale,
            width: (part.width() * scale).ceil() as u32,
            height: (part.height() * scale).ceil() as u32,
        });
        upright.warped(width, height, |Position { x, y }| {
            let points = egui::vec2(x as f32, y as f32) / self.camera.pixels_per_point;
            let at = grid.to_pixel(
                self.lens
                    .back(self.camera.to_ground(self.camera.rect.min + points))?,
            );
            Some((at - origin) * scale)
        })
    }
}
