//! Polygons and chain codes, against a flood fill and the rules of a valid polygon.

mod plain;

use std::collections::HashSet;

use plain::{connectivities, flood_fill, highest_id};
use proptest::prelude::*;
use quadtree_core::{Direction, Extent, Quadtree, Raster, Result, Tiles};
use quadtree_dev::strategies::{cases, drawn, rasters, tiled_rasters};
use quadtree_dev::tiling::{small_tiles, tilings};
use quadtree_ops::{
    ChainCode, Connectivity, Labeller, Link, Outline, Point, Polygon, Ring, chain_codes,
    from_chain_codes,
};

/// In the order of their ids.
fn outlines(
    source: impl Tiles<Value = u8>,
    connectivity: Connectivity,
) -> Result<Vec<Outline<u8>>> {
    let mut all = Vec::new();
    Labeller::new(connectivity).outlines(source, |finished| {
        all.extend(finished);
        Ok(())
    })?;
    all.sort_by_key(|outline| outline.patch.id);
    Ok(all)
}

fn sides(ring: &Ring) -> impl Iterator<Item = (Point, Point)> {
    let points = ring.iter().copied();
    points.clone().zip(points.cycle().skip(1))
}

/// Above 0 for a ring that runs clockwise.
fn signed_area(ring: &Ring) -> i64 {
    sides(ring)
        .map(|(from, to)| i64::from(from.x) * (i64::from(to.y) - i64::from(from.y)))
        .sum()
}

/// The pixel to the right of the start of a side.
fn on_the_right(from: Point, to: Point) -> (u32, u32) {
    let runs_west = to.x < from.x;
    let x = from.x - u32::from(runs_west || to.y > from.y);
    let y = from.y - u32::from(runs_west || to.y < from.y);
    (x, y)
}

/// A shell starts at its top left corner, so this pixel lies within it.
fn first_pixel(polygon: &Polygon) -> (u32, u32) {
    (polygon.shell[0].x, polygon.shell[0].y)
}

/// The 4-connected pieces of a map, each of which must be one polygon.
struct Pieces {
    ids: Raster<u64>,
    /// By id.
    areas: Vec<i64>,
}

impl Pieces {
    fn of(raster: &Raster<u8>) -> Self {
        let ids = flood_fill(raster, Connectivity::Four);
        let mut areas = vec![0; highest_id(&ids) + 1];
        for &id in ids.pixels() {
            areas[id as usize] += 1;
        }
        Self { ids, areas }
    }

    /// A polygon is valid if its rings are simple and its inside is exactly one piece.
    fn check(&self, polygon: &Polygon) -> Result<(), TestCaseError> {
        let Polygon { shell, holes } = polygon;
        let piece = self.ids[first_pixel(polygon)];
        prop_assert!(signed_area(shell) > 0);
        prop_assert!(holes.iter().all(|hole| signed_area(hole) < 0));
        let rings = || holes.iter().chain([shell]);
        let area: i64 = rings().map(signed_area).sum();
        prop_assert_eq!(area, self.areas[piece as usize]);
        for ring in rings() {
            let points: HashSet<_> = ring.iter().collect();
            prop_assert_eq!(points.len(), ring.len(), "a ring touches itself");
            for (from, to) in sides(ring) {
                prop_assert!((from.x == to.x) != (from.y == to.y));
                prop_assert_eq!(self.ids[on_the_right(from, to)], piece);
            }
        }
        Ok(())
    }
}

fn check(raster: &Raster<u8>, connectivity: Connectivity) -> Result<(), TestCaseError> {
    let tree = Quadtree::from_raster(raster);
    let ids = flood_fill(raster, connectivity);
    let pieces = Pieces::of(raster);
    let patches = Labeller::new(connectivity).patches(&tree)?;
    for source in tilings(&tree) {
        let found = outlines(source, connectivity)?;
        prop_assert!(found.iter().map(|outline| &outline.patch).eq(&patches));
        let polygon_count: usize = found.iter().map(|outline| outline.polygons.len()).sum();
        prop_assert_eq!(polygon_count, highest_id(&pieces.ids));
        for outline in &found {
            for polygon in &outline.polygons {
                prop_assert_eq!(ids[first_pixel(polygon)], outline.patch.id);
                pieces.check(polygon)?;
            }
        }
    }
    Ok(())
}

#[test]
fn a_patch_that_touches_itself_at_a_corner_gets_a_hole_there() {
    let map = Quadtree::from_raster(&drawn(&["###", "#.#", "##."]));
    for connectivity in [Connectivity::Four, Connectivity::Eight] {
        let polygons = &outlines(&map, connectivity).unwrap()[0].polygons;
        assert_eq!(polygons.len(), 1);
        assert_eq!(polygons[0].shell.len(), 6);
        let hole_areas: Vec<_> = polygons[0].holes.iter().map(signed_area).collect();
        assert_eq!(hole_areas, [-1]);
    }
}

#[test]
fn broken_chain_codes_are_refused() {
    use Direction::{East, North, South, SouthEast, West};
    let link = |&(direction, length): &(Direction, u32)| Link { direction, length };
    let code = |class, moves: &[(Direction, u32)]| ChainCode {
        class,
        start: Point { x: 0, y: 0 },
        links: moves.iter().map(link).collect(),
    };
    let fault = |codes: &[_]| {
        let error = from_chain_codes(Extent::new(4, 4), codes).unwrap_err();
        error.to_string()
    };
    let square = [(East, 2), (South, 2), (West, 2), (North, 2)];
    assert!(fault(&[code(1, &square[..3])]).contains("not closed"));
    assert!(fault(&[code(1, &[(East, 5)])]).contains("leaves the map"));
    assert!(fault(&[code(1, &[(SouthEast, 1)])]).contains("or the grid"));
    assert!(fault(&[code(1, &square), code(2, &square)]).contains("two classes"));
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn polygons_are_valid_and_exact(raster in rasters(40), connectivity in connectivities()) {
        check(&raster, connectivity)?;
    }

    #[test]
    fn chain_codes_rebuild_the_map(raster in rasters(40)) {
        let tree = Quadtree::from_raster(&raster);
        prop_assert_eq!(from_chain_codes(tree.extent(), &chain_codes(&tree)?)?, tree);
    }
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn polygons_join_across_seams(raster in tiled_rasters(), connectivity in connectivities()) {
        check(&raster, connectivity)?;
    }

    #[test]
    fn chain_codes_cross_seams(raster in tiled_rasters()) {
        let tree = Quadtree::from_raster(&raster);
        let codes = chain_codes(small_tiles(&tree))?;
        prop_assert!(from_chain_codes(tree.extent(), &codes)? == tree);
    }
}
