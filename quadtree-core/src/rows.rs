use crate::{Extent, Result, Value};

/// A map that arrives as rows of pixels, top to bottom, once: the papers' `GET_ROW`.
pub trait Rows {
    /// What a pixel holds.
    type Value: Value;

    /// The width and height.
    fn extent(&self) -> Extent;

    /// Fills `pixels`, whose length is a multiple of the width, with the next rows.
    ///
    /// # Errors
    /// Fails if the source fails or is cancelled, or has fewer rows left than were asked for.
    fn read_rows(&mut self, pixels: &mut [Self::Value]) -> Result<()>;

    /// Reads the whole map, and hands `visit` each row with its y.
    fn for_each_row(
        mut self,
        mut visit: impl FnMut(u32, &[Self::Value]) -> Result<()>,
    ) -> Result<()>
    where
        Self: Sized,
    {
        let extent = self.extent();
        let mut row = vec![Self::Value::default(); extent.width() as usize];
        for y in 0..extent.height() {
            self.read_rows(&mut row)?;
            visit(y, &row)?;
        }
        Ok(())
    }
}

impl<R: Rows + ?Sized> Rows for Box<R> {
    type Value = R::Value;

    fn extent(&self) -> Extent {
        (**self).extent()
    }

    fn read_rows(&mut self, pixels: &mut [R::Value]) -> Result<()> {
        (**self).read_rows(pixels)
    }
}
