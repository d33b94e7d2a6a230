use std::hash::Hash;

/// What a pixel can hold: any small, comparable type.
///
/// The type's default is the empty pixel, the papers' WHITE: `false`, `0` or `None`. Where zero is
/// a class like any other, use an `Option` or a [`Class`](crate::Class).
pub trait Value: Copy + Eq + Hash + Default + Send + Sync + 'static {
    /// Whether this is the empty pixel.
    #[inline]
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl<T: Copy + Eq + Hash + Default + Send + Sync + 'static> Value for T {}
