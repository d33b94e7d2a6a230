use quadtree_core::{Block, Node, Value};

/// A tree laid out as the papers draw one: leaves evenly spaced, and each parent over the middle of
/// its children.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagram<T> {
    /// Each node before its children.
    pub nodes: Vec<DiagramNode<T>>,
    /// The number of nodes that are drawn without children.
    pub columns: u32,
    /// The number of levels that are drawn.
    pub rows: u8,
}

/// One node of a [`Diagram`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DiagramNode<T> {
    /// The pixels that it covers.
    pub block: Block,
    /// Its value, unless it is gray.
    pub value: Option<T>,
    /// Where its parent is in the list.
    pub parent: Option<usize>,
    /// From 0 at the left of the diagram to 1 at the right.
    pub x: f32,
    /// From 0 for the root.
    pub row: u8,
}

impl<T: Value> Diagram<T> {
    /// Lays out as many levels from `root` down as fit in `max_columns`. Deeper ones are left off.
    pub fn new(root: Node<'_, T>, max_columns: u32) -> Self {
        let mut gray = vec![root];
        let mut columns = 1;
        let mut rows = 1;
        loop {
            gray.retain(|node| node.is_gray());
            // Each node that is split takes four columns in place of one.
            let widened = columns + 3 * gray.len();
            if gray.is_empty() || widened > max_columns as usize {
                break;
            }
            columns = widened;
            rows += 1;
            gray = gray.into_iter().flat_map(Node::quarters).collect();
        }
        let mut diagram = Self {
            nodes: Vec::new(),
            columns: 0,
            rows,
        };
        diagram.place(root, None, 0);
        for node in &mut diagram.nodes {
            node.x /= columns as f32;
        }
        diagram
    }

    /// Adds a node and those below it, and returns its `x` in columns.
    fn place(&mut self, node: Node<'_, T>, parent: Option<usize>, row: u8) -> f32 {
        let index = self.nodes.len();
        self.nodes.push(DiagramNode {
            block: node.block(),
            value: node.value(),
            parent,
            x: 0.0,
            row,
        });
        self.nodes[index].x = match node.children() {
            Some(children) if row + 1 < self.rows => {
                let [first, _, _, last] =
                    children.map(|child| self.place(child, Some(index), row + 1));
                first.midpoint(last)
            }
            _ => {
                self.columns += 1;
                self.columns as f32 - 0.5
            }
        };
        self.nodes[index].x
    }
}
