//! MSPA, against its rules on pixels.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use quadtree_core::{Class, Error, Progress, Quadtree, Raster};
use quadtree_dev::strategies::{cases, pixels, raster};
use quadtree_ops::{Connectivity, Mspa};

type Pixel = [i32; 2];
type Set = BTreeSet<Pixel>;

const RING: [Pixel; 8] = [
    [1, 0],
    [1, -1],
    [0, -1],
    [-1, -1],
    [-1, 0],
    [-1, 1],
    [0, 1],
    [1, 1],
];

/// In a map, 0 has no data, 1 is background and the rest is foreground.
fn classes(
    map: &Raster<u8>,
    edge_width: u32,
    connectivity: Connectivity,
) -> Result<Raster<Class>, Error> {
    let mut mspa = Mspa::default();
    (mspa.edge_width, mspa.connectivity) = (edge_width, connectivity);
    let class = |value| [Class::EMPTY, Class::BACKGROUND, Class::ONE][usize::from(value).min(2)];
    let tree = Quadtree::from_raster(map).map(class);
    Ok(Quadtree::from_tiles(mspa.of(tree, &Progress::default())?)?.to_raster())
}

fn moved([x, y]: Pixel, [dx, dy]: Pixel) -> Pixel {
    [x + dx, y + dy]
}

fn beside(pixel: Pixel, by_corners: bool) -> impl Iterator<Item = Pixel> {
    RING.into_iter()
        .step_by(if by_corners { 1 } else { 2 })
        .map(move |step| moved(pixel, step))
}

fn near(set: &Set, radius: f64) -> Set {
    let reach = -(radius as i32)..=radius as i32;
    let square = reach
        .clone()
        .flat_map(|dx| reach.clone().map(move |dy| [dx, dy]));
    let disc = Vec::from_iter(square.filter(|&[dx, dy]| f64::from(dx).hypot(dy.into()) <= radius));
    set.iter()
        .flat_map(|&pixel| disc.iter().map(move |&step| moved(pixel, step)))
        .collect()
}

fn regions(set: &Set, by_corners: bool) -> Vec<Set> {
    let (mut left, mut all) = (set.clone(), Vec::new());
    while let Some(first) = left.pop_first() {
        let (mut region, mut due) = (Set::new(), vec![first]);
        while let Some(pixel) = due.pop() {
            region.insert(pixel);
            due.extend(beside(pixel, by_corners).filter(|other| left.remove(other)));
        }
        all.push(region);
    }
    all
}

/// A set with its holes, given a rectangle that goes all round it.
fn filled(set: &Set, all: &Set, by_corners: bool) -> Set {
    all - &regions(&(all - set), by_corners)[0]
}

/// Whether its neighbours have one region that it touches, and their gaps one too.
fn is_simple(pixel: Pixel, has: impl Fn(Pixel) -> bool, by_corners: bool) -> bool {
    [(true, by_corners), (false, !by_corners)]
        .into_iter()
        .all(|(is_set, by_corners)| {
            let own = beside(pixel, true)
                .filter(|&other| has(other) == is_set)
                .collect();
            let touches =
                |region: &&Set| beside(pixel, by_corners).any(|other| region.contains(&other));
            regions(&own, by_corners).iter().filter(touches).count() == 1
        })
}

fn thinned(mut set: Set, anchors: &Set, by_corners: bool) -> Set {
    loop {
        let mut simple = &set - anchors;
        simple.retain(|&pixel| is_simple(pixel, |other| set.contains(&other), by_corners));
        let is_free = |&pixel: &Pixel| {
            beside(pixel, true)
                .filter(|other| simple.contains(other))
                .all(|other| {
                    let square = [[pixel[0], other[1]], [other[0], pixel[1]]];
                    let is_square =
                        !square.contains(&pixel) && square.iter().all(|own| simple.contains(own));
                    is_square
                        || is_simple(pixel, |own| own != other && set.contains(&own), by_corners)
                })
        };
        let going = Set::from_iter(simple.iter().copied().filter(is_free));
        if going.is_empty() {
            return set;
        }
        set = &set - &going;
    }
}

/// What steps between sides reach within `room`, while those across and down stay within `radius`.
fn widened(set: &Set, room: &Set, radius: f64) -> Set {
    let mut due = Vec::from_iter(set.iter().map(|&pixel| (pixel, [0, 0])));
    let mut seen = BTreeSet::new();
    while let Some((pixel, steps @ [across, down])) = due.pop() {
        if room.contains(&pixel)
            && f64::from(across).hypot(down.into()) <= radius
            && seen.insert((pixel, steps))
        {
            let step = |other: Pixel| {
                (
                    other,
                    moved(steps, [0, 1].map(|axis| (other[axis] - pixel[axis]).abs())),
                )
            };
            due.extend(beside(pixel, false).map(step));
        }
    }
    seen.into_iter().map(|(pixel, _)| pixel).collect()
}

fn plain(map: &Raster<u8>, width: i32, by_corners: bool) -> Raster<Class> {
    let radius = f64::from(width) + 0.98;
    let [right, bottom] = [map.extent().width(), map.extent().height()].map(|side| side as i32);
    let within = |margin: i32| -> Set {
        (-margin..right + margin)
            .flat_map(|x| (-margin..bottom + margin).map(move |y| [x, y]))
            .collect()
    };
    let having = |is_own: fn(u8) -> bool| -> Set {
        pixels(map.extent().rect())
            .filter(|&at| is_own(map[at]))
            .map(|(x, y)| [x as i32, y as i32])
            .collect()
    };
    let known = having(|value| value > 1);
    let extended = &known | &(&having(|value| value == 0) & &near(&known, radius));
    let mut foreground = within(width);
    foreground
        .retain(|&[x, y]| extended.contains(&[x.clamp(0, right - 1), y.clamp(0, bottom - 1)]));
    let core = &foreground - &near(&(&within(width) - &foreground), radius);
    let patches = regions(&foreground, by_corners).into_iter();
    let islet: Set = patches
        .filter(|own| own.is_disjoint(&core))
        .flatten()
        .collect();

    let (all, mut edge, mut inner) = (within(width + 1), Set::new(), core.clone());
    while !inner.is_empty() {
        let whole = filled(&inner, &all, !by_corners);
        edge.extend(&near(&whole, radius) - &whole);
        inner = &inner & &filled(&(&whole - &inner), &all, by_corners);
    }
    let perforation = &(&near(&core, radius) - &core) - &edge;

    let skeleton = thinned(&foreground - &islet, &core, by_corners);
    let connectors = widened(
        &(&skeleton - &core),
        &(&foreground - &core),
        radius - 2_f64.sqrt(),
    );
    let cores = regions(&core, by_corners).into_iter().enumerate();
    let cores = BTreeMap::from_iter(
        cores.flat_map(|(id, own)| own.into_iter().map(move |pixel| (pixel, id))),
    );
    let is_bridge = |own: &Set| {
        let touched = own
            .iter()
            .flat_map(|&pixel| beside(pixel, by_corners))
            .filter_map(|pixel| cores.get(&pixel));
        own.len() > 1 && BTreeSet::from_iter(touched).len() > 1
    };
    let bridge: Set = regions(&connectors, by_corners)
        .into_iter()
        .filter(is_bridge)
        .flatten()
        .collect();
    let looping = &connectors - &bridge;
    Raster::from_fn(right as u32, bottom as u32, |x, y| {
        let pixel = [x as i32, y as i32];
        let bits = [
            &known,
            &edge,
            &perforation,
            &islet,
            &core,
            &bridge,
            &looping,
        ];
        let number = bits.iter().rev().fold(0, |number, own| {
            2 * number + u32::from(own.contains(&pixel))
        });
        Class::nonzero(number * u32::from(known.contains(&pixel)))
    })
}

/// Blocks of foreground with specks in them, which makes cores, holes and paths between them.
fn forests() -> impl Strategy<Value = Raster<u8>> {
    let sizes = prop_oneof![
        (1..70_u32, 1..30_u32),
        (255..270_u32, 5..9_u32),
        (5..9_u32, 255..270_u32)
    ];
    (sizes, any::<u64>(), 3..40_u64).prop_map(|((width, height), seed, rarity)| {
        let blocks = raster(width, height, seed);
        Raster::from_fn(width, height, |x, y| {
            let chance = (seed ^ u64::from(x * 1000 + y))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(23);
            if chance % rarity == 0 {
                1 + u8::from(blocks[(x, y)] == 1)
            } else {
                blocks[(x, y)] + u8::from(seed % 2 == 0)
            }
        })
    })
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn the_classes_follow_the_rules(map in forests(), width in prop_oneof![Just(1_u32), 1..5_u32], by_corners: bool) {
        let connectivity = if by_corners { Connectivity::Eight } else { Connectivity::Four };
        prop_assert_eq!(classes(&map, width, connectivity)?, plain(&map, width as i32, by_corners));
    }
}

/// Compares with a drawing, in which a space has no data and a dot is background.
fn check_drawing(rows: &[&str]) -> Result<(), Error> {
    let sign = |x: u32, y: u32| char::from(rows[y as usize].as_bytes()[x as usize]);
    let [width, height] = [rows[0].len(), rows.len()].map(|side| side as u32);
    let map = Raster::from_fn(width, height, |x, y| {
        " .".find(sign(x, y)).map_or(2, |own| own as u8)
    });
    let found = classes(&map, 1, Connectivity::Eight)?;
    let signs = BTreeMap::from_iter(
        [17, 9, 3, 5, 1, 33, 35, 65, 67]
            .into_iter()
            .zip("#ieprBbLl".chars()),
    );
    let drawn = |x, y| {
        found[(x, y)]
            .number()
            .map_or(sign(x, y), |class| signs[&class])
    };
    let found =
        Vec::from_iter((0..height).map(|y| String::from_iter((0..width).map(|x| drawn(x, y)))));
    assert_eq!(found, rows);
    Ok(())
}

#[test]
fn each_class_is_where_it_is_drawn() -> Result<(), Error> {
    check_drawing(&[
        "..................",
        "....LLL...........",
        "...L...L..........",
        ".eeleeelee........",
        ".e#######e...eee..",
        ".e##ppp##bBBBb#err",
        ".e##p.p##e...eee..",
        ".e##ppp##e........",
        ".e#######e..ii....",
        ".eeeeeeeee..ii....",
        "..................",
    ])
}

#[test]
fn no_data_and_the_border_make_no_edge() -> Result<(), Error> {
    check_drawing(&["###   ", "###   ", "eeee  ", "......"])
}

#[test]
fn a_core_in_a_hole_has_an_edge_of_its_own() -> Result<(), Error> {
    check_drawing(&[
        "#########",
        "#ppppppp#",
        "#p.....p#",
        "#p.eee.p#",
        "#p.e#e.p#",
        "#p.eee.p#",
        "#p.....p#",
        "#ppppppp#",
        "#########",
    ])
}

#[test]
fn what_is_past_a_limit_is_refused_before_it_is_read() {
    let map = Quadtree::filled(quadtree_core::Extent::new(200_000, 200_000), Class::ONE);
    let refusal = |mspa: Mspa| mspa.of(&map, &Progress::default()).err();
    assert!(matches!(refusal(Mspa::default()), Some(Error::TooLarge(_))));
    let mut wide = Mspa::default();
    wide.edge_width = 101;
    assert!(matches!(refusal(wide), Some(Error::Invalid(_))));
}
