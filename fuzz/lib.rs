//! What the targets for whole files share.

use std::path::Path;
use std::sync::{LazyLock, Once};

use quadtree_core::Tiles;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_io::{MapReader, ReadOptions};
use tempfile::TempDir;

/// A few bytes can declare a huge map, so only this many strips are read.
const STRIPS: usize = 3;

/// Reads the first strips of a file. It may be refused, but a tile that comes out must be sound.
pub fn read(bytes: Vec<u8>) {
    stay_on_this_thread();

    let Ok(mut reader) = MapReader::from_bytes("fuzz", bytes, &ReadOptions::default()) else {
        return;
    };
    // It may fail, but must not panic.
    reader.metadata().ground(reader.extent()).ok();
    for strip in Strip::all(reader.extent(), TILE_LEVEL).take(STRIPS) {
        let Ok(tiles) = reader.read(strip) else {
            return;
        };
        assert_eq!(tiles.len(), strip.rects().len());
        for (tile, rect) in tiles.iter().zip(strip.rects()) {
            assert_eq!(tile.extent(), rect.extent());
            tile.check().unwrap();
        }
    }
}

/// Opens a small map that has these bytes beside it. Whatever they are, it must open.
pub fn beside(extension: &str, bytes: &[u8]) {
    let map = folder().join("map.pgm");
    std::fs::write(&map, "P2 1 1 9 1").unwrap();
    std::fs::write(map.with_added_extension(extension), bytes).unwrap();
    MapReader::open(map, &ReadOptions::default()).unwrap();
}

/// For the readers that need a file on disk.
pub fn folder() -> &'static Path {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    stay_on_this_thread();
    FOLDER.path()
}

/// On the fuzzer's own thread, an input always takes the same path.
pub fn stay_on_this_thread() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1);
        pool.use_current_thread().build_global().unwrap();
    });
}
