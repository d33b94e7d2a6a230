//! One imagined river valley, mapped three ways.

use quadtree_core::Raster;

use super::noise::{field, hash};

struct Place {
    x: f64,
    y: f64,
    /// From 0 at the river to about 1 on the ridges.
    height: f64,
    /// The distance to the middle of the river, as a share of the map's side.
    to_river: f64,
}

fn survey(side: u32, seed: u64, class: impl Fn(&Place) -> u8) -> Raster<u8> {
    Raster::from_fn(side, side, |column, row| {
        let (x, y) = (
            f64::from(column) / f64::from(side),
            f64::from(row) / f64::from(side),
        );
        let valley = 0.25 + 0.5 * y + 0.5 * field(0.0, y, 2.5, 2, seed);
        let (bend, slope) = ((26.0 * y).sin(), 0.5 + 0.045 * 26.0 * (26.0 * y).cos());
        let to_river = (x - valley - 0.045 * bend + 0.04 * field(x, y, 9.0, 3, seed + 1)).abs()
            / slope.hypot(1.0);
        let rise = (x - valley).abs();
        let height = 1.25 * rise * rise.sqrt()
            + 0.3 * rise
            + (0.1 + 1.7 * rise) * (field(x, y, 5.0, 6, seed + 2) + 0.15);
        class(&Place {
            x,
            y,
            height,
            to_river,
        })
    })
}

/// The river (1) and the land that it floods (2).
pub fn floodplain(side: u32, seed: u64) -> Raster<u8> {
    survey(side, seed, |place| match place {
        Place {
            to_river: ..0.008, ..
        } => 1,
        Place { height: ..0.11, .. } => 2,
        _ => 0,
    })
}

/// Height in ten bands, from 1 up.
pub fn topography(side: u32, seed: u64) -> Raster<u8> {
    survey(side, seed, |place| {
        1 + (place.height.max(0.0).sqrt() * 9.5).min(9.0) as u8
    })
}

/// Water (1), wetland (2), crops (3), pasture (4), town (5), forest (6), scrub (7) and rock (8).
///
/// As `years` pass, the town grows and forest is cleared.
pub fn land_use(side: u32, seed: u64, years: u32) -> Raster<u8> {
    let age = f64::from(years) / 20.0;
    survey(
        side,
        seed,
        |&Place {
             x,
             y,
             height,
             to_river,
         }| {
            let (grain, patchiness) = (
                field(x, y, 45.0, 3, seed + 3),
                field(x, y, 11.0, 5, seed + 4),
            );
            let (along, across) = ((0.94 * x + 0.34 * y) * 30.0, (0.94 * y - 0.34 * x) * 22.0);
            let strip = along.floor() as i64;
            let parcel = hash(
                strip,
                (across + hash(strip, 0, seed)).floor() as i64,
                seed + 5,
            );
            let to_town = (x - 0.42)
                .hypot(y - 0.56)
                .min(2.0 * (x - 0.4).hypot(y - 0.13));
            let cleared = parcel < 0.4 * age && height < 0.42 && patchiness < 0.06;
            match height + 0.25 * patchiness + 0.06 * grain {
                _ if to_river < 0.008 || height + 0.03 * patchiness < 0.008 => 1,
                _ if to_town + 0.2 * grain + 0.15 * patchiness < 0.06 + 0.04 * age => 5,
                _ if to_river + 0.1 * patchiness + 0.03 * grain < 0.018 => 2,
                _ if patchiness + 0.3 * grain > 0.17 && height < 0.5 => 6,
                ..0.2 if parcel < 0.66 => 3,
                ..0.24 => 4,
                ..0.6 if cleared => 4,
                ..0.6 if patchiness + 0.6 * grain > -0.17 => 6,
                ..0.76 => 7,
                _ => 8,
            }
        },
    )
}
