//! Matching the objects of two label images, one to one.
//!
//! Only objects that overlap can be a pair, so this is an assignment problem on a sparse graph. Each
//! object of the first image is added in turn by the shortest augmenting path, as in the Hungarian
//! method. That path nearly always ends within a few neighbours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;
use quadtree_core::Value;

use super::Scores;
use crate::Crosstab;
use crate::rows::Numbered;

/// How the objects of a map match the true ones, at one threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matches {
    /// The pairs, and the objects of each map that are in none.
    pub scores: Scores,
    /// The sum of the pairs' intersections over their unions.
    pub total_iou: f64,
}

impl Matches {
    /// The panoptic quality of Kirillov and others 2019: the pairs' mean IoU, times the F1 score.
    pub fn panoptic_quality(self) -> Option<f64> {
        Some(self.scores.f1()? * self.total_iou / self.scores.true_positives.max(1) as f64)
    }
}

/// Pairs the classes of a map, A, with those of a true one, B, for each of some thresholds.
///
/// A pair's intersection over its union is at least the threshold. There are as many pairs as can
/// be, and of all such pairings this one has the highest sum of those.
///
/// ```
/// use quadtree_core::{Offset, Quadtree};
///
/// let found = Quadtree::from_fn(4, 1, |x, _| [1, 1, 1, 2][x as usize]);
/// let truth = Quadtree::from_fn(4, 1, |x, _| [5, 5, 0, 0][x as usize]);
/// let overlaps = quadtree_ops::crosstab(&found, &truth, Offset::ZERO, None)?;
/// let scores = quadtree_ops::match_objects(&overlaps, &[0.5])[0].scores;
/// assert_eq!((scores.true_positives, scores.false_positives), (1, 1));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn match_objects<T: Value>(overlaps: &Crosstab<T>, thresholds: &[f64]) -> Vec<Matches> {
    let (objects, edges) = graph(overlaps);
    let [found, there] = objects.map(|own| own.in_order.len());
    let at = |&threshold: &f64| {
        let chosen = assign(&edges, threshold, found, there);
        let true_positives = chosen.len() as u64;
        Matches {
            scores: Scores {
                true_positives,
                false_positives: found as u64 - true_positives,
                false_negatives: there as u64 - true_positives,
            },
            total_iou: chosen.iter().map(|edge| edge.iou).sum(),
        }
    };
    thresholds.iter().map(at).collect()
}

/// The pairs that [`match_objects`] counts at one threshold.
pub fn matched_pairs<T: Value>(overlaps: &Crosstab<T>, threshold: f64) -> Vec<[T; 2]> {
    let (objects, edges) = graph(overlaps);
    let [found, there] = objects.map(|own| own.in_order);
    let chosen = assign(&edges, threshold, found.len(), there.len());
    chosen
        .iter()
        .map(|edge| [found[edge.row], there[edge.column]])
        .collect()
}

/// The objects of each map, and an edge for each two that overlap.
fn graph<T: Value>(overlaps: &Crosstab<T>) -> ([Numbered<T>; 2], Vec<Edge>) {
    let mut objects: [Numbered<T>; 2] = Default::default();
    let mut areas = [Vec::new(), Vec::new()];
    let mut edges = Vec::new();
    for cell in &overlaps.cells {
        let mut count = |side: usize, class: T| {
            let object = (!class.is_empty()).then(|| objects[side].number(class) as usize)?;
            areas[side].resize(objects[side].in_order.len(), 0.0);
            areas[side][object] += cell.area as f64;
            Some(object)
        };
        let pair = count(0, cell.a).zip(count(1, cell.b));
        // It holds the intersection until the objects' areas are known.
        let iou = cell.area as f64;
        edges.extend(pair.map(|(row, column)| Edge { row, column, iou }));
    }
    for edge in &mut edges {
        edge.iou /= areas[0][edge.row] + areas[1][edge.column] - edge.iou;
    }
    (objects, edges)
}

/// Two objects that may be a pair.
#[derive(Clone, Copy)]
struct Edge {
    row: usize,
    column: usize,
    iou: f64,
}

/// Chooses among the edges that reach a threshold. They are in the order of their rows.
fn assign(edges: &[Edge], threshold: f64, rows: usize, columns: usize) -> Vec<Edge> {
    // A row may stay alone, by taking a column of its own that costs more than all IoUs can gain.
    let alone = |row: usize| Edge {
        row,
        column: columns + row,
        iou: -(rows as f64),
    };
    let edges_of = |row: usize| {
        let from = &edges[edges.partition_point(|edge| edge.row < row)..];
        from.iter()
            .copied()
            .take_while(move |edge| edge.row == row)
            .filter(move |edge| edge.iou >= threshold)
            .chain([alone(row)])
    };
    let mut prices = vec![0.0; columns + rows];
    let mut holders: Vec<Option<Edge>> = vec![None; columns + rows];
    let mut held = vec![usize::MAX; rows];
    for first in edges.chunk_by(|a, b| a.row == b.row).map(|own| own[0].row) {
        // Dijkstra's search over columns. Each is kept with its distance and the edge to it.
        let mut reached = HashMap::<usize, (f64, Edge)>::default();
        let mut queue = BinaryHeap::new();
        let mut offers = Vec::new();
        let (mut row, mut floor, mut start) = (first, 0.0_f64, 1.0);
        let mut column = loop {
            for edge in edges_of(row).filter(|edge| !reached.contains_key(&edge.column)) {
                let distance = (start + prices[edge.column] - edge.iou).max(floor) + 0.0;
                let is_taken = holders[edge.column].is_some();
                queue.push(Reverse((distance.to_bits(), is_taken, offers.len())));
                offers.push(edge);
            }
            let mut nearest = std::iter::from_fn(|| queue.pop())
                .map(|Reverse((bits, _, offer))| (f64::from_bits(bits), offers[offer]));
            let Some((distance, edge)) =
                nearest.find(|(_, edge)| !reached.contains_key(&edge.column))
            else {
                unreachable!("the first row can stay alone");
            };
            reached.insert(edge.column, (distance, edge));
            floor = distance;
            let Some(holder) = holders[edge.column] else {
                break edge.column;
            };
            (row, start) = (holder.row, distance - prices[edge.column] + holder.iou);
        };
        for (&column, &(distance, _)) in &reached {
            prices[column] += floor - distance;
        }
        while let Some(&(_, edge)) = reached.get(&column) {
            holders[column] = Some(edge);
            column = std::mem::replace(&mut held[edge.row], column);
        }
    }
    holders.into_iter().take(columns).flatten().collect()
}
