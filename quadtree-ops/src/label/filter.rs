//! Leaving patches out.

use std::sync::Arc;

use foldhash::HashSet;
use quadtree_core::Rect;

use super::Patch;

/// The size of a patch. As text it is `30` for pixels, or `2ha`, `1km2` or `50um2`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde_with::SerializeDisplay, serde_with::DeserializeFromStr)
)]
pub enum Area {
    /// Its number of pixels.
    Pixels(u64),
    /// Its area on the ground.
    SquareMetres(f64),
}

impl Default for Area {
    fn default() -> Self {
        Self::Pixels(0)
    }
}

/// Which patches to keep. The default keeps all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter {
    /// Those that are at least so large.
    pub min_area: Option<Area>,
    /// Those that are at most so large.
    pub max_area: Option<Area>,
    /// Those that lie wholly in this rectangle.
    pub within: Option<Rect>,
    /// Those that are not among these.
    pub except: Option<PatchSet>,
}

/// Some of a map's patches, such as those from [`Labeller::touching`](crate::Labeller::touching).
#[derive(Clone, Debug, PartialEq)]
pub struct PatchSet(pub(super) Arc<HashSet<[u32; 2]>>);

/// A patch is known by its first pixel before it has an id.
pub(super) fn first_pixel<T>(patch: &Patch<T>) -> [u32; 2] {
    [patch.bounds.y, patch.first_x]
}

impl Filter {
    /// Whether it keeps a patch. One with no measures on the ground fails any limit there.
    pub fn keeps<T>(&self, patch: &Patch<T>) -> bool {
        // Three pixels of 0.1 m² are not quite 0.3.
        const ROUNDING: f64 = 1e-9;
        let share_of = |limit: Area| match limit {
            Area::Pixels(pixels) => patch.area as f64 / pixels as f64,
            Area::SquareMetres(area) => patch.ground.map_or(f64::NAN, |own| own.area / area),
        };
        let slack = |limit: Area| match limit {
            Area::Pixels(_) => 0.0,
            Area::SquareMetres(_) => ROUNDING,
        };
        let is_large_enough = |least| share_of(least) >= 1.0 - slack(least);
        let is_small_enough = |most| share_of(most) <= 1.0 + slack(most);
        let holds = |rect: Rect| rect.intersection(patch.bounds) == Some(patch.bounds);
        self.min_area.is_none_or(is_large_enough)
            && self.max_area.is_none_or(is_small_enough)
            && self.within.is_none_or(holds)
            && self
                .except
                .as_ref()
                .is_none_or(|set| !set.0.contains(&first_pixel(patch)))
    }
}
