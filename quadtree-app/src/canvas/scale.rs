//! A round length, for a scale bar.

use quadtree_io::text;

use crate::model::{Camera, Layer, Space, State, Units};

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
        let maps = state
            .layers
            .iter()
            .filter_map(Layer::raster)
            .filter(|map| map.grid() == camera.grid);
        let mut pixels =
            maps.filter_map(|map| Some(map.ground()?.pixel_at(middle.x as u32, middle.y as u32)));
        let pixel = pixels
            .next_back()
            .filter(|own| own.width > 0.0 && state.settings.units != Units::Pixels);
        let per_point = pixel.map_or(1.0, |own| own.width) / camera.zoom;
        let length = round_down(LONGEST * per_point);
        let label = if let Some(pixel) = pixel {
            // Pixels are drawn square, though on a map in degrees they are not.
            let is_square = (pixel.height / pixel.width - 1.0).abs() < 0.05;
            let way = if is_square { "" } else { " across" };
            format!("{}{way}", text::length(length))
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

/// To 1, 2 or 5 times a power of ten.
fn round_down(length: f64) -> f64 {
    let decade = 10_f64.powf(length.log10().floor());
    let mut longer = [5.0 * decade, 2.0 * decade].into_iter();
    longer.find(|&round| round <= length).unwrap_or(decade)
}
