//! The type of array that holds a map.

use quadtree_core::Result;

use crate::error::invalid;
use crate::map::Map;
use crate::metadata::Metadata;
use crate::pixels::array::NumberType;
use crate::pixels::band::{Survey, Type};

const TYPES: [Type; 6] = [
    Type::U8,
    Type::U16,
    Type::I16,
    Type::U32,
    Type::I32,
    Type::F64,
];

/// How an array can hold a map, so that no class wraps round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArrayForm {
    /// The smallest type of whole number that will do.
    pub number: NumberType,
    /// A number that is no class, if one is needed: the map's own nodata value where it can be.
    pub empty: Option<i64>,
}

impl Map {
    /// How an array can hold it. [`draw`](quadtree_core::tiles::draw) fills one.
    ///
    /// # Errors
    /// Fails if no number is left for empty.
    pub fn array_form(&self) -> Result<ArrayForm> {
        let colourless = Metadata {
            nodata: self.metadata.nodata,
            ..Metadata::default()
        };
        let mut tree = &self.tree;
        let survey = Survey::of(&mut tree as super::map::ClassTiles<'_>)?;
        let band = survey.band(&colourless, &TYPES);
        let band = band.ok_or_else(|| invalid("no number is left for empty"))?;
        let bits = 8 * band.kind.bytes() as u8;
        let number = match band.kind {
            Type::U8 | Type::U16 | Type::U32 => NumberType::Unsigned(bits),
            _ => NumberType::Signed(bits),
        };
        Ok(ArrayForm {
            number,
            empty: band.nodata,
        })
    }
}
