use egui::{PointerButton, Pos2, Rect, Response, Ui, Vec2};
use quadtree_io::{Position, Transform};

use super::Space;
use super::space::Placement;

/// A map's pixel is drawn at most this many points across.
const MAX_ZOOM: f64 = 160.0;

/// Which part of the ground the canvas shows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Camera {
    /// The grid that `centre` and `zoom` are in.
    pub(crate) grid: Transform,
    centre: Position,
    /// Points to one step of the grid.
    pub(crate) zoom: f64,
    pub(crate) rect: Rect,
    pub(crate) pixels_per_point: f32,
    /// What to keep in view, whatever the canvas's size, until the user moves.
    target: Target,
    least_zoom: f64,
    most_zoom: f64,
    /// Where the layer in view lay, to notice a switch to one that is somewhere else.
    bounds: Option<quadtree_spatial::Rect>,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Nothing,
    Layer,
    /// A part of the ground, shown with room round it.
    Area(quadtree_spatial::Rect),
}

impl Default for Camera {
    fn default() -> Self {
        let (grid, centre, target) = (Transform::IDENTITY, Position::default(), Target::Layer);
        Self {
            grid,
            centre,
            zoom: 1.0,
            rect: Rect::ZERO,
            pixels_per_point: 1.0,
            target,
            least_zoom: 1.0,
            most_zoom: 1.0,
            bounds: None,
        }
    }
}

impl Camera {
    pub(crate) fn fit_layer(&mut self) {
        self.target = Target::Layer;
    }

    pub(crate) fn show_area(&mut self, area: quadtree_spatial::Rect) {
        self.target = Target::Area(area);
    }

    pub(crate) fn actual_size(&mut self) {
        (self.zoom, self.target) = (f64::from(self.pixels_per_point).recip(), Target::Nothing);
    }

    pub(crate) fn zoom_by(&mut self, factor: f64) {
        (self.zoom, self.target) = (self.zoom * factor, Target::Nothing);
    }

    pub(crate) fn to_screen(self, ground: Position) -> Pos2 {
        let Position { x, y } = self.to_canvas(ground);
        // Far outside the window, single precision would bend lines.
        let near = |points: f64| points.clamp(-1e6, 1e6) as f32;
        self.rect.min + Vec2::new(near(x), near(y))
    }

    /// In points from the canvas's corner.
    pub(crate) fn to_canvas(self, ground: Position) -> Position {
        let (at, half) = (self.grid.to_pixel(ground), self.rect.size() / 2.0);
        Position {
            x: (at.x - self.centre.x) * self.zoom + f64::from(half.x),
            y: (at.y - self.centre.y) * self.zoom + f64::from(half.y),
        }
    }

    pub(crate) fn to_ground(self, screen: Pos2) -> Position {
        self.grid.to_ground(self.on_grid(screen))
    }

    pub(crate) fn on_grid(&self, screen: Pos2) -> Position {
        let Vec2 { x, y } = screen - self.rect.center();
        Position {
            x: self.centre.x + f64::from(x) / self.zoom,
            y: self.centre.y + f64::from(y) / self.zoom,
        }
    }

    /// Settles the view for this frame. `space` is the canvas's, and `layer` the active layer's.
    pub(super) fn frame(
        &mut self,
        rect: Rect,
        pixels_per_point: f32,
        space: &Space,
        layer: &Space,
    ) {
        let was_here = self.bounds.is_some_and(|bounds| {
            space.admits(&Space {
                bounds,
                crs: None,
                is_raster: false,
                ..space.clone()
            })
        });
        match Placement::of(&self.grid, &space.grid).filter(|_| was_here) {
            Some(Placement { origin, scale }) => {
                self.centre = Position {
                    x: origin.x + self.centre.x * scale,
                    y: origin.y + self.centre.y * scale,
                };
                self.zoom /= scale;
            }
            None => self.target = Target::Layer,
        }
        (self.grid, self.rect, self.pixels_per_point, self.bounds) =
            (space.grid, rect, pixels_per_point, Some(space.bounds));
        let whole = self.zoom_for(space.bounds);
        let most = if space.is_raster {
            MAX_ZOOM
        } else {
            whole * 1e9
        };
        match self.target {
            Target::Nothing => {}
            Target::Layer => self.look_at(layer.bounds, 0.94, most),
            Target::Area(area) if 0.6 * self.zoom_for(area) < 0.94 * whole => {
                self.look_at(space.bounds, 0.94, most)
            }
            Target::Area(area) => self.look_at(
                area,
                0.6,
                if space.is_raster {
                    whole.max(24.0)
                } else {
                    whole * 40.0
                },
            ),
        }
        // Even a tiny map can be seen at 1:1.
        (self.least_zoom, self.most_zoom) = ((whole / 8.0).min(most / MAX_ZOOM / 4.0), most);
        self.zoom = self.zoom.clamp(self.least_zoom, most);
    }

    fn look_at(&mut self, area: quadtree_spatial::Rect, share: f64, most: f64) {
        self.centre = self.grid.to_pixel(Position {
            x: area.center().x,
            y: area.center().y,
        });
        self.zoom = (share * self.zoom_for(area)).min(most);
    }

    /// The zoom at which an area just fits.
    fn zoom_for(&self, area: quadtree_spatial::Rect) -> f64 {
        let [min, max] = [area.min(), area.max()];
        let corner = |x, y| self.grid.to_pixel(Position { x, y });
        let diagonals = [
            (corner(min.x, min.y), corner(max.x, max.y)),
            (corner(min.x, max.y), corner(max.x, min.y)),
        ];
        let fit = |(a, b): (Position, Position)| {
            f64::min(
                f64::from(self.rect.width()) / (a.x - b.x).abs(),
                f64::from(self.rect.height()) / (a.y - b.y).abs(),
            )
        };
        diagonals
            .into_iter()
            .map(fit)
            .fold(1e200, f64::min)
            .max(1e-200)
    }

    /// Zooms about the cursor with the wheel, and pans with a drag.
    pub(super) fn navigate(&mut self, ui: &Ui, response: &Response, primary_pans: bool) {
        let pans =
            response.dragged() && (primary_pans || !response.dragged_by(PointerButton::Primary));
        if pans && response.drag_delta() != Vec2::ZERO {
            (self.centre, self.target) = (
                self.on_grid(self.rect.center() - response.drag_delta()),
                Target::Nothing,
            );
        }
        let factor =
            ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 160.0).exp());
        if let Some(cursor) = ui
            .pointer_hover_pos()
            .filter(|_| response.contains_pointer() && factor != 1.0)
        {
            let before = self.on_grid(cursor);
            self.zoom_by(
                (self.zoom * f64::from(factor)).clamp(self.least_zoom, self.most_zoom) / self.zoom,
            );
            let after = self.on_grid(cursor);
            self.centre = Position {
                x: self.centre.x + before.x - after.x,
                y: self.centre.y + before.y - after.y,
            };
        }
    }
}
