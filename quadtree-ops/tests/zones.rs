//! Burning, coverage and resampling, against a test of each pixel.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use proptest::collection::vec;
use proptest::prelude::*;
use quadtree_core::{Extent, Quadtree, Raster, Rect, Tiles};
use quadtree_dev::strategies::{self, cases, pixel_at, pixels, tiled_rasters};
use quadtree_dev::tiling::{small_tiles, tilings};
use quadtree_ops::{
    Ground, PixelSize, Sampling, Shape, Vertex, clip, for_each_zone, image_of, resample, zonal,
    zonal_statistics,
};

type Rings = Vec<Vec<Vertex>>;

/// Rings that cross themselves and each other, and leave the map.
fn tangles() -> impl Strategy<Value = Rings> {
    vec(vec([-90.0..700.0, -90.0..700.0], 3..7), 1..3)
}

/// A star-shaped shell with a hole like it, each running either way.
fn stars() -> impl Strategy<Value = Rings> {
    let centres = [-20.0..500.0, -20.0..400.0];
    (centres, vec(0.2..300.0, 5..12), any::<[bool; 2]>()).prop_map(|([x, y], radii, turns)| {
        let ring = |scale: f64, is_reversed: bool| {
            let step = TAU / radii.len() as f64 * if is_reversed { -1.0 } else { 1.0 };
            let vertex = |index: usize| {
                let radius = scale
                    * radii[if is_reversed {
                        (radii.len() - index) % radii.len()
                    } else {
                        index
                    }];
                let (sin, cos) = (index as f64 * step).sin_cos();
                [x + radius * cos, y + radius * sin]
            };
            (0..radii.len()).map(vertex).collect()
        };
        vec![ring(1.0, turns[0]), ring(0.4, turns[1])]
    })
}

fn edges(ring: &[Vertex]) -> impl Iterator<Item = (Vertex, Vertex)> {
    ring.iter()
        .copied()
        .zip(ring.iter().copied().cycle().skip(1))
}

fn holds_centre(rings: &Rings, (x, y): (u32, u32)) -> bool {
    let [x, y] = [x, y].map(|at| f64::from(at) + 0.5);
    let crosses = |&(a, b): &(Vertex, Vertex)| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    rings
        .iter()
        .flat_map(|ring| edges(ring))
        .filter(crosses)
        .count()
        % 2
        == 1
}

/// The area of a ring once it is cut by the four sides of a pixel in turn.
fn area_within(ring: &[Vertex], (x, y): (u32, u32)) -> f64 {
    let mut ring: Vec<Vertex> = ring
        .iter()
        .map(|at| [at[0] - f64::from(x), at[1] - f64::from(y)])
        .collect();
    for (axis, limit, sign) in [(0, 0.0, 1.0), (0, 1.0, -1.0), (1, 0.0, 1.0), (1, 1.0, -1.0)] {
        let depth = |at: Vertex| sign * (at[axis] - limit);
        let mut kept = Vec::new();
        for (a, b) in edges(&ring) {
            if depth(a) >= 0.0 {
                kept.push(a);
            }
            if (depth(a) >= 0.0) != (depth(b) >= 0.0) {
                let share = depth(a) / (depth(a) - depth(b));
                kept.push([0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis])));
            }
        }
        ring = kept;
    }
    edges(&ring)
        .map(|(a, b)| a[0] * b[1] - b[0] * a[1])
        .sum::<f64>()
        .abs()
        / 2.0
}

/// The image has large values that differ little, and some are missing.
fn assert_statistics(
    raster: &Raster<u8>,
    zones: &[Shape],
    sampling: Sampling,
    ground: &Ground,
    share: impl Fn(usize, (u32, u32)) -> f64,
) -> Result<(), TestCaseError> {
    let (extent, number) = (raster.extent(), |own| {
        if own == 0 {
            f64::NAN
        } else {
            1e6 + f64::from(own)
        }
    });
    let steps = Quadtree::from_fn(extent.width(), extent.height(), |x, y| (x * x + 3 * y) % 31);
    let mut right = BTreeMap::<_, [f64; 5]>::new();
    for (at, step) in pixels(extent.rect()).zip(steps.to_raster().pixels()) {
        for zone in (0..zones.len()).filter(|_| raster[at] != 0 && *step != 0) {
            let (share, step) = (share(zone, at), f64::from(*step));
            let weight = share * ground.pixel(at.1).area;
            let terms = [
                share,
                share * step,
                weight,
                weight * step,
                weight * step * step,
            ];
            let sums = right.entry((zone, raster[at])).or_default();
            *sums = std::array::from_fn(|index| sums[index] + terms[index]);
        }
    }
    let (mut image, mut by) = (image_of(&steps, number), Quadtree::from_raster(raster));
    let found = zonal_statistics(
        &mut image,
        &mut by,
        extent.rect(),
        zones,
        sampling,
        Some(ground),
    )?;
    prop_assert!(found.keys().all(|key| right.contains_key(key)));
    for (key, [count, sum, weight, first, second]) in
        right.into_iter().filter(|own| own.1[0] > 0.01)
    {
        let (own, mean) = (found[&key], first / weight);
        prop_assert!((own.count - count).abs() < 1e-5);
        prop_assert!((own.sum - 1e6 * own.count - sum).abs() < 1e-3 * count.max(1.0));
        prop_assert!((own.mean() - 1e6 - mean).abs() < 1e-3);
        prop_assert!((own.deviation().powi(2) - (second / weight - mean * mean)).abs() < 1e-2);
        prop_assert!((own.min - 1e-6..=own.max + 1e-6).contains(&own.mean()));
    }
    Ok(())
}

fn assert_areas(
    raster: &Raster<u8>,
    zones: &[Shape],
    sampling: Sampling,
    share: impl Fn(usize, (u32, u32)) -> f64,
) -> Result<(), TestCaseError> {
    let ground = Ground::by_row(raster.extent(), |y| PixelSize::new(2.0, f64::from(y) + 1.0));
    assert_statistics(raster, zones, sampling, &ground, &share)?;
    let mut right = BTreeMap::<_, [f64; 2]>::new();
    for at in pixels(raster.extent().rect()).filter(|&at| raster[at] != 0) {
        for zone in 0..zones.len() {
            let share = share(zone, at);
            let sums = right.entry((zone, raster[at])).or_default();
            *sums = [sums[0] + share, sums[1] + share * ground.pixel(at.1).area];
        }
    }
    let tree = Quadtree::from_raster(raster);
    let of_nodes = zonal(&tree, zones, sampling, Some(&ground))?;
    for tiles in tilings(&tree) {
        let mut left = right.clone();
        let rows = zonal(tiles, zones, sampling, Some(&ground))?;
        // Whole pixels add up to the last digit, however they are stored.
        prop_assert!(sampling == Sampling::Exact || rows == of_nodes);
        for row in rows {
            let [area, on_ground] = left.remove(&(row.zone, row.class)).unwrap_or_default();
            prop_assert!((row.area - area).abs() < 1e-5, "{row:?} should have {area}");
            prop_assert!((row.ground_area.unwrap_or_default() - on_ground).abs() < 0.05);
        }
        prop_assert!(left.values().all(|[area, _]| *area < 1e-5));
    }
    Ok(())
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn a_clip_keeps_the_centres_in_any_of_its_polygons(
        raster in tiled_rasters(),
        polygons in vec(tangles(), 1..3),
    ) {
        let extent = raster.extent();
        let right = Quadtree::from_fn(extent.width(), extent.height(), |x, y| {
            raster[(x, y)] * u8::from(polygons.iter().any(|rings| holds_centre(rings, (x, y))))
        });
        for tiles in tilings(&Quadtree::from_raster(&raster)) {
            let clipped = clip(tiles, Shape::polygons(polygons.clone()));
            prop_assert!(Quadtree::from_tiles(clipped)? == right);
        }
    }

    #[test]
    fn zones_count_their_centres(raster in tiled_rasters(), polygons in vec(tangles(), 0..4)) {
        let zones: Vec<_> = polygons.iter().map(|rings| Shape::polygons([rings.clone()])).collect();
        let share = |zone: usize, at| f64::from(holds_centre(&polygons[zone], at));
        assert_areas(&raster, &zones, Sampling::Centre, share)?;
    }

    #[test]
    fn each_zone_is_a_map_of_its_centres(seed: u64, mut polygons in vec(tangles(), 1..5)) {
        // Some zones are then too tall to share a band.
        for vertex in polygons.iter_mut().flatten().flatten() {
            *vertex = [vertex[0] / 6.0, vertex[1] * 3.0];
        }
        let raster = strategies::raster(90, 2000, seed);
        let zones: Vec<_> = polygons.iter().map(|rings| Shape::polygons([rings.clone()])).collect();
        let mut found = vec![Quadtree::empty(raster.extent()); zones.len()];
        let in_place = |zone: &mut dyn Tiles<Value = u8>, rect: Rect| {
            let part = Quadtree::from_tiles(zone)?.to_raster();
            let from = |at: u32, corner: u32| i64::from(at) - i64::from(corner);
            let pixel = |x, y| pixel_at(&part, from(x, rect.x), from(y, rect.y));
            Ok(Quadtree::from_fn(90, 2000, pixel))
        };
        let tree = Quadtree::from_raster(&raster);
        for_each_zone(&mut small_tiles(&tree), &zones, in_place, |zone, map| {
            found[zone] = map;
            Ok(())
        })?;
        for (found, rings) in found.iter().zip(&polygons) {
            let kept = |x, y| raster[(x, y)] * u8::from(holds_centre(rings, (x, y)));
            prop_assert!(*found == Quadtree::from_fn(90, 2000, kept));
        }
    }

    #[test]
    fn exact_zones_count_parts_of_pixels(raster in tiled_rasters(), star in stars()) {
        let share = |_, at| area_within(&star[0], at) - area_within(&star[1], at);
        assert_areas(&raster, &[Shape::polygons([star.clone()])], Sampling::Exact, share)?;
    }

    #[test]
    fn ellipses_count_their_centres(
        raster in tiled_rasters(),
        centre in [0.0..400.0_f64, 0.0..400.0],
        radii in [0.1..300.0_f64, 0.1..300.0],
    ) {
        let share = |_, (x, y): (u32, u32)| {
            let off = |axis: usize, at: u32| (f64::from(at) + 0.5 - centre[axis]) / radii[axis];
            f64::from(off(0, x).hypot(off(1, y)) <= 1.0)
        };
        assert_areas(&raster, &[Shape::ellipse(centre, radii)], Sampling::Centre, share)?;
    }

    #[test]
    fn resampling_takes_the_pixel_under_each_centre(
        raster in tiled_rasters(),
        angle in 0.0..TAU,
        power in -3.0..5.0_f64,
        bend in prop_oneof![Just(0.0), 0.0..1e-3],
    ) {
        let locate = move |[x, y]: Vertex| {
            let (sin, cos) = angle.sin_cos();
            let [x, y] = [x - 150.0, y - 140.0].map(|at| at * power.exp2());
            // Part of the result has no place at all.
            let across = 100.0 + x * cos - y * sin + bend * y * y;
            (x + y < 400.0).then_some([across, 90.0 + x * sin + y * cos])
        };
        let extent = Extent::new(300, 280);
        let found = Quadtree::from_tiles(resample(Quadtree::from_raster(&raster), extent, locate))?;
        for (x, y) in pixels(extent.rect()) {
            let place = locate([x, y].map(|at| f64::from(at) + 0.5));
            let under = |nudge: Vertex| {
                let pixel = place.map(|at| [0, 1].map(|i| (at[i] + nudge[i]).floor() as i64));
                pixel.map_or(0, |[x, y]| pixel_at(&raster, x, y))
            };
            let nudges = [[1e-6, 1e-6], [1e-6, -1e-6], [-1e-6, 1e-6], [-1e-6, -1e-6]];
            prop_assert!(nudges.map(under).contains(&found.get(x, y)), "at {x}, {y}");
        }
    }
}

fn areas(zones: &[Shape], sampling: Sampling) -> Vec<f64> {
    let map = Quadtree::filled(Extent::new(1 << 20, 1 << 20), true);
    let rows = zonal(&map, zones, sampling, None).expect("a tree can be read");
    rows.iter().map(|row| row.area).collect()
}

#[test]
fn a_centre_on_a_shared_border_is_in_one_zone() {
    let [nw, ne, se, sw] = [[0.5, 0.5], [40.5, 0.5], [40.5, 40.5], [0.5, 40.5]];
    let zones = [vec![nw, ne, se], vec![se, nw, sw]].map(|ring| Shape::polygons([vec![ring]]));
    assert_eq!(areas(&zones, Sampling::Centre).iter().sum::<f64>(), 1600.0);
}

#[test]
fn an_exact_circle_has_a_circles_area_however_large() {
    for radius in [0.3, 7.0, 20_000.0] {
        let found = areas(&[Shape::ellipse([5e5, 5e5], [radius; 2])], Sampling::Exact);
        assert!((found[0] / (PI * radius * radius) - 1.0).abs() < 1e-6);
    }
}

#[test]
fn a_shapes_own_area_leaves_out_its_holes_and_reaches_off_the_map() {
    let shell = vec![[-4.0, 0.0], [-4.0, 4.0], [4.0, 4.0], [4.0, 0.0]];
    let hole = vec![[1.0, 1.0], [1.0, 3.0], [3.0, 1.0]];
    assert_eq!(Shape::polygons([vec![shell, hole]]).area(), 30.0);
    assert_eq!(Shape::ellipse([0.0, 0.0], [2.0, 4.0]).area(), 8.0 * PI);
}
