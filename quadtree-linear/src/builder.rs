//! The six builders as a choice to make at run time.

use std::str::FromStr;

use quadtree_core::{Error, Quadtree, Raster, Result, Rows, Tiles, build};

use crate::{LinearQuadtree, fast_build, naive_build};

/// A way to make a quadtree from pixels. All make the same tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde_with::SerializeDisplay, serde_with::DeserializeFromStr)
)]
pub enum Builder {
    /// [`naive_build`].
    Naive,
    /// [`fast_build`].
    Fast,
    /// [`build::array`].
    Array,
    /// [`build::bottom_up`].
    BottomUp,
    /// [`build::top_down`].
    TopDown,
    /// [`build::tiled`].
    #[default]
    Tiled,
}

quadtree_core::names!(Builder {
    Naive => "naive",
    Fast => "fast",
    Array => "array",
    BottomUp => "bottom-up",
    TopDown => "top-down",
    Tiled => "tiled",
});

impl Builder {
    /// Those that work a leaf at a time, and so can run straight into a store.
    pub const ON_DISK: &[Self] = &[Self::Naive, Self::Fast];

    /// Makes the tree of a stream in memory. `Array` needs the whole raster, and `Tiled` takes the
    /// tiles as they are.
    pub fn build<S: Tiles>(self, source: S) -> Result<Quadtree<S::Value>> {
        let extent = source.extent();
        let mut list = LinearQuadtree::empty(extent);
        match self {
            Self::Naive => {
                naive_build(source.into_rows(), &mut list, |_| {})?;
                Ok(Quadtree::from(&list))
            }
            Self::Fast => {
                fast_build(source.into_rows(), &mut list, |_| {})?;
                Ok(Quadtree::from(&list))
            }
            Self::Array => {
                let mut raster = Raster::empty(extent);
                source.into_rows().read_rows(raster.pixels_mut())?;
                let pixel = |x, y| raster[(x, y)];
                Ok(Quadtree::from_fn(extent.width(), extent.height(), pixel))
            }
            Self::BottomUp => Ok(build::bottom_up(source.into_rows())?.tree),
            Self::TopDown => Ok(build::top_down(source.into_rows())?.tree),
            Self::Tiled => Quadtree::from_tiles(source),
        }
    }
}

impl FromStr for Builder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        if let Some(&builder) = Self::ALL.iter().find(|builder| builder.name() == name) {
            return Ok(builder);
        }
        let names: Vec<_> = Self::ALL.iter().map(|builder| builder.name()).collect();
        let names = names.join(", ");
        Err(Error::Invalid(format!("the builders are {names}")))
    }
}
