//! A vector layer's picture. It is drawn on a worker, and the last one is stretched into place meanwhile.

use quadtree_core::{Progress, Result};
use quadtree_io::draw::{Picture, Sketch};
use quadtree_io::{Colour, Position};
use quadtree_spatial::{Coord, Rect};

use crate::canvas::picture::{Texture, pixel_size};
use crate::canvas::{Camera, Scene};
use crate::jobs::Derived;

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
            let [width, height] = pixel_size(&camera);
            let mut pen = Pen {
                sketch: Sketch::new(width, height),
                camera,
            };
            draw(&mut pen, progress).map(|()| pen.sketch.into_picture())
        };
        if self
            .drawn
            .update((camera, key), &scene.jobs, "Drawing", || work)
        {
            self.drawn
                .value()
                .into_iter()
                .for_each(|picture| self.texture.set(scene, picture));
        }
        if let Some((then, _)) = self.drawn.key() {
            let [min, max] = [then.rect.min, then.rect.max]
                .map(|corner| camera.to_screen(then.to_ground(corner)));
            self.texture
                .draw(scene, egui::Rect::from_min_max(min, max), scene.opacity);
        }
    }
}

/// Draws at positions on the ground.
pub(super) struct Pen {
    sketch: Sketch,
    camera: Camera,
}

impl Pen {
    /// The part of the ground in view, with a margin for marks at its edge.
    pub(super) fn view(&self) -> Rect {
        let rect = self.camera.rect.expand(6.0);
        let corners = [
            rect.left_top(),
            rect.right_top(),
            rect.left_bottom(),
            rect.right_bottom(),
        ]
        .map(|corner| coord(self.camera.to_ground(corner)));
        bounds(corners).unwrap_or(Rect::new(corners[0], corners[3]))
    }

    /// How much ground one point of the screen spans.
    pub(super) fn point_size(&self) -> f64 {
        self.camera.grid.column.x.hypot(self.camera.grid.column.y) / self.camera.zoom
    }

    pub(super) fn dot(&mut self, at: Coord, radius: f64, colour: Colour) {
        self.sketch.dot(
            self.pixel(at),
            radius * f64::from(self.camera.pixels_per_point),
            colour,
        );
    }

    pub(super) fn line(&mut self, from: Coord, to: Coord, colour: Colour, opacity: f64) {
        self.sketch
            .line(self.pixel(from), self.pixel(to), colour, opacity);
    }

    /// Outlines a cell, more faintly as it gets too small to make out.
    pub(super) fn cell(&mut self, cell: Rect, colour: Colour, opacity: f64) {
        let fade = ((cell.width().min(cell.height()) / self.point_size() - 3.0) / 10.0).min(1.0);
        // On the middle of a pixel, a line is sharp.
        let sharp = |Position { x, y }| Position {
            x: x.floor() + 0.5,
            y: y.floor() + 0.5,
        };
        for side in cell.to_lines().into_iter().filter(|_| fade > 0.0) {
            self.sketch.line(
                sharp(self.pixel(side.start)),
                sharp(self.pixel(side.end)),
                colour,
                opacity * fade,
            );
        }
    }

    fn pixel(&self, Coord { x, y }: Coord) -> Position {
        let (at, scale) = (
            self.camera.to_canvas(Position { x, y }),
            f64::from(self.camera.pixels_per_point),
        );
        Position {
            x: at.x * scale,
            y: at.y * scale,
        }
    }
}

pub(super) fn coord(Position { x, y }: Position) -> Coord {
    Coord { x, y }
}

pub(super) fn bounds(points: impl IntoIterator<Item = Coord>) -> Option<Rect> {
    let grow = |all: Rect, at: Rect| {
        Rect::new(
            (all.min().x.min(at.min().x), all.min().y.min(at.min().y)),
            (all.max().x.max(at.max().x), all.max().y.max(at.max().y)),
        )
    };
    points
        .into_iter()
        .map(|point| Rect::new(point, point))
        .reduce(grow)
}

/// The area that a layer with these points claims. A lone point gets some room.
pub(crate) fn extent_of(points: impl IntoIterator<Item = Coord>) -> Rect {
    let all = bounds(points).unwrap_or(Rect::new((0.0, 0.0), (100.0, 100.0)));
    let margin = Coord { x: 1.0, y: 1.0 }
        * if all.width().max(all.height()) > 0.0 {
            0.0
        } else {
            1.0
        };
    Rect::new(all.min() - margin, all.max() + margin)
}
