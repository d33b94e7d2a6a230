//! Polygons and chain codes, against a flood fill and the rules of a valid polygon.

mod plain;

use std::collections::HashSet;

use plain::{connectivities, flood_fill};
use proptest::prelude::*;
use quadtree_core::{Direction, Extent, Quadtree, Raster};
use quadtree_dev::strategies::{cases, drawn, rasters, tiled_rasters};
use quadtree_ops::{
    ChainCode, Connectivity, Labeller, Link, Outline, Point, Polygon, Ring, chain_codes,
    from_chain_codes,
};

fn outlines(
    raster: &Raster<u8>,
    connectivity: Connectivity,
) -> Result<Vec<Outline<u8>>, TestCaseError> {
    let mut all = Vec::new();
    Labeller::new(connectivity).outlines(Quadtree::from_raster(raster), |finished| {
        all.extend(finished);
        Ok(())
    })?;
    all.sort_by_key(|outline| outline.patch.id);
    Ok(all)
}

fn sides(ring: &Ring) -> impl Iterator<Item = (Point, Point)> {
    ring.iter()
        .copied()
        .zip(ring.iter().copied().cycle().skip(1))
}

fn signed_area(ring: &Ring) -> i64 {
    sides(ring)
        .map(|(from, to)| i64::from(from.x) * (i64::from(to.y) - i64::from(from.y)))
        .sum()
}

/// A polygon is valid if its rings are simple and its inside is exactly one 4-connected piece.
fn check(raster: &Raster<u8>, connectivity: Connectivity) -> Result<(), TestCaseError> {
    let (ids, pieces) = (
        flood_fill(raster, connectivity),
        flood_fill(raster, Connectivity::Four),
    );
    let mut piece_areas = vec![0; *pieces.pixels().iter().max().unwrap_or(&0) as usize + 1];
    pieces
        .pixels()
        .iter()
        .for_each(|&piece| piece_areas[piece as usize] += 1);
    let found = outlines(raster, connectivity)?;
    let patches = Labeller::new(connectivity).patches(Quadtree::from_raster(raster))?;
    prop_assert!(found.iter().map(|outline| outline.patch).eq(patches));
    prop_assert_eq!(
        found
            .iter()
            .map(|outline| outline.polygons.len())
            .sum::<usize>(),
        piece_areas.len() - 1
    );
    for (outline, Polygon { shell, holes }) in found.iter().flat_map(|outline| {
        outline
            .polygons
            .iter()
            .map(move |polygon| (outline, polygon))
    }) {
        let inside = (shell[0].x, shell[0].y);
        prop_assert_eq!(ids[inside], outline.patch.id);
        prop_assert!(signed_area(shell) > 0 && holes.iter().all(|hole| signed_area(hole) < 0));
        prop_assert_eq!(
            signed_area(shell) + holes.iter().map(signed_area).sum::<i64>(),
            piece_areas[pieces[inside] as usize]
        );
        for ring in holes.iter().chain([shell]) {
            prop_assert_eq!(
                ring.iter().collect::<HashSet<_>>().len(),
                ring.len(),
                "a ring touches itself"
            );
            for (from, to) in sides(ring) {
                prop_assert!((from.x == to.x) != (from.y == to.y));
                let on_the_right = (
                    from.x - u32::from(to.x < from.x || to.y > from.y),
                    from.y - u32::from(to.x < from.x || to.y < from.y),
                );
                prop_assert_eq!(pieces[on_the_right], pieces[inside]);
            }
        }
    }
    Ok(())
}

#[test]
fn a_patch_that_touches_itself_at_a_corner_gets_a_hole_there() {
    let raster = drawn(&["###", "#.#", "##."]);
    for connectivity in [Connectivity::Four, Connectivity::Eight] {
        let [Polygon { shell, holes }] = &outlines(&raster, connectivity).unwrap()[0].polygons[..]
        else {
            panic!()
        };
        assert_eq!(
            (
                shell.len(),
                holes.iter().map(signed_area).collect::<Vec<_>>()
            ),
            (6, vec![-1])
        );
    }
}

#[test]
fn broken_chain_codes_are_refused() {
    use Direction::{East, North, South, SouthEast, West};
    let code = |class, moves: &[(Direction, u32)]| ChainCode {
        class,
        start: Point { x: 0, y: 0 },
        links: moves
            .iter()
            .map(|&(direction, length)| Link { direction, length })
            .collect(),
    };
    let fault = |codes: &[_]| {
        from_chain_codes(Extent::new(4, 4), codes)
            .unwrap_err()
            .to_string()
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
}
