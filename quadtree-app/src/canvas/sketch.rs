//! A vector layer's picture. It is drawn on a worker, and meanwhile the last one is stretched
//! into place.

use quadtree_analysis::Result;
use quadtree_core::Progress;
use quadtree_io::draw::{Picture, Sketch};
use quadtree_io::{Colour, Position};
use quadtree_spatial::{Coord, Rect};

use super::picture::Texture;
use super::scene::Scene;
use crate::jobs::Derived;
use crate::model::Camera;
use crate::model::space::{bounds, coord, position};

/// A cell of fewer points than this across is not outlined.
pub(super) const SMALLEST_CELL: f64 = 3.0;
/// Its outline comes to full strength over this many more.
const FADE_IN: f64 = 10.0;

/// `K` is whatever decides the picture beside the view.
pub(super) struct VectorPicture<K> {
    drawn: Derived<(Camera, K), Picture>,
    texture: Texture,
}

impl<K> Default for VectorPicture<K> {
    fn default() -> Self {
        Self {
            drawn: Derived::default(),
            texture: Texture::default(),
        }
    }
}

impl<K: Clone + PartialEq> VectorPicture<K> {
    pub(super) fn draw(
        &mut self,
        scene: &Scene,
        key: K,
        draw: impl FnOnce(&mut Pen, &Progress) -> Result<()> + Send + 'static,
    ) {
        let camera = scene.camera;
        let work = move |progress: &Progress| {
            let mut pen = Pen::new(camera);
            draw(&mut pen, progress)?;
            Ok(pen.sketch.into_picture())
        };
        let key = (camera, key);
        let has_arrived = self.drawn.update(key, &scene.jobs, "Drawing", || work);
        if has_arrived && let Some(picture) = self.drawn.value() {
            self.texture.set(scene, picture);
        }
        if let Some((then, _)) = self.drawn.key() {
            let now = |corner| camera.to_screen(then.to_ground(corner));
            let place = egui::Rect::from_min_max(now(then.rect.min), now(then.rect.max));
            self.texture.draw(scene, place);
        }
    }
}

/// Draws at positions on the ground.
pub(super) struct Pen {
    sketch: Sketch,
    camera: Camera,
}

impl Pen {
    fn new(camera: Camera) -> Self {
        let [width, height] = camera.pixel_size();
        let sketch = Sketch::new(width, height);
        Self { sketch, camera }
    }

    /// The part of the ground in view, with a margin for marks at its edge.
    pub(super) fn view(&self) -> Rect {
        let rect = self.camera.rect.expand(6.0);
        let corners = [
            rect.left_top(),
            rect.right_top(),
            rect.left_bottom(),
            rect.right_bottom(),
        ];
        let on_ground = corners.map(|corner| coord(self.camera.to_ground(corner)));
        bounds(on_ground).expect("there are four corners")
    }

    /// How much ground one point of the screen spans.
    pub(super) fn point_size(&self) -> f64 {
        let column = self.camera.grid.column;
        column.x.hypot(column.y) / self.camera.zoom
    }

    pub(super) fn dot(&mut self, at: Coord, radius: f64, colour: Colour) {
        let radius = radius * f64::from(self.camera.pixels_per_point);
        self.sketch.dot(self.pixel(at), radius, colour);
    }

    pub(super) fn line(&mut self, from: Coord, to: Coord, colour: Colour, opacity: f64) {
        self.sketch
            .line(self.pixel(from), self.pixel(to), colour, opacity);
    }

    /// Outlines a cell, more faintly as it gets too small to make out.
    pub(super) fn cell(&mut self, cell: Rect, colour: Colour, opacity: f64) {
        let points = cell.width().min(cell.height()) / self.point_size();
        let fade = ((points - SMALLEST_CELL) / FADE_IN).min(1.0);
        if fade <= 0.0 {
            return;
        }
        // On the middle of a pixel, a line is sharp.
        let sharp = |Position { x, y }| Position {
            x: x.floor() + 0.5,
            y: y.floor() + 0.5,
        };
        for side in cell.to_lines() {
            let from = sharp(self.pixel(side.start));
            let to = sharp(self.pixel(side.end));
            self.sketch.line(from, to, colour, opacity * fade);
        }
    }

    fn pixel(&self, ground: Coord) -> Position {
        let at = self.camera.to_canvas(position(ground));
        let scale = f64::from(self.camera.pixels_per_point);
        Position {
            x: at.x * scale,
            y: at.y * scale,
        }
    }
}
