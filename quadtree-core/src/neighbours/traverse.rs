//! `TRAVERSAL` from Samet, "A Top-Down Quadtree Traversal Algorithm" (1985).

use std::fmt;

use crate::{Direction, Leaf, Node, Quadrant, Quadtree, Value};

/// A node's neighbours in the eight directions: the paper's neighbour vector.
#[derive(Clone, Copy)]
pub struct Neighbours<'a, T> {
    /// By row and column, with the node itself in the middle.
    around: [[Option<Node<'a, T>>; 3]; 3],
}

impl<'a, T: Value> Neighbours<'a, T> {
    /// The neighbour in `direction`, unless that is outside the tree's square.
    #[inline]
    pub fn get(&self, direction: Direction) -> Option<Node<'a, T>> {
        let row = (1 + direction.dy()) as usize;
        let column = (1 + direction.dx()) as usize;
        self.around[row][column]
    }

    /// The vector of a son. Of the 6 x 6 sons of these nine nodes, it is the 3 x 3 round that one.
    ///
    /// ```text
    /// . . | . . | . .
    /// . o | o o | . .
    /// ----+-----+----
    /// . o | S o | . .     S   the north-western son
    /// . o | o o | . .     o   its neighbours
    /// ----+-----+----
    /// . . | . . | . .
    /// . . | . . | . .
    /// ```
    #[inline]
    fn of_son(&self, son: Quadrant, visits: &mut u64) -> Self {
        let mut around = [[None; 3]; 3];
        let first_row = 1 + usize::from(son.is_south());
        let first_column = 1 + usize::from(son.is_east());
        for (row, nodes) in (first_row..).zip(&mut around) {
            for (column, node) in (first_column..).zip(nodes) {
                let father = self.around[row / 2][column / 2];
                let quadrant = Quadrant::new(column % 2 == 1, row % 2 == 1);
                *node = father.map(|father| father.child_or_self(quadrant));
                *visits += u64::from(node.is_some());
            }
        }
        Self { around }
    }
}

impl<T: Value> fmt::Debug for Neighbours<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let blocks =
            Direction::ALL.map(|direction| (direction, self.get(direction).map(Node::block)));
        f.debug_map().entries(blocks).finish()
    }
}

impl<T: Value> Quadtree<T> {
    /// Hands `visit` every leaf, in Morton order, with its eight neighbours.
    ///
    /// Returns how many nodes were accessed, which is at most nine for each node of the tree.
    ///
    /// ```
    /// use quadtree_core::{Direction, Quadtree};
    ///
    /// let map = Quadtree::from_fn(4, 4, |x, _| x < 2);
    /// let mut facing_empty = 0;
    /// map.traverse(|leaf, neighbours| {
    ///     let east = neighbours.get(Direction::East);
    ///     facing_empty += u32::from(leaf.value && east.is_some_and(|node| node.is_empty()));
    /// });
    /// assert_eq!(facing_empty, 2);
    /// ```
    pub fn traverse<'a>(&'a self, mut visit: impl FnMut(Leaf<T>, &Neighbours<'a, T>)) -> u64 {
        let mut around = [[None; 3]; 3];
        around[1][1] = Some(self.root());
        let mut visits = 1;
        traverse(self.root(), &Neighbours { around }, &mut visit, &mut visits);
        visits
    }
}

fn traverse<'a, T: Value>(
    node: Node<'a, T>,
    neighbours: &Neighbours<'a, T>,
    visit: &mut impl FnMut(Leaf<T>, &Neighbours<'a, T>),
    visits: &mut u64,
) {
    if let Some(leaf) = node.leaf() {
        visit(leaf, neighbours);
        return;
    }
    for son in Quadrant::ALL {
        let around_son = neighbours.of_son(son, visits);
        traverse(node.child_or_self(son), &around_son, visit, visits);
    }
}
