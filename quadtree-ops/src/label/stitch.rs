//! Joins the parts that meet across a seam.

use quadtree_core::Value;

use super::lineage::{Fate, FinishedPatch};
use super::part::Part;
use super::scan_output::{Edges, Span};
use super::sets::Sets;
use super::tile::{Detail, NO_PART};
use super::{Connectivity, Corner, Labeller};
use crate::ground::{Size, Weigh};

/// Here a label is a place in `parts`.
pub(super) struct Stitcher<'a, T> {
    labeller: &'a Labeller,
    detail: Detail,
    pub(super) parts: Vec<Part<T>>,
    /// The parts that have been joined. The root of each set holds the measures of all.
    sets: Sets,
    /// The stretches that have a class on each side, if they are to be noted.
    pub(super) borders: Option<Vec<Border<T>>>,
}

/// Two classes and their border, which is a region of no area whose outline runs along it twice.
pub(crate) type Border<T> = ([T; 2], Size);

#[derive(Clone, Copy)]
pub(super) enum Seam {
    Horizontal { left: u32, y: u32 },
    Vertical { x: u32, top: u32 },
}

/// A length of a seam that has one label on each side.
#[derive(Clone, Copy)]
struct Stretch {
    /// From the seam's west or north end.
    start: u32,
    length: u32,
    labels: Sides<u32>,
}

/// Something on each side of a seam.
#[derive(Clone, Copy, PartialEq)]
struct Sides<V> {
    /// North or west of it.
    before: V,
    after: V,
}

impl Seam {
    /// The size of a stretch of it as a [`Border`].
    #[inline]
    fn border(self, Stretch { start, length, .. }: Stretch, labeller: &Labeller) -> Size {
        let mut size = Size::default();
        let weight = match self {
            Self::Horizontal { left, y } => {
                size.north_edges = length.into();
                labeller
                    .weights()
                    .map(|own| own.across(left + start, y, length))
            }
            Self::Vertical { x, top } => {
                size.west_edges = length.into();
                labeller
                    .weights()
                    .map(|own| own.down(x, top + start, length))
            }
        };
        Size {
            weighted_perimeter: 2 * weight.unwrap_or(0),
            ..size
        }
    }

    /// What lies round the point between two stretches, in Morton order.
    fn round_point<V>(self, previous: Sides<V>, next: Sides<V>) -> [V; 4] {
        match self {
            Self::Horizontal { .. } => [previous.before, next.before, previous.after, next.after],
            Self::Vertical { .. } => [previous.before, previous.after, next.before, next.after],
        }
    }
}

impl<'a, T: Value> Stitcher<'a, T> {
    pub(super) fn new(labeller: &'a Labeller, detail: Detail) -> Self {
        Self {
            labeller,
            detail,
            parts: Vec::new(),
            sets: Sets::default(),
            borders: None,
        }
    }

    /// Takes the parts that some edges are labelled with, and gives the edges their new places.
    pub(super) fn take(&mut self, parts: impl IntoIterator<Item = Part<T>>, edges: &mut Edges) {
        let first_place = self.parts.len() as u32;
        for span in edges.spans_mut() {
            // Saturating leaves `NO_PART` as it is.
            span.label = span.label.saturating_add(first_place);
        }
        self.parts.extend(parts);
        self.sets.grow_to(self.parts.len());
    }

    /// Walks along a seam, with `before` on its north or west side and `after` on the other.
    pub(super) fn stitch(&mut self, seam: Seam, before: &[Span], after: &[Span]) {
        let mut before = SpanCursor::new(before);
        let mut after = SpanCursor::new(after);
        let mut previous = Sides {
            before: NO_PART,
            after: NO_PART,
        };
        let mut start = 0;
        while let (Some(span_before), Some(span_after)) = (before.rest, after.rest) {
            let stretch = Stretch {
                start,
                length: span_before.length.min(span_after.length),
                labels: Sides {
                    before: span_before.label,
                    after: span_after.label,
                },
            };
            self.step(seam, previous, stretch);
            previous = stretch.labels;
            start += stretch.length;
            before.advance(stretch.length);
            after.advance(stretch.length);
        }
    }

    /// Handles a stretch, and the point between it and the one whose labels were `previous`.
    fn step(&mut self, seam: Seam, previous: Sides<u32>, stretch: Stretch) {
        let labels = stretch.labels;
        let classes = self.classes(labels);
        let previous_classes = self.classes(previous);
        let joins_diagonals = self.labeller.connectivity == Connectivity::Eight;
        if is_one_class(classes.before, classes.after) {
            self.remove_contact(seam, stretch);
            // A contact that only goes on would be counted as a hole.
            if previous_classes != classes {
                self.meet(labels.before, labels.after);
            }
        } else if joins_diagonals && previous_classes.before != previous_classes.after {
            if is_one_class(previous_classes.before, classes.after) {
                self.meet(previous.before, labels.after);
            }
            if is_one_class(previous_classes.after, classes.before) {
                self.meet(previous.after, labels.before);
            }
        }
        if let (Some(borders), Some(before), Some(after)) =
            (&mut self.borders, classes.before, classes.after)
        {
            borders.push(([before, after], seam.border(stretch, self.labeller)));
        }
        if self.detail == Detail::Corners {
            let classes = seam.round_point(previous_classes, classes);
            let labels = seam.round_point(previous, labels);
            match seam {
                Seam::Horizontal { left, y } => {
                    self.add_corners(left + stretch.start, y, classes, labels)
                }
                // The top of a vertical seam lies on the horizontal one.
                Seam::Vertical { .. } if stretch.start == 0 => {}
                Seam::Vertical { x, top } => {
                    self.add_corners(x, top + stretch.start, classes, labels);
                }
            }
        }
    }

    /// `None` is empty.
    fn classes(&self, labels: Sides<u32>) -> Sides<Option<T>> {
        let class = |label: u32| self.parts.get(label as usize).map(|part| part.class);
        Sides {
            before: class(labels.before),
            after: class(labels.after),
        }
    }

    fn add_corners(&mut self, x: u32, y: u32, classes: [Option<T>; 4], labels: [u32; 4]) {
        Corner::find(x, y, classes, |is_corner, pixel, corner| {
            if is_corner && labels[pixel] != NO_PART {
                self.root_part(labels[pixel]).corners.push(corner);
            }
        });
    }

    /// Takes a stretch off the perimeter, since each of its tiles had counted it as outline.
    fn remove_contact(&mut self, seam: Seam, stretch: Stretch) {
        let border = seam.border(stretch, self.labeller);
        let size = &mut self.root_part(stretch.labels.after).size;
        size.north_edges = size.north_edges.wrapping_sub(border.north_edges);
        size.west_edges = size.west_edges.wrapping_sub(border.west_edges);
        size.weighted_perimeter = size
            .weighted_perimeter
            .wrapping_sub(border.weighted_perimeter);
    }

    /// Joins two parts of one class. If they are one already, the new contact has closed a hole.
    fn meet(&mut self, a: u32, b: u32) {
        let [kept, gone] = self.sets.join(a, b);
        if kept == gone {
            self.parts[kept as usize].holes += 1;
            return;
        }
        // Spans still bear its label, and ask it for their class.
        let gone = &mut self.parts[gone as usize];
        let class_alone = Part {
            class: gone.class,
            ..Part::default()
        };
        let gone = std::mem::replace(gone, class_alone);
        self.parts[kept as usize].absorb(gone);
    }

    fn root_part(&mut self, label: u32) -> &mut Part<T> {
        &mut self.parts[self.sets.root(label) as usize]
    }

    /// Keeps the joined parts that reach the front, and moves the others to `finished`.
    ///
    /// Returns what has become of every part.
    pub(super) fn carry_or_finish(
        &mut self,
        front: &mut Edges,
        finished: &mut Vec<Part<T>>,
    ) -> Vec<Fate> {
        let roots = std::mem::take(&mut self.sets).into_roots();
        let mut reaches_front = vec![false; roots.len()];
        for span in front.spans() {
            if let Some(&root) = roots.get(span.label as usize) {
                reaches_front[root as usize] = true;
            }
        }

        let mut fates = Vec::with_capacity(roots.len());
        for (place, part) in std::mem::take(&mut self.parts).into_iter().enumerate() {
            let root = roots[place] as usize;
            if root < place {
                fates.push(fates[root]);
            } else if reaches_front[place] {
                fates.push(Fate::Carried(self.parts.len() as u32));
                self.parts.push(part);
            } else {
                fates.push(Fate::Finished(FinishedPatch {
                    first: part.first,
                    area: self.labeller.area_of(&part),
                    centroid: part.centroid(),
                    is_kept: self.labeller.keeps(&part),
                }));
                finished.push(part);
            }
        }

        for span in front.spans_mut() {
            span.label = match fates.get(span.label as usize) {
                Some(&Fate::Carried(place)) => place,
                _ => NO_PART,
            };
        }
        fates
    }
}

/// What lies beyond the map's border.
pub(super) fn outside(length: u32) -> Span {
    Span {
        label: NO_PART,
        length,
    }
}

fn is_one_class<T: Value>(a: Option<T>, b: Option<T>) -> bool {
    a.is_some() && a == b
}

/// A position along one side of a seam.
struct SpanCursor<'a> {
    /// What is left of the span that it is in.
    rest: Option<Span>,
    later: std::slice::Iter<'a, Span>,
}

impl<'a> SpanCursor<'a> {
    #[inline]
    fn new(spans: &'a [Span]) -> Self {
        let mut later = spans.iter();
        let rest = later.next().copied();
        Self { rest, later }
    }

    /// Moves on by `length`, which reaches no further than the end of the span.
    #[inline]
    fn advance(&mut self, length: u32) {
        match &mut self.rest {
            Some(rest) if rest.length > length => rest.length -= length,
            _ => self.rest = self.later.next().copied(),
        }
    }
}
