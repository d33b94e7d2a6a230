//! Files that are cut short, changed at random, or lie about their size.

use quadtree_io::vector::{PointOptions, Vectors};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::georef::{IS_PROJECTED, PROJECTION};
use crate::tiff_codecs::Codec;
use crate::tiff_maker::{Chunks, Field, Tiff};
use crate::tiff_tags::{HEIGHT, STRIP_ROWS, TILE_HEIGHT, TILE_WIDTH, WIDTH};
use crate::{ascii, assert_refused, georef, images, read, vectors};

fn sound_maps() -> Vec<Vec<u8>> {
    let base = Tiff {
        size: [24, 20],
        chunks: Chunks::Tiles(16, 16),
        ..georef::placed(&[IS_PROJECTED, [PROJECTION, 32633]])
    };
    let strips = Tiff {
        chunks: Chunks::Strips(7),
        ..base.clone()
    };
    let tiffs = [
        Tiff {
            codec: Codec::Lzw,
            predictor: 2,
            bits: 16,
            ..base.clone()
        },
        Tiff {
            codec: Codec::Zstd,
            samples: 3,
            is_planar: true,
            is_bigtiff: true,
            ..base.clone()
        },
        Tiff {
            codec: Codec::Jpeg,
            ..base
        },
        Tiff {
            codec: Codec::Deflate,
            is_big_endian: true,
            ..strips.clone()
        },
        Tiff {
            codec: Codec::PackBits,
            bits: 5,
            ..strips.clone()
        },
        Tiff {
            codec: Codec::Fax4,
            bits: 1,
            ..strips
        },
    ];
    let tiffs = tiffs.map(|tiff| tiff.bytes(&|x, y, _| u64::from((x / 3 + y) % 2)));
    let png = images::png(images::info(png::ColorType::Indexed, 4, true), |x, y, _| {
        (x + y) % 16
    });
    tiffs.into_iter().chain([png, ascii::GRID.into()]).collect()
}

/// Copies of a file with up to three bytes changed.
fn mutants(sound: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = SmallRng::seed_from_u64(1987);
    (0..400).map(move |_| {
        let mut bytes = sound.to_vec();
        for _ in 0..rng.random_range(1..=3) {
            let choices = [
                0,
                1,
                0x7f,
                0xff,
                rng.random(),
                sound[rng.random_range(0..sound.len())],
            ];
            bytes[rng.random_range(0..sound.len())] = *choices.choose(&mut rng).unwrap();
        }
        bytes
    })
}

#[test]
fn a_changed_map_gives_a_sound_tree_or_an_error_that_names_it() {
    for sound in sound_maps() {
        for bytes in mutants(&sound) {
            match read(bytes) {
                Ok(map) => map.tree.check().unwrap(),
                refused => assert_refused(refused, "test.map: "),
            }
        }
    }
}

#[test]
fn changed_vectors_give_an_error_that_names_them_or_none() {
    for sound in [vectors::TABLE, vectors::POLYGONS] {
        for bytes in mutants(sound.as_bytes()) {
            let opened = Vectors::from_bytes("test.csv", &bytes, &PointOptions::default());
            if opened.is_err() {
                assert_refused(opened, "test.csv: ");
            }
        }
    }
}

#[test]
fn a_binary_file_that_is_cut_short_never_gives_another_map() {
    for sound in sound_maps().into_iter().filter(|sound| !sound.is_ascii()) {
        let whole = read(&*sound).unwrap();
        for length in 0..sound.len() {
            if let Ok(map) = read(&sound[..length]) {
                assert!(map == whole, "at {length} of {}", sound.len());
            }
        }
    }
}

#[test]
fn a_small_file_that_claims_a_huge_size_is_refused() {
    let claim = |mut tiff: Tiff, tags: &[u16], side: u64| {
        for &tag in tags {
            tiff = tiff.tag(tag, Field::Longs(vec![side]));
        }
        read(tiff.bytes(&|_, _, _| 0))
    };
    let one_strip = |side| claim(Tiff::new(2, 2), &[WIDTH, HEIGHT, STRIP_ROWS], side);
    assert_refused(one_strip(1 << 24), "over the limits");
    assert_refused(one_strip(1 << 20), "cannot hold");
    let tiled = Tiff {
        chunks: Chunks::Tiles(16, 16),
        ..Tiff::new(2, 2)
    };
    let one_tile = claim(tiled, &[TILE_WIDTH, TILE_HEIGHT], 1 << 16);
    assert_refused(one_tile, "over the limit");
    assert_refused(
        read(ascii::GRID.replace("ncols 3", "ncols 4000000")),
        "too small",
    );
    assert_refused(read("P5 60000 60000 255 abc"), "too small");
}
