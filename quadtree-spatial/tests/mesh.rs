//! Meshes against the definition of a good one.

use std::collections::HashSet;

use proptest::prelude::*;
use quadtree_core::Progress;
use quadtree_dev::strategies::cases;
use quadtree_spatial::{Coord, Mesh, Rect};

/// Points on a small grid, and at every scale of distance from it.
fn points() -> impl Strategy<Value = Vec<Coord>> {
    let on_grid = (0..3, 0..3).prop_map(|(x, y): (i32, i32)| Coord::from((x.into(), y.into())));
    let offset = (-1.0..1.0, -1.0..1.0).prop_map(Coord::from);
    let scale = (0..14).prop_map(|halvings| match halvings {
        0 => 0.0,
        _ => 0.5_f64.powi(halvings),
    });
    let near = (on_grid, offset, scale).prop_map(|(point, offset, scale)| point + offset * scale);
    prop::collection::vec(near, 1..12)
}

/// The rectangle round all the cells.
fn square_of(mesh: &Mesh) -> Rect {
    mesh.cells.iter().fold(mesh.cells[0], |all, cell| {
        let min = (all.min().x.min(cell.min().x), all.min().y.min(cell.min().y));
        let max = (all.max().x.max(cell.max().x), all.max().y.max(cell.max().y));
        Rect::new(min, max)
    })
}

fn assert_fat_triangles_fill_the_square(mesh: &Mesh) {
    let mut doubled_area = 0.0;
    for [a, b, c] in mesh.corners() {
        let doubled = (b - a).x * (c - a).y - (b - a).y * (c - a).x;
        for side in [b - a, c - b, a - c] {
            assert!(side.x * side.x + side.y * side.y <= 4.0 * doubled);
        }
        doubled_area += doubled;
    }
    let share_filled = doubled_area / 2.0 / square_of(mesh).width().powi(2);
    assert!((share_filled - 1.0).abs() < 1e-9);
    assert!(mesh.worst_aspect() <= 4.0);
    assert!(mesh.worst_angle() > 14.0);
}

/// Every side is shared, the other way round, unless it is on the rim.
fn assert_conforming(mesh: &Mesh) {
    let square = square_of(mesh);
    let sides: HashSet<_> = mesh
        .triangles
        .iter()
        .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
        .collect();
    assert_eq!(sides.len(), 3 * mesh.triangles.len());
    for &(from, to) in &sides {
        let is_shared = sides.contains(&(to, from));
        let a = mesh.vertices[from as usize];
        let b = mesh.vertices[to as usize];
        let is_level_with =
            |rim: Coord| (a.x == rim.x && b.x == rim.x) || (a.y == rim.y && b.y == rim.y);
        assert!(is_shared || is_level_with(square.min()) || is_level_with(square.max()));
    }
}

fn assert_balanced(mesh: &Mesh) {
    for a in &mesh.cells {
        for b in mesh.cells.iter().filter(|b| a.width() > 2.0 * b.width()) {
            let shared_x = a.max().x.min(b.max().x) - a.min().x.max(b.min().x);
            let shared_y = a.max().y.min(b.max().y) - a.min().y.max(b.min().y);
            let are_apart = shared_x.min(shared_y) < 0.0;
            let meet_at_a_corner = shared_x.max(shared_y) == 0.0;
            assert!(
                are_apart || meet_at_a_corner,
                "cells of very different sizes share a side"
            );
        }
    }
}

#[test]
fn points_that_doubles_cannot_part_are_refused() {
    let points = [(1.0, 1.0), (1_f64.next_up(), 1.0), (5.0, 5.0)];
    let error = Mesh::of(points, &Progress::default()).unwrap_err();
    assert!(error.to_string().contains("too close"));
}

#[test]
fn no_points_give_no_triangles() {
    let mesh = Mesh::of(Vec::<Coord>::new(), &Progress::default()).unwrap();
    assert_eq!(mesh, Mesh::default());
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn a_mesh_is_conforming_balanced_and_fat(points in points()) {
        let each_twice = points.iter().chain(&points).copied();
        let mesh = Mesh::of(each_twice, &Progress::default())?;
        for point in &points {
            let copies = mesh.vertices.iter().filter(|&vertex| vertex == point).count();
            prop_assert_eq!(copies, 1);
        }
        assert_fat_triangles_fill_the_square(&mesh);
        assert_conforming(&mesh);
        assert_balanced(&mesh);
    }
}
