//! Tells which format a file is in.

use quadtree_core::Result;
use quadtree_linear::Store;

use super::options::ReadOptions;
use crate::error::refuse;
use crate::files::input::Input;
use crate::formats::opened::{Opened, Request};
use crate::formats::sidecar::Sidecars;
use crate::formats::{ascii, images, png, store, tiff};
use crate::warning::FileWarning;

/// A format is told by this many of a file's first bytes.
const HEAD_BYTES: u64 = 256;

type Open = fn(&Request<'_>) -> Result<Opened>;

/// Formats that people try, which are refused by name.
const OTHERS: [(&[u8], &str); 12] = [
    (b"\0\0\0\x0cjP  ", "JPEG 2000"),
    (b"\xff\x4f\xff\x51", "JPEG 2000"),
    (b"\x89HDF", "HDF5 or NetCDF-4"),
    (b"CDF", "NetCDF"),
    (b"\x0e\x03\x13\x01", "HDF4"),
    (b"EHFA_HEADER", "ERDAS Imagine"),
    (b"<VRTDataset", "a VRT within a mosaic or in memory"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"PK\x03\x04", "a zip archive"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"%PDF", "a PDF"),
    (b"version https://git-lfs", "a Git LFS pointer"),
];

/// Tells a file's format by its first bytes, and opens it with what lies beside it.
pub(super) fn open(input: &Input, options: &ReadOptions) -> Result<Opened> {
    let head = input.bytes(0, HEAD_BYTES)?;
    let mut request = Request {
        input,
        band: options.band,
        no_alpha: options.no_alpha,
        nodata: None,
    };
    if head.starts_with(Store::MAGIC) {
        // SQLite keeps the application's id here.
        if head.get(68..70) == Some(b"GP") {
            refuse!("a GeoPackage is read only for its vectors: convert a raster to GeoTIFF");
        }
        return store::open(&request);
    }
    let beside = match input.path() {
        Some(path) => Sidecars::read(path, options.band.unwrap_or(1)),
        None => Sidecars::default(),
    };
    let Some(open) = opener(&head) else {
        refuse!("{}", why_no_map(&head));
    };
    request.nodata = beside.nodata();
    let mut opened = open(&request)?;
    beside.apply(&mut opened);
    if opened.has_alpha && options.band.is_some() {
        opened.warnings.push(FileWarning::MaskedByAlpha);
    }
    Ok(opened)
}

fn opener(head: &[u8]) -> Option<Open> {
    Some(match head {
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::open,
        [0x89, b'P', b'N', b'G', ..] => png::open,
        [0xff, 0xd8, 0xff, ..] => images::open_jpeg,
        [b'G', b'I', b'F', b'8', ..] => images::open_gif,
        [b'B', b'M', ..] => images::open_bmp,
        [b'P', b'1'..=b'7', b' ' | b'\t' | b'\r' | b'\n' | b'#', ..] => images::open_pnm,
        _ if head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WEBP") => images::open_webp,
        _ if ascii::is_grid(head) => ascii::open,
        _ => return None,
    })
}

fn why_no_map(head: &[u8]) -> String {
    if head.is_empty() {
        "the file is empty".into()
    } else if let Some((_, name)) = OTHERS.iter().find(|(magic, _)| head.starts_with(magic)) {
        format!("this is {name}, which is not supported: unpack it or convert it to GeoTIFF")
    } else if head.trim_ascii().starts_with(b"<") {
        "this is a web page or other markup, not a map".into()
    } else {
        "this is not a TIFF, PNG, JPEG, BMP, GIF, WebP, PNM, Esri ASCII grid or .qt store".into()
    }
}
