/// A list that can take an item or not without a branch, since on a busy map that choice is a coin toss.
pub(super) struct Log<T> {
    /// Longer than `len`, so that there is a place to write an item that is then not counted.
    items: Vec<T>,
    len: usize,
}

impl<T> Default for Log<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            len: 0,
        }
    }
}

impl<T: Copy + Default> Log<T> {
    #[inline(always)]
    pub(super) fn push_if(&mut self, wanted: bool, item: T) {
        let len = self.len;
        if len >= self.items.len() {
            self.grow();
        }
        self.items[len] = item;
        self.len = len + usize::from(wanted);
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.items
            .resize(self.len + self.len / 2 + 64, T::default());
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    pub(super) fn items(&self) -> &[T] {
        &self.items[..self.len]
    }
}
