use std::sync::Arc;

use quadtree_core::{Class, Offset, Tiles};
use quadtree_io::{Colour, Palette};
use quadtree_ops::{Overlay, overlay, paired};

use super::pair::Pair;
use crate::error::Result;
use crate::map::{Map, Opener};

const LOST: u32 = 1;
const GAINED: u32 = 2;

impl Pair {
    /// A set operation on the pixels that are not empty.
    ///
    /// A kept pixel has A's class if it has one, or else B's. Union and xor cover both extents, and
    /// the others A's.
    ///
    /// # Errors
    /// Fails if both extents together are larger than a map can be.
    pub fn overlay(self, operation: Overlay) -> Result<Map> {
        let frame = operation.frame(self.a.extent(), self.b.extent(), self.offset)?;
        let metadata = self.joint_metadata().moved_to(frame.origin);
        if operation.keeps_b() {
            self.warn_if_legends_differ();
        }
        let Self { a, b, offset, .. } = self;
        let areas = [&a, &b].map(Map::study_area);
        let mut context = a.context;
        context.metadata = metadata;
        if operation.keeps_b() {
            let observed = context.empty.open.zip(b.context.empty.open);
            context.empty.open = observed.map(|both| either(both.into(), offset));
            context.empty.has_background |= b.context.empty.has_background;
            context.study_area = context
                .study_area
                .or(b.context.study_area)
                .map(|_| either(areas, offset));
        }
        Ok(context.of(overlay(operation, a.pixels, b.pixels, offset)?))
    }

    /// For two masks: class 1, Lost, where only A is not empty, and 2, Gained, where only B is.
    ///
    /// A pixel with no data in either is neither.
    pub fn lost_and_gained(self) -> Result<Map> {
        self.balance(|class| class != Class::EMPTY)
    }

    /// Class 1, Lost, where only A has this class, and 2, Gained, where only B has it.
    pub fn lost_and_gained_of(self, class: Class) -> Result<Map> {
        self.balance(move |own| own == class)
    }

    fn balance(self, counts: impl Fn(Class) -> bool + Copy + Send + Sync + 'static) -> Result<Map> {
        self.warn_if_years_fall();
        let frame = self.frame()?;
        let [a, b] = [self.a.into_observed()?, self.b.into_observed()?];
        let outcome =
            move |[a, b]: [Class; 2]| match (counts(a.foreground()), counts(b.foreground())) {
                _ if a == Class::EMPTY || b == Class::EMPTY => Class::EMPTY,
                (true, false) => LOST.into(),
                (false, true) => GAINED.into(),
                _ => Class::EMPTY,
            };
        let mut context = a.context.for_mask();
        context.metadata = context.metadata.moved_to(frame.origin);
        context.study_area = None;
        let mut map =
            context.of(paired(a.pixels, b.pixels, self.offset, frame).map_values(outcome));
        let names = [
            (LOST.into(), "Lost".into()),
            (GAINED.into(), "Gained".into()),
        ];
        let colours = [
            (LOST.into(), Colour::hex(0xff3d9a)),
            (GAINED.into(), Colour::hex(0xffb400)),
        ];
        map.context.metadata.names = names.into();
        map.context.metadata.palette = Palette::Table(colours.into());
        Ok(map)
    }
}

/// The union of two masks.
fn either([open_a, open_b]: [Opener; 2], offset: Offset) -> Opener {
    Arc::new(move |monitor| {
        open_a(monitor)?
            .with(open_b(monitor)?, Some(offset))?
            .overlay(Overlay::Union)
    })
}
