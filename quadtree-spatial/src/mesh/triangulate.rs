//! From the leaves of a well-balanced tree to triangles, by the templates of the survey's Figures 5
//! and 6.
//!
//! A leaf's *rim* is its four corners, and the middle of each side beyond which the neighbour is
//! split. The number of those middles picks the template.
//!
//! | Middles | Triangles |
//! | --- | --- |
//! | None | Two, by the better diagonal, which matters where a corner is warped |
//! | One | Three, in a fan from that middle |
//! | Two or three | A fan from a new vertex at the centre |
//! | Four | Six: two in a diamond, and one at each corner |

use foldhash::HashMap;
use geo_types::{Coord, Rect};
use quadtree_core::{Error, Progress, Result};

use super::balance::{Corner, Square, Tree};
use super::{Mesh, aspect};

/// More leaves than this could have more vertices than a `u32` can number.
const MAX_LEAVES: u64 = 1 << 29;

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

/// Whether a place on the rim is the middle of a side.
fn is_middle(&(x, y): &(i64, i64)) -> bool {
    (x + y) % 2 == 1
}

pub(super) fn triangulate(tree: &Tree, points: Vec<Coord>, progress: &Progress) -> Result<Mesh> {
    let leaves = 3 * tree.gray_count() as u64 + 1;
    if leaves > MAX_LEAVES {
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
    /// Each corner's place among the mesh's vertices.
    numbers: HashMap<Corner, u32>,
    mesh: Mesh,
}

impl Mesher<'_> {
    fn leaf(&mut self, square: Square) {
        let low = self.tree.place(square.at(0, 0));
        let high = self.tree.place(square.at(2, 2));
        self.mesh.cells.push(Rect::new(low, high));

        let is_split_beyond = |&(x, y): &(i64, i64)| self.tree.is_gray(square.moved(x - 1, y - 1));
        let places: Vec<(i64, i64)> = RIM
            .into_iter()
            .filter(|place| !is_middle(place) || is_split_beyond(place))
            .collect();
        let mut rim: Vec<u32> = places
            .iter()
            .map(|&(x, y)| self.vertex(square.at(x, y)))
            .collect();
        match rim[..] {
            [sw, se, ne, nw] => {
                let rising = [[sw, se, ne], [sw, ne, nw]];
                let falling = [[sw, se, nw], [se, ne, nw]];
                let better = std::cmp::min_by(rising, falling, |&a, &b| {
                    self.worse_aspect(a).total_cmp(&self.worse_aspect(b))
                });
                self.mesh.triangles.extend(better);
            }
            [_, _, _, _, _] => {
                let middle = places.iter().position(is_middle).unwrap_or(0);
                rim.rotate_left(middle);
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

    fn worse_aspect(&self, triangles: [[u32; 3]; 2]) -> f64 {
        let position = |vertex: u32| self.mesh.vertices[vertex as usize];
        let [first, second] = triangles.map(|triangle| aspect(triangle.map(position)));
        first.max(second)
    }

    /// Joins `hub` to each side along `rim`.
    fn fan(&mut self, hub: u32, rim: &[u32]) {
        let triangles = rim.windows(2).map(|side| [hub, side[0], side[1]]);
        self.mesh.triangles.extend(triangles);
    }

    /// The number of the vertex at a corner, which is added if it is new.
    fn vertex(&mut self, corner: Corner) -> u32 {
        *self.numbers.entry(corner).or_insert_with(|| {
            self.mesh.vertices.push(self.tree.place(corner));
            self.mesh.vertices.len() as u32 - 1
        })
    }
}
