//! What the targets for whole files share.

use std::sync::Once;

use quadtree_core::Tiles;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_io::{MapReader, ReadOptions};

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

/// On the fuzzer's own thread, an input always takes the same path.
fn stay_on_this_thread() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1);
        pool.use_current_thread().build_global().unwrap();
    });
}
