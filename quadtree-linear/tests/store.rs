//! The store against a plain array, and against everything that can go wrong round a file.
#![cfg(feature = "store")]

use std::path::{Path, PathBuf};

use proptest::prelude::*;
use quadtree_core::{Class, Extent, Progress, Quadtree, Rect, Result, Tiles};
use quadtree_dev::strategies::{cases, pixels, raster, rasters, rects};
use quadtree_linear::{LeafList, Store, StoreOptions, fast_build, naive_build};
use tempfile::TempDir;

/// A place for a store, in a folder that is removed when this is dropped.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Result<Self> {
        Ok(Self(tempfile::tempdir()?))
    }

    fn path(&self) -> PathBuf {
        self.0.path().join("map.qt")
    }
}

/// Pages and a cache so small that nearly every edit splits, merges or evicts.
fn cramped(store: Store, page_leaves: u32) -> Store {
    let mut options = StoreOptions::default();
    options.page_leaves = page_leaves;
    options.cache_bytes = 4096;
    store.with_options(options)
}

fn classes(map: &Quadtree<u8>) -> Quadtree<Class> {
    map.map(|value| Class::nonzero(value.into()))
}

fn save(path: &Path, tree: &Quadtree<Class>) -> Result<()> {
    let mut store = cramped(Store::create(path, tree.extent(), "notes")?, 64);
    store.fill(tree)?;
    store.commit().map(drop)
}

fn load(path: &Path) -> Result<Quadtree<Class>> {
    let mut store = Store::open(path)?;
    store.verify(&Progress::default())?;
    Quadtree::from_tiles(store)
}

fn refusal(result: Result<Store>) -> String {
    result.expect_err("the store is refused").to_string()
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn edits_match_a_plain_array(
        mut plain in rasters(48),
        page_leaves in 4..40_u32,
        sittings in prop::collection::vec(prop::collection::vec((rects(48), 0..3_u8), 1..8), 1..4),
    ) {
        let scratch = Scratch::new()?;
        let path = scratch.path();
        save(&path, &classes(&Quadtree::from_raster(&plain)))?;
        for edits in sittings {
            let mut store = cramped(Store::edit(&path)?, page_leaves);
            for (rect, value) in edits {
                store.paint(rect, Class::nonzero(value.into()))?;
                if let Some(on_map) = rect.intersection(plain.extent().rect()) {
                    for at in pixels(on_map) {
                        plain[at] = value;
                    }
                }
            }
            let expected = classes(&Quadtree::from_raster(&plain));
            for (x, y) in pixels(plain.extent().rect()).step_by(37) {
                prop_assert_eq!(store.leaf_at(x, y)?, expected.leaf_at(x, y));
            }
            prop_assert_eq!(store.leaf_count()?, expected.leaf_count());
            store.commit()?;
            prop_assert_eq!(load(&path)?, expected);
        }
    }

    #[test]
    fn both_builders_run_straight_into_it(
        plain in rasters(40),
        page_leaves in 4..40_u32,
        is_fast: bool,
    ) {
        let scratch = Scratch::new()?;
        let path = scratch.path();
        let tree = classes(&Quadtree::from_raster(&plain));
        let mut store = cramped(Store::create(&path, tree.extent(), "")?, page_leaves);
        let rows = (&tree).into_rows();
        if is_fast {
            fast_build(rows, &mut store, |_| {})?;
        } else {
            naive_build(rows, &mut store, |_| {})?;
        }
        store.commit()?;
        prop_assert_eq!(load(&path)?, tree);
    }
}

#[test]
fn a_search_reads_one_page() -> Result<()> {
    let scratch = Scratch::new()?;
    let path = scratch.path();
    let checkerboard = Quadtree::from_fn(128, 128, |x, y| Class::nonzero((x + y) % 2));
    save(&path, &checkerboard)?;
    let mut store = Store::open(&path)?;
    assert_eq!(
        store.leaf_at(100, 31)?.map(|leaf| leaf.value),
        Some(Class::ONE)
    );
    assert_eq!(store.traffic().reads, 1);
    Ok(())
}

#[test]
fn an_edit_that_is_not_committed_leaves_no_trace() -> Result<()> {
    let scratch = Scratch::new()?;
    let path = scratch.path();
    let tree = classes(&Quadtree::from_raster(&raster(200, 200, 5)));
    save(&path, &tree)?;
    let before = std::fs::read(&path)?;
    let mut store = cramped(Store::edit(&path)?, 8);
    store.paint(Rect::new(3, 5, 150, 150), Class::from(9))?;
    assert!(store.traffic().writes > 0);
    drop(store);
    assert_eq!(std::fs::read(&path)?, before);
    Ok(())
}

#[test]
fn a_second_writer_waits_for_the_first() -> Result<()> {
    let scratch = Scratch::new()?;
    let path = scratch.path();
    save(&path, &Quadtree::empty(Extent::new(64, 64)))?;
    let paint = |row| {
        let mut store = Store::edit(&path)?;
        store.paint(Rect::new(0, row, 64, 1), Class::ONE)?;
        store.commit().map(drop)
    };
    std::thread::scope(|scope| {
        let writers = [1, 2].map(|row| scope.spawn(move || paint(row)));
        writers
            .into_iter()
            .try_for_each(|writer| writer.join().expect("no writer panics"))
    })?;
    assert_eq!(
        load(&path)?,
        Quadtree::from_fn(64, 64, |_, y| (y == 1 || y == 2).into())
    );
    Ok(())
}

#[test]
fn other_files_are_refused_by_name() -> Result<()> {
    let scratch = Scratch::new()?;
    let path = scratch.path();
    save(&path, &Quadtree::empty(Extent::new(8, 8)))?;
    assert!(refusal(Store::create(&path, Extent::new(8, 8), "")).contains("exists already"));
    let sound = std::fs::read(&path)?;
    // SQLite's header keeps the user's version at byte 60 and the application's id at byte 68.
    for (at, cause) in [
        (63, "format version 2"),
        (68, "another program"),
        (0, "not a quadtree store"),
    ] {
        let mut changed = sound.clone();
        changed[at] = 2;
        std::fs::write(&path, changed)?;
        assert!(refusal(Store::open(&path)).contains(cause), "{cause}");
    }
    Ok(())
}

#[test]
fn a_damaged_byte_is_noticed_or_harmless() -> Result<()> {
    let scratch = Scratch::new()?;
    let path = scratch.path();
    let tree = Quadtree::from_fn(90, 70, |x, y| Class::nonzero(x * y / 50 % 3));
    save(&path, &tree)?;
    let sound = std::fs::read(&path)?;
    let mut noticed = 0;
    for at in (0..sound.len()).step_by(29) {
        let mut damaged = sound.clone();
        damaged[at] ^= 0x55;
        std::fs::write(&path, damaged)?;
        match Store::open(&path).and_then(Quadtree::from_tiles) {
            Ok(read) => assert_eq!(read, tree, "byte {at}"),
            Err(_) => noticed += 1,
        }
    }
    assert!(noticed > 50);
    Ok(())
}
