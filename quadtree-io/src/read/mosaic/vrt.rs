//! GDAL's virtual raster, as far as it only lays files side by side.

use std::path::{Path, PathBuf};

use quadtree_core::{Extent, Offset, Result};
use quadtree_geo::{Crs, Georef};
use quadtree_ops::Frame;
use roxmltree::Node;

use super::decoder::Mosaic;
use super::member::Member;
use crate::colour::Palette;
use crate::error::{invalid, refuse};
use crate::files::input::Input;
use crate::files::text::Text;
use crate::files::xml::{self, child, children, text_of};
use crate::formats::opened::{Opened, whole};
use crate::formats::sidecar::{Auxiliary, parse_gdals};
use crate::limits;
use crate::metadata::Metadata;
use crate::read::options::ReadOptions;
use crate::warning::FileWarning;

const MAX_BYTES: u64 = 1 << 28;
/// How far from a whole pixel a file may be placed, as for any two maps.
const TOLERANCE: f64 = 0.02;
/// What a source may say. Anything else changes its values.
const PLAIN: [&str; 7] = [
    "SourceFilename",
    "SourceBand",
    "SourceProperties",
    "SrcRect",
    "DstRect",
    "NODATA",
    "UseMaskBand",
];

pub(super) fn is_vrt(input: &Input) -> Result<bool> {
    Ok(String::from_utf8_lossy(&input.bytes(0, 256)?).contains("<VRTDataset"))
}

pub(super) fn open(path: &Path, input: &Input, options: &ReadOptions) -> Result<Opened> {
    let bytes = input.bytes(0, MAX_BYTES)?;
    let text = Text::decode(&bytes, None)?.content;
    let document = xml::parse(&text)?;
    let root = document.root_element();
    let bands: Vec<_> = children(root, "VRTRasterBand").collect();
    let number = options.band.unwrap_or(1);
    let Some(&band) = usize::from(number)
        .checked_sub(1)
        .and_then(|index| bands.get(index))
    else {
        refuse!("there is no band {number}: the file has {}", bands.len());
    };
    if let Some(kind) = [root, band]
        .iter()
        .find_map(|node| node.attribute("subClass"))
        .filter(|&kind| kind != "VRTSourcedRasterBand")
    {
        return Err(unsupported(match kind {
            "VRTWarpedDataset" => "warping",
            "VRTDerivedRasterBand" => "a pixel function",
            other => other,
        }));
    }
    let side = |name| {
        root.attribute(name)
            .and_then(|text| text.parse().ok())
            .unwrap_or(0)
    };
    let extent = limits::extent(side("rasterXSize"), side("rasterYSize"))?;
    let mut said = Auxiliary::default();
    said.add_band(band);

    // As in GDAL, the files of a link lie beside what it points to.
    let linked = path.canonicalize().ok().filter(|_| path.is_symlink());
    let folder = linked
        .as_deref()
        .unwrap_or(path)
        .parent()
        .unwrap_or(Path::new(""));
    let mut members = Vec::new();
    for source in band
        .children()
        .filter(|node| node.tag_name().name().ends_with("Source"))
    {
        members.extend(member(source, folder, extent, said.nodata)?);
    }
    let mut warnings = Vec::new();
    if options.band.is_none() && bands.len() > 1 {
        warnings.push(FileWarning::UnreadBands {
            bands: bands.len(),
            is_colour: false,
        });
    }
    if child(root, "MaskBand")
        .or(child(band, "MaskBand"))
        .is_some()
    {
        return Err(unsupported("a mask band"));
    }
    if child(band, "Scale").or(child(band, "Offset")).is_some() {
        warnings.push(FileWarning::UnreadScale);
    }
    let files = members.len();
    let decoder = Box::new(Mosaic::new(extent, members, options.nodata));
    Ok(Opened {
        warnings,
        files,
        ..Opened::new(decoder, metadata(root, said)?)
    })
}

fn unsupported(what: &str) -> quadtree_core::Error {
    invalid(format!(
        "this VRT asks for {what}, which is not supported: write it out as a GeoTIFF"
    ))
}

fn metadata(root: Node<'_, '_>, band: Auxiliary) -> Result<Metadata> {
    let transform = text_of(root, "GeoTransform").map(parse_gdals).transpose()?;
    let crs = text_of(root, "SRS").and_then(Crs::parse);
    Ok(Metadata {
        georef: transform.map(|transform| Georef { transform, crs }),
        palette: if band.colours.is_empty() {
            Palette::default()
        } else {
            Palette::Table(band.colours)
        },
        names: band.names,
        nodata: whole(band.nodata),
        ..Metadata::default()
    })
}

fn member(
    source: Node<'_, '_>,
    folder: &Path,
    extent: Extent,
    nodata: Option<f64>,
) -> Result<Option<Member>> {
    let kind = source.tag_name().name();
    let mut settings = source
        .children()
        .filter(Node::is_element)
        .map(|node| node.tag_name().name());
    if !["SimpleSource", "ComplexSource"].contains(&kind) {
        return Err(unsupported(kind));
    } else if let Some(setting) = settings.find(|name| !PLAIN.contains(name)) {
        return Err(unsupported(setting));
    }
    let path = file_of(source, folder)?;
    let whole_map = [0.0, 0.0, extent.width().into(), extent.height().into()];
    let from = rect_of(source, "SrcRect")?.unwrap_or(whole_map);
    let to = rect_of(source, "DstRect")?.unwrap_or(whole_map);
    let [dx, dy, wider, higher] = [0, 1, 2, 3].map(|index| to[index] - from[index]);
    if [dx - dx.round(), dy - dy.round(), wider, higher]
        .iter()
        .any(|error| error.abs() > TOLERANCE)
    {
        return Err(unsupported(&format!("{} to be resampled", path.display())));
    }
    let [x, y, width, height] = to.map(f64::round);
    let shown = Frame::new(
        Offset::new(x as i64, y as i64),
        Extent::try_new(width as u64, height as u64)?,
    );
    let Ok(band) = text_of(source, "SourceBand").unwrap_or("1").trim().parse() else {
        return Err(unsupported("the mask of a source"));
    };
    let options = ReadOptions {
        band: Some(band),
        no_alpha: child(source, "UseMaskBand").is_none(),
        nodata: text_of(source, "NODATA")
            .and_then(|text| text.trim().parse().ok())
            .or(nodata),
        ..ReadOptions::default()
    };
    let origin = Offset::new(dx.round() as i64, dy.round() as i64);
    Ok(Member::new(path, options, origin, shown, extent))
}

fn file_of(source: Node<'_, '_>, folder: &Path) -> Result<PathBuf> {
    let node = child(source, "SourceFilename");
    let Some((node, name)) = node.zip(node.and_then(|node| node.text())) else {
        refuse!("one of its sources names no file");
    };
    if name.starts_with("/vsi") || name.contains("://") {
        return Err(unsupported(&format!("a remote or packed source, {name}")));
    }
    let path = if node.attribute("relativeToVRT") == Some("1") {
        folder.join(name)
    } else {
        name.into()
    };
    if path.exists() && !path.is_file() {
        refuse!("its source {name} is a folder or a device");
    }
    Ok(path)
}

fn rect_of(source: Node<'_, '_>, name: &str) -> Result<Option<[f64; 4]>> {
    let Some(rect) = child(source, name) else {
        return Ok(None);
    };
    let number = |key| {
        rect.attribute(key)?
            .parse()
            .ok()
            .filter(|number: &f64| number.abs() < 1e12)
    };
    match ["xOff", "yOff", "xSize", "ySize"].map(number) {
        [Some(x), Some(y), Some(width), Some(height)] => Ok(Some([x, y, width, height])),
        _ => refuse!("a {name} is not four numbers"),
    }
}
