//! All the patches within a radius of each.
//!
//! Each patch has a tree of its own, under one tree of them all. That finds the patches whose boxes
//! are near enough. Two trees are then walked together, the nearer halves first, so a pair costs
//! little more than the pieces where the two come closest.

use rayon::prelude::*;

use super::boxes::{Bounds, Content, Node, Piece};
use crate::Ground;

/// Three pixels of 0.1 m are not quite within 0.3 m.
const SLACK: f64 = 1.0 + 1e-9;

pub(crate) fn is_within(distance: f64, radius: f64) -> bool {
    distance < radius * SLACK
}

pub(crate) struct Neighbours<'a> {
    ground: &'a Ground,
    root: Option<Node<'a>>,
}

impl<'a> Neighbours<'a> {
    pub(crate) fn new(pieces: &'a mut [Piece], ground: &'a Ground) -> Self {
        pieces.par_sort_unstable_by_key(|piece| piece.patch);
        let patches = pieces.par_chunk_by_mut(|a, b| a.patch == b.patch);
        let root = Node::over(patches.map(|own| Node::of(own, ground)).collect());
        Self { ground, root }
    }

    /// Each patch with its tree, in order.
    pub(crate) fn patches(&self) -> Vec<(u32, &Node<'a>)> {
        let mut patches = Vec::new();
        if let Some(root) = &self.root {
            for_each_patch(root, &|_| true, &mut |patch, node| {
                patches.push((patch, node))
            });
        }
        patches.sort_unstable_by_key(|&(patch, _)| patch);
        patches
    }

    /// The other patches that are within a radius of one, with their distances, in order.
    pub(crate) fn of(
        &self,
        own: &Node<'_>,
        radius: f64,
        is_wanted: impl Fn(u32) -> bool,
    ) -> Vec<(u32, f64)> {
        let limit = (radius * SLACK).powi(2);
        let mut found = Vec::new();
        let mut measure = |patch, node| {
            if own.patch != Some(patch) && is_wanted(patch) {
                let least = self.least(own, node, limit);
                found.extend((least < limit).then(|| (patch, least.sqrt())));
            }
        };
        if let Some(root) = &self.root {
            for_each_patch(root, &|bounds| own.bounds.gap(bounds) < limit, &mut measure);
        }
        found.sort_unstable_by_key(|&(patch, _)| patch);
        found
    }

    /// The least of `best` and the squared distances between the pieces of two trees.
    fn least(&self, a: &Node<'_>, b: &Node<'_>, mut best: f64) -> f64 {
        let bounds = |piece| Bounds::of(piece, self.ground);
        let (halves, other) = match (&a.content, &b.content) {
            (Content::Pieces(ours), Content::Pieces(theirs)) => {
                for own in ours.iter().map(bounds) {
                    if own.gap(&b.bounds) < best {
                        let distances = theirs.iter().map(|piece| own.distance(&bounds(piece)));
                        best = distances.fold(best, f64::min);
                    }
                }
                return best;
            }
            (_, Content::Halves(nodes)) if a.bounds.span() < b.bounds.span() => (nodes, a),
            (Content::Halves(nodes), _) => (nodes, b),
            (_, Content::Halves(nodes)) => (nodes, a),
        };
        let gaps = halves.each_ref().map(|half| other.bounds.gap(&half.bounds));
        let nearer = usize::from(gaps[1] < gaps[0]);
        for half in [nearer, 1 - nearer] {
            if gaps[half] < best {
                best = self.least(&halves[half], other, best);
            }
        }
        best
    }
}

fn for_each_patch<'n, 'a>(
    node: &'n Node<'a>,
    is_near: &impl Fn(&Bounds) -> bool,
    visit: &mut impl FnMut(u32, &'n Node<'a>),
) {
    match (node.patch, &node.content) {
        _ if !is_near(&node.bounds) => {}
        (Some(patch), _) => visit(patch, node),
        (None, Content::Halves(nodes)) => {
            nodes
                .iter()
                .for_each(|half| for_each_patch(half, is_near, visit));
        }
        (None, Content::Pieces(_)) => unreachable!("a leaf is of one patch"),
    }
}
