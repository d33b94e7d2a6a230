//! Euclidean distances, coarser maps and sampled values, against a search of the pixels.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use quadtree_core::{Extent, Progress, Quadtree, Raster, Rect};
use quadtree_dev::strategies::{cases, pixels, rasters, tiled_rasters};
use quadtree_dev::tiling::{small_tiles, with_bricks};
use quadtree_ops::{
    Ground, Image, PixelSize, Vertex, coarse_extent, coarse_shares, coarsen, euclidean_distances,
    image_of, resample_image, values_at,
};

type Pixel = (u32, u32);

fn maps() -> impl Strategy<Value = Raster<u8>> {
    prop_oneof![2 => rasters(40), 1 => tiled_rasters()]
}

fn numbers(image: &mut dyn Image, extent: Extent) -> Vec<(Pixel, Option<f64>)> {
    let mut values = Vec::new();
    image.read(extent.rect(), &mut values).expect("in memory");
    let known = values.into_iter().map(|own| (!own.is_nan()).then_some(own));
    pixels(extent.rect()).zip(known).collect()
}

#[track_caller]
fn assert_near(found: Option<f64>, right: Option<f64>, at: Pixel) {
    let is_near = match found.zip(right) {
        Some((found, right)) => (found - right).abs() <= 1e-5 * right,
        None => found == right,
    };
    assert!(is_near, "{found:?} for {right:?} at {at:?}");
}

/// Checks up to 400 pixels, as each is measured against every empty one.
fn check_distances(
    raster: &Raster<u8>,
    ground: Option<&Ground>,
    metres: impl Fn(Vertex, Vertex) -> f64,
) {
    let centre = |(x, y): Pixel| [x, y].map(|at| f64::from(at) + 0.5);
    let empty = Vec::from_iter(pixels(raster.extent().rect()).filter(|&at| raster[at] == 0));
    let tree = with_bricks(&Quadtree::from_raster(raster));
    let mut image = euclidean_distances(&tree, ground, &Progress::default()).expect("in memory");
    let all = numbers(&mut *image, raster.extent());
    for &(at, found) in all.iter().step_by(all.len().div_ceil(400)) {
        let distances = empty.iter().map(|&other| metres(centre(at), centre(other)));
        let least = distances.reduce(f64::min).filter(|_| raster[at] != 0);
        assert_near(found, least, at);
    }
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn a_distance_is_to_the_nearest_empty_centre(raster in maps(), height in 0.3..4.0) {
        check_distances(&raster, None, |a, b| (a[0] - b[0]).hypot(a[1] - b[1]));
        let ground = Ground::uniform(PixelSize::new(2.0, height));
        let metres = |a: Vertex, b: Vertex| (2.0 * (a[0] - b[0])).hypot(height * (a[1] - b[1]));
        check_distances(&raster, Some(&ground), metres);
    }

    #[test]
    fn a_distance_reaches_over_many_strips(dots in vec((0..30_u32, 0..900_u32), 0..3)) {
        let raster = Quadtree::from_fn(30, 900, |x, y| u8::from(!dots.contains(&(x, y))));
        check_distances(&raster.to_raster(), None, |a, b| (a[0] - b[0]).hypot(a[1] - b[1]));
    }

    #[test]
    fn a_distance_on_a_globe_goes_over_the_poles_and_the_seam(
        dots in vec((0..72_u32, 0..36_u32), 1..40),
    ) {
        const EARTH: f64 = 6_371_000.0;
        let step = 5_f64.to_radians();
        let in_space = move |[x, y]: Vertex| {
            let ((sin, cos), from_pole) = ((x * step).sin_cos(), y * step);
            [cos * from_pole.sin(), sin * from_pole.sin(), from_pole.cos()]
        };
        let width = |y| EARTH * step * ((f64::from(y) + 0.5) * step).sin();
        let raster = Quadtree::from_fn(72, 36, |x, y| u8::from(!dots.contains(&(x, y)))).to_raster();
        let ground = Ground::by_row(raster.extent(), |y| PixelSize::new(width(y), EARTH * step))
            .on_globe(move |x, y| Some(in_space([x, y]).map(|own| own * EARTH)));
        check_distances(&raster, Some(&ground), |a, b| {
            let dot: f64 = (0..3).map(|axis| in_space(a)[axis] * in_space(b)[axis]).sum();
            EARTH * dot.clamp(-1.0, 1.0).acos()
        });
    }

    #[test]
    fn a_coarse_pixel_is_a_vote_of_its_square(
        raster in maps(),
        factor in prop_oneof![1..9_u32, 9..600_u32],
    ) {
        let (tree, side) = (with_bricks(&Quadtree::from_raster(&raster)), factor.try_into()?);
        let coarse = Quadtree::from_tiles(coarsen(small_tiles(&tree), side))?.to_raster();
        prop_assert_eq!(coarse.extent(), coarse_extent(raster.extent(), side));
        for ((x, y), share) in numbers(&mut coarse_shares(&tree, side, 1), coarse.extent()) {
            let square = Rect::new(x * factor, y * factor, factor, factor);
            let mut votes = BTreeMap::<u8, u32>::new();
            for at in pixels(square.intersection(raster.extent().rect()).expect("it starts inside")) {
                *votes.entry(raster[at]).or_default() += 1;
            }
            votes.remove(&0);
            let winner = votes.iter().min_by_key(|&(_, count)| Reverse(count));
            prop_assert_eq!(coarse[(x, y)], winner.map_or(0, |(&class, _)| class));
            let [own, all] = [*votes.get(&1).unwrap_or(&0), votes.values().sum()].map(f64::from);
            assert_near(share, (all > 0.0).then(|| own / all), (x, y));
        }
    }

    #[test]
    fn a_resampled_image_has_the_number_under_each_centre(
        raster in maps(),
        scale in 0.4..3.0_f64,
        shift in -20.0..20.0_f64,
        places in vec(proptest::option::of([0..300_u32, 0..270_u32]), 0..30),
    ) {
        let number = |class: u8| if class == 0 { f64::NAN } else { f64::from(class) / 3.0 };
        let source = Box::new(image_of(Quadtree::from_raster(&raster), number));
        let extent = Extent::new(300, 270);
        let locate = move |at: Vertex| Some(at.map(|own| own * scale + shift));
        let mut image = resample_image(source, raster.extent(), extent, locate);
        let right = |(x, y): Pixel| {
            let [x, y] = [x, y].map(|own| ((f64::from(own) + 0.5) * scale + shift).floor() as i64);
            Some(number(quadtree_dev::strategies::pixel_at(&raster, x, y))).filter(|own| !own.is_nan())
        };
        for (at, found) in numbers(&mut image, extent) {
            assert_near(found, right(at), at);
        }
        for (place, found) in places.iter().zip(values_at(&mut image, &places)?) {
            prop_assert_eq!((!found.is_nan()).then_some(found), place.and_then(|at| right(at.into())));
        }
    }
}
