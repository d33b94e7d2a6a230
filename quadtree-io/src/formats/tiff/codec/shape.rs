use quadtree_core::Extent;

/// What a codec must know of an image's chunks.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) extent: Extent,
    /// How many samples each pixel has in one chunk.
    pub(crate) samples: usize,
    pub(crate) row_bytes: usize,
    pub(crate) is_y_cb_cr: bool,
}
