//! What the targets for whole files share.

use std::sync::Once;

use quadtree_core::Tiles;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_io::{MapReader, ReadOptions};

/// Reads the first strips of a file. It may be refused, but a tile that comes out must be sound.
pub fn read(bytes: Vec<u8>) {
    // On the fuzzer's own thread, an input always takes the same path.
    static ONE_THREAD: Once = Once::new();
    ONE_THREAD.call_once(|| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .use_current_thread()
            .build_global()
            .unwrap()
    });

    let Ok(mut reader) = MapReader::from_bytes("fuzz", bytes, &ReadOptions::default()) else {
        return;
    };
    reader.metadata().ground(reader.extent()).ok();
    for strip in Strip::all(reader.extent(), TILE_LEVEL).take(3) {
        let Ok(tiles) = reader.read(strip) else {
            return;
        };
        assert!(
            tiles
                .iter()
                .map(|tile| tile.extent())
                .eq(strip.rects().map(|rect| rect.extent()))
        );
        tiles.iter().for_each(|tile| tile.check().unwrap());
    }
}
