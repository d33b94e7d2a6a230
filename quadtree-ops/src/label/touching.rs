//! The patches that touch a mask, such as all that is outside a study area.

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use quadtree_core::tiles::{Strip, level_for};
use quadtree_core::{Error, Result, Tiles, Value};

use super::Labeller;
use super::filter::{PatchSet, first_pixel};
use crate::rows::{ByClass, BySlot, Row, Run, for_each_touch};

impl Labeller {
    /// The patches that lie on or beside a set pixel of `mask`, or if `by_class` the classes that
    /// do. O(runs), in two readings of `source`.
    ///
    /// # Errors
    /// Fails if the mask has fewer rows, or either cannot be read.
    pub fn touching<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        mask: &mut dyn Tiles<Value = bool>,
        by_class: bool,
    ) -> Result<PatchSet> {
        let corners = self.connectivity.slack();
        let mut strips = Strip::all(mask.extent(), level_for(mask));
        let mut by_rows = ByClass::default();
        let mut mask_rows = VecDeque::new();
        let mut mask_above = Row::new();
        let mut touches = BySlot::<bool>::default();
        let mut found = HashSet::default();
        // The first pixel of each class, and whether it touches.
        let mut classes = HashMap::<T, ([u32; 2], bool)>::default();
        Self::new(self.connectivity).for_each_strip(source, &mut |strip| {
            let by_slot = touches.for_all_of(&strip.rows);
            let mut mark = |own: &[Run], masked: &[Run], slack| {
                for_each_touch(own, masked, slack, |run, _| {
                    by_slot[own[run].slot as usize] = true
                });
            };
            for (_, above, row) in strip.rows.pairs() {
                if mask_rows.is_empty()
                    && let Some(next) = strips.next()
                {
                    by_rows.advance(next, &mask.read(next)?);
                    mask_rows.extend(by_rows.rows.iter().map(|(_, row)| row.to_vec()));
                }
                let too_short = || Error::Invalid("the mask is smaller than the map".into());
                let mask_row = mask_rows.pop_front().ok_or_else(too_short)?;
                mark(row, &mask_row, 1);
                mark(row, &mask_above, corners);
                mark(above, &mask_row, corners);
                mask_above = mask_row;
            }
            for (slot, patch) in &strip.finished {
                let own = (first_pixel(patch), touches.take(*slot));
                if by_class {
                    let class = classes.entry(patch.class).or_insert(own);
                    *class = (class.0.min(own.0), class.1 || own.1);
                } else if own.1 {
                    found.insert(own.0);
                }
            }
            Ok(())
        })?;
        found.extend(
            classes
                .into_values()
                .filter_map(|(first, touches)| touches.then_some(first)),
        );
        Ok(PatchSet(Arc::new(found)))
    }
}
