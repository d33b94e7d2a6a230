use std::sync::Arc;

use quadtree_core::{Class, Tiles};
use quadtree_io::{Colour, Palette};
use quadtree_ops::{Overlay, overlay};

use super::pair::Pair;
use crate::error::Result;
use crate::map::{Footprint, Map};

const LOST: u32 = 1;
const GAINED: u32 = 2;

impl Pair {
    /// A set operation on the pixels that are not empty.
    ///
    /// A kept pixel has A's class if it has one, or else B's. Union and xor cover both extents, and
    /// the others A's.
    ///
    /// # Errors
    /// If both extents together are larger than a map can be.
    pub fn overlay(self, operation: Overlay) -> Result<Map> {
        let frame = operation.frame(self.a.extent(), self.b.extent(), self.offset)?;
        let metadata = self.joint_metadata().moved_to(frame.origin);
        let mut footprint = self.a.facts.footprint.clone();
        if operation.keeps_b() {
            self.warn_if_legends_differ();
            footprint = self.joint_footprint();
        }
        let Self { a, b, offset } = self;
        let mut facts = a.facts;
        facts.metadata = metadata;
        facts.footprint = footprint;
        Ok(facts.of(overlay(operation, a.pixels, b.pixels, offset)?))
    }

    /// For two masks: class 1, Lost, where only A is not empty, and 2, Gained, where only B is.
    ///
    /// # Errors
    /// As [`overlay`](Self::overlay).
    pub fn lost_and_gained(self) -> Result<Map> {
        self.balance(|class| class != Class::EMPTY)
    }

    /// The same for the pixels of one class.
    ///
    /// # Errors
    /// As [`overlay`](Self::overlay).
    pub fn lost_and_gained_of(self, class: Class) -> Result<Map> {
        self.balance(move |own| own == class)
    }

    fn balance(self, counts: impl Fn(Class) -> bool + Copy + Send + Sync + 'static) -> Result<Map> {
        let a = all_as(self.a, counts, LOST);
        let b = all_as(self.b, counts, GAINED);
        let mut map = Self {
            a,
            b,
            offset: self.offset,
        }
        .overlay(Overlay::Xor)?;
        let names = [
            (LOST.into(), "Lost".into()),
            (GAINED.into(), "Gained".into()),
        ];
        let colours = [
            (LOST.into(), Colour::hex(0xff3d9a)),
            (GAINED.into(), Colour::hex(0xffb400)),
        ];
        map.facts.metadata.names = names.into();
        map.facts.metadata.palette = Palette::Table(colours.into());
        Ok(map)
    }

    /// Where either map has data, if that is known of both.
    fn joint_footprint(&self) -> Option<Footprint> {
        let open_a = self.a.facts.footprint.clone()?;
        let open_b = self.b.facts.footprint.clone()?;
        let offset = Some(self.offset);
        Some(Arc::new(move || {
            open_a()?.with(open_b()?, offset)?.overlay(Overlay::Union)
        }))
    }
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
    map.facts.for_mask().of(map.pixels.map_values(convert))
}
