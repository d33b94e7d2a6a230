use std::io::Cursor;

use image::{ImageEncoder, ImageFormat, RgbImage};
use png::{BitDepth, ColorType};
use quadtree_core::Class;
use quadtree_io::{Colour, ReadOptions};

use crate::tiff_codecs::{deflate, from_digits};
use crate::{assert_refused, classes, listed, read, read_with, warnings};

/// The left, top, column step and row step of each pass of an interlaced PNG.
const ADAM7: [[usize; 4]; 7] = [
    [0, 0, 8, 8],
    [4, 0, 8, 8],
    [0, 4, 4, 8],
    [2, 0, 4, 4],
    [0, 2, 2, 4],
    [1, 0, 2, 2],
    [0, 1, 1, 2],
];

pub(crate) fn png(info: png::Info<'_>, sample: impl Fn(u32, u32, usize) -> u32) -> Vec<u8> {
    const NO_FILTER: u8 = 0;
    let bits = info.bit_depth as usize;
    let passes: &[_] = if info.interlaced {
        &ADAM7
    } else {
        &[[0, 0, 1, 1]]
    };
    let mut rows = Vec::new();
    for &[left, top, across, down] in passes {
        for y in (top as u32..info.height).step_by(down) {
            let mut digits = String::new();
            for x in (left as u32..info.width).step_by(across) {
                for index in 0..info.color_type.samples() {
                    digits += &format!("{:0bits$b}", sample(x, y, index));
                }
            }
            rows.push(NO_FILTER);
            rows.extend(from_digits(&digits));
        }
    }
    let mut bytes = Vec::new();
    let encoder = png::Encoder::with_info(&mut bytes, info).unwrap();
    let mut writer = encoder.write_header().unwrap();
    writer
        .write_chunk(png::chunk::IDAT, &deflate(&rows))
        .unwrap();
    drop(writer);
    bytes
}

pub(crate) fn info(colour: ColorType, bits: u8, interlaced: bool) -> png::Info<'static> {
    let mut info = png::Info::with_size(19, 11);
    info.color_type = colour;
    info.bit_depth = BitDepth::from_u8(bits).unwrap();
    info.interlaced = interlaced;
    if colour == ColorType::Indexed {
        info.palette = Some([10, 20, 30].repeat(1 << bits).into());
    }
    info
}

pub(crate) fn grey_png() -> Vec<u8> {
    png(info(ColorType::Grayscale, 8, false), |_, _, _| 1)
}

#[test]
fn png_is_read_in_every_colour_type_and_depth() {
    let kinds: [(_, &[u8]); 5] = [
        (ColorType::Grayscale, &[1, 2, 4, 8, 16]),
        (ColorType::Indexed, &[1, 2, 4, 8]),
        (ColorType::GrayscaleAlpha, &[8, 16]),
        (ColorType::Rgb, &[8, 16]),
        (ColorType::Rgba, &[8, 16]),
    ];
    for (colour, depths) in kinds {
        for &bits in depths {
            assert_png_is_read(colour, bits);
        }
    }
}

fn assert_png_is_read(colour: ColorType, bits: u8) {
    let samples = colour.samples();
    let has_alpha = samples.is_multiple_of(2);
    let sample = |x: u32, y: u32, index: usize| {
        if has_alpha && index == samples - 1 {
            return x % 3;
        }
        (x / 2 + 5 * y + index as u32).wrapping_mul(0x9e37_79b9) >> (32 - bits)
    };
    let number = |x, y| match samples {
        ..3 => sample(x, y, 0),
        _ => (0..3).fold(0, |rgb, index| rgb << 8 | sample(x, y, index) >> (bits - 8)),
    };
    let expected = classes(19, 11, |x, y| {
        let is_opaque = !has_alpha || x % 3 > 0;
        is_opaque.then(|| number(x, y).into())
    });
    for interlaced in [false, true] {
        let map = read(png(info(colour, bits, interlaced), sample)).unwrap();
        assert_eq!(map.tree, expected, "{colour:?} {bits}");
    }
}

#[test]
fn a_transparent_colour_is_empty_and_grey_colour_is_its_grey() {
    let keys: [(_, &[u8]); 3] = [
        (ColorType::Indexed, &[255, 9, 0]),
        (ColorType::Grayscale, &[0, 2]),
        (ColorType::Rgb, &[0, 2, 0, 2, 0, 2]),
    ];
    for (colour, key) in keys {
        let mut info = info(colour, 8, false);
        info.trns = Some(key.into());
        assert_eq!(
            read(png(info, |x, _, _| x)).unwrap().tree,
            classes(19, 11, |x, _| (x != 2).then_some(x.into()))
        );
    }
}

#[test]
fn lossless_formats_are_told_by_their_content() {
    let image = RgbImage::from_fn(5, 3, |x, y| [x as u8, y as u8, 7].into());
    for format in [ImageFormat::Bmp, ImageFormat::WebP, ImageFormat::Pnm] {
        let mut bytes = Cursor::new(Vec::new());
        image.write_to(&mut bytes, format).unwrap();
        assert_eq!(
            read(bytes.into_inner()).unwrap().tree,
            classes(5, 3, |x, y| Some((x << 16 | y << 8 | 7).into()))
        );
    }
    assert_eq!(
        listed(&read("P2 # levels are not stretched\n3 1 9\n0 4 9\n").unwrap()),
        "0 4 9"
    );
    assert_eq!(listed(&read("P1 2 1 1 0\n").unwrap()), "0 1");
}

#[test]
fn the_palettes_of_bmp_and_gif_keep_their_numbers() {
    let palette = [[9, 9, 9], [255, 0, 0], [255, 0, 0], [0, 0, 0]];
    let pixels = [2, 1, 0];
    let mut bmp = Vec::new();
    image::codecs::bmp::BmpEncoder::new(&mut bmp)
        .encode_with_palette(&pixels, 3, 1, image::ExtendedColorType::L8, Some(&palette))
        .unwrap();
    let mut gif = Vec::new();
    gif::Encoder::new(&mut gif, 3, 1, palette.as_flattened())
        .unwrap()
        .write_frame(&gif::Frame::from_indexed_pixels(3, 1, pixels, Some(0)))
        .unwrap();
    for (bytes, numbers) in [(bmp, "2 1 0"), (gif, "2 1 .")] {
        let map = read(bytes).unwrap();
        assert_eq!(listed(&map), numbers);
        let red = Colour::hex(0xff0000);
        assert_eq!(map.metadata.palette.colour(Class::ONE), Some(red));
    }
}

#[test]
fn a_jpeg_is_turned_upright_and_warned_of() {
    // One tag, the orientation, which asks for a quarter turn clockwise.
    let exif = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let image = image::GrayImage::from_fn(32, 8, |x, _| [if x < 8 { 250 } else { 0 }].into());
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
    encoder.set_exif_metadata(exif.into()).unwrap();
    encoder.encode_image(&image).unwrap();

    let mut options = ReadOptions::default();
    options.threshold = "otsu".parse().ok();
    assert_eq!(
        read_with(&*bytes, &options).unwrap().tree,
        classes(8, 32, |_, y| (y < 8).then_some(1))
    );
    assert!(warnings(bytes).contains("each value became a class"));
}

#[test]
fn other_files_are_refused_by_name() {
    for (bytes, name) in [
        ("", "empty"),
        ("%PDF-1.7", "PDF"),
        (
            "GRIB",
            "GRIB, which is not supported: convert it with gdal_translate",
        ),
        ("<html>", "web page"),
        ("?", "not a TIFF"),
    ] {
        assert_refused(read(bytes), name);
        assert_refused(read(bytes), "test.map: ");
    }
}
