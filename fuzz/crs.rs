//! The readers of well-known text, PROJ strings and ArcInfo's `.prj`, and all that follows them.

#![no_main]

use quadtree_core::Extent;
use quadtree_io::{Crs, Georef, Position, Transform};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(crs) = Crs::parse(&String::from_utf8_lossy(bytes)) else {
        return;
    };
    quadtree_fuzz::stay_on_this_thread();
    let corner = Position { x: 20.0, y: 50.0 };
    if let Ok(transformer) = crs.to(&Crs::epsg(4326)) {
        _ = transformer.apply(corner);
    }
    if let Some(again) = crs.wkt().and_then(|text| Crs::parse(&text)) {
        _ = again.is_same_as(&crs);
    }
    let transform = Transform::north_up(corner, 1.0, 1.0);
    let crs = Some(crs);
    Georef { transform, crs }.ground(Extent::new(3, 2)).ok();
});
