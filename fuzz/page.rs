//! The code of a store's page. It is compiled in here, since a file's checksums would stop every input before it.
#![no_main]

#[path = "../quadtree-linear/src/store/code.rs"]
mod code;

use quadtree_core::{Error, Extent};

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(cause.to_string())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [level, split, rest @ ..] = bytes else {
        return;
    };
    let (nodes, classes) = rest.split_at(rest.len().min(usize::from(*split) + 1));
    let (extent, leaves) = (
        Extent::new(1 << (level % 31), 1 << (level % 31)),
        (3 * nodes.len() as u32).saturating_sub(2),
    );
    code::decode(
        &code::Code {
            nodes: nodes.into(),
            classes: classes.into(),
        },
        extent,
        leaves,
    )
    .ok();

    let [nodes, classes] = [nodes, classes].map(|half| zstd::bulk::compress(half, 1).unwrap());
    if let Ok(tree) = code::decode(&code::Code { nodes, classes }, extent, leaves) {
        tree.check().unwrap();
        assert!(code::decode(&code::encode(&tree).unwrap(), extent, leaves).unwrap() == tree);
    }
});
