//! Rasters read as numbers, to be measured under patches.

use std::fs;
use std::path::Path;

use quadtree_core::{Progress, Rect};
use quadtree_dev::strategies::pixels;
use quadtree_io::ImageBand;
use quadtree_ops::Image;

use crate::classes;
use crate::mosaics::put;
use crate::tiff_maker::{Chunks, Tiff};
use crate::tiff_tags::FORMAT;

/// `right` gives the number of a band at a pixel of the file, which is 300 by 400.
#[track_caller]
fn assert_bands(path: &Path, count: usize, right: impl Fn(u32, u32, u32) -> Option<f64>) {
    let progress = Progress::default();
    let options = Default::default();
    let bands = ImageBand::each(path, &options, &progress).unwrap();
    let bands = Vec::from_iter(bands.map(Result::unwrap));
    assert_eq!(bands.len(), count);
    for (mut band, index) in bands.into_iter().zip(0..) {
        for rect in [Rect::new(0, 0, 320, 256), Rect::new(250, 256, 40, 200)] {
            let mut values = vec![f64::NAN; rect.area() as usize];
            band.draw(rect, &mut values).unwrap();
            for ((x, y), value) in pixels(rect).zip(values) {
                let is_inside = x < 300 && y < 400;
                let right = is_inside.then(|| right(x, y, index)).flatten();
                assert_eq!((!value.is_nan()).then_some(value), right, "at {x}, {y}");
            }
        }
    }
}

#[test]
fn floats_are_read_from_every_band_of_strips_and_tiles() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tif");
    let number = |x, y, band| (x + 300 * y) as f32 / 8.0 - band as f32;
    for chunks in [Chunks::Strips(7), Chunks::Tiles(48, 32)] {
        let mut tiff = Tiff::new(300, 400).short(FORMAT, 3);
        tiff.bits = 32;
        tiff.samples = 2;
        tiff.chunks = chunks;
        let bytes = tiff.bytes(&|x, y, band| number(x, y, band).to_bits().into());
        fs::write(&path, bytes).unwrap();
        assert_bands(&path, 2, |x, y, band| Some(number(x, y, band).into()));
    }
}

#[test]
fn nodata_is_missing_in_every_format_and_in_a_mosaic() {
    let folder = tempfile::tempdir().unwrap();
    let number = |x: u32, y: u32| (!(x + y).is_multiple_of(9)).then_some(x / 3 + y / 5);
    let half = |top: u32, height| classes(300, height, |x, y| number(x, top + y).map(i64::from));
    let right = |x, y, _| number(x, y).map(f64::from);
    for name in ["a.tif", "a.png", "a.asc", "a.qt"] {
        let path = folder.path().join(name);
        put(&path, half(0, 400), 0.0, 0.0);
        assert_bands(&path, 1, right);
    }
    let tiles = folder.path().join("tiles");
    fs::create_dir(&tiles).unwrap();
    put(&tiles.join("top.tif"), half(0, 150), 0.0, 0.0);
    put(&tiles.join("bottom.png"), half(150, 250), 0.0, 150.0);
    assert_bands(&tiles, 1, right);
}
