//! Files that are cut short, changed at random, or lie about their size.

use quadtree_io::vector::{PointOptions, Vectors};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::tiff_maker::{Chunks, Codec, Field, Tiff};
use crate::{ascii, assert_refused, georef, images, read, vectors};

fn sound_maps() -> Vec<Vec<u8>> {
    let base = Tiff {
        size: [24, 20],
        chunks: Chunks::Tiles(16, 16),
        ..georef::placed(&[[1024, 1], [3072, 32633]])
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
    for bytes in [vectors::TABLE, vectors::POLYGONS]
        .into_iter()
        .flat_map(|sound| mutants(sound.as_bytes()))
    {
        if let refused @ Err(_) = Vectors::from_bytes("test.csv", &bytes, &PointOptions::default())
        {
            assert_refused(refused, "test.csv: ");
        }
    }
}

#[test]
fn a_binary_file_that_is_cut_short_never_gives_another_map() {
    for sound in sound_maps().into_iter().filter(|sound| !sound.is_ascii()) {
        let whole = read(&*sound).unwrap();
        for length in 0..sound.len() {
            assert!(
                read(&sound[..length]).ok().is_none_or(|map| map == whole),
                "at {length} of {}",
                sound.len()
            );
        }
    }
}

#[test]
fn a_small_file_that_claims_a_huge_size_is_refused() {
    let claim = |tiff: Tiff, tags: &[u16], side: u64| {
        read(
            tags.iter()
                .fold(tiff, |tiff, &tag| tiff.tag(tag, Field::Longs(vec![side])))
                .bytes(&|_, _, _| 0),
        )
    };
    let (strips, tiles) = (
        Tiff::new(2, 2),
        Tiff {
            chunks: Chunks::Tiles(16, 16),
            ..Tiff::new(2, 2)
        },
    );
    assert_refused(
        claim(strips.clone(), &[256, 257, 278], 1 << 24),
        "over the limits",
    );
    assert_refused(claim(strips, &[256, 257, 278], 1 << 20), "cannot hold");
    assert_refused(claim(tiles, &[322, 323], 1 << 16), "over the limit");
    assert_refused(
        read(ascii::GRID.replace("ncols 3", "ncols 4000000")),
        "too small",
    );
    assert_refused(read("P5 60000 60000 255 abc"), "too small");
}
