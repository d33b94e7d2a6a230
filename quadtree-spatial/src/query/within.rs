use super::sealed::Nodes;
use super::{Region, Relation};
use crate::Entry;

/// Room for a usual search, so that it allocates once.
const USUAL_PENDING: usize = 32;

/// Goes down depth first, and tests nothing below a node that is wholly inside.
pub(super) fn within<'a, T: 'a, N: Nodes<T> + ?Sized>(
    tree: &'a N,
    region: impl Region,
) -> impl Iterator<Item = Entry<'a, T>> {
    // Each node waits with whether it is wholly inside.
    let mut pending = Vec::with_capacity(USUAL_PENDING);
    if let Some(root) = tree.root() {
        pending.push((root, false));
    }
    // The same for the node whose points are being handed out.
    let mut current = None;
    std::iter::from_fn(move || {
        loop {
            if let Some((entries, is_inside)) = &mut current {
                let is_wanted =
                    |entry: &Entry<'a, T>| *is_inside || region.contains(entry.position);
                if let Some(entry) = Iterator::find(entries, is_wanted) {
                    return Some(entry);
                }
            }
            let (node, is_inside) = pending.pop()?;
            tree.for_each_child(node, |child| {
                let relation = if is_inside {
                    Relation::Inside
                } else {
                    region.relate(&tree.bounds(child))
                };
                if relation != Relation::Outside {
                    pending.push((child, relation == Relation::Inside));
                }
            });
            current = Some((tree.entries(node), is_inside));
        }
    })
}
