//! Proximity and connectivity, against distances between all pixels and paths between all patches.

mod plain;

use plain::{connectivities, flood_fill, highest_id};
use proptest::collection::vec;
use proptest::prelude::*;
use quadtree_core::{Progress, Quadtree, Raster};
use quadtree_dev::strategies::{cases, pixels};
use quadtree_dev::tiling::{small_tiles, with_bricks};
use quadtree_ops::{
    Area, Connectivity, Dispersal, Filter, Ground, Index, Labeller, Level, MOST_PATCHES, Metrics,
    PatchGraph, PixelSize,
};

const PIXEL: [f64; 2] = [2.0, 3.0];

fn ground() -> Ground {
    Ground::uniform(PixelSize::new(PIXEL[0], PIXEL[1]))
}

/// Bars and blocks, on both sides of a seam in each direction.
fn masks() -> impl Strategy<Value = Raster<u8>> {
    let side = || prop_oneof![3 => 1..4_u32, 1 => 4..40_u32];
    vec((200..300_u32, 200..300_u32, side(), side()), 1..24).prop_map(|bars| {
        let is_set = |x, y| {
            bars.iter().any(|&(left, top, width, height)| {
                (left..left + width).contains(&x) && (top..top + height).contains(&y)
            })
        };
        Quadtree::from_fn(300, 300, |x, y| u8::from(is_set(x, y))).to_raster()
    })
}

/// The patches' areas, and the distances between them.
fn measured(mask: &Raster<u8>, connectivity: Connectivity) -> (Vec<f64>, Vec<Vec<f64>>) {
    let ids = flood_fill(mask, connectivity);
    let mut patches = vec![Vec::new(); highest_id(&ids)];
    for (x, y) in pixels(mask.extent().rect()).filter(|&at| mask[at] != 0) {
        patches[ids[(x, y)] as usize - 1].push([f64::from(x) * PIXEL[0], f64::from(y) * PIXEL[1]]);
    }
    let between = |a: &[[f64; 2]], b: &[[f64; 2]]| {
        let pairs = a.iter().flat_map(|a| {
            b.iter()
                .map(move |b| (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2))
        });
        pairs.fold(f64::INFINITY, f64::min).sqrt()
    };
    let areas = patches
        .iter()
        .map(|own| own.len() as f64 * PIXEL[0] * PIXEL[1]);
    let distances = patches
        .iter()
        .map(|a| patches.iter().map(|b| between(a, b)).collect());
    (areas.collect(), distances.collect())
}

/// By Floyd and Warshall, without any one patch.
fn total(
    areas: &[f64],
    mut lengths: Vec<Vec<f64>>,
    worth: &dyn Fn(f64) -> f64,
    without: Option<usize>,
) -> f64 {
    let kept = || (0..areas.len()).filter(|&patch| Some(patch) != without);
    let pairs = || kept().flat_map(|a| kept().map(move |b| (a, b)));
    for via in kept() {
        for (a, b) in pairs() {
            lengths[a][b] = lengths[a][b].min(lengths[a][via] + lengths[via][b]);
        }
    }
    pairs()
        .map(|(a, b)| areas[a] * areas[b] * worth(lengths[a][b]))
        .sum()
}

fn assert_index(
    found: &Index,
    mask: &Raster<u8>,
    length: impl Fn(f64) -> Option<f64>,
    worth: &dyn Fn(f64) -> f64,
) {
    let (areas, distances) = measured(mask, Connectivity::Eight);
    let row = |own: &Vec<f64>| {
        own.iter()
            .map(|&own| length(own).unwrap_or(f64::INFINITY))
            .collect()
    };
    let lengths = Vec::from_iter(distances.iter().map(row));
    let whole = total(&areas, lengths.clone(), worth, None);
    let assert_near = |found: f64, right: f64| {
        assert!((found - right).abs() < 1e-8 * whole, "{found} for {right}")
    };
    assert_near(found.total, whole);
    assert_eq!(found.importances.len(), areas.len());
    for (patch, own) in found.importances.iter().enumerate() {
        assert_near(
            own.total(),
            whole - total(&areas, lengths.clone(), worth, Some(patch)),
        );
        // With no area, it is still crossed.
        let mut bare = areas.clone();
        bare[patch] = 0.0;
        assert_near(
            own.intra + own.flux,
            whole - total(&bare, lengths.clone(), worth, None),
        );
        assert_near(own.intra, areas[patch].powi(2));
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn importance_is_what_is_lost_without_a_patch(mask in masks(), distance in 3..90_u32, probability in 0.01..0.9_f64) {
        let (distance, progress) = (f64::from(distance), Progress::default());
        let (tree, labeller) = (with_bricks(&Quadtree::from_raster(&mask)), Labeller::new(Connectivity::Eight));
        let dispersal = Dispersal { distance, probability };
        let graph = PatchGraph::of(small_tiles(&tree), &labeller, &ground(), dispersal, &progress)?.expect("it is small");
        let chance = |metres: f64| probability.powf(metres / distance);
        let step = |metres| (chance(metres) >= 0.001).then_some(metres);
        assert_index(&graph.probability_index(&progress)?, &mask, step, &chance);
        let link = |metres: f64| (metres <= distance).then_some(metres.min(1.0));
        assert_index(&graph.integral_index(&progress)?, &mask, link, &|links| 1.0 / (1.0 + links));
    }

    #[test]
    fn proximity_is_of_the_patches_within_the_radius(mask in masks(), radius in 3..200_u32, connectivity in connectivities()) {
        let (areas, distances) = measured(&mask, connectivity);
        let values = |level, name: &str| {
            let mut metrics = Metrics::new(level, vec![name.parse()?])?;
            metrics.connectivity = connectivity;
            metrics.search_radius = Some(radius.into());
            let rows = metrics.of(small_tiles(&Quadtree::from_raster(&mask)), &ground())?;
            rows.map(|row| Ok(row?.values[0].unwrap_or(f64::NAN))).collect::<quadtree_core::Result<Vec<_>>>()
        };
        let is_near = |metres: &f64| *metres > 0.0 && *metres <= radius.into();
        let proximities = values(Level::Patch, "prox")?;
        for (found, own) in proximities.iter().zip(&distances) {
            let near = own.iter().zip(&areas).filter(|(metres, _)| is_near(metres));
            prop_assert!((found - near.map(|(metres, area)| area / metres.powi(2)).sum::<f64>()).abs() < 1e-9);
        }
        let mean = proximities.iter().sum::<f64>() / areas.len() as f64;
        prop_assert!((values(Level::Class, "prox_mn")?[0] - mean).abs() < 1e-9);
        let joins = distances.concat().into_iter().filter(is_near).count() as f64;
        let right = 100.0 * joins / (areas.len() * (areas.len() - 1)).max(1) as f64;
        for level in [Level::Class, Level::Landscape] {
            prop_assert!((values(level, "connect")?[0] - right).abs() < 1e-9);
        }
    }
}

#[test]
fn too_many_patches_are_refused_with_an_area_that_fits() -> quadtree_core::Result<()> {
    // The first row has patches of two pixels, and the others of one.
    let dots = Quadtree::from_fn(450, 300, |x, y| y % 2 == 0 && x % 3 < 1 + u32::from(y == 0));
    let graph = |min_area| {
        let labeller = Labeller::new(Connectivity::Eight).keeping(Filter {
            min_area,
            ..Filter::default()
        });
        let dispersal = Dispersal {
            distance: 5.0,
            probability: 0.5,
        };
        PatchGraph::of(&dots, &labeller, &ground(), dispersal, &Progress::default())
    };
    let refusal = graph(None)?.expect_err("there are 22,500");
    assert!(refusal.patches > MOST_PATCHES);
    assert_eq!(
        graph(Some(Area::Pixels(refusal.min_area)))?.map(|own| own.ids().len()),
        Ok(150)
    );
    Ok(())
}

#[test]
fn too_many_links_are_refused_too() -> quadtree_core::Result<()> {
    let dots = Quadtree::from_fn(240, 200, |x, y| x % 2 == 0 && y % 2 == 0);
    let dispersal = Dispersal {
        distance: 1e6,
        probability: 0.5,
    };
    let (labeller, progress) = (Labeller::new(Connectivity::Eight), Progress::default());
    let graph = PatchGraph::of(&dots, &labeller, &ground(), dispersal, &progress)?;
    assert_eq!(graph.err().map(|refusal| refusal.patches), Some(12_000));
    Ok(())
}
