use super::paint::Style;
use crate::colour::Colour;

/// What a figure shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    /// The classes in their colours.
    #[default]
    Classes,
    /// The classes, with the outline of each block.
    Blocks,
    /// Blocks coloured by their size.
    Sizes,
    /// Each patch in a colour of its own.
    Patches,
    /// The tree as a diagram.
    Tree,
}

quadtree_core::names!(Subject {
    Classes => "classes",
    Blocks => "blocks",
    Sizes => "sizes",
    Patches => "patches",
    Tree => "tree",
});

impl Subject {
    /// How a map is painted to show this, with `line` round empty blocks and the tree cut at level
    /// `cut`.
    pub fn style(self, line: Colour, cut: u8) -> Style {
        Style {
            outlines: matches!(self, Self::Blocks | Self::Sizes).then_some(line),
            by_size: self == Self::Sizes,
            cut,
            keeps_traces: self != Self::Sizes,
        }
    }
}

crate::spelt! {
    Subject => |subject| subject.name().into();
}
