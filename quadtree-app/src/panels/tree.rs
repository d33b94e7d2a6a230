//! The tree as a diagram. Pointing at a node marks its block, and pointing at the map marks the way down to it.

use egui::{Color32, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, pos2};
use quadtree_core::{Block, Class};
use quadtree_io::draw::{Diagram, DiagramNode};

use crate::layers::raster::RasterLayer;
use crate::state::State;
use crate::theme::{self, MARK};
use crate::widgets;

pub(super) fn show(ui: &mut Ui, state: &State, raster: &RasterLayer) {
    // A node about the size of what the canvas shows, so that zooming in reaches deeper.
    let (whole, view) = (&raster.shown().tree, raster.visible(&state.camera));
    let level = if view == whole.extent().rect() {
        whole.depth()
    } else {
        view.width.max(view.height).ilog2() as u8
    };
    let top = whole
        .root()
        .find(Block::containing(
            view.x + view.width / 2,
            view.y + view.height / 2,
            level,
        ))
        .block();
    let diagram = Diagram::new(whole.root().find(top), (ui.available_width() / 4.0) as u32);
    let is_cut = diagram
        .nodes
        .iter()
        .any(|node| node.value.is_none() && node.row + 1 == diagram.rows);
    widgets::note(
        ui,
        format!(
            "The {0} × {0} block at {1}, {2}. Children go NW, NE, SW, SE, and a round node is split further.{3}",
            top.side(),
            top.x(),
            top.y(),
            if is_cut {
                " Zoom in to see deeper levels."
            } else {
                ""
            }
        ),
    );

    let (area, response) = ui.allocate_exact_size(ui.available_size(), Sense::click());
    let side = (0.75 * area.width() / diagram.columns as f32).clamp(3.0, 15.0);
    let inner = area.shrink2(Vec2::new(0.0, 12.0));
    let place = |node: &DiagramNode<Class>| {
        pos2(
            egui::lerp(inner.x_range(), node.x),
            egui::lerp(
                inner.y_range(),
                f32::from(node.row) / f32::from(diagram.rows.max(2) - 1),
            ),
        )
    };
    let nearest = |cursor: Pos2| {
        diagram.nodes.iter().min_by(|a, b| {
            place(a)
                .distance(cursor)
                .total_cmp(&place(b).distance(cursor))
        })
    };
    let pointed = response
        .hover_pos()
        .and_then(nearest)
        .map(|node| node.block);
    if pointed != state.highlight {
        state.post(move |state| state.highlight = pointed);
    }
    if let Some(area) = pointed
        .filter(|_| response.clicked())
        .map(|block| raster.on_ground(block.rect()))
    {
        state.post(move |state| state.camera.show_area(area));
    }
    let target = pointed.or_else(|| {
        raster
            .pixel_at(state.hover?)
            .map(|(x, y)| Block::containing(x, y, 0))
    });
    let is_on_way = |node: &DiagramNode<Class>| {
        target.is_some_and(|target| node.block.rect().covers(target.rect()))
    };

    let (painter, tokens) = (ui.painter(), theme::tokens(ui));
    for (node, parent) in diagram
        .nodes
        .iter()
        .filter_map(|node| Some((node, &diagram.nodes[node.parent?])))
    {
        painter.line_segment(
            [place(parent), place(node)],
            if is_on_way(node) {
                (2.0, MARK)
            } else {
                (1.0, tokens.grid)
            },
        );
    }
    for node in &diagram.nodes {
        let edge = if is_on_way(node) {
            Stroke::new(2.0, MARK)
        } else {
            Stroke::new((side / 10.0).min(1.0), tokens.faint)
        };
        let fill: Color32 = node.value.map_or(tokens.grid, |class| {
            raster
                .metadata()
                .palette
                .colour(class)
                .map_or(tokens.paper, theme::to_egui)
        });
        let rounding = if node.value.is_some() { 1.0 } else { side };
        painter.rect(
            Rect::from_center_size(place(node), Vec2::splat(side)),
            rounding,
            fill,
            edge,
            StrokeKind::Outside,
        );
    }
}
