//! Joins the parts of adjacent tiles, a strip at a time.

use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Result, Value};

use super::findings::Run;
use super::lineage::{Fate, Lineage, Whole};
use super::part::Part;
use super::sets::Sets;
use super::tile::{Detail, NO_PART, TileParts};
use super::{Connectivity, Corner, Labeller};
use crate::Ground;

pub(super) struct Seams<'a, T> {
    labeller: &'a Labeller,
    extent: Extent,
    detail: Detail,
    lineage: Option<&'a mut Lineage>,
    /// The patches that reach the bottom of the last strip, then the edge parts of this one.
    pieces: Vec<Part<T>>,
    sets: Sets,
    /// The bottom of the last strip, labelled with places in `pieces`.
    front: Vec<Run>,
}

#[derive(Clone, Copy)]
enum Seam {
    Horizontal { y: u32 },
    Vertical { x: u32, top: u32 },
}

impl<'a, T: Value> Seams<'a, T> {
    pub(super) fn new(
        labeller: &'a Labeller,
        extent: Extent,
        detail: Detail,
        lineage: Option<&'a mut Lineage>,
    ) -> Self {
        let front = vec![Run {
            label: NO_PART,
            length: extent.width(),
        }];
        Self {
            labeller,
            extent,
            detail,
            lineage,
            pieces: Vec::new(),
            sets: Sets::default(),
            front,
        }
    }

    /// Takes the edge parts out of a strip's tiles, and returns the patches that this finishes.
    pub(super) fn join(
        &mut self,
        strip: Strip,
        tiles: &mut [TileParts<T>],
    ) -> Result<Vec<Part<T>>> {
        let carried = self.pieces.len();
        self.pieces
            .reserve(tiles.iter().map(|tile| tile.parts.len() - tile.whole).sum());
        for tile in &mut *tiles {
            let (first, edges) = (self.pieces.len() as u32, &mut tile.edges);
            let runs = [
                &mut edges.north,
                &mut edges.south,
                &mut edges.west,
                &mut edges.east,
            ]
            .into_iter()
            .flatten();
            runs.for_each(|run| run.label = run.label.saturating_add(first));
            self.pieces.extend(tile.parts.drain(tile.whole..));
        }
        self.sets = Sets::new(self.pieces.len());

        let outside = [Run {
            label: NO_PART,
            length: strip.rect().height,
        }];
        let mut west: &[Run] = &outside;
        for (rect, tile) in strip.rects().zip(&*tiles) {
            self.stitch(
                Seam::Vertical {
                    x: rect.x,
                    top: rect.y,
                },
                west,
                &tile.edges.west,
            );
            west = &tile.edges.east;
        }
        let north: Vec<Run> = tiles
            .iter()
            .flat_map(|tile| &tile.edges.north)
            .copied()
            .collect();
        let front = std::mem::take(&mut self.front);
        self.stitch(Seam::Horizontal { y: strip.rect().y }, &front, &north);

        if strip.rect().bottom() < self.extent.height() {
            self.front = tiles
                .iter()
                .flat_map(|tile| &tile.edges.south)
                .copied()
                .collect();
        }
        let (finished, fates) = self.take_finished();
        if let Some(lineage) = &mut self.lineage {
            lineage.push(carried, &fates)?;
        }
        Ok(finished)
    }

    /// Walks along a seam, with `before` on its north or west side and `after` on the other.
    fn stitch(&mut self, seam: Seam, before: &[Run], after: &[Run]) {
        let (mut before, mut after) = (before.iter().copied(), after.iter().copied());
        let (mut a, mut b, mut at) = (before.next(), after.next(), 0);
        let mut previous = [NO_PART; 2];
        while let (Some(run_a), Some(run_b)) = (a, b) {
            let (labels, length) = ([run_a.label, run_b.label], run_a.length.min(run_b.length));
            self.step(seam, at, length, previous, labels);
            (previous, at) = (labels, at + length);
            let rest = |run: Run| {
                (run.length > length).then_some(Run {
                    length: run.length - length,
                    ..run
                })
            };
            (a, b) = (
                rest(run_a).or_else(|| before.next()),
                rest(run_b).or_else(|| after.next()),
            );
        }
    }

    /// Handles a stretch of a seam with one label on each side, and the point where it starts.
    fn step(&mut self, seam: Seam, at: u32, length: u32, previous: [u32; 2], labels: [u32; 2]) {
        let class = |label: u32| self.pieces.get(label as usize).map(|piece| piece.class);
        let ([old_a, old_b], [a, b]) = (previous.map(class), labels.map(class));
        if a.is_some() && a == b {
            self.close_contact(seam, at, length, labels[1]);
            if old_a != a || old_b != a {
                self.meet(labels[0], labels[1]);
            }
        } else if self.labeller.connectivity == Connectivity::Eight && old_a != old_b {
            if old_a.is_some() && old_a == b {
                self.meet(previous[0], labels[1]);
            }
            if old_b.is_some() && old_b == a {
                self.meet(previous[1], labels[0]);
            }
        }
        if self.detail.has_corners() {
            let (x, y, classes, labels) = match seam {
                Seam::Horizontal { y } => (
                    at,
                    y,
                    [old_a, a, old_b, b],
                    [previous[0], labels[0], previous[1], labels[1]],
                ),
                // The top of a vertical seam lies on the horizontal one.
                Seam::Vertical { .. } if at == 0 => return,
                Seam::Vertical { x, top } => (
                    x,
                    top + at,
                    [old_a, old_b, a, b],
                    [previous[0], previous[1], labels[0], labels[1]],
                ),
            };
            Corner::find(x, y, classes, |is_corner, pixel, corner| {
                if is_corner && labels[pixel] != NO_PART {
                    self.part(labels[pixel]).corners.push(corner);
                }
            });
        }
    }

    /// Takes a stretch of the seam off the perimeter, which each tile had counted as its outline.
    fn close_contact(&mut self, seam: Seam, at: u32, length: u32, label: u32) {
        let weights = self.labeller.ground.as_ref().and_then(Ground::weights);
        let size = &mut self.part(label).size;
        let weighted = match seam {
            Seam::Horizontal { y } => {
                size.north_edges -= u64::from(length);
                weights.map_or(0, |weights| u64::from(length) * weights.width(y))
            }
            Seam::Vertical { top, .. } => {
                size.west_edges -= u64::from(length);
                weights.map_or(0, |weights| weights.height(top + at, length))
            }
        };
        size.weighted_perimeter = size.weighted_perimeter.wrapping_sub(2 * weighted);
    }

    /// Joins two pieces of one class. If they are one already, the new contact has closed a hole.
    fn meet(&mut self, a: u32, b: u32) {
        let roots = self.sets.join(a, b).map(|root| root as usize);
        let Ok([kept, gone]) = self.pieces.get_disjoint_mut(roots) else {
            return self.pieces[roots[0]].holes += 1;
        };
        kept.absorb(std::mem::replace(
            gone,
            Part {
                class: kept.class,
                ..Part::default()
            },
        ));
    }

    fn part(&mut self, label: u32) -> &mut Part<T> {
        &mut self.pieces[self.sets.root(label) as usize]
    }

    /// Keeps the pieces that reach the front. Returns the other whole ones, and what became of every piece.
    fn take_finished(&mut self) -> (Vec<Part<T>>, Vec<Fate>) {
        let roots = std::mem::take(&mut self.sets).into_roots();
        let mut is_open = vec![false; roots.len()];
        let on_front = self
            .front
            .iter()
            .filter_map(|run| roots.get(run.label as usize));
        on_front.for_each(|&root| is_open[root as usize] = true);
        let (mut finished, mut fates) = (
            std::mem::take(&mut self.pieces),
            Vec::with_capacity(roots.len()),
        );
        finished.retain_mut(|piece| {
            let (index, root) = (fates.len(), roots[fates.len()] as usize);
            fates.push(if root < index {
                fates[root]
            } else if is_open[index] {
                self.pieces.push(std::mem::take(piece));
                Fate::Carried(self.pieces.len() as u32 - 1)
            } else {
                Fate::Finished(Whole {
                    first: piece.first,
                    area: piece.size.area,
                })
            });
            root == index && !is_open[index]
        });
        for run in &mut self.front {
            run.label = if let Some(&Fate::Carried(place)) = fates.get(run.label as usize) {
                place
            } else {
                NO_PART
            };
        }
        (finished, fates)
    }
}
