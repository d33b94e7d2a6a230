//! Meshes against the definition of a good one.

use std::collections::HashSet;

use proptest::prelude::*;
use quadtree_core::Progress;
use quadtree_dev::strategies::cases;
use quadtree_spatial::{Coord, Mesh, Rect};

fn points() -> impl Strategy<Value = Vec<Coord>> {
    let near = (0..3, 0..3, -1.0..1.0, -1.0..1.0, 0..14).prop_map(
        |(x, y, dx, dy, scale): (i32, i32, f64, f64, i32)| {
            Coord {
                x: x.into(),
                y: y.into(),
            } + Coord { x: dx, y: dy } * if scale == 0 { 0.0 } else { 0.5_f64.powi(scale) }
        },
    );
    prop::collection::vec(near, 1..12)
}

#[test]
fn points_that_doubles_cannot_part_are_refused_and_none_give_nothing() {
    let progress = Progress::default();
    assert!(
        Mesh::of([(1.0, 1.0), (1_f64.next_up(), 1.0), (5.0, 5.0)], &progress)
            .unwrap_err()
            .to_string()
            .contains("too close")
    );
    assert_eq!(
        Mesh::of(Vec::<Coord>::new(), &progress).unwrap(),
        Mesh::default()
    );
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn a_mesh_is_conforming_balanced_and_fat(points in points()) {
        let mesh = Mesh::of(points.iter().chain(&points).copied(), &Progress::default())?;
        prop_assert!(points.iter().all(|point| mesh.vertices.iter().filter(|&vertex| vertex == point).count() == 1));
        let square = mesh.cells.iter().fold(mesh.cells[0], |all, cell| {
            Rect::new(
                (all.min().x.min(cell.min().x), all.min().y.min(cell.min().y)),
                (all.max().x.max(cell.max().x), all.max().y.max(cell.max().y)),
            )
        });

        let mut doubled_area = 0.0;
        for [a, b, c] in mesh.corners() {
            let doubled = (b - a).x * (c - a).y - (b - a).y * (c - a).x;
            prop_assert!([b - a, c - b, a - c].iter().all(|side| side.x * side.x + side.y * side.y <= 4.0 * doubled));
            doubled_area += doubled;
        }
        prop_assert!((doubled_area / 2.0 / square.width().powi(2) - 1.0).abs() < 1e-9);
        prop_assert!(mesh.worst_aspect() <= 4.0 && mesh.worst_angle() > 14.0);

        // Every side is shared, the other way round, unless it is on the rim.
        let sides: HashSet<_> = mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
        prop_assert_eq!(sides.len(), 3 * mesh.triangles.len());
        for &(a, b) in sides.iter().filter(|&&(a, b)| !sides.contains(&(b, a))) {
            let (a, b) = (mesh.vertices[a as usize], mesh.vertices[b as usize]);
            prop_assert!(
                [square.min(), square.max()]
                    .iter()
                    .any(|rim| (a.x, b.x) == (rim.x, rim.x) || (a.y, b.y) == (rim.y, rim.y))
            );
        }
        for (a, b) in mesh
            .cells
            .iter()
            .flat_map(|a| mesh.cells.iter().map(move |b| (a, b)))
            .filter(|(a, b)| a.width() > 2.0 * b.width())
        {
            let (across, down) = (
                a.max().x.min(b.max().x) - a.min().x.max(b.min().x),
                a.max().y.min(b.max().y) - a.min().y.max(b.min().y),
            );
            prop_assert!(
                across.min(down) < 0.0 || across.max(down) == 0.0,
                "cells of very different sizes share a side"
            );
        }
    }
}
