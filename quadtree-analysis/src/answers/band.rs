use std::sync::Arc;

use quadtree_core::{Extent, Rect};
use quadtree_ops::Image;

use crate::error::Result;

/// An image in memory, to be measured under each patch of a map of the same extent.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueBand {
    pub(super) extent: Extent,
    values: Arc<[f64]>,
}

impl ValueBand {
    /// Takes the values in row order, with NaN where one is missing.
    ///
    /// # Errors
    /// Fails unless there is one for each pixel.
    pub fn new(extent: Extent, values: impl Into<Arc<[f64]>>) -> Result<Self> {
        let values = values.into();
        if values.len() as u64 != extent.area() {
            let cause = format!("{} values do not make an image of {extent}", values.len());
            return Err(quadtree_core::Error::Invalid(cause).into());
        }
        Ok(Self { extent, values })
    }
}

impl quadtree_io::settings::Spelt for ValueBand {
    fn spelt(&self) -> Option<String> {
        None
    }
}
impl serde::Serialize for ValueBand {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        Err(serde::ser::Error::custom(
            "an image in memory cannot be stored",
        ))
    }
}

impl Image for ValueBand {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> quadtree_core::Result<()> {
        let rows = self
            .values
            .chunks(self.extent.width() as usize)
            .skip(rect.y as usize);
        for (target, row) in values.chunks_mut(rect.width as usize).zip(rows) {
            for (value, &own) in target.iter_mut().zip(row.iter().skip(rect.x as usize)) {
                *value = own;
            }
        }
        Ok(())
    }
}
