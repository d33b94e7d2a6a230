//! One imagined river valley, mapped three ways.
//!
//! Lengths are shares of the map's side. The numbers in the formulas have no source: they only make
//! the maps look right.

use quadtree_core::Raster;

use super::noise::{field, hash};

const RIVER_HALF_WIDTH: f64 = 0.008;
/// How far the river swings to each side of the valley's middle.
const MEANDER_WIDTH: f64 = 0.045;
/// How fast it swings, in radians from the top of the map to the bottom.
const MEANDER_RATE: f64 = 26.0;
const FLOOD_HEIGHT: f64 = 0.11;

const WATER: u8 = 1;
const WETLAND: u8 = 2;
const CROPS: u8 = 3;
const PASTURE: u8 = 4;
const TOWN: u8 = 5;
const FOREST: u8 = 6;
const SCRUB: u8 = 7;
const ROCK: u8 = 8;

#[derive(Clone, Copy)]
struct Place {
    x: f64,
    y: f64,
    /// From 0 at the river to about 1 on the ridges.
    height: f64,
    /// The distance to the middle of the river.
    to_river: f64,
}

impl Place {
    fn at(x: f64, y: f64, seed: u64) -> Self {
        let valley_x = 0.25 + 0.5 * y + 0.5 * field(0.0, y, 2.5, 2, seed);

        let meander = MEANDER_WIDTH * (MEANDER_RATE * y).sin();
        let wobble = 0.04 * field(x, y, 9.0, 3, seed + 1);
        // Allowing for the river's slant keeps its width even round the bends.
        let slant = 0.5 + MEANDER_WIDTH * MEANDER_RATE * (MEANDER_RATE * y).cos();
        let to_river = (x - valley_x - meander + wobble).abs() / slant.hypot(1.0);

        let to_valley = (x - valley_x).abs();
        let hillside = 1.25 * to_valley * to_valley.sqrt() + 0.3 * to_valley;
        let roughness = (0.1 + 1.7 * to_valley) * (field(x, y, 5.0, 6, seed + 2) + 0.15);
        Self {
            x,
            y,
            height: hillside + roughness,
            to_river,
        }
    }
}

/// A map of what `class` makes of each place.
fn survey(side: u32, seed: u64, class: impl Fn(Place) -> u8) -> Raster<u8> {
    Raster::from_fn(side, side, |column, row| {
        let x = f64::from(column) / f64::from(side);
        let y = f64::from(row) / f64::from(side);
        class(Place::at(x, y, seed))
    })
}

/// The river (1) and the land that it floods (2).
pub fn floodplain(side: u32, seed: u64) -> Raster<u8> {
    survey(side, seed, |place| {
        if place.to_river < RIVER_HALF_WIDTH {
            WATER
        } else if place.height < FLOOD_HEIGHT {
            WETLAND
        } else {
            0
        }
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
    survey(side, seed, |place| use_of(place, age, seed))
}

fn use_of(place: Place, age: f64, seed: u64) -> u8 {
    let Place {
        x,
        y,
        height,
        to_river,
    } = place;
    // Fine and coarse noise, to roughen every border.
    let grain = field(x, y, 45.0, 3, seed + 3);
    let patchiness = field(x, y, 11.0, 5, seed + 4);

    let is_lake = height + 0.03 * patchiness < 0.008;
    if to_river < RIVER_HALF_WIDTH || is_lake {
        return WATER;
    }
    let to_town = (x - 0.42).hypot(y - 0.56);
    let to_village = (x - 0.4).hypot(y - 0.13);
    let to_houses = to_town.min(2.0 * to_village);
    if to_houses + 0.2 * grain + 0.15 * patchiness < 0.06 + 0.04 * age {
        return TOWN;
    }
    if to_river + 0.1 * patchiness + 0.03 * grain < 0.018 {
        return WETLAND;
    }
    let is_copse = patchiness + 0.3 * grain > 0.17 && height < 0.5;
    if is_copse {
        return FOREST;
    }

    let lot = lot_of_parcel(x, y, seed);
    let is_cleared = lot < 0.4 * age && height < 0.42 && patchiness < 0.06;
    let is_wooded = patchiness + 0.6 * grain > -0.17;
    let rough_height = height + 0.25 * patchiness + 0.06 * grain;
    match rough_height {
        ..0.2 if lot < 0.66 => CROPS,
        ..0.24 => PASTURE,
        ..0.6 if is_cleared => PASTURE,
        ..0.6 if is_wooded => FOREST,
        ..0.76 => SCRUB,
        _ => ROCK,
    }
}

/// A number from 0 to 1 for each parcel of land. Parcels lie staggered in slanting strips.
fn lot_of_parcel(x: f64, y: f64, seed: u64) -> f64 {
    let along = (0.94 * x + 0.34 * y) * 30.0;
    let across = (0.94 * y - 0.34 * x) * 22.0;
    let strip = along.floor() as i64;
    let parcel = (across + hash(strip, 0, seed)).floor() as i64;
    hash(strip, parcel, seed + 5)
}
