//! Tells which format a file is in.

use std::path::Path;

use quadtree_core::Result;
use quadtree_linear::Store;

use crate::error::{in_file, refuse};
use crate::files::input::{Input, is_netcdf};
use crate::files::{for_shell, zip};
use crate::formats::opened::{Masks, Opened, Request, View};
use crate::formats::sidecar::{Sidecars, mask_beside};
use crate::formats::{ascii, erdas, images, npy, png, store, tiff};
use crate::pixels::layered::Masked;

/// A format is told by this many of a file's first bytes.
pub(super) const HEAD_BYTES: u64 = 256;

type Open = fn(&Request<'_>) -> Result<Opened>;

/// Formats of pixels that GDAL reads and we do not.
const FOR_GDAL: [(&[u8], &str); 7] = [
    (b"\0\0\0\x0cjP  ", "JPEG 2000"),
    (b"\xff\x4f\xff\x51", "JPEG 2000"),
    (b"\x0e\x03\x13\x01", "HDF4"),
    (b"GRIB", "GRIB"),
    (b"NITF", "NITF"),
    (b"PCIDSK", "PCIDSK"),
    (b"DSBB", "a Surfer grid"),
];

/// Other things that people try, each with what to do.
const OTHERS: [(&[u8], &str); 6] = [
    (
        b"<VRTDataset",
        "a VRT, which is read only from a file of its own",
    ),
    (
        zip::MAGIC,
        "a zip, which is read only from a file of its own: download it or unpack it",
    ),
    (
        erdas::SPILL_MAGIC,
        "the pixels of an ERDAS map: open the .img beside it",
    ),
    (b"\x1f\x8b", "a gzip archive: unpack it"),
    (b"%PDF", "a PDF, not a map"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer: fetch its file with git lfs pull",
    ),
];

/// As [`open`], with errors that name the file.
pub(super) fn open_file(path: &Path, view: View) -> Result<Opened> {
    Input::open(path)
        .and_then(|input| open(&input, view))
        .map_err(in_file(path))
}

/// Tells a file's format by its first bytes, and opens it with what lies beside it.
pub(super) fn open(input: &Input, view: View) -> Result<Opened> {
    let head = input.bytes(0, HEAD_BYTES)?;
    let mut request = Request {
        input,
        view,
        nodata: None,
    };
    if head.starts_with(Store::MAGIC) {
        // SQLite keeps the application's id here.
        if head.get(68..70) == Some(b"GP") {
            refuse!(
                "a GeoPackage is read only for its vectors: {}",
                conversion(input.path())
            );
        }
        return store::open(&request);
    }
    let beside = match input.path() {
        Some(path) => Sidecars::read(path, view.band.unwrap_or(1)),
        None => Sidecars::default(),
    };
    let Some(open) = opener(&head) else {
        refuse!("{}", why_no_map(&head, input.path()));
    };
    request.nodata = beside.nodata();
    let mut opened = open(&request)?;
    beside.apply(&mut opened);
    with_mask_beside(opened, input, view)
}

/// Applies any `.msk` file, which has one mask for all the bands or one for each.
pub(super) fn with_mask_beside(opened: Opened, input: &Input, view: View) -> Result<Opened> {
    let path = input.path().filter(|_| view.masks != Masks::None);
    let Some(path) = path.and_then(mask_beside) else {
        return Ok(opened);
    };
    let open = || {
        let input = Input::open(&path)?;
        let of_band = |band| {
            tiff::open(&Request {
                input: &input,
                view: View::bare(band),
                nodata: None,
            })
        };
        let mut mask = of_band(1)?;
        if mask.bands > 1 {
            mask = of_band(view.band.unwrap_or(1))?;
        }
        let [own, wanted] = [&mask, &opened].map(|own| own.decoder.extent());
        if own != wanted {
            refuse!("it is a mask of {own} pixels, beside a map of {wanted}");
        }
        Ok(mask.decoder)
    };
    let mask = open().map_err(in_file(&path))?;
    let decoder = Box::new(Masked {
        pixels: opened.decoder,
        mask,
    });
    Ok(Opened { decoder, ..opened })
}

/// Whether a file that starts so is a raster, in a format that is supported or not.
pub(super) fn is_raster(head: &[u8]) -> bool {
    // The two letters of a BMP also start many a text.
    (opener(head).is_some() && !head.starts_with(b"BM"))
        || FOR_GDAL.iter().any(|(magic, _)| head.starts_with(magic))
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
        _ if head.starts_with(erdas::MAGIC) => erdas::open,
        _ if head.starts_with(npy::MAGIC) => npy::open,
        #[cfg(feature = "netcdf")]
        _ if is_netcdf(head) => crate::formats::netcdf::open,
        #[cfg(not(feature = "netcdf"))]
        _ if is_netcdf(head) => |_| refuse!("reading NetCDF takes the feature `netcdf`"),
        _ if ascii::is_grid(head) => ascii::open,
        _ => return None,
    })
}

fn why_no_map(head: &[u8], path: Option<&Path>) -> String {
    let named = |among: &[(&[u8], &'static str)]| {
        among
            .iter()
            .find(|(magic, _)| head.starts_with(magic))
            .map(|own| own.1)
    };
    if head.is_empty() {
        "the file is empty".into()
    } else if let Some(name) = named(&FOR_GDAL) {
        format!(
            "this is {name}, which is not supported: {}",
            conversion(path)
        )
    } else if let Some(what) = named(&OTHERS) {
        format!("this is {what}")
    } else if head.trim_ascii().starts_with(b"<") {
        "this is a web page or other markup, not a map".into()
    } else {
        format!(
            "this is not a TIFF, NetCDF, ERDAS, PNG, JPEG, BMP, GIF, WebP, PNM, .npy, Esri ASCII grid or .qt \
             store: if GDAL reads it, {}",
            conversion(path)
        )
    }
}

/// How a map in another format becomes one that we read.
pub(super) fn conversion(path: Option<&Path>) -> String {
    let path = path.unwrap_or(Path::new("map"));
    format!(
        "convert it with gdal_translate -of COG {} {}",
        for_shell(path),
        for_shell(&path.with_extension("tif"))
    )
}
