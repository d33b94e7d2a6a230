use std::ops::{Index, IndexMut};

use crate::{Error, Extent, Result, Rows, Value};

/// A map as a plain array of pixels, row by row. Index it with `(x, y)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Raster<T> {
    extent: Extent,
    pixels: Vec<T>,
}

impl<T: Value> Raster<T> {
    /// Takes the pixels of a map in row order.
    ///
    /// # Errors
    /// Fails as [`Extent::try_new`] does, and unless there is exactly one pixel for each position.
    pub fn new(width: u32, height: u32, pixels: Vec<T>) -> Result<Self> {
        let extent = Extent::try_new(width.into(), height.into())?;
        if pixels.len() as u64 != extent.area() {
            return Err(Error::Invalid(format!(
                "{} pixels do not make a map of {extent}",
                pixels.len()
            )));
        }
        Ok(Self { extent, pixels })
    }

    /// A raster with every pixel empty.
    pub fn empty(extent: Extent) -> Self {
        Self {
            extent,
            pixels: vec![T::default(); extent.area() as usize],
        }
    }

    /// Asks `pixel(x, y)` for each pixel, in row order.
    ///
    /// # Panics
    /// As [`Extent::new`].
    pub fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> T) -> Self {
        let extent = Extent::new(width, height);
        let mut pixels = Vec::with_capacity(extent.area() as usize);
        for y in 0..height {
            pixels.extend((0..width).map(|x| pixel(x, y)));
        }
        Self { extent, pixels }
    }

    /// The width and height.
    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// The pixels in row order.
    pub fn pixels(&self) -> &[T] {
        &self.pixels
    }

    /// The pixels in row order, to change.
    pub fn pixels_mut(&mut self) -> &mut [T] {
        &mut self.pixels
    }

    /// The raster as a stream, for the row-wise builders.
    pub fn rows(&self) -> impl Rows<Value = T> + Send {
        RasterRows {
            extent: self.extent,
            unread: &self.pixels,
        }
    }

    #[inline]
    fn position(&self, x: u32, y: u32) -> usize {
        assert!(x < self.extent.width(), "column {x} is outside the raster");
        y as usize * self.extent.width() as usize + x as usize
    }
}

impl<T: Value> Index<(u32, u32)> for Raster<T> {
    type Output = T;

    #[inline]
    fn index(&self, (x, y): (u32, u32)) -> &T {
        &self.pixels[self.position(x, y)]
    }
}

impl<T: Value> IndexMut<(u32, u32)> for Raster<T> {
    #[inline]
    fn index_mut(&mut self, (x, y): (u32, u32)) -> &mut T {
        let position = self.position(x, y);
        &mut self.pixels[position]
    }
}

struct RasterRows<'a, T> {
    extent: Extent,
    unread: &'a [T],
}

impl<T: Value> Rows for RasterRows<'_, T> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.extent
    }

    fn read_rows(&mut self, pixels: &mut [T]) -> Result<()> {
        let Some(next) = self.unread.split_off(..pixels.len()) else {
            return Err(Error::Invalid("read past the last row".into()));
        };
        pixels.copy_from_slice(next);
        Ok(())
    }
}
