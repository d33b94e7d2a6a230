use proptest::prelude::*;
use quadtree_core::Quadtree;
use quadtree_dev::strategies::{cases, pixel_at, rasters};
use quadtree_io::draw::{Style, Viewport, paint};
use quadtree_io::{Colour, Position};

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_picture_shows_the_pixel_under_each_of_its_own(
        plain in rasters(90),
        x in -9..60,
        y in -9..60,
        zoom in -3..4,
    ) {
        // No centre of a picture's pixel lies on an edge between two of the map's.
        let origin = Position { x: f64::from(x) + 0.01, y: f64::from(y) + 0.01 };
        let scale = 2_f64.powi(zoom);
        let viewport = Viewport { origin, scale, width: 30, height: 70 };
        let colour = |value: u8| Colour::hex(value.into());
        let picture = paint(&Quadtree::from_raster(&plain), viewport, Style::default(), &colour);

        let under = |pixel: u32, origin: f64| {
            (origin + (f64::from(pixel) + 0.5) / scale).floor() as i64
        };
        for (index, &pixel) in (0..).zip(&picture.pixels) {
            let value = pixel_at(&plain, under(index % 30, origin.x), under(index / 30, origin.y));
            let alpha = if value == 0 { 0 } else { 255 };
            prop_assert_eq!(pixel, [0, 0, value, alpha]);
        }
    }
}
