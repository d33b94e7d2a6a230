//! Landscape metrics, against their definitions on pixels.

mod plain;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::FRAC_PI_4;

use plain::{connectivities, flood_fill, highest_id};
use proptest::prelude::*;
use quadtree_core::{Quadtree, Raster, Tiles};
use quadtree_dev::strategies::{cases, drawn, pixel_at, pixels, raster, rasters, tiled_rasters};
use quadtree_dev::tiling::tilings;
use quadtree_ops::{
    Connectivity, EdgeDepth, Ground, Level, Metric, MetricRow, Metrics, PixelSize, cores,
};

const WIDTH: f64 = 30.0;
const HEIGHT: f64 = 20.0;
const HECTARES: f64 = WIDTH * HEIGHT / 1e4;
const SIDES: [[i64; 2]; 4] = [[1, 0], [-1, 0], [0, 1], [0, -1]];
const CORNERS: [[i64; 2]; 4] = [[1, 1], [-1, 1], [1, -1], [-1, -1]];
const OF_A_PATCH: &str = "area perim contig circle gyrate core ncore enn";

type Pixel = (u32, u32);

/// Small maps, and long ones with seams, on which comparing all pairs of pixels is still quick.
fn maps() -> impl Strategy<Value = Raster<u8>> {
    let long = (250..540_u32, 1..9_u32, any::<u64>());
    prop_oneof![
        rasters(40),
        long.clone()
            .prop_map(|(long, short, seed)| raster(long, short, seed)),
        long.prop_map(|(long, short, seed)| raster(short, long, seed)),
    ]
}

fn metrics(level: Level, names: &str) -> Metrics {
    let wanted = names
        .split(' ')
        .map(|name| name.parse().expect("it is known"));
    Metrics::new(level, wanted.collect()).expect("it is of this level")
}

fn rows(metrics: &Metrics, source: impl Tiles<Value = u8>) -> Vec<MetricRow<u8>> {
    let ground = Ground::uniform(PixelSize::new(WIDTH, HEIGHT));
    let rows = metrics.of(source, &ground).expect("it is in memory");
    rows.map(|row| row.expect("it is in memory")).collect()
}

#[track_caller]
fn assert_near(found: &[Option<f64>], right: &[Option<f64>]) {
    let is_near = |pair: (&Option<f64>, &Option<f64>)| match pair {
        (Some(found), Some(right)) => (found - right).abs() <= 1e-7 * right.abs().max(1.0),
        (found, right) => found == right,
    };
    assert_eq!(found.len(), right.len());
    assert!(
        found.iter().zip(right).all(is_near),
        "{found:?} for {right:?}"
    );
}

fn metres(a: [f64; 2], b: [f64; 2]) -> f64 {
    ((a[0] - b[0]) * WIDTH).hypot((a[1] - b[1]) * HEIGHT)
}

fn point((x, y): Pixel) -> [f64; 2] {
    [x.into(), y.into()]
}

fn beside<T: quadtree_core::Value>(map: &Raster<T>, (x, y): Pixel, [dx, dy]: [i64; 2]) -> T {
    pixel_at(map, i64::from(x) + dx, i64::from(y) + dy)
}

fn edge_length([dx, _]: [i64; 2]) -> f64 {
    if dx == 0 { WIDTH } else { HEIGHT }
}

fn peeled(map: &Raster<u8>) -> Raster<u8> {
    let extent = map.extent();
    Raster::from_fn(extent.width(), extent.height(), |x, y| {
        let is_like = |&step: &[i64; 2]| beside(map, (x, y), step) == map[(x, y)];
        map[(x, y)] * u8::from(SIDES.iter().all(is_like))
    })
}

struct PlainPatch {
    class: u8,
    /// In the order of [`OF_A_PATCH`].
    values: Vec<Option<f64>>,
    core_areas: Vec<f64>,
}

fn plain_patches(map: &Raster<u8>, connectivity: Connectivity, depth: u32) -> Vec<PlainPatch> {
    let ids = flood_fill(map, connectivity);
    let cores = flood_fill(
        &(0..depth).fold(map.clone(), |own, _| peeled(&own)),
        connectivity,
    );
    let all = Vec::from_iter(pixels(map.extent().rect()));
    let patch = |id: u64| {
        let own = Vec::from_iter(all.iter().copied().filter(|&at| ids[at] == id));
        let class = map[own[0]];
        let count = own.len() as f64;
        let facing = |steps: [[i64; 2]; 4], is_own: bool| {
            let pairs = own.iter().flat_map(|&at| steps.map(|step| (at, step)));
            Vec::from_iter(pairs.filter(|&(at, step)| (beside(&ids, at, step) == id) == is_own))
        };
        let outline = facing(SIDES, false);
        let rim = BTreeSet::from_iter(outline.iter().map(|&(at, _)| at));
        let touches = 2 * facing(SIDES, true).len() + facing(CORNERS, true).len();

        let centroid = [0, 1].map(|axis| own.iter().map(|&at| point(at)[axis] / count).sum());
        let spread: f64 = own.iter().map(|&at| metres(point(at), centroid)).sum();
        let across = |a: Pixel, b: Pixel| point((a.0.abs_diff(b.0) + 1, a.1.abs_diff(b.1) + 1));
        let chords = rim
            .iter()
            .flat_map(|&a| rim.iter().map(move |&b| across(a, b)));
        let chord = chords.map(|end| metres(end, [0.0; 2])).fold(0.0, f64::max);
        let [circle, gyrate] = match own.len() {
            1 => [0.0, (WIDTH * HEIGHT).sqrt() / 2.0],
            _ => [
                1.0 - count * WIDTH * HEIGHT / (FRAC_PI_4 * chord * chord),
                spread / count,
            ],
        };

        let mut core_areas = BTreeMap::<u64, f64>::new();
        for &at in own.iter().filter(|&&at| cores[at] > 0) {
            *core_areas.entry(cores[at]).or_default() += HECTARES;
        }
        let kin = all.iter().filter(|&&at| map[at] == class && ids[at] != id);
        let gaps = kin.flat_map(|&a| rim.iter().map(move |&b| metres(point(a), point(b))));
        let defined = [
            count * HECTARES,
            outline.iter().map(|&(_, step)| edge_length(step)).sum(),
            touches as f64 / (12.0 * count),
            circle,
            gyrate,
            core_areas.values().sum(),
            core_areas.len() as f64,
        ];
        PlainPatch {
            class,
            values: defined
                .map(Some)
                .into_iter()
                .chain([gaps.reduce(f64::min)])
                .collect(),
            core_areas: core_areas.into_values().collect(),
        }
    };
    (1..=highest_id(&ids) as u64).map(patch).collect()
}

/// The mean, the weighted mean, the median, the range and the deviation of values with weights.
fn statistics(mut sample: Vec<[f64; 2]>) -> [Option<f64>; 5] {
    sample.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let Some(last) = sample.len().checked_sub(1) else {
        return [None; 5];
    };
    let mean_of = |of: &dyn Fn([f64; 2]) -> f64| {
        sample.iter().copied().map(of).sum::<f64>() / sample.len() as f64
    };
    let mean = mean_of(&|[value, _]| value);
    [
        mean,
        mean_of(&|[value, weight]| value * weight) / mean_of(&|[_, weight]| weight),
        sample[last / 2][0].midpoint(sample[last.div_ceil(2)][0]),
        sample[last][0] - sample[0][0],
        mean_of(&|[value, _]| (value - mean).powi(2)).sqrt(),
    ]
    .map(Some)
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn patches_are_measured_as_on_pixels(
        map in maps(),
        connectivity in connectivities(),
        depth in 0..4_u32,
    ) {
        let mut asked = metrics(Level::Patch, OF_A_PATCH);
        asked.connectivity = connectivity;
        asked.edge_depth = EdgeDepth::Pixels(depth);
        let right = plain_patches(&map, connectivity, depth);
        for tiles in tilings(&Quadtree::from_raster(&map)) {
            let found = rows(&asked, tiles);
            prop_assert_eq!(found.len(), right.len());
            for ((found, right), id) in found.iter().zip(&right).zip(1..) {
                prop_assert_eq!((found.id, found.class), (Some(id), right.class));
                assert_near(&found.values, &right.values);
            }
        }
    }

    #[test]
    fn a_class_has_the_statistics_of_its_patches(map in maps()) {
        let names = ["area", "enn", "dcore"]
            .map(|name| format!("{name}_mn {name}_am {name}_md {name}_ra {name}_sd"));
        let asked = metrics(Level::Class, &names.join(" "));
        let patches = plain_patches(&map, Connectivity::Eight, 1);
        for row in tilings(&Quadtree::from_raster(&map)).flat_map(|tiles| rows(&asked, tiles)) {
            let own = || patches.iter().filter(|patch| patch.class == row.class);
            let weighted = |index: usize| {
                let pair = |patch: &PlainPatch| Some([patch.values[index]?, patch.values[0]?]);
                own().filter_map(pair).collect()
            };
            let cores = own().flat_map(|patch| &patch.core_areas).map(|&area| [area; 2]);
            let right = [weighted(0), weighted(7), cores.collect()].map(statistics);
            assert_near(&row.values, right.as_flattened());
        }
    }

    #[test]
    fn the_map_of_cores_is_what_peeling_leaves(map in tiled_rasters(), depth in 0..3_u32) {
        let right = Quadtree::from_raster(&(0..depth).fold(map.clone(), |own, _| peeled(&own)));
        let ground = Ground::uniform(PixelSize::new(WIDTH, HEIGHT));
        let found = cores(&Quadtree::from_raster(&map), EdgeDepth::Pixels(depth), &ground)?;
        prop_assert!(found == right.map(|class| class > 0));
    }

    #[test]
    fn edges_are_those_between_classes(map in maps()) {
        let mut right = BTreeMap::<u8, f64>::new();
        for at in pixels(map.extent().rect()).filter(|&at| map[at] > 0) {
            let is_other = |&step: &[i64; 2]| ![0, map[at]].contains(&beside(&map, at, step));
            let edges = SIDES.into_iter().filter(is_other).map(edge_length);
            *right.entry(map[at]).or_default() += edges.sum::<f64>();
        }
        // With `contig_mn` the contacts come from a second pass.
        for names in ["te", "te contig_mn"] {
            for tiles in tilings(&Quadtree::from_raster(&map)) {
                let found = rows(&metrics(Level::Class, names), tiles);
                let found = found.iter().map(|row| (row.class, row.values[0].unwrap_or(f64::NAN)));
                prop_assert_eq!(&BTreeMap::from_iter(found), &right);
            }
        }
    }
}

#[test]
fn each_metric_alone_is_what_it_is_among_all() {
    let tree = Quadtree::from_raster(&drawn(&["1112.33", "1112213", "111.211", "2.33333"]));
    for &level in Level::ALL {
        let all = Metrics::new(level, Metric::of_level(level).collect()).expect("they are of it");
        let together = rows(&all, &tree);
        for (index, metric) in all.wanted().iter().enumerate() {
            let alone = rows(&metrics(level, &metric.to_string()), &tree);
            let alone = Vec::from_iter(alone.iter().map(|row| row.values[0]));
            assert_near(
                &alone,
                &Vec::from_iter(together.iter().map(|row| row.values[index])),
            );
        }
    }
}

#[test]
fn two_halves_have_the_indices_worked_out_by_hand() {
    let tree = Quadtree::from_raster(&drawn(&["1122"; 4]));
    let names = "lpi division split shdi shei sidi pladj ai lsi ent iji";
    let right = [50.0, 0.5, 2.0, 2_f64.ln(), 1.0, 0.5, 62.5, 100.0, 1.25, 1.0].map(Some);
    let found = &rows(&metrics(Level::Landscape, names), &tree)[0];
    assert_near(&found.values, &[&right[..], &[None]].concat());
}

#[test]
fn a_depth_in_metres_takes_more_steps_where_they_are_shorter() {
    let mut asked = metrics(Level::Patch, "core");
    asked.edge_depth = EdgeDepth::Metres(60.0);
    let found = rows(&asked, &Quadtree::from_fn(10, 10, |_, _| 1));
    assert_near(&found[0].values, &[Some(6.0 * 4.0 * HECTARES)]);
}

#[test]
fn a_neighbour_is_found_many_tiles_away() {
    let ends = [(3, 5), (1503, 2005)];
    let tree = Quadtree::from_fn(1600, 2100, |x, y| u8::from(ends.contains(&(x, y))));
    for row in tilings(&tree).flat_map(|tiles| rows(&metrics(Level::Patch, "enn"), tiles)) {
        assert_near(&row.values, &[Some(metres(point(ends[0]), point(ends[1])))]);
    }
}

#[test]
fn a_wrong_name_or_level_is_offered_the_right_one() {
    let unknown = "cohesoin".parse::<Metric>().unwrap_err().to_string();
    assert!(unknown.contains("the nearest are cohesion"), "{unknown}");
    let stray = Metrics::new(Level::Class, vec!["enn".parse().unwrap()]).unwrap_err();
    assert!(stray.to_string().contains("a class has enn_mn"), "{stray}");
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn a_depth_in_metres_is_round(raster in maps(), depth in 0.0..130.0) {
        let ground = Ground::uniform(PixelSize::new(WIDTH, HEIGHT));
        let found = cores(Quadtree::from_raster(&raster), EdgeDepth::Metres(depth), &ground)?;
        let steps = (-7..=7).flat_map(|dx| (-7..=7).map(move |dy| [dx, dy]));
        let length = |[dx, dy]: [i64; 2]| (dx as f64 * WIDTH).hypot(dy as f64 * HEIGHT);
        let disc = Vec::from_iter(steps.filter(|&step| length(step) <= depth));
        for (x, y) in pixels(raster.extent().rect()) {
            let class = raster[(x, y)];
            let is_own = |[dx, dy]: &[i64; 2]| {
                pixel_at(&raster, i64::from(x) + dx, i64::from(y) + dy) == class
            };
            prop_assert_eq!(found.get(x, y), class != 0 && disc.iter().all(is_own));
        }
    }
}

#[test]
fn more_patches_than_stay_in_memory_keep_their_medians_and_neighbours() {
    // Single pixels and somewhat fewer bars of two, all two rows apart.
    let dots = Quadtree::from_fn(1500, 1400, |x, y| {
        u8::from(y % 2 == 0 && x % 3 <= u32::from(y % 4 == 0 && y < 1000))
    });
    let found = rows(
        &metrics(Level::Class, "np area_md area_ra enn_md enn_am"),
        &dots,
    );
    assert_near(
        &found[0].values,
        &[350_000.0, HECTARES, HECTARES, 2.0 * HEIGHT, 2.0 * HEIGHT].map(Some),
    );
}
