//! Where a map's classes come from.

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Extent, Progress, Quadtree, Tiles};
use quadtree_io::{Map as LoadedMap, MapReader, Metadata};

use crate::monitor::Page;

/// The classes alone. Reading them reports progress, and fails once the work is cancelled.
#[derive(derive_more::Debug)]
#[debug("Pixels({})", self.extent())]
pub(crate) struct Pixels {
    pub(crate) source: Backing,
    pub(crate) progress: Progress,
    pub(crate) is_shared: bool,
}

pub(crate) enum Backing {
    File(Box<MapReader>, Page),
    Tree(Quadtree<Class>),
    Stream(Box<dyn Tiles<Value = Class>>),
}

impl Pixels {
    pub(crate) fn load(&mut self) -> quadtree_core::Result<Quadtree<Class>> {
        let loaded = match &mut self.source {
            Backing::Tree(tree) => return Ok(tree.clone()),
            Backing::Stream(_) => LoadedMap::from_tiles(self, Metadata::default()),
            Backing::File(reader, page) => {
                let loaded = reader.load(&self.progress);
                page.set(reader.path(), reader.warnings());
                loaded
            }
        };
        Ok(loaded?.tree)
    }
}

impl Backing {
    pub(crate) fn tiles(&self) -> &dyn Tiles<Value = Class> {
        match self {
            Self::File(reader, _) => reader,
            Self::Tree(tree) => tree,
            Self::Stream(tiles) => tiles,
        }
    }
}

impl Tiles for Pixels {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.source.tiles().extent()
    }

    fn tile_level(&self) -> u8 {
        self.source.tiles().tile_level()
    }

    fn is_shared(&self) -> bool {
        self.is_shared
    }

    fn read(&mut self, strip: Strip) -> quadtree_core::Result<Vec<Quadtree<Class>>> {
        let height = self.extent().height();
        self.progress.report(strip.rect().y.into(), height.into())?;
        match &mut self.source {
            Backing::Tree(tree) => tree.read(strip),
            Backing::Stream(tiles) => tiles.read(strip),
            Backing::File(reader, page) => {
                let tiles = reader.read(strip)?;
                page.set(reader.path(), reader.warnings());
                Ok(tiles)
            }
        }
    }
}
