//! The study area, to which every map under it is cut.

use quadtree_analysis::Clip;

use super::space::Space;
use super::stamp::Stamp;

#[derive(Clone)]
pub(crate) struct StudyArea {
    pub(crate) version: Stamp,
    pub(crate) name: String,
    /// The layer of polygons that it is a feature of.
    pub(crate) layer: Stamp,
    pub(crate) feature: usize,
    pub(crate) clip: Clip,
    pub(super) space: Space,
}
