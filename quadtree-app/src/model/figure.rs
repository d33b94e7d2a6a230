//! The choices for a layer's figure.

use quadtree_analysis::Render;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FigureKind {
    /// Every layer that shows. It has no plan, so the command has the app draw it.
    Canvas,
    /// One map with the outlines of any zones.
    Map,
    /// So many of its dates, evenly spread, side by side.
    Dates(usize),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct FigureChoice {
    pub(crate) kind: FigureKind,
    /// Its words, its size, and for a map what is shown of it.
    pub(crate) look: Render,
    pub(crate) is_svg: bool,
}

impl FigureChoice {
    /// The chosen one first.
    pub(crate) fn formats(&self) -> &'static [&'static str] {
        if self.is_svg {
            &["svg", "png"]
        } else {
            &["png", "svg"]
        }
    }
}
