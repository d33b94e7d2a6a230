//! A round length, for a scale bar.

use quadtree_io::text;

use crate::model::{Camera, Content, Layer, Space, State, Units};

/// In points.
const LONGEST: f64 = 120.0;

pub(super) struct ScaleBar {
    pub(super) points: f64,
    pub(super) label: String,
}

impl ScaleBar {
    /// It is true at the middle of the view.
    pub(super) fn of(camera: &Camera, space: &Space, state: &State) -> Self {
        let middle = camera.on_grid(camera.rect.center());
        let of_layer = |layer: &Layer| match &layer.content {
            Content::Raster(map) if map.grid() == camera.grid => {
                Some(map.ground()?.pixel_at(middle.x as u32, middle.y as u32))
            }
            Content::Image(image) if image.space().grid == camera.grid => {
                image.pixel_at(middle.x as u32, middle.y as u32)
            }
            _ => None,
        };
        let pixel = state
            .layers
            .iter()
            .rev()
            .find_map(of_layer)
            .filter(|own| own.width > 0.0 && state.settings.units != Units::Pixels);
        let per_point = pixel.map_or(1.0, |own| own.width) / camera.zoom;
        let length = text::round_down(LONGEST * per_point);
        let label = if let Some(pixel) = pixel {
            // Some projections stretch the ground one way.
            let is_true = (pixel.height / pixel.width / camera.stretch - 1.0).abs() < 0.05;
            format!(
                "{}{}",
                text::length(length),
                if is_true { "" } else { " across" }
            )
        } else if space.is_raster {
            format!("{} px", text::rounded(length))
        } else if space.is_geographic() {
            format!("{}°", text::rounded(length))
        } else {
            format!("{} units", text::rounded(length))
        };
        Self {
            points: length / per_point,
            label,
        }
    }
}
