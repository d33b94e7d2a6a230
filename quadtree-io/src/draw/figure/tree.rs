//! The top of a tree as a diagram: a disc for each gray node, and a square for each leaf.

use quadtree_core::{Class, Quadtree};

use super::drawing::{Drawing, FAINT_LINE, MARGIN, PAPER};
use crate::colour::Palette;
use crate::draw::diagram::{Diagram, DiagramNode};
use crate::draw::paint::GRAY_NODE;
use crate::draw::svg::{INK, tenths};
use maud::html;

const MIN_COLUMN_PIXELS: u32 = 5;
/// How much of its column's width a node may fill.
const NODE_SHARE: f64 = 0.8;

// All in ems.
const ROW_HEIGHT: f64 = 5.0;
const BELOW_LAST_ROW: f64 = 2.0;
const MAX_NODE_SIDE: f64 = 1.4;

/// A diagram and its place on a page, in pixels.
pub(super) struct TreeDiagram {
    diagram: Diagram<Class>,
    /// Whether every level fits.
    is_whole: bool,
    width: f64,
    /// Where the centre of the root is.
    top: f64,
    em: f64,
}

impl TreeDiagram {
    pub(super) fn new(tree: &Quadtree<Class>, width: u32, top: f64, em: f64) -> Self {
        let diagram = Diagram::new(tree.root(), width / MIN_COLUMN_PIXELS);
        Self {
            is_whole: u64::from(diagram.columns) == tree.leaf_count(),
            diagram,
            width: width.into(),
            top,
            em,
        }
    }

    /// Adds to a caption that levels are left off, if any are.
    pub(super) fn qualify(&self, caption: String) -> String {
        if self.is_whole {
            return caption;
        }
        let rows = self.diagram.rows;
        format!("{caption}, of which the top {rows} levels are shown")
    }

    pub(super) fn blank(&self) -> Drawing {
        let last_row = f64::from(self.diagram.rows) - 1.0;
        let width = self.width + 2.0 * MARGIN * self.em;
        let height = self.top + (ROW_HEIGHT * last_row + BELOW_LAST_ROW) * self.em;
        Drawing::new(width as u32, height as u32)
    }

    pub(super) fn draw(&self, drawing: &mut Drawing, palette: &Palette) {
        // All the branches go first, so that the nodes cover their ends.
        for node in &self.diagram.nodes {
            self.draw_branch(drawing, node);
        }
        for node in &self.diagram.nodes {
            self.draw_node(drawing, node, palette);
        }
    }

    fn draw_branch(&self, drawing: &mut Drawing, node: &DiagramNode<Class>) {
        let parent = node.parent.map_or(node, |index| &self.diagram.nodes[index]);
        let [x1, y1] = self.centre(node);
        let [x2, y2] = self.centre(parent);
        let path = format!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}");
        drawing.add(html! { path d=(path) stroke=(FAINT_LINE) {} });
    }

    fn draw_node(&self, drawing: &mut Drawing, node: &DiagramNode<Class>, palette: &Palette) {
        let room = NODE_SHARE * self.width / f64::from(self.diagram.columns);
        let side = room.min(MAX_NODE_SIDE * self.em);
        let [x, y] = self.centre(node).map(|centre| tenths(centre - side / 2.0));
        let side = tenths(side);
        let fill = match node.value {
            Some(class) => palette.colour(class).unwrap_or(PAPER),
            None => GRAY_NODE,
        };
        let radius = if node.value.is_some() { 0.0 } else { side };
        drawing.add(html! {
            rect x=(x) y=(y) width=(side) height=(side) rx=(radius) fill=(fill) stroke=(INK)
                stroke-width=(tenths(side / 12.0).min(1.0)) {}
        });
    }

    fn centre(&self, node: &DiagramNode<Class>) -> [f64; 2] {
        let x = MARGIN * self.em + self.width * f64::from(node.x);
        let y = self.top + ROW_HEIGHT * self.em * f64::from(node.row);
        [x, y]
    }
}
