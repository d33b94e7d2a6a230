//! A list that can take an item or not without a branch, since on a busy map that is a coin toss.

/// So that a short list does not grow an item at a time.
const MIN_GROWTH: usize = 64;

pub(crate) struct Log<T> {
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
    pub(crate) fn push(&mut self, item: T) {
        self.push_if(true, item);
    }

    #[inline(always)]
    pub(crate) fn push_if(&mut self, wanted: bool, item: T) {
        let len = self.len;
        if len >= self.items.len() {
            self.grow();
        }
        self.items[len] = item;
        self.len = len + usize::from(wanted);
    }

    /// For a loop that adds up to `most` items, and keeps the length in a register meanwhile.
    #[inline(always)]
    pub(crate) fn with_room(&mut self, most: usize) -> Appender<'_, T> {
        while self.len + most >= self.items.len() {
            self.grow();
        }
        Appender {
            items: &mut self.items,
            len: self.len,
            final_len: &mut self.len,
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        let length = self.items.len() * 3 / 2 + MIN_GROWTH;
        self.items.resize(length, T::default());
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items[..self.len]
    }

    /// What `fill` appends, which is up to `most` items.
    #[inline(always)]
    pub(crate) fn collect(most: usize, fill: impl FnOnce(&mut Appender<'_, T>)) -> Vec<T> {
        let mut log = Self {
            items: vec![T::default(); most + 1],
            len: 0,
        };
        fill(&mut log.with_room(most));
        log.items.truncate(log.len);
        log.items
    }
}

pub(crate) struct Appender<'a, T> {
    items: &'a mut [T],
    len: usize,
    final_len: &'a mut usize,
}

impl<T> Appender<'_, T> {
    #[inline(always)]
    pub(crate) fn push_if(&mut self, wanted: bool, item: T) {
        self.items[self.len] = item;
        self.len += usize::from(wanted);
    }

    /// That of the whole log.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }
}

impl<T> Drop for Appender<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.final_len = self.len;
    }
}

/// Makes a list at least so long.
#[inline(always)]
pub(crate) fn lengthen<T: Clone + Default>(list: &mut Vec<T>, length: usize) {
    if list.len() < length {
        list.resize(length, T::default());
    }
}
