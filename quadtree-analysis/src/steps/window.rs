use quadtree_core::Offset;
use quadtree_io::settings;
use quadtree_ops::{Frame, Overlay, overlay, shift, window};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;
use crate::warning::Warning;

settings! {
    #[setters]
    /// Cuts out a rectangle.
    #[derive(Copy, Eq)]
    #[serde(transparent)]
    pub struct Window under None {
        /// The rectangle in pixels; it is empty where it leaves the map.
        #[arg(value_name = "X,Y,W,H", value_parser = settings::frame, allow_hyphen_values = true)]
        pub rect: Frame,
    }
}

impl From<Frame> for Window {
    fn from(rect: Frame) -> Self {
        Self { rect }
    }
}

settings! {
    #[setters]
    /// Moves the pixels within the map's extent.
    #[derive(Copy, Eq)]
    #[serde(transparent)]
    pub struct Shift under None {
        /// How far the pixels move to the right and down; the map's place on the ground stays.
        #[arg(value_name = "DX,DY", value_parser = settings::offset, allow_hyphen_values = true)]
        pub offset: Offset,
    }
}

impl Map {
    /// The pixels under a frame, at their place on the ground.
    ///
    /// It is empty where the frame leaves the map, with a warning if that is everywhere.
    #[must_use]
    pub fn window(self, frame: Frame) -> Self {
        if self.part_under(frame).is_err() {
            self.monitor().warn(Warning::EmptyWindow(self.extent()));
        }
        self.moved_surely(
            move |Self {
                      pixels,
                      mut context,
                  }| {
                context.metadata = context.metadata.moved_to(frame.origin);
                context.corner = context.corner + frame.origin;
                context.of(window(pixels, frame))
            },
        )
    }

    /// Several windows of one extent laid over each other, at the first one's place. For more than
    /// one, this loads the map.
    pub(crate) fn windows(self, frames: Vec<Frame>) -> Result<Self> {
        let [first, second] = frames[..] else {
            return Ok(self.window(frames[0]));
        };
        self.moved(move |mut map| {
            let tree = map.tree()?;
            let [one, other] = [first, second].map(|frame| window(tree.clone(), frame));
            map.context.metadata = map.context.metadata.moved_to(first.origin);
            Ok(map
                .context
                .of(overlay(Overlay::Union, one, other, Offset::ZERO)?))
        })
    }

    /// The pixels moved to the right and down. The map's extent and its place on the ground stay.
    #[must_use]
    pub fn shift(self, offset: Offset) -> Self {
        let mut map = self.moved_surely(move |own| own.context.of(shift(own.pixels, offset)));
        // Real numbers go by their own place, which has not moved.
        map.context.numbers = None;
        map
    }
}

impl Operation for Window {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.window(self.rect))
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("window", self)
    }
}

impl Operation for Shift {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.shift(self.offset))
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("shift", self)
    }
}
