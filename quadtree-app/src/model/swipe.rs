//! Two layers side by side, with a divider to drag.

use super::stamp::Stamp;

#[derive(Clone, Copy)]
pub(crate) struct Swipe {
    pub(crate) left: Stamp,
    pub(crate) right: Stamp,
    /// Drawn over both, if it is visible.
    pub(crate) marks: Stamp,
    /// Whether the marks take one colour, since their own would be lost among the same ones.
    pub(crate) is_tinted: bool,
    /// From 0 at the canvas's left to 1 at its right.
    pub(crate) at: f32,
}

impl Swipe {
    pub(crate) fn involves(&self, id: Stamp) -> bool {
        [self.left, self.right, self.marks].contains(&id)
    }

    /// A tint lets the maps show through.
    pub(crate) fn marks_opacity(&self) -> f32 {
        if self.is_tinted { 0.6 } else { 1.0 }
    }
}
