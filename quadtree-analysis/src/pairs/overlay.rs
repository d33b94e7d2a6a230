use std::sync::Arc;

use quadtree_core::{Class, Offset, Tiles};
use quadtree_io::{Colour, Palette};
use quadtree_ops::{Overlay, overlay};

use super::pair::Pair;
use crate::error::Result;
use crate::map::{Map, Mask};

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
            let footprints = context.footprint.zip(b.context.footprint);
            context.footprint = footprints.map(|both| either(both.into(), offset));
            context.study_area = context
                .study_area
                .or(b.context.study_area)
                .map(|_| either(areas, offset));
        }
        Ok(context.of(overlay(operation, a.pixels, b.pixels, offset)?))
    }

    /// For two masks: class 1, Lost, where only A is not empty, and 2, Gained, where only B is.
    pub fn lost_and_gained(self) -> Result<Map> {
        self.balance(|class| class != Class::EMPTY)
    }

    /// Class 1, Lost, where only A has this class, and 2, Gained, where only B has it.
    pub fn lost_and_gained_of(self, class: Class) -> Result<Map> {
        self.balance(move |own| own == class)
    }

    fn balance(self, counts: impl Fn(Class) -> bool + Copy + Send + Sync + 'static) -> Result<Map> {
        self.warn_if_years_fall();
        let a = all_as(self.a, counts, LOST);
        let b = all_as(self.b, counts, GAINED);
        let mut map = Self { a, b, ..self }.overlay(Overlay::Xor)?;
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
fn either([open_a, open_b]: [Mask; 2], offset: Offset) -> Mask {
    Arc::new(move |monitor| {
        open_a(monitor)?
            .with(open_b(monitor)?, Some(offset))?
            .overlay(Overlay::Union)
    })
}

/// The map with one class for every pixel that `counts`.
fn all_as(map: Map, counts: impl Fn(Class) -> bool + Send + Sync + 'static, number: u32) -> Map {
    let convert = move |class| {
        if counts(class) {
            number.into()
        } else {
            Class::EMPTY
        }
    };
    map.context.for_mask().of(map.pixels.map_values(convert))
}
