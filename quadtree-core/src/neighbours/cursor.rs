use crate::{Block, Direction, Node, Quadtree, Value};

/// A node with its ancestors, which finds neighbours bottom-up (Samet 1982) in a tree that has no
/// father links.
///
/// ```
/// use quadtree_core::{Block, Direction, Quadtree};
///
/// let map = Quadtree::from_fn(4, 4, |x, y| (x, y) == (1, 1) || x >= 2);
/// let mut cursor = map.cursor(Block::containing(1, 1, 0));
/// assert!(cursor.step(Direction::East));
/// assert_eq!(cursor.node().block(), Block::containing(2, 0, 1));
/// assert!(!cursor.step(Direction::North));
/// ```
#[derive(Clone, derive_more::Debug)]
#[debug("Cursor")]
pub struct Cursor<'a, T> {
    node: Node<'a, T>,
    /// The root first.
    ancestors: Vec<Node<'a, T>>,
    depth: u8,
    visits: u64,
}

impl<T: Value> Quadtree<T> {
    /// A cursor on the smallest node that holds `block`, or on the root if none does. O(depth).
    pub fn cursor(&self, block: Block) -> Cursor<'_, T> {
        let mut cursor = Cursor {
            node: self.root(),
            ancestors: Vec::new(),
            depth: self.depth(),
            visits: 0,
        };
        if self.extent().root().contains(block.x(), block.y()) {
            cursor.seek(block);
        }
        // Only steps count, and not the way here.
        cursor.visits = 0;
        cursor
    }
}

impl<'a, T: Value> Cursor<'a, T> {
    /// The node that it is on.
    pub fn node(&self) -> Node<'a, T> {
        self.node
    }

    /// Moves to the neighbour in `direction`, or stays and returns false at the edge of the tree's
    /// square.
    ///
    /// O(1) on average and O(depth) at worst.
    pub fn step(&mut self, direction: Direction) -> bool {
        let Some(target) = self.node.block().neighbour(direction, self.depth) else {
            return false;
        };
        self.seek(target);
        true
    }

    /// The neighbour in `direction`, without moving.
    pub fn neighbour(&self, direction: Direction) -> Option<Node<'a, T>> {
        let target = self.node.block().neighbour(direction, self.depth)?;
        let holds_target = |node: &&Node<'a, T>| node.block().contains(target.x(), target.y());
        let common = self.ancestors.iter().rfind(holds_target)?;
        Some(common.find(target))
    }

    /// How many nodes its steps have passed through, the cost that the papers count.
    pub fn visits(&self) -> u64 {
        self.visits
    }

    /// Climbs to the nearest common ancestor, then goes down towards `target`.
    fn seek(&mut self, target: Block) {
        while !self.node.block().contains(target.x(), target.y())
            && let Some(father) = self.ancestors.pop()
        {
            self.node = father;
            self.visits += 1;
        }
        while self.node.is_gray() && self.node.block().level() > target.level() {
            self.ancestors.push(self.node);
            let quadrant = self.node.block().quadrant_of(target.x(), target.y());
            self.node = self.node.child_or_self(quadrant);
            self.visits += 1;
        }
    }
}
