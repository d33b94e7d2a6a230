//! The code of a store's page. It is compiled in here, since a file's checksums would stop every
//! input before it.
#![no_main]

#[path = "../quadtree-linear/src/store/code.rs"]
mod code;

use quadtree_core::{Error, Extent};

use crate::code::{Code, decode, encode};

/// What `code` expects of the module above it.
fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(cause.to_string())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [level, split, rest @ ..] = bytes else {
        return;
    };
    let (nodes, classes) = rest.split_at(rest.len().min(usize::from(*split) + 1));
    let side = 1 << (level % 31);
    let extent = Extent::new(side, side);
    // One byte is the root's, and each of the others is a gray node that adds three leaves.
    let leaves = (3 * nodes.len() as u32).saturating_sub(2);

    // As they are, the bytes try the decompression. It may fail, but must not panic.
    let raw = Code {
        nodes: nodes.into(),
        classes: classes.into(),
    };
    decode(&raw, extent, leaves).ok();

    // Compressed, they reach the decoder behind it.
    let compressed = Code {
        nodes: zstd::bulk::compress(nodes, 1).unwrap(),
        classes: zstd::bulk::compress(classes, 1).unwrap(),
    };
    if let Ok(tree) = decode(&compressed, extent, leaves) {
        tree.check().unwrap();
        let again = encode(&tree).unwrap();
        assert_eq!(decode(&again, extent, leaves).unwrap(), tree);
    }
});
