//! From the leaves of a well-balanced tree to triangles, by the templates of the survey's Figures 5 and 6.

use foldhash::HashMap;
use geo_types::{Coord, Rect};
use quadtree_core::{Error, Progress, Result};

use super::balance::{Corner, Square, Tree};
use super::{Mesh, aspect};

/// Counter-clockwise round a square in half sides: a corner, the middle of a side, and so on.
const RIM: [(i64, i64); 8] = [
    (0, 0),
    (1, 0),
    (2, 0),
    (2, 1),
    (2, 2),
    (1, 2),
    (0, 2),
    (0, 1),
];

pub(super) fn triangulate(tree: &Tree, points: Vec<Coord>, progress: &Progress) -> Result<Mesh> {
    let leaves = 3 * tree.gray_count() as u64 + 1;
    if leaves > 1 << 29 {
        return Err(Error::TooLarge(format!(
            "a mesh of {leaves} cells has too many vertices"
        )));
    }
    // A warped corner is known from the start, as the point that it has moved to.
    let numbers = tree.warped.iter().copied().zip(0..).collect();
    let mut mesher = Mesher {
        tree,
        numbers,
        mesh: Mesh {
            points: points.len(),
            vertices: points,
            ..Mesh::default()
        },
    };
    let mut pending = vec![Square::ROOT];
    while let Some(square) = pending.pop() {
        if tree.is_gray(square) {
            progress.report(mesher.mesh.cells.len() as u64, leaves)?;
            pending.extend(square.children());
        } else {
            mesher.leaf(square);
        }
    }
    Ok(mesher.mesh)
}

struct Mesher<'a> {
    tree: &'a Tree,
    numbers: HashMap<Corner, u32>,
    mesh: Mesh,
}

impl Mesher<'_> {
    fn leaf(&mut self, square: Square) {
        self.mesh.cells.push(Rect::new(
            self.tree.place(square.at(0, 0)),
            self.tree.place(square.at(2, 2)),
        ));
        // The middle of a side is a vertex where the neighbour there is split.
        let is_vertex = |&(x, y): &(i64, i64)| {
            (x + y) % 2 == 0 || self.tree.is_gray(square.moved(x - 1, y - 1))
        };
        let places: Vec<(i64, i64)> = RIM.into_iter().filter(is_vertex).collect();
        let mut rim: Vec<u32> = places
            .iter()
            .map(|&(x, y)| self.vertex(square.at(x, y)))
            .collect();
        match rim[..] {
            [a, b, c, d] => {
                let worst = |pair: &[[u32; 3]; 2]| {
                    pair.map(|triangle| {
                        aspect(triangle.map(|vertex| self.mesh.vertices[vertex as usize]))
                    })
                };
                let [first, second] = [[[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]];
                let better = std::cmp::min_by(first, second, |p, q| {
                    worst(p)[0]
                        .max(worst(p)[1])
                        .total_cmp(&worst(q)[0].max(worst(q)[1]))
                });
                self.mesh.triangles.extend(better);
            }
            [_, _, _, _, _] => {
                rim.rotate_left(
                    places
                        .iter()
                        .position(|(x, y)| (x + y) % 2 == 1)
                        .unwrap_or(0),
                );
                self.fan(rim[0], &rim[1..]);
            }
            [sw, s, se, e, ne, n, nw, w] => {
                self.mesh.triangles.extend([
                    [s, n, w],
                    [s, e, n],
                    [sw, s, w],
                    [se, e, s],
                    [ne, n, e],
                    [nw, w, n],
                ]);
            }
            _ => {
                let centre = self.vertex(square.at(1, 1));
                rim.push(rim[0]);
                self.fan(centre, &rim);
            }
        }
    }

    fn fan(&mut self, hub: u32, rim: &[u32]) {
        self.mesh
            .triangles
            .extend(rim.windows(2).map(|side| [hub, side[0], side[1]]));
    }

    fn vertex(&mut self, corner: Corner) -> u32 {
        *self.numbers.entry(corner).or_insert_with(|| {
            self.mesh.vertices.push(self.tree.place(corner));
            self.mesh.vertices.len() as u32 - 1
        })
    }
}
