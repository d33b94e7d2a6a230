//! Finds the pairs of leaves that share an edge, by descending both sides of each border together. O(leaves).

use quadtree_core::{Node, Quadtree, Value};

#[derive(Clone, Copy)]
pub(super) enum Border {
    /// The first node is west of the second.
    Vertical,
    /// The first node is north of the second.
    Horizontal,
}

/// The contacts inside a node.
pub(super) fn within<T: Value>(node: Node<'_, T>, touch: &mut impl FnMut(T, T)) {
    let Some(children @ [nw, ne, sw, se]) = node.children() else {
        return;
    };
    children.into_iter().for_each(|child| within(child, touch));
    across(nw, ne, Border::Vertical, touch);
    across(sw, se, Border::Vertical, touch);
    across(nw, sw, Border::Horizontal, touch);
    across(ne, se, Border::Horizontal, touch);
}

/// The contacts between a tile and the next one, which may be smaller.
pub(super) fn between<T: Value>(
    first: &Quadtree<T>,
    next: &Quadtree<T>,
    border: Border,
    touch: &mut impl FnMut(T, T),
) {
    across(
        first.root(),
        next.resized(first.extent()).root(),
        border,
        touch,
    );
}

fn across<T: Value>(
    first: Node<'_, T>,
    second: Node<'_, T>,
    border: Border,
    touch: &mut impl FnMut(T, T),
) {
    if first.is_empty() || second.is_empty() {
        return;
    }
    if let (Some(a), Some(b)) = (first.value(), second.value()) {
        if a != b {
            touch(a, b);
        }
        return;
    }
    let ([_, first_ne, first_sw, first_se], [nw, ne, sw, _]) =
        (first.quarters(), second.quarters());
    let facing = match border {
        Border::Vertical => [(first_ne, nw), (first_se, sw)],
        Border::Horizontal => [(first_sw, nw), (first_se, ne)],
    };
    facing
        .into_iter()
        .for_each(|(first, second)| across(first, second, border, touch));
}
