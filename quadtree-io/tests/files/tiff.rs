use proptest::prelude::*;
use proptest::sample::select;
use quadtree_core::Class;
use quadtree_dev::strategies::cases;
use quadtree_io::{Colour, ReadOptions};

use crate::tiff_codecs::Codec;
use crate::tiff_maker::{Chunks, Field, Tiff};
use crate::tiff_tags::{
    COLOUR_MAP, COMPRESSION, EXTRA_SAMPLES, FORMAT, NODATA, PHOTOMETRIC, SUBFILE,
};
use crate::{assert_refused, classes, listed, read, read_with, warnings};

/// The schemes that hold any samples without loss.
const CODECS: &[Codec] = &[
    Codec::None,
    Codec::Lzw,
    Codec::OldLzw,
    Codec::Deflate,
    Codec::Zstd,
    Codec::Lzma,
    Codec::PackBits,
];

fn pattern(x: u32, y: u32, sample: u32) -> u64 {
    u64::from((x / 3 + y / 5 * 7 + sample).wrapping_mul(0x9e37_79b9))
}

prop_compose! {
    fn layouts()(
        size in prop_oneof![
            4 => [1..70_u32, 1..70_u32],
            1 => [257..290_u32, 1..9_u32],
            1 => [1..9_u32, 257..600_u32],
        ],
        bits in prop_oneof![select(&[8, 16, 32_u32][..]), 1..=32_u32],
        samples in 1..4_u32,
        chunks in prop_oneof![
            select(&[1, 7, 300, 1000][..]).prop_map(Chunks::Strips),
            (1..20_u32, 1..4_u32).prop_map(|(width, rows)| Chunks::Tiles(16 * width, 16 * rows)),
        ],
        codec in select(CODECS),
        [predicts, is_planar, is_big_endian, is_bigtiff, reverses_bits]: [bool; 5],
    ) -> Tiff {
        let may_predict = [8, 16, 32].contains(&bits)
            && ![Codec::None, Codec::PackBits].contains(&codec);
        Tiff {
            bits,
            samples,
            chunks,
            codec,
            predictor: if predicts && may_predict { 2 } else { 1 },
            is_planar,
            is_big_endian,
            is_bigtiff,
            reverses_bits,
            ..Tiff::new(size[0], size[1])
        }
    }
}

proptest! {
    #![proptest_config(cases(250))]

    #[test]
    fn every_layout_of_integers_gives_the_stored_numbers(tiff in layouts(), is_signed: bool) {
        let tiff = tiff.short(FORMAT, if is_signed { 2 } else { 1 });
        let mut options = ReadOptions::default();
        options.band = Some(tiff.samples as u16);
        let stored = |x, y, sample| pattern(x, y, sample) >> (32 - tiff.bits);
        let expected = classes(tiff.size[0], tiff.size[1], |x, y| {
            let number = stored(x, y, tiff.samples - 1) as i64;
            let is_negative = is_signed && number >> (tiff.bits - 1) == 1;
            Some(if is_negative { number - (1 << tiff.bits) } else { number })
        });
        prop_assert_eq!(read_with(tiff.bytes(&stored), &options)?.tree, expected);
    }
}

#[test]
fn floats_of_every_width_are_read_with_either_predictor() {
    let values = [-3.0, f64::NAN, 1024.0, -9999.0, -0.0];
    for (bits, predictor, is_big_endian) in [
        (16, 3, false),
        (32, 1, true),
        (32, 2, false),
        (32, 3, true),
        (64, 3, false),
    ] {
        let stored = |x: u32, _, _| match (bits, values[x as usize]) {
            (16, value) => half::f16::from_f64(value).to_bits().into(),
            (32, value) => (value as f32).to_bits().into(),
            (_, value) => value.to_bits(),
        };
        let tiff = Tiff {
            bits,
            predictor,
            is_big_endian,
            codec: Codec::Deflate,
            ..Tiff::new(5, 1)
        };
        let tiff = tiff.short(FORMAT, 3).tag(NODATA, Field::Text("-9999"));
        let map = read(tiff.bytes(&stored)).unwrap();
        assert_eq!(listed(&map), "-3 . 1024 . 0", "{bits} bits");
    }
}

#[test]
fn the_lowest_float_is_nodata_even_with_too_few_digits_and_a_fraction_is_no_class() {
    let tiff = Tiff {
        bits: 32,
        ..Tiff::new(1, 1)
    }
    .short(FORMAT, 3)
    .tag(NODATA, Field::Text("-3.40282e+38"));
    assert_eq!(
        listed(&read(tiff.bytes(&|_, _, _| f32::MIN.to_bits().into())).unwrap()),
        "."
    );
    assert_refused(
        read(tiff.bytes(&|_, _, _| 0.5_f32.to_bits().into())),
        "0.5 is not a whole number",
    );
}

#[test]
fn fax_codes_are_read_in_both_fill_orders_with_the_stored_numbers() {
    let ink = |x: u32, y: u32, _| u64::from((x + y) % 11 < 4 + y % 3);
    for codec in [
        Codec::FaxRle,
        Codec::Fax3,
        Codec::Fax3TwoDimensional,
        Codec::Fax4,
    ] {
        for reverses_bits in [false, true] {
            let tiff = Tiff {
                bits: 1,
                codec,
                reverses_bits,
                chunks: Chunks::Strips(8),
                ..Tiff::new(37, 20)
            };
            let map = read(tiff.short(PHOTOMETRIC, 0).bytes(&ink)).unwrap();
            assert_eq!(
                map.tree,
                classes(37, 20, |x, y| Some(ink(x, y, 0) as i64)),
                "{codec:?}"
            );
        }
    }
}

#[test]
fn jpeg_tiles_are_read_with_a_warning() {
    let tiff = Tiff {
        codec: Codec::Jpeg,
        chunks: Chunks::Tiles(16, 16),
        ..Tiff::new(32, 16)
    };
    let bytes = tiff.bytes(&|x, _, _| if x < 16 { 40 } else { 200 });
    assert_eq!(
        read(&*bytes).unwrap().tree,
        classes(32, 16, |x, _| Some(if x < 16 { 40 } else { 200 }))
    );
    assert!(warnings(bytes).contains("each value became a class"));
}

#[test]
fn a_sparse_chunk_is_nodata_or_else_zero() {
    for chunks in [Chunks::Tiles(16, 16), Chunks::Strips(16)] {
        let tiff = Tiff {
            chunks,
            sparse: Some(1),
            codec: Codec::Lzw,
            ..Tiff::new(16, 40)
        };
        for (tiff, blank) in [
            (tiff.clone(), Some(0)),
            (tiff.tag(NODATA, Field::Text("9")), None),
        ] {
            let expected = classes(16, 40, |_, y| if y / 16 == 1 { blank } else { Some(5) });
            assert_eq!(read(tiff.bytes(&|_, _, _| 5)).unwrap().tree, expected);
        }
    }
}

#[test]
fn a_palette_gives_colours_and_leaves_the_numbers() {
    for photometric in [3, 1] {
        let colours = Field::Shorts(vec![0, 0xffff, 0, 0x8080, 0, 0]);
        let tiff = Tiff {
            bits: 1,
            ..Tiff::new(2, 1)
        }
        .short(PHOTOMETRIC, photometric)
        .tag(COLOUR_MAP, colours);
        let map = read(tiff.bytes(&|x, _, _| x.into())).unwrap();
        assert_eq!(listed(&map), "0 1");
        let orange = Colour::hex(0xff8000);
        assert_eq!(map.metadata.palette.colour(Class::ONE), Some(orange));
    }
}

#[test]
fn colour_is_one_number_and_transparent_is_empty() {
    for (bits, is_planar) in [(8, false), (8, true), (16, false)] {
        let tiff = Tiff {
            bits,
            samples: 4,
            is_planar,
            ..Tiff::new(2, 1)
        }
        .short(PHOTOMETRIC, 2)
        .short(EXTRA_SAMPLES, 2);
        let stored = |x: u32, _, sample: u32| {
            [[1, 2, 3, 1], [9, 9, 9, 0]][x as usize][sample as usize] << (bits - 8)
        };
        assert_eq!(
            listed(&read(tiff.bytes(&stored)).unwrap()),
            format!("{} .", 0x01_0203)
        );
    }
}

#[test]
fn a_mask_applies_and_overviews_are_passed_over() {
    let tiled = Tiff {
        chunks: Chunks::Tiles(16, 16),
        codec: Codec::Deflate,
        ..Tiff::new(40, 20)
    };
    let overview = Tiff::new(20, 10).short(SUBFILE, 1);
    let mut mask = tiled.clone().short(SUBFILE, 4);
    mask.bits = 1;
    let bytes = Tiff::file(&[
        (&tiled, &|_, _, _| 255),
        (&overview, &|_, _, _| 1),
        (&mask, &|x, y, _| (x > y).into()),
    ]);
    assert_eq!(
        read(&*bytes).unwrap().tree,
        classes(40, 20, |x, y| (x > y).then_some(255))
    );
    assert_eq!(warnings(bytes), "");
}

#[test]
fn further_pages_and_bands_are_warned_of() {
    let page = Tiff::new(2, 2);
    assert!(
        warnings(Tiff::file(&[(&page, &|_, _, _| 1), (&page, &|_, _, _| 2)]))
            .contains("several pages")
    );
    assert!(warnings(Tiff { samples: 5, ..page }.bytes(&|_, _, _| 1)).contains("it has 5 bands"));
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (tag, value, name) in [
        (COMPRESSION, 34887, "LERC"),
        (COMPRESSION, 34712, "JPEG 2000"),
        (FORMAT, 6, "complex"),
    ] {
        assert_refused(
            read(Tiff::new(2, 2).short(tag, value).bytes(&|_, _, _| 1)),
            name,
        );
    }
}

#[test]
fn a_bitmap_is_read_in_any_chunks_whether_they_are_even_striped_or_busy() {
    let stored = |x: u32, y: u32, _| match y / 256 {
        0 => u64::from(x / 256 % 2),
        1 => u64::from(x % 2),
        _ => pattern(x, y, 0) >> 31,
    };
    let expected = classes(1029, 600, |x, y| Some(stored(x, y, 0) as i64));
    for chunks in [
        Chunks::Strips(7),
        Chunks::Tiles(256, 256),
        Chunks::Tiles(48, 80),
        Chunks::Tiles(512, 512),
    ] {
        let tiff = Tiff {
            bits: 1,
            chunks,
            codec: Codec::Deflate,
            ..Tiff::new(1029, 600)
        };
        assert!(
            read(tiff.bytes(&stored)).unwrap().tree == expected,
            "{chunks:?}"
        );
    }
}
