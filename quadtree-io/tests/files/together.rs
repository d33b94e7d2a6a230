//! Several files from one pass must be the files that come one at a time.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Extent, Progress, Quadtree, Rect, Result, Tiles};
use quadtree_io::tables::Table;
use quadtree_io::{Map, Metadata, Palette, PatchFiles, write_map, write_maps};
use quadtree_ops::{Connectivity, Labeller, Summary};

use crate::georef::at;
use crate::writing::{PLACE, files_in};
use crate::{assert_refused, classes};

const PATCH_FILES: [&str; 4] = ["a.csv", "b.geojson", "c.tif", "d.png"];
const MAP_FILES: [&str; 4] = ["a.tif", "b.png", "c.asc", "d.qt"];

/// The name and the bytes of every file, hidden or not, that `write` leaves in an empty folder.
fn written_by(write: impl FnOnce(&Path)) -> BTreeMap<String, Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path());
    let mut files = BTreeMap::new();
    for entry in folder.path().read_dir().unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        files.insert(name, fs::read(entry.path()).unwrap());
    }
    files
}

#[track_caller]
fn assert_same_files(found: &BTreeMap<String, Vec<u8>>, expected: &BTreeMap<String, Vec<u8>>) {
    assert_eq!(
        Vec::from_iter(found.keys()),
        Vec::from_iter(expected.keys())
    );
    for (name, bytes) in found {
        assert!(*bytes == expected[name], "{name} differs");
    }
}

fn paths_in(folder: &Path, names: &[&str]) -> Vec<PathBuf> {
    names.iter().map(|name| folder.join(name)).collect()
}

/// Three tiles by three, of slanting bands with holes in them, which cross every seam.
fn banded() -> Quadtree<Class> {
    classes(600, 530, |x, y| {
        let is_hole = x % 32 < 3 && y % 51 < 3;
        (!is_hole).then_some(i64::from((x + 2 * y) / 70 % 3))
    })
}

/// A map that counts how often each of its rows is read.
struct Counted {
    tree: Quadtree<Class>,
    reads: HashMap<u32, u32>,
}

impl Tiles for Counted {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.tree.extent()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        for y in strip.rect().y..strip.rect().bottom() {
            *self.reads.entry(y).or_default() += 1;
        }
        self.tree.read(strip)
    }
}

pub(crate) fn label_into(
    paths: &[PathBuf],
    source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    connectivity: Connectivity,
    progress: &Progress,
) -> Result<Summary<Class>> {
    let rows = |patches: &[_]| Ok(Table::of_patches(patches, false));
    let mut files = PatchFiles::create(paths, source.extent(), metadata, &rows, progress)?;
    let summary = Labeller::new(connectivity).run(&mut files.cached(source), files.outputs())?;
    files.commit().and(Ok(summary))
}

/// How often the strip that is read most is read, while the patches go to these files.
fn passes(tree: Quadtree<Class>, names: &[&str]) -> u32 {
    let folder = tempfile::tempdir().unwrap();
    let paths = paths_in(folder.path(), names);
    let mut source = Counted {
        tree,
        reads: HashMap::new(),
    };
    label_into(
        &paths,
        &mut source,
        &Metadata::default(),
        Connectivity::Four,
        &Progress::default(),
    )
    .unwrap();
    source.reads.into_values().max().unwrap()
}

#[test]
fn patch_files_are_the_same_together_as_one_at_a_time() {
    let tree = banded();
    let metadata = at(PLACE, 32633);
    for connectivity in [Connectivity::Four, Connectivity::Eight] {
        let write = |paths: &[PathBuf]| {
            label_into(paths, &tree, &metadata, connectivity, &Progress::default()).unwrap();
        };
        let together = written_by(|folder| write(&paths_in(folder, &PATCH_FILES)));
        let apart = written_by(|folder| {
            for path in paths_in(folder, &PATCH_FILES) {
                write(&[path]);
            }
        });
        assert!(PATCH_FILES.iter().all(|&name| together.contains_key(name)));
        assert_same_files(&together, &apart);
    }
}

#[test]
fn tables_take_one_pass_and_a_small_map_is_kept_for_the_rest() {
    assert_eq!(passes(banded(), &["a.csv", "b.csv"]), 1);
    assert!(passes(banded(), &PATCH_FILES) <= 2);
}

#[test]
fn a_map_with_too_many_tiles_to_keep_is_read_twice_for_any_number_of_ids() {
    let mut tree = Quadtree::empty(Extent::new(1 << 17, 1 << 17));
    tree.paint(Rect::new(200, 200, 99, 99), Class::ONE);
    assert_eq!(passes(tree, &["a.csv", "c.qt", "d.qt"]), 2);
}

#[test]
fn a_bad_extension_among_good_ones_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let tree = banded();
    let metadata = Metadata::default();

    let paths = paths_in(folder.path(), &["a.csv", "b.tif", "c.xlsx", "d.geojson"]);
    let patches = label_into(
        &paths,
        &tree,
        &metadata,
        Connectivity::Four,
        &Progress::default(),
    );
    assert_refused(patches, "c.xlsx: patches are written as");

    let paths = paths_in(folder.path(), &["a.tif", "b.csv", "c.png"]);
    let maps = write_maps(&paths, &tree, &metadata, &Progress::default());
    assert_refused(maps, "b.csv: a map is written as");
    assert_eq!(files_in(folder.path()), 0);
}

/// Ids are written without a survey of their classes, and must come out as if they had had one.
#[track_caller]
fn assert_ids_are_written_as_any_map(tree: &Quadtree<Class>, patches: u64) {
    let mut metadata = at(PLACE, 32633);
    let as_patches = written_by(|folder| {
        let paths = paths_in(folder, &MAP_FILES);
        let summary = label_into(
            &paths,
            tree,
            &metadata,
            Connectivity::Four,
            &Progress::default(),
        )
        .unwrap();
        assert_eq!(summary.patches, patches);
    });

    let ids = Labeller::new(Connectivity::Four).ids(tree).unwrap();
    let ids = Quadtree::from_tiles(ids.map_values(|id| Class::nonzero(id as u32))).unwrap();
    metadata.nodata = Some(0);
    let as_map = written_by(|folder| {
        for path in paths_in(folder, &MAP_FILES) {
            write_map(&path, &ids, &metadata).unwrap();
            assert_eq!(Map::open(path).unwrap().tree, ids);
        }
    });
    assert_same_files(&as_patches, &as_map);
}

#[test]
fn the_ids_of_no_patches_are_an_empty_map() {
    assert_ids_are_written_as_any_map(&classes(300, 5, |_, _| None), 0);
}

#[test]
fn ids_are_written_as_any_map_at_the_limits_of_each_type() {
    for (width, height) in [(1, 1), (15, 17), (16, 16), (255, 257)] {
        for empty_columns in [0, 1] {
            // Each square of a chessboard is a patch of its own.
            let square = |x, y| (x < width).then_some(i64::from((x + y) % 2));
            let tree = classes(width + empty_columns, height, square);
            assert_ids_are_written_as_any_map(&tree, u64::from(width * height));
        }
    }
}

#[test]
fn maps_are_the_same_together_as_one_at_a_time_and_leave_no_temporary_file() {
    let tree = banded();
    let mut metadata = at(PLACE, 32633);
    metadata.palette = Palette::Ramp(2);
    metadata.names.insert(1, "Crops".into());
    let together = written_by(|folder| {
        write_maps(
            &paths_in(folder, &MAP_FILES),
            &tree,
            &metadata,
            &Progress::default(),
        )
        .unwrap();
    });
    let apart = written_by(|folder| {
        for path in paths_in(folder, &MAP_FILES) {
            write_map(path, &tree, &metadata).unwrap();
        }
    });
    assert_same_files(&together, &apart);
    let expected = [
        "a.tif",
        "a.tif.aux.xml",
        "b.pgw",
        "b.png",
        "b.png.aux.xml",
        "c.asc",
        "c.asc.aux.xml",
        "c.prj",
        "d.qt",
    ];
    assert_eq!(Vec::from_iter(together.keys()), expected);
}

#[test]
fn a_format_that_is_too_narrow_leaves_only_the_maps_before_it() {
    let tree = classes(2, 2, |_, _| Some(-1));
    let left = written_by(|folder| {
        let written = write_maps(
            &paths_in(folder, &MAP_FILES),
            &tree,
            &Metadata::default(),
            &Progress::default(),
        );
        assert_refused(written, "b.png: a PNG holds classes from 0");
    });
    assert_eq!(Vec::from_iter(left.keys()), ["a.tif"]);
}
