use foldhash::HashMap;
use quadtree_core::{NodeId, Quadtree, Value};

use crate::ground::{RowWeights, Size};

/// Adds to `sizes` a tile of each map, whose first row is `top`.
pub(super) fn add_tiles<T: Value>(
    a: &Quadtree<T>,
    b: &Quadtree<T>,
    top: u32,
    weights: Option<&RowWeights>,
    sizes: &mut Sizes<T>,
) {
    let tabulator = Tabulator {
        a,
        b,
        weights,
        recent: [Sum::default(); 256],
        sizes,
    };
    tabulator.run(top);
}

pub(super) type Sizes<T> = HashMap<[T; 2], Size>;

/// Adds up one pair of tiles. Sums gather in a small table by node id, and go to the hash table when displaced.
struct Tabulator<'a, T> {
    a: &'a Quadtree<T>,
    b: &'a Quadtree<T>,
    weights: Option<&'a RowWeights>,
    recent: [Sum; 256],
    sizes: &'a mut Sizes<T>,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    nodes: [NodeId; 2],
    area: u64,
    weighted_area: u64,
}

impl<T: Value> Tabulator<'_, T> {
    fn run(mut self, top: u32) {
        self.visit(
            [self.a.root().id(), self.b.root().id()],
            top,
            self.a.root().block().side(),
        );
        (0..self.recent.len()).for_each(|index| self.displace(index, Default::default()));
    }

    #[inline(always)]
    fn visit(&mut self, nodes @ [a, b]: [NodeId; 2], y: u32, side: u32) {
        if a.is_gray() | b.is_gray() {
            self.visit_quarters(a, b, y, side / 2)
        } else {
            self.add(nodes, y, side)
        }
    }

    fn visit_quarters(&mut self, a: NodeId, b: NodeId, y: u32, half: u32) {
        let (a, b) = (self.a.quarters_of(a), self.b.quarters_of(b));
        for index in 0..4 {
            let (nodes, y) = ([a[index], b[index]], y + index as u32 / 2 * half);
            if half == 1 {
                self.add(nodes, y, 1)
            } else {
                self.visit(nodes, y, half)
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, nodes @ [a, b]: [NodeId; 2], y: u32, side: u32) {
        let index = usize::from(a.bucket().wrapping_mul(18).wrapping_add(b.bucket()));
        if self.recent[index].nodes != nodes {
            self.displace(index, nodes);
        }
        let sum = &mut self.recent[index];
        sum.area += u64::from(side) * u64::from(side);
        if let Some(weights) = self.weights {
            sum.weighted_area = sum
                .weighted_area
                .wrapping_add(weights.area(y, side).wrapping_mul(side.into()));
        }
    }

    #[inline]
    fn displace(&mut self, index: usize, nodes: [NodeId; 2]) {
        let Sum {
            nodes: [a, b],
            area,
            weighted_area,
        } = std::mem::replace(
            &mut self.recent[index],
            Sum {
                nodes,
                ..Sum::default()
            },
        );
        if area > 0 {
            *self
                .sizes
                .entry([self.a.value_of(a), self.b.value_of(b)])
                .or_default() += Size {
                area,
                weighted_area,
                ..Size::default()
            };
        }
    }
}
