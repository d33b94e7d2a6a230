use super::sealed::Nodes;
use super::{Region, Relation};
use crate::Entry;

pub(super) fn within<'a, T: 'a, N: Nodes<T> + ?Sized>(
    tree: &'a N,
    region: impl Region,
) -> impl Iterator<Item = Entry<'a, T>> {
    // Each node waits with whether it is wholly inside.
    let mut pending = Vec::with_capacity(32);
    pending.extend(tree.root().map(|root| (root, false)));
    let mut current = None;
    std::iter::from_fn(move || {
        loop {
            if let Some((entries, is_inside)) = &mut current
                && let Some(entry) = Iterator::find(entries, |entry: &Entry<'a, T>| {
                    *is_inside || region.contains(entry.position)
                })
            {
                return Some(entry);
            }
            let (node, is_inside) = pending.pop()?;
            tree.for_each_child(node, |child| {
                match if is_inside {
                    Relation::Inside
                } else {
                    region.relate(&tree.bounds(child))
                } {
                    Relation::Outside => {}
                    relation => pending.push((child, relation == Relation::Inside)),
                }
            });
            current = Some((tree.entries(node), is_inside));
        }
    })
}
