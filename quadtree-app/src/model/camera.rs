//! Which part of the ground the canvas shows.
//!
//! ```text
//! ground --grid--> columns and rows --centre, zoom--> points on the screen
//! ```
//!
//! A *point* is egui's unit, which the screen draws with `pixels_per_point` of its pixels.

use egui::{Pos2, Rect, Vec2};
use quadtree_io::draw::Viewport;
use quadtree_io::{Position, Transform};
use quadtree_spatial::Rect as Area;
use serde::{Deserialize, Serialize};

use super::space::{Placement, Space};

/// A map's pixel is drawn at most this many points across.
const MAX_ZOOM: f64 = 160.0;
/// Vectors can be magnified this many times from where they just fit.
const MAX_VECTOR_MAGNIFICATION: f64 = 1e9;
/// The share of the canvas that a whole layer fills.
const LAYER_SHARE: f64 = 0.94;
/// The share of the canvas that an area fills when it is picked out.
const AREA_SHARE: f64 = 0.6;
/// A tiny area of a map is shown no closer than this, so that its surroundings show too.
const AREA_ZOOM: f64 = 24.0;
/// A tiny area of vectors is shown no closer than this multiple of the zoom at which they fit.
const AREA_MAGNIFICATION: f64 = 40.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Camera {
    /// The grid that `centre` and `zoom` are in.
    pub(crate) grid: Transform,
    centre: Position,
    /// Points to one step across the grid.
    pub(crate) zoom: f64,
    /// How many times as many a step down it takes.
    pub(crate) stretch: f64,
    /// The canvas, on the screen.
    pub(crate) rect: Rect,
    pub(crate) pixels_per_point: f32,
    /// What to keep in view, whatever the canvas's size, until the user moves.
    target: Target,
    least_zoom: f64,
    most_zoom: f64,
    /// Where the layer in view lay, to notice a switch to one that is somewhere else.
    bounds: Option<Area>,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Nothing,
    Layer,
    /// A part of the ground, shown with room round it.
    Area(Area),
}

/// As much of a camera as a project keeps.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outlook {
    grid: Transform,
    centre: Position,
    zoom: f64,
}

impl From<Outlook> for Camera {
    fn from(Outlook { grid, centre, zoom }: Outlook) -> Self {
        let middle = grid.to_ground(centre);
        Self {
            grid,
            centre,
            zoom,
            target: Target::Nothing,
            bounds: Some(Area::new(middle, middle)),
            ..Self::default()
        }
    }
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            grid: Transform::IDENTITY,
            centre: Position::default(),
            zoom: 1.0,
            stretch: 1.0,
            rect: Rect::ZERO,
            pixels_per_point: 1.0,
            target: Target::Layer,
            least_zoom: 1.0,
            most_zoom: 1.0,
            bounds: None,
        }
    }
}

impl Camera {
    /// There is none while it just fits the layer to the canvas.
    pub(crate) fn outlook(&self) -> Option<Outlook> {
        (self.target != Target::Layer).then_some(Outlook {
            grid: self.grid,
            centre: self.centre,
            zoom: self.zoom,
        })
    }

    /// The camera that sees only what this one shows of `area`.
    pub(crate) fn cropped(self, area: Area) -> Self {
        let corners = area.to_lines().map(|side| self.to_screen(side.start));
        let seen = Rect::from_points(&corners).intersect(self.rect);
        let rect = if seen.is_positive() { seen } else { self.rect };
        Self {
            centre: self.on_grid(rect.center()),
            rect,
            ..self
        }
    }

    pub(crate) fn fit_layer(&mut self) {
        self.target = Target::Layer;
    }

    pub(crate) fn show_area(&mut self, area: Area) {
        self.target = Target::Area(area);
    }

    pub(crate) fn actual_size(&mut self) {
        self.zoom = f64::from(self.pixels_per_point).recip();
        self.target = Target::Nothing;
    }

    pub(crate) fn zoom_by(&mut self, factor: f64) {
        self.zoom *= factor;
        self.target = Target::Nothing;
    }

    /// Zooms so that the ground under `cursor` stays there.
    pub(crate) fn zoom_about(&mut self, cursor: Pos2, factor: f64) {
        let before = self.on_grid(cursor);
        let zoom = (self.zoom * factor).clamp(self.least_zoom, self.most_zoom);
        self.zoom_by(zoom / self.zoom);
        let after = self.on_grid(cursor);
        self.centre = self.centre + before - after;
    }

    /// Drags the ground by some points.
    pub(crate) fn pan(&mut self, drag: Vec2) {
        self.centre = self.on_grid(self.rect.center() - drag);
        self.target = Target::Nothing;
    }

    pub(crate) fn to_screen(self, ground: Position) -> Pos2 {
        let Position { x, y } = self.to_canvas(ground);
        // Far outside the window, single precision would bend lines.
        let near = |points: f64| points.clamp(-1e6, 1e6) as f32;
        self.rect.min + Vec2::new(near(x), near(y))
    }

    /// In points from the canvas's corner.
    pub(crate) fn to_canvas(self, ground: Position) -> Position {
        let at = self.grid.to_pixel(ground);
        let half = self.rect.size() / 2.0;
        let Position { x, y } = (at - self.centre) * self.zoom;
        Position {
            x: x + f64::from(half.x),
            y: y * self.stretch + f64::from(half.y),
        }
    }

    pub(crate) fn to_ground(self, screen: Pos2) -> Position {
        self.grid.to_ground(self.on_grid(screen))
    }

    pub(crate) fn on_grid(&self, screen: Pos2) -> Position {
        let Vec2 { x, y } = screen - self.rect.center();
        self.centre
            + Position {
                x: x.into(),
                y: f64::from(y) / self.stretch,
            } / self.zoom
    }

    /// The canvas's width and height in whole screen pixels.
    pub(crate) fn pixel_size(&self) -> [u32; 2] {
        let pixels = |points: f32| (points * self.pixels_per_point).round().max(1.0) as u32;
        [pixels(self.rect.width()), pixels(self.rect.height())]
    }

    /// The part of the map on `grid` that the canvas shows, before it is stretched.
    pub(crate) fn viewport(&self, grid: &Transform) -> Option<Viewport> {
        let Placement { origin, scale } = Placement::of(grid, &self.grid)?;
        let corner = self.on_grid(self.rect.min);
        let [width, height] = self.pixel_size();
        Some(Viewport {
            origin: (corner - origin) / scale,
            scale: self.zoom * scale * f64::from(self.pixels_per_point),
            width,
            height: (f64::from(height) / self.stretch).ceil() as u32,
        })
    }

    /// Settles the view for this frame. `space` is the canvas's, and `layer` the active layer's.
    pub(crate) fn frame(
        &mut self,
        rect: Rect,
        pixels_per_point: f32,
        space: &Space,
        layer: &Space,
    ) {
        self.move_to(space);
        self.rect = rect;
        self.pixels_per_point = pixels_per_point;

        let whole = self.zoom_for(space.bounds);
        let most = if space.is_raster {
            MAX_ZOOM
        } else {
            whole * MAX_VECTOR_MAGNIFICATION
        };
        match self.target {
            Target::Nothing => {}
            Target::Layer => self.look_at(space.part_for(layer), LAYER_SHARE, most),
            Target::Area(area) if AREA_SHARE * self.zoom_for(area) < LAYER_SHARE * whole => {
                self.look_at(space.bounds, LAYER_SHARE, most);
            }
            Target::Area(area) if space.is_raster => {
                self.look_at(area, AREA_SHARE, whole.max(AREA_ZOOM))
            }
            Target::Area(area) => self.look_at(area, AREA_SHARE, whole * AREA_MAGNIFICATION),
        }
        // Even a tiny map can be seen at 1:1.
        self.least_zoom = (whole / 8.0).min(most / MAX_ZOOM / 4.0);
        self.most_zoom = most;
        self.zoom = self.zoom.clamp(self.least_zoom, most);
    }

    /// Changes to the grid of `space`. The same ground stays in view, unless that is elsewhere.
    fn move_to(&mut self, space: &Space) {
        let was_here = self.bounds.is_some_and(|bounds| space.overlaps(bounds));
        if was_here
            && let Some(Placement { origin, scale }) = Placement::of(&self.grid, &space.grid)
        {
            self.centre = origin + self.centre * scale;
            self.zoom /= scale;
        } else {
            self.target = Target::Layer;
        }
        self.grid = space.grid;
        self.stretch = space.stretch();
        self.bounds = Some(space.bounds);
    }

    fn look_at(&mut self, area: Area, share: f64, most: f64) {
        self.centre = self.grid.to_pixel(area.center());
        self.zoom = (share * self.zoom_for(area)).min(most);
    }

    /// The zoom at which an area just fits.
    fn zoom_for(&self, area: Area) -> f64 {
        let min = area.min();
        let max = area.max();
        let corner = |x, y| self.grid.to_pixel(Position { x, y });
        let fit = |from: Position, to: Position| {
            let across = f64::from(self.rect.width()) / (from.x - to.x).abs();
            let down = f64::from(self.rect.height()) / (from.y - to.y).abs() / self.stretch;
            across.min(down)
        };
        // The grid may be turned, so either diagonal may be the one that limits.
        let rising = fit(corner(min.x, min.y), corner(max.x, max.y));
        let falling = fit(corner(min.x, max.y), corner(max.x, min.y));
        // An area or a canvas of no size must still give a number.
        let finite = rising.min(falling).min(1e200);
        finite.max(1e-200)
    }
}
