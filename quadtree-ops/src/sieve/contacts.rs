//! Finds the pairs of leaves that share an edge and differ, neither of them empty.
//!
//! It descends both sides of each border together, which takes O(leaves).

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
    for child in children {
        within(child, touch);
    }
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
    let next = next.resized(first.extent());
    across(first.root(), next.root(), border, touch);
}

/// The contacts along the border between two nodes of one size.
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
    let [_, first_ne, first_sw, first_se] = first.quarters();
    let [second_nw, second_ne, second_sw, _] = second.quarters();
    let facing = match border {
        Border::Vertical => [(first_ne, second_nw), (first_se, second_sw)],
        Border::Horizontal => [(first_sw, second_nw), (first_se, second_ne)],
    };
    for (first, second) in facing {
        across(first, second, border, touch);
    }
}
