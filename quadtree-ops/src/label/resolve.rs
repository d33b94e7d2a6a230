//! Resolves a tile's equivalences, which tells the part of each provisional label.
//!
//! Holes come for free. Each new label adds one to the Euler number and each equivalence takes one
//! away. So an equivalence between labels that are joined already has closed a loop round a hole.

use super::scan_output::{Edges, NO_LABEL, ScanOutput};
use super::sets::Sets;

/// The parts that a tile's provisional labels make up: the inner parts, then the edge parts.
pub(super) struct Resolved {
    /// The place of each label's part. [`NO_LABEL`] has the place after the last.
    pub(super) places: Vec<u32>,
    /// Each part's lowest label.
    pub(super) roots: Vec<u32>,
    /// Each part's holes.
    pub(super) holes: Vec<u32>,
    pub(super) inner_count: usize,
}

impl Resolved {
    pub(super) fn of(found: &ScanOutput) -> Self {
        let label_count = found.classes.len();
        let mut sets = Sets::new(label_count);
        let mut loops = vec![0_u32; label_count];
        for &[a, b] in found.equivalences.items() {
            let [kept, gone] = if sets.are_siblings(a, b) {
                [a; 2]
            } else {
                sets.join(a, b)
            };
            loops[kept as usize] += u32::from(kept == gone);
        }
        let root_of = sets.into_roots();

        let mut is_inner = vec![true; label_count];
        is_inner[NO_LABEL as usize] = false;
        let edge_roots = edge_roots(&found.edges, &root_of, &mut is_inner);
        let mut roots = inner_roots(&root_of, &is_inner);
        let inner_count = roots.len();
        roots.extend(edge_roots);

        let mut places = vec![roots.len() as u32; label_count];
        for (&root, place) in roots.iter().zip(0..) {
            places[root as usize] = place;
        }
        let mut holes = vec![0; roots.len() + 1];
        for (label, root) in root_of.into_iter().enumerate() {
            places[label] = places[root as usize];
            holes[places[label] as usize] += loops[label];
        }
        Self {
            places,
            roots,
            holes,
            inner_count,
        }
    }

    #[inline]
    pub(super) fn place(&self, label: u32) -> u32 {
        self.places[label as usize]
    }
}

/// The roots of the parts that touch an edge, each of which is struck from `is_inner`.
///
/// They go in the order of the edges, so that two passes agree on it whichever scan each has used.
fn edge_roots(edges: &Edges, root_of: &[u32], is_inner: &mut [bool]) -> Vec<u32> {
    let mut roots = Vec::new();
    for span in edges.spans() {
        let root = root_of[span.label as usize];
        if is_inner[root as usize] {
            is_inner[root as usize] = false;
            roots.push(root);
        }
    }
    roots
}

fn inner_roots(root_of: &[u32], is_inner: &[bool]) -> Vec<u32> {
    let mut roots = vec![0; root_of.len()];
    let mut count = 0;
    for ((label, &root), &is_inner) in (0..).zip(root_of).zip(is_inner) {
        // Every label is written, to save a branch, and stays only if it is counted.
        roots[count] = label;
        count += usize::from((root == label) & is_inner);
    }
    roots.truncate(count);
    roots
}
