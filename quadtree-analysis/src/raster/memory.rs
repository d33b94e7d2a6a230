use std::sync::Arc;

use quadtree_core::{Extent, Rect};
use quadtree_io::Metadata;
use quadtree_ops::{Frame, Image};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::map::{Context, Map};
use crate::monitor::Monitor;

/// Real numbers in memory. With no place, they go with a map of the same extent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValueBand {
    frame: Frame,
    place: Metadata,
    /// Those of each `f64`, since JSON has no NaN.
    bits: Arc<[u64]>,
}

impl ValueBand {
    /// Takes the values in row order, with NaN where one is missing.
    ///
    /// # Errors
    /// Fails unless there is one for each pixel.
    pub fn new(extent: Extent, values: impl AsRef<[f64]>) -> Result<Self> {
        let values = values.as_ref();
        if values.len() as u64 != extent.area() {
            return Err(Error::invalid(format!(
                "{} values do not make an image of {extent}",
                values.len()
            )));
        }
        let bits = values.iter().map(|value| value.to_bits()).collect();
        Ok(Self {
            frame: extent.rect().into(),
            place: Metadata::default(),
            bits,
        })
    }

    /// With the place and the pixel size of some metadata.
    #[must_use]
    pub fn placed(self, metadata: &Metadata) -> Self {
        Self {
            place: metadata.place_only(),
            ..self
        }
    }

    pub(crate) fn open(&self, monitor: &Monitor) -> Map {
        Context::new(self.place.clone(), monitor).of_numbers(
            "value",
            self.frame.extent,
            Box::new(self.clone()),
        )
    }
}

impl quadtree_io::settings::Spelt for ValueBand {
    fn spelt(&self) -> Option<String> {
        None
    }
}

impl Image for ValueBand {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> quadtree_core::Result<()> {
        let rows = self
            .bits
            .chunks(self.frame.extent.width() as usize)
            .skip(rect.y as usize);
        for (target, row) in values.chunks_mut(rect.width as usize).zip(rows) {
            for (value, &bits) in target.iter_mut().zip(row.iter().skip(rect.x as usize)) {
                *value = f64::from_bits(bits);
            }
        }
        Ok(())
    }
}
