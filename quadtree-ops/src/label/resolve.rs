use super::findings::Findings;
use super::sets::Sets;

/// The parts that a tile's provisional labels make up.
pub(super) struct Places {
    /// Each label's part. Empty has the place after the last.
    pub(super) of_label: Vec<u32>,
    /// Each part's lowest label, and its holes.
    pub(super) founders: Vec<u32>,
    pub(super) holes: Vec<u32>,
    pub(super) whole: usize,
}

impl Places {
    pub(super) fn of(found: &Findings) -> Self {
        let (count, edges) = (found.classes.len(), &found.edges);
        let (mut sets, mut loops) = (Sets::new(count), vec![0_u32; count]);
        for &[a, b] in found.meetings.items() {
            let [kept, gone] = sets.join(a, b);
            loops[kept as usize] += u32::from(kept == gone);
        }
        // Edge parts go in the order of the edges, so that two passes agree on it however each has labelled.
        let (roots, mut outer, mut is_listed) = (sets.into_roots(), Vec::new(), vec![false; count]);
        is_listed[0] = true;
        for run in [&edges.north, &edges.south, &edges.west, &edges.east]
            .into_iter()
            .flatten()
        {
            let root = roots[run.label as usize];
            if !std::mem::replace(&mut is_listed[root as usize], true) {
                outer.push(root);
            }
        }
        let (mut founders, mut whole) = (vec![0; count], 0);
        for ((label, &root), is_listed) in (0..).zip(&roots).zip(is_listed) {
            founders[whole] = label;
            whole += usize::from((root == label) & !is_listed);
        }
        founders.splice(whole.., outer);

        let (mut of_label, mut holes) = (
            vec![founders.len() as u32; count],
            vec![0; founders.len() + 1],
        );
        founders
            .iter()
            .zip(0..)
            .for_each(|(&label, place)| of_label[label as usize] = place);
        for (label, root) in roots.into_iter().enumerate() {
            of_label[label] = of_label[root as usize];
            holes[of_label[label] as usize] += loops[label];
        }
        Self {
            of_label,
            founders,
            holes,
            whole,
        }
    }
}
