//! Forms, values, filters and objects, against sums over the pixels.

mod plain;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use plain::{connectivities, flood_fill, highest_id, neighbours};
use proptest::prelude::*;
use quadtree_core::{Quadtree, Raster, Rect, Result};
use quadtree_dev::strategies::{cases, pixels, rasters, rects, tiled_rasters};
use quadtree_dev::tiling::{small_tiles, tilings};
use quadtree_ops::{Area, Description, Filter, Image, Labeller, Outputs, Questions};

type Pixel = (u32, u32);

/// Large values that differ little, with some missing.
struct Speckle;

fn speckle((x, y): Pixel) -> Option<f64> {
    ((x + 2 * y) % 7 > 0).then(|| 1e6 + f64::from((x * x + 3 * y) % 31) / 8.0)
}

impl Image for Speckle {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()> {
        for (at, value) in pixels(rect).zip(values) {
            *value = speckle(at).unwrap_or(*value);
        }
        Ok(())
    }
}

fn maps() -> impl Strategy<Value = Raster<u8>> {
    prop_oneof![3 => rasters(40), 1 => tiled_rasters()]
}

/// The pixels that have each key but 0, in raster order.
fn grouped(rect: Rect, key: impl Fn(Pixel) -> u64) -> BTreeMap<u64, Vec<Pixel>> {
    let mut groups = BTreeMap::<u64, Vec<Pixel>>::new();
    for at in pixels(rect).filter(|&at| key(at) > 0) {
        groups.entry(key(at)).or_default().push(at);
    }
    groups
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The hull of the pixels' corners, by wrapping a string round them.
fn wrapped(own: &[Pixel]) -> Vec<[f64; 2]> {
    let ends = own
        .chunk_by(|a, b| a.1 == b.1)
        .flat_map(|row| [row[0], row[row.len() - 1]]);
    let corners = ends.flat_map(|(x, y)| [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]]);
    let corners = Vec::from_iter(corners.map(|at| at.map(f64::from)));
    let mut hull = vec![corners[0]];
    loop {
        let last = hull[hull.len() - 1];
        let outer = |a: [f64; 2], b: [f64; 2]| {
            let [[ax, ay], [bx, by]] = [a, b].map(|at| [at[0] - last[0], at[1] - last[1]]);
            let turn = ax * by - ay * bx;
            let is_outer = turn < 0.0 || turn == 0.0 && bx.hypot(by) > ax.hypot(ay);
            if is_outer { b } else { a }
        };
        hull.push(corners.iter().copied().fold(last, outer));
        if hull.last() == hull.first() {
            return hull;
        }
    }
}

#[track_caller]
fn assert_near(found: f64, right: f64) {
    assert!(
        (found - right).abs() <= 1e-6 * right.abs().max(1.0),
        "{found} for {right}"
    );
}

fn assert_describes(found: &Description, own: &[Pixel]) {
    let form = found.form.expect("it was asked for");
    let hull = wrapped(own);
    let fans = hull
        .windows(2)
        .map(|side| side[0][0] * side[1][1] - side[0][1] * side[1][0]);
    let area = fans.sum::<f64>().abs() / 2.0;
    let from = |a: &[f64; 2]| {
        let chords = hull.iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1]));
        chords.fold(0.0, f64::max)
    };
    assert_near(form.in_pixels.convex_area, area);
    assert_near(
        form.in_pixels.feret_max,
        hull.iter().map(from).fold(0.0, f64::max),
    );
    assert_near(form.solidity, own.len() as f64 / area);

    // Crofton's lines enter the patch once for each pixel whose neighbour is not of it.
    let all = BTreeSet::from_iter(own.iter().map(|&(x, y)| [x, y].map(i64::from)));
    let entries = |[dx, dy]: [i64; 2]| {
        let outer = all.iter().filter(|[x, y]| !all.contains(&[x + dx, y + dy]));
        outer.count() as f64 / (dx as f64).hypot(dy as f64)
    };
    let crofton = [[1, 0], [0, 1], [1, 1], [1, -1]]
        .map(entries)
        .iter()
        .sum::<f64>()
        * PI
        / 4.0;
    assert_near(form.in_pixels.perimeter_crofton, crofton);
    assert_near(
        form.circularity,
        4.0 * PI * own.len() as f64 / crofton.powi(2),
    );

    // The axes are at right angles, and no direction has a greater variance than the major one.
    let variance = |angle: f64| {
        let along = |&(x, y): &Pixel| f64::from(x) * angle.sin() + f64::from(y) * angle.cos();
        let middle = mean(own.iter().map(along));
        mean(own.iter().map(|at| (along(at) - middle).powi(2)))
    };
    let turned = |degrees: f64| variance(form.orientation + degrees.to_radians());
    assert_near((form.in_pixels.major_axis / 4.0).powi(2), turned(0.0));
    assert_near((form.in_pixels.minor_axis / 4.0).powi(2), turned(90.0));
    assert_near(turned(45.0), turned(-45.0));
    assert!(form.in_pixels.major_axis >= form.in_pixels.minor_axis);

    let values = Vec::from_iter(own.iter().copied().filter_map(speckle));
    assert_eq!(found.values[0].is_none(), values.is_empty());
    if let Some(found) = found.values[0] {
        let values = || values.iter().copied();
        let middle = mean(values());
        assert_near(found.mean - 1e6, middle - 1e6);
        assert_near(
            found.deviation,
            mean(values().map(|own| (own - middle).powi(2))).sqrt(),
        );
        assert_near(found.sum, values().sum());
        assert_eq!(Some(found.min), values().reduce(f64::min));
        assert_eq!(Some(found.max), values().reduce(f64::max));
    }
}

fn questions(image: &mut Speckle, by_class: bool) -> Questions<'_> {
    Questions {
        form: true,
        bands: vec![image],
        by_class,
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn patches_are_described_as_on_pixels(map in maps(), connectivity in connectivities()) {
        let ids = flood_fill(&map, connectivity);
        let right = grouped(map.extent().rect(), |at| ids[at]);
        let tree = Quadtree::from_raster(&map);
        let labeller = Labeller::new(connectivity);
        let all = labeller.describe(small_tiles(&tree), questions(&mut Speckle, false))?;
        let found = all.of(&labeller.patches(&tree)?)?;
        prop_assert_eq!(found.len(), highest_id(&ids));
        for (found, own) in found.iter().zip(right.values()) {
            assert_describes(found, own);
        }
    }

    #[test]
    fn an_object_is_all_of_its_class(map in maps(), connectivity in connectivities()) {
        let ids = flood_fill(&map, connectivity);
        let right = grouped(map.extent().rect(), |at| map[at].into());
        let tree = Quadtree::from_raster(&map);
        let labeller = Labeller::new(connectivity);
        let mut objects = Vec::new();
        let outputs = Outputs::default().patches(|batch| {
            objects.extend_from_slice(batch);
            Ok(())
        });
        labeller.run_by_class(small_tiles(&tree), outputs)?;
        let all = labeller.describe(small_tiles(&tree), questions(&mut Speckle, true))?;
        prop_assert_eq!(objects.len(), right.len());
        for (object, found) in objects.iter().zip(all.of(&objects)?) {
            let own = &right[&object.class.into()];
            let pieces = std::collections::BTreeSet::from_iter(own.iter().map(|&at| ids[at]));
            prop_assert_eq!(object.area, own.len() as u64);
            prop_assert_eq!(object.pieces, pieces.len() as u64);
            assert_near(object.centroid.x, mean(own.iter().map(|at| at.0.into())));
            assert_describes(&found, own);
        }
    }

    #[test]
    fn a_filter_leaves_the_same_patches_out_of_every_result(
        map in maps(),
        connectivity in connectivities(),
        least in 0..9_u64,
        most in 1..3000_u64,
        within in proptest::option::of(rects(300)),
    ) {
        let ids = flood_fill(&map, connectivity);
        let mut kept = grouped(map.extent().rect(), |at| ids[at]);
        let is_within = |&(x, y): &Pixel| within.is_none_or(|rect| rect.contains(x, y));
        kept.retain(|_, own| (least..=most).contains(&(own.len() as u64)));
        kept.retain(|_, own| own.iter().all(is_within));
        let right = Vec::from_iter(kept.keys().copied());
        let kept_ids = ids.pixels().iter().map(|id| id * u64::from(kept.contains_key(id)));
        let kept_ids = Vec::from_iter(kept_ids);

        let filter = Filter { min_area: Some(Area::Pixels(least)), max_area: Some(Area::Pixels(most)), within, except: None };
        let labeller = Labeller::new(connectivity).keeping(filter);
        for tiles in tilings(&Quadtree::from_raster(&map)) {
            let listed = Vec::from_iter(labeller.patches(tiles)?.iter().map(|own| own.id));
            let mut traced = Vec::new();
            let summary = labeller.outlines(tiles, |some| {
                traced.extend(some.iter().map(|outline| outline.patch.id));
                Ok(())
            })?;
            traced.sort_unstable();
            let drawn = Quadtree::from_tiles(labeller.ids(tiles)?)?.to_raster();
            prop_assert_eq!(&listed, &right);
            prop_assert_eq!(&traced, &right);
            prop_assert_eq!(summary.left_out as usize, highest_id(&ids) - right.len());
            prop_assert!(drawn.pixels() == kept_ids);

            let mut array = vec![0; kept_ids.len()];
            labeller.draw_ids(tiles, &mut array)?;
            prop_assert!(array.iter().map(|&id| id as u64).eq(kept_ids.iter().copied()));
        }
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn the_patches_that_touch_a_mask_are_left_out(
        raster in maps(),
        connectivity in connectivities(),
        masked in rects(50),
    ) {
        let (width, height) = (raster.extent().width(), raster.extent().height());
        let tree = Quadtree::from_raster(&raster);
        let mut mask = Quadtree::from_fn(width, height, |x, y| masked.contains(x, y));
        let labeller = Labeller::new(connectivity);
        let except = Some(labeller.touching(&mut tree.clone(), &mut mask, false)?);
        let filter = Filter { except, ..Filter::default() };
        let kept = labeller.keeping(filter).patches(&tree)?;

        let is_masked = |x: i64, y: i64| {
            let at = u32::try_from(x).ok().zip(u32::try_from(y).ok());
            at.is_some_and(|(x, y)| x < width && y < height && masked.contains(x, y))
        };
        let touches = |&(x, y): &Pixel| {
            let steps = neighbours(connectivity).iter().map(|to| [to.dx(), to.dy()]);
            let mut steps = steps.chain([[0, 0]]).map(|step| step.map(i64::from));
            steps.any(|[dx, dy]| is_masked(i64::from(x) + dx, i64::from(y) + dy))
        };
        let ids = flood_fill(&raster, connectivity);
        let mut right = grouped(raster.extent().rect(), |at| ids[at]);
        right.retain(|_, own| !own.iter().any(touches));
        prop_assert!(kept.iter().map(|patch| patch.id).eq(right.into_keys()));
    }
}
