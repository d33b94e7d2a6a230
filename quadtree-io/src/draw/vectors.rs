//! Points, lines and meshes as pictures.

use std::fmt::Write;
use std::path::Path;

use quadtree_core::Result;
use quadtree_geo::Position;
use quadtree_spatial::{Coord, Mesh};

use super::paint::Picture;
use super::svg::{INK, Page};
use crate::colour::Colour;

/// A picture that takes millions of small, smoothed marks, at positions in its own pixels.
pub struct Sketch(Picture);

impl Sketch {
    /// A transparent picture.
    pub fn new(width: u32, height: u32) -> Self {
        Self(Picture {
            width,
            height,
            pixels: vec![[0; 4]; width as usize * height as usize],
        })
    }

    /// The result.
    pub fn into_picture(self) -> Picture {
        self.0
    }

    /// Draws a disc.
    pub fn dot(&mut self, Position { x, y }: Position, radius: f64, colour: Colour) {
        let span = |centre: f64, limit: u32| {
            (centre - radius) as u32..((centre + radius + 1.0) as u32).min(limit)
        };
        for row in span(y, self.0.height) {
            for column in span(x, self.0.width) {
                let (dx, dy) = (f64::from(column) + 0.5 - x, f64::from(row) + 0.5 - y);
                self.blend(
                    column.into(),
                    row.into(),
                    colour,
                    radius + 0.5 - (dx * dx + dy * dy).sqrt(),
                );
            }
        }
    }

    /// Draws a line one pixel wide. The cost is that of its visible part.
    pub fn line(&mut self, from: Position, to: Position, colour: Colour, opacity: f64) {
        let is_steep = (to.y - from.y).abs() > (to.x - from.x).abs();
        let along_first = |at: Position| {
            if is_steep {
                Position { x: at.y, y: at.x }
            } else {
                at
            }
        };
        let (from, to, limit) = (
            along_first(from),
            along_first(to),
            if is_steep {
                self.0.height
            } else {
                self.0.width
            },
        );
        let breadth = f64::from(if is_steep {
            self.0.width
        } else {
            self.0.height
        });
        if from.y.max(to.y) < -1.0 || from.y.min(to.y) > breadth + 1.0 {
            return;
        }
        let slope = (to.y - from.y) / (to.x - from.x);
        for step in (from.x.min(to.x) + 0.5) as u32..((from.x.max(to.x) + 0.5) as u32).min(limit) {
            // Shifted so that truncating rounds down at the picture's edge too.
            let across = from.y + (f64::from(step) + 0.5 - from.x) * slope + 1.5;
            let share = across - (across as i64) as f64;
            for (place, cover) in [
                ((across as i64).saturating_sub(2), 1.0 - share),
                ((across as i64).saturating_sub(1), share),
            ] {
                let (x, y) = if is_steep {
                    (place, step.into())
                } else {
                    (step.into(), place)
                };
                self.blend(x, y, colour, cover * opacity);
            }
        }
    }

    #[inline]
    fn blend(&mut self, x: i64, y: i64, Colour { r, g, b }: Colour, cover: f64) {
        let Picture {
            width,
            height,
            pixels,
        } = &mut self.0;
        if (0..i64::from(*width)).contains(&x) && (0..i64::from(*height)).contains(&y) {
            let (pixel, alpha) = (
                &mut pixels[(y * i64::from(*width) + x) as usize],
                ((cover * 256.0) as u32).min(256),
            );
            for (old, new) in pixel.iter_mut().zip([r, g, b, 255]) {
                *old = ((u32::from(*old) * (256 - alpha) + u32::from(new) * alpha) >> 8) as u8;
            }
        }
    }
}

/// Draws a mesh's triangles and its given points, with north up.
pub(crate) fn write_mesh_svg(path: &Path, mesh: &Mesh) -> Result<()> {
    const SIDE: f64 = 1000.0;
    let extreme = |pick: fn(f64, f64) -> f64| {
        mesh.vertices.iter().copied().reduce(|a, b| Coord {
            x: pick(a.x, b.x),
            y: pick(a.y, b.y),
        })
    };
    let (low, high) = (
        extreme(f64::min).unwrap_or_default(),
        extreme(f64::max).unwrap_or_default(),
    );
    let place = |at: Coord| {
        format!(
            "{:.3} {:.3}",
            10.0 + SIDE * (at.x - low.x) / (high.x - low.x),
            10.0 + SIDE * (high.y - at.y) / (high.y - low.y)
        )
    };
    let (mut page, mut triangles, mut dots) = (
        Page::new(SIDE as u32 + 20, SIDE as u32 + 20),
        String::new(),
        String::new(),
    );
    mesh.corners()
        .for_each(|[a, b, c]| _ = writeln!(triangles, "M{} {} {}z", place(a), place(b), place(c)));
    mesh.vertices
        .iter()
        .take(mesh.points)
        .for_each(|&point| _ = writeln!(dots, "M{}h0", place(point)));
    page.add(format_args!(
        r#"<path fill="none" stroke="{INK}" stroke-width="0.4" stroke-linejoin="round" d="{triangles}"/>"#
    ));
    page.add(format_args!(
        r#"<path stroke="{}" stroke-width="4" stroke-linecap="round" d="{dots}"/>"#,
        Colour::distinct(4)
    ));
    page.save(path)
}
