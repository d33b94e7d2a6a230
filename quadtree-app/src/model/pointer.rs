//! What the left button does, and has just done.

use quadtree_io::Position;

/// What the left button does. The other buttons always pan.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pointer {
    Select,
    Brush,
    Rectangle,
    Circle,
    Draw,
    Shift,
}

impl Pointer {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Select => "Select",
            Self::Brush => "Brush",
            Self::Rectangle => "Rectangle",
            Self::Circle => "Circle",
            Self::Draw => "Draw",
            Self::Shift => "Shift",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Click,
    Drag,
    Release,
}

/// One frame's use of the left button, on the ground.
pub(crate) struct Gesture {
    pub(crate) pointer: Pointer,
    pub(crate) phase: Phase,
    /// Where the button went down.
    pub(crate) start: Position,
    /// Where the cursor was in the frame before.
    pub(crate) previous: Position,
    pub(crate) at: Position,
}
