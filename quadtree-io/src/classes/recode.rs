//! What the reading options do to one pixel, which may be background or have no data.

use quadtree_core::Class;

use super::range::ClassRange;
use super::reclass::Reclass;

/// Each of these leaves what it empties as [`Class::BACKGROUND`].
pub trait Recode {
    /// Background if it is one of these classes.
    #[must_use]
    fn without(self, classes: &[ClassRange]) -> Self;
    /// Class 1 if it is one of these classes, and otherwise background unless it has no data.
    #[must_use]
    fn selected(self, classes: &[ClassRange]) -> Self;
    /// Class 1 if it is empty in either way, and otherwise background.
    #[must_use]
    fn inverted(self) -> Self;
}

fn is_among(class: Class, classes: &[ClassRange]) -> bool {
    classes
        .iter()
        .any(|range| range.contains(class.foreground()))
}

impl Recode for Class {
    fn without(self, classes: &[ClassRange]) -> Self {
        if self != Self::EMPTY && is_among(self, classes) {
            Self::BACKGROUND
        } else {
            self
        }
    }

    fn selected(self, classes: &[ClassRange]) -> Self {
        match self {
            _ if is_among(self, classes) => Self::ONE,
            Self::EMPTY => self,
            _ => Self::BACKGROUND,
        }
    }

    fn inverted(self) -> Self {
        if self.foreground() == Self::EMPTY {
            Self::ONE
        } else {
            Self::BACKGROUND
        }
    }
}

impl Reclass {
    /// As [`of`](Self::of), where background stays unless a rule gives empty pixels a class.
    #[doc(hidden)]
    pub fn keeping_background(&self, class: Class) -> Class {
        match self.of(class.foreground()) {
            Class::EMPTY if class == Class::BACKGROUND => class,
            new => new,
        }
    }
}
