//! Conversions from and to the grey buffers of the `image` crate.

use image::{ImageBuffer, Luma, Primitive};

use crate::{Error, Quadtree, Raster, Value};

impl<T: Value + Primitive> TryFrom<&ImageBuffer<Luma<T>, Vec<T>>> for Quadtree<T> {
    type Error = Error;

    /// Black becomes empty. Fails if the image has no pixels.
    fn try_from(image: &ImageBuffer<Luma<T>, Vec<T>>) -> Result<Self, Error> {
        let pixels = image.pixels().map(|pixel| pixel.0[0]).collect();
        let raster = Raster::new(image.width(), image.height(), pixels)?;
        Ok(Self::from_raster(&raster))
    }
}

impl<T: Value + Primitive> From<&Quadtree<T>> for ImageBuffer<Luma<T>, Vec<T>> {
    /// Empty becomes black.
    fn from(tree: &Quadtree<T>) -> Self {
        let extent = tree.extent();
        let mut image = Self::new(extent.width(), extent.height());
        let stride = extent.width() as usize;
        tree.expand(extent.rect(), &mut image, stride, |value| value);
        image
    }
}
