//! The readers of legends and of rules for new classes, and of VRTs. The first byte says which.

#![no_main]

use quadtree_io::{Legend, LegendSource, MapReader, ReadOptions, Reclass, ReclassSource};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((kind, text)) = bytes.split_first() else {
        return;
    };
    let extension = ["csv", "clr", "qml", "rules", "vrt"][usize::from(*kind) % 5];
    let path = quadtree_fuzz::folder()
        .join("input")
        .with_extension(extension);
    std::fs::write(&path, text).unwrap();
    match extension {
        "rules" => {
            _ = String::from_utf8_lossy(text).parse::<Reclass>();
            _ = Reclass::open(&ReclassSource::File(path));
        }
        "vrt" => _ = MapReader::open(path, &ReadOptions::default()),
        _ => _ = Legend::open(&LegendSource::File(path)),
    }
});
