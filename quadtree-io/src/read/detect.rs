//! Tells which format a file is in.

use quadtree_core::Result;
use quadtree_linear::Store;

use crate::error::refuse;
use crate::files::input::Input;
use crate::formats::opened::{Opened, Request};
use crate::formats::{ascii, images, png, sidecar, store, tiff};

/// Formats that people try, which are refused by name.
const OTHERS: [(&[u8], &str); 12] = [
    (b"\0\0\0\x0cjP  ", "JPEG 2000"),
    (b"\xff\x4f\xff\x51", "JPEG 2000"),
    (b"\x89HDF", "HDF5 or NetCDF-4"),
    (b"CDF", "NetCDF"),
    (b"\x0e\x03\x13\x01", "HDF4"),
    (b"EHFA_HEADER", "ERDAS Imagine"),
    (b"<VRTDataset", "a GDAL virtual raster"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"PK\x03\x04", "a zip archive"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"%PDF", "a PDF"),
    (b"version https://git-lfs", "a Git LFS pointer"),
];

/// Tells a file's format by its first bytes, and opens it with what lies beside it.
pub(super) fn open(input: &Input, band: Option<u16>) -> Result<Opened> {
    let head = input.bytes(0, 256)?;
    if head.starts_with(Store::MAGIC) {
        // SQLite keeps the application's id here.
        if head.get(68..70) == Some(b"GP") {
            refuse!("this is a GeoPackage, which is not supported: convert it to GeoTIFF");
        }
        return store::open(&Request {
            input,
            band,
            nodata: None,
        });
    }
    let beside = input
        .path()
        .map(sidecar::Sidecars::read)
        .transpose()?
        .unwrap_or_default();
    let open = match head[..] {
        [] => refuse!("the file is empty"),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::open,
        [0x89, b'P', b'N', b'G', ..] => png::open,
        [0xff, 0xd8, 0xff, ..] => images::open_jpeg,
        [b'G', b'I', b'F', b'8', ..] => images::open_gif,
        [b'B', b'M', ..] => images::open_bmp,
        [b'P', b'1'..=b'7', b' ' | b'\t' | b'\r' | b'\n' | b'#', ..] => images::open_pnm,
        [
            b'R',
            b'I',
            b'F',
            b'F',
            _,
            _,
            _,
            _,
            b'W',
            b'E',
            b'B',
            b'P',
            ..,
        ] => images::open_webp,
        _ if ascii::is_grid(&head) => ascii::open,
        _ => match OTHERS.iter().find(|(magic, _)| head.starts_with(magic)) {
            Some((_, name)) => refuse!(
                "this is {name}, which is not supported: unpack it or convert it to GeoTIFF"
            ),
            None if head.trim_ascii().starts_with(b"<") => {
                refuse!("this is a web page or other markup, not a map")
            }
            None => refuse!(
                "this is not a TIFF, PNG, JPEG, BMP, GIF, WebP, PNM, Esri ASCII grid or .qt store"
            ),
        },
    };
    let mut opened = open(&Request {
        input,
        band,
        nodata: beside.nodata,
    })?;
    beside.apply(&mut opened);
    Ok(opened)
}
