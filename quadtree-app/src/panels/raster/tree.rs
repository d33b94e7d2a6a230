//! The tree as a diagram. Pointing at a node marks its block, and pointing at the map marks the
//! way down to it.

use egui::{Pos2, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, pos2};
use quadtree_core::{Block, Class, Node};
use quadtree_io::draw::{Diagram, DiagramNode};

use crate::model::{Camera, RasterLayer, State};
use crate::theme::{self, MARK};
use crate::widgets;

/// The fewest points that a column of the diagram is given.
const COLUMN_WIDTH: f32 = 4.0;

pub(crate) fn show(ui: &mut Ui, state: &State, layer: &RasterLayer) {
    let top = top_node(layer, &state.camera);
    let diagram = Diagram::new(top, (ui.available_width() / COLUMN_WIDTH) as u32);
    widgets::note(ui, caption(top.block(), &diagram));
    let (area, response) = ui.allocate_exact_size(ui.available_size(), Sense::click());
    let plot = Plot {
        diagram,
        area: area.shrink2(Vec2::new(0.0, 12.0)),
    };

    let pointed = response.hover_pos().and_then(|cursor| plot.nearest(cursor));
    if pointed != state.highlight {
        state.post(move |state| state.highlight = pointed);
    }
    if response.clicked()
        && let Some(block) = pointed
    {
        let area = layer.on_ground(block.rect());
        state.post(move |state| state.camera.show_area(area));
    }
    let target = pointed.or_else(|| {
        let (x, y) = layer.pixel_at(state.hover?)?;
        Some(Block::containing(x, y, 0))
    });
    plot.paint(ui, layer, target);
}

/// A node about the size of what the canvas shows, so that zooming in reaches deeper.
fn top_node<'a>(layer: &'a RasterLayer, camera: &Camera) -> Node<'a, Class> {
    let tree = &layer.shown().tree;
    let view = layer.visible(camera);
    let level = if view == tree.extent().rect() {
        tree.depth()
    } else {
        view.width.max(view.height).ilog2() as u8
    };
    let middle = Block::containing(view.x + view.width / 2, view.y + view.height / 2, level);
    tree.root().find(middle)
}

fn caption(top: Block, diagram: &Diagram<Class>) -> String {
    let side = top.side();
    let mut caption = format!(
        "The {side} × {side} block at {}, {}. Children go NW, NE, SW, SE, and a round node is \
         split further.",
        top.x(),
        top.y()
    );
    let is_cut = |node: &DiagramNode<Class>| node.value.is_none() && node.row + 1 == diagram.rows;
    if diagram.nodes.iter().any(is_cut) {
        caption += " Zoom in to see deeper levels.";
    }
    caption
}

/// A diagram, laid out on the screen.
struct Plot {
    diagram: Diagram<Class>,
    area: Rect,
}

impl Plot {
    fn place(&self, node: &DiagramNode<Class>) -> Pos2 {
        let last_row = self.diagram.rows.max(2) - 1;
        let depth = f32::from(node.row) / f32::from(last_row);
        pos2(
            egui::lerp(self.area.x_range(), node.x),
            egui::lerp(self.area.y_range(), depth),
        )
    }

    fn nearest(&self, cursor: Pos2) -> Option<Block> {
        let distance = |node| self.place(node).distance(cursor);
        let nodes = self.diagram.nodes.iter();
        let nearest = nodes.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some(nearest.block)
    }

    /// The way down to `target` is marked.
    fn paint(&self, ui: &Ui, layer: &RasterLayer, target: Option<Block>) {
        let painter = ui.painter();
        let tokens = theme::tokens(ui);
        let nodes = &self.diagram.nodes;
        let side = (0.75 * self.area.width() / self.diagram.columns as f32).clamp(3.0, 15.0);
        let stroke = |node: &DiagramNode<Class>, plain| match target {
            Some(target) if node.block.rect().covers(target.rect()) => Stroke::new(2.0, MARK),
            _ => plain,
        };
        for node in nodes {
            if let Some(parent) = node.parent {
                let link = [self.place(&nodes[parent]), self.place(node)];
                painter.line_segment(link, stroke(node, Stroke::new(1.0, tokens.grid)));
            }
        }
        for node in nodes {
            let rect = Rect::from_center_size(self.place(node), Vec2::splat(side));
            let edge = stroke(node, Stroke::new((side / 10.0).min(1.0), tokens.faint));
            let fill = match node.value {
                Some(class) => layer.colour(class).map_or(tokens.paper, theme::to_egui),
                None => tokens.grid,
            };
            let rounding = if node.value.is_some() { 1.0 } else { side };
            painter.rect(rect, rounding, fill, edge, StrokeKind::Outside);
        }
    }
}
