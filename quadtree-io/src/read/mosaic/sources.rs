//! The sources of a VRT's band: where each lies, and what becomes of its numbers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use quadtree_core::{Extent, Result};
use roxmltree::Node;

use super::member::Treatment;
use super::placing::Placing;
use crate::error::{invalid, refuse};
use crate::files::xml::{child, text_of};
use crate::formats::opened::{Masks, View};
use crate::pixels::sample::{Encoding, Kind, Sample, narrowed};

use crate::url;

/// What any source may say. Anything else changes its values in a way that is not supported.
const SETTINGS: [&str; 11] = [
    "SourceFilename",
    "SourceBand",
    "SourceProperties",
    "SrcRect",
    "DstRect",
    "NODATA",
    "UseMaskBand",
    "ScaleOffset",
    "ScaleRatio",
    "LUT",
    "OpenOptions",
];

pub(super) fn unsupported(what: &str) -> quadtree_core::Error {
    invalid(format!(
        "this VRT asks for {what}, which is not supported: write it out as a GeoTIFF with gdal_translate"
    ))
}

pub(super) fn is_source(node: &Node<'_, '_>) -> bool {
    node.tag_name().name().ends_with("Source")
}

pub(super) fn number_of(node: Node<'_, '_>, name: &str) -> Option<f64> {
    text_of(node, name)?.trim().parse().ok()
}

/// What a band makes of the numbers of its sources.
#[derive(Clone, Copy)]
pub(super) struct Band {
    kind: Kind,
    bits: u8,
    /// What it holds where no source does.
    pub(super) start: f64,
    pub(super) nodata: Option<f64>,
    is_alpha: bool,
}

impl Band {
    pub(super) fn of(node: Node<'_, '_>) -> Result<Self> {
        let name = node.attribute("dataType").unwrap_or("Byte");
        let kinds = [
            ("UInt", Kind::Unsigned),
            ("Int", Kind::Signed),
            ("Float", Kind::Float),
        ];
        let named = |(start, kind)| Some((kind, name.strip_prefix(start)?.parse().ok()?));
        let (kind, bits) = match kinds.into_iter().find_map(named) {
            Some(own @ (_, 8 | 16 | 32 | 64)) => own,
            // GDAL had no other word for a signed byte until its version 3.7.
            None if name == "Byte" && is_signed(node) => (Kind::Signed, 8),
            None if name == "Byte" => (Kind::Unsigned, 8),
            _ => return Err(unsupported(&format!("the type {name}"))),
        };
        let nodata = number_of(node, "NoDataValue");
        let mut band = Self {
            kind,
            bits,
            start: 0.0,
            nodata,
            is_alpha: text_of(node, "ColorInterp").map(str::trim) == Some("Alpha"),
        };
        band.start = band
            .stored(Sample::of(nodata.unwrap_or(0.0)))
            .level()
            .unwrap_or(f64::NAN);
        if kind == Kind::Float {
            band.nodata = nodata.and(Some(band.start));
        }
        band.nodata = band
            .nodata
            .filter(|_| number_of(node, "HideNoDataValue").unwrap_or(0.0) == 0.0);
        Ok(band)
    }

    pub(super) fn highest(self) -> f64 {
        Encoding::new(self.kind, self.bits).highest()
    }

    /// Nothing unless it can be a channel of a colour.
    pub(super) fn colour_bits(self) -> Option<u8> {
        (self.kind == Kind::Unsigned && self.bits <= 16).then_some(self.bits)
    }

    /// A number is rounded to the band's type, and kept within it.
    pub(super) fn stored(self, sample: Sample) -> Sample {
        let Some(number) = sample.level() else {
            return sample;
        };
        let highest = self.highest();
        match (self.kind, self.bits) {
            (Kind::Float, 64) => sample,
            (Kind::Float, _) => Sample::Single(narrowed(number)),
            (Kind::Signed, _) => Sample::Number(number.round().clamp(-highest - 1.0, highest)),
            _ => Sample::Number(number.round().clamp(0.0, highest)),
        }
    }
}

fn is_signed(band: Node<'_, '_>) -> bool {
    let mut items = band
        .descendants()
        .filter(|node| node.attribute("key") == Some("PIXELTYPE"));
    items.any(|item| item.text() == Some("SIGNEDBYTE"))
}

/// A file that a VRT takes pixels from.
pub(super) struct Source {
    pub(super) path: PathBuf,
    pub(super) view: View,
    pub(super) treatment: Treatment,
    /// Where it lies, in one piece or several.
    pub(super) placings: Vec<Placing>,
}

/// A source of a VRT of `extent`.
pub(super) fn read(
    source: Node<'_, '_>,
    band: Band,
    folder: &Path,
    extent: Extent,
) -> Result<Source> {
    let kind = source.tag_name().name();
    let mut settings = source
        .children()
        .filter(Node::is_element)
        .map(|node| node.tag_name().name());
    if !["SimpleSource", "ComplexSource"].contains(&kind) {
        return Err(unsupported(kind));
    } else if let Some(setting) = settings.find(|name| !SETTINGS.contains(name)) {
        return Err(unsupported(setting));
    }
    let path = file_of(child(source, "SourceFilename"), folder)?;
    let whole_map = [0.0, 0.0, extent.width().into(), extent.height().into()];
    let from = rect_of(source, "SrcRect")?.unwrap_or(whole_map);
    let to = rect_of(source, "DstRect")?.unwrap_or(whole_map);
    let placings = Placing::stretched(from, to)?;
    let method = source
        .attribute("resampling")
        .filter(|name| !name.to_lowercase().starts_with("near"));
    if let Some(method) = method.filter(|_| placings.iter().any(Placing::is_resampled)) {
        return Err(unsupported(&format!("resampling by {method}")));
    } else if let Some(option) =
        child(source, "OpenOptions").and_then(|own| own.first_element_child())
    {
        return Err(unsupported(
            option.attribute("key").unwrap_or("an open option"),
        ));
    }
    let (view, treatment) = treatment(source, band)?;
    Ok(Source {
        path,
        view,
        treatment,
        placings,
    })
}

/// A source covers what is below with its stored numbers, whatever its file means by them. Only a
/// complex one lets that show, by its own nodata value or its file's mask, and may scale them.
fn treatment(source: Node<'_, '_>, band: Band) -> Result<(View, Treatment)> {
    let text = text_of(source, "SourceBand").unwrap_or("1").trim();
    let of_mask = text
        .strip_prefix("mask")
        .map(|rest| rest.strip_prefix(',').unwrap_or("1"));
    let Ok(number) = of_mask.unwrap_or(text).parse() else {
        refuse!("'{text}' is not the band of a source");
    };
    let is_mask = of_mask.is_some();
    let complex = Some(source).filter(|own| own.has_tag_name("ComplexSource"));
    let setting = |name| number_of(complex?, name);
    let nodata = setting("NODATA");
    let scale = [
        setting("ScaleRatio").unwrap_or(1.0),
        setting("ScaleOffset").unwrap_or(0.0),
    ];
    let uses_mask = complex
        .and_then(|own| text_of(own, "UseMaskBand"))
        .map(str::trim);
    let uses_mask = nodata.is_none()
        && uses_mask.is_some_and(|text| !["false", "0", "no"].contains(&&*text.to_lowercase()));

    let table = complex
        .and_then(|own| text_of(own, "LUT"))
        .map(lookup_table)
        .transpose()?;

    let treat = move |sample: Sample, missing: Option<f64>| {
        let stored = match sample {
            Sample::Missing if uses_mask => return None,
            // An alpha band is its own mask.
            _ if uses_mask && band.is_alpha && sample.level() == Some(0.0) => return None,
            _ if is_mask => Sample::Number(if sample == Sample::Missing {
                0.0
            } else {
                255.0
            }),
            Sample::Missing => missing.map_or(sample, Sample::Number),
            _ => sample,
        };
        if nodata.is_some() && stored.unless(nodata) == Sample::Missing {
            return None;
        }
        let scaled = match stored.level() {
            Some(number) if scale != [1.0, 0.0] => Sample::of(number * scale[0] + scale[1]),
            _ => stored,
        };
        let looked_up = match table.as_deref().zip(scaled.level()) {
            Some((table, number)) => Sample::of(look_up(table, number)),
            None => scaled,
        };
        Some(band.stored(looked_up).unless(band.nodata))
    };
    let masks = if uses_mask || is_mask {
        Masks::All
    } else {
        Masks::None
    };
    Ok((
        View {
            band: Some(number),
            masks,
        },
        Treatment(Arc::new(treat)),
    ))
}

/// Pairs such as `0:0,41:1`, with their first numbers in order.
fn lookup_table(text: &str) -> Result<Vec<[f64; 2]>> {
    let pair = |pair: &str| {
        let (from, to) = pair.split_once(':')?;
        Some([from.trim().parse().ok()?, to.trim().parse().ok()?])
    };
    let table: Option<Vec<[f64; 2]>> = text.split(',').map(pair).collect();
    table
        .filter(|own| own.is_sorted_by_key(|pair| pair[0]))
        .ok_or_else(|| invalid("a LUT is not pairs of numbers in order"))
}

/// Between two pairs it follows a straight line, and beyond them it stays level.
fn look_up(table: &[[f64; 2]], number: f64) -> f64 {
    let next = table.partition_point(|pair| pair[0] < number);
    let [[x0, y0], [x1, y1]] =
        [next.saturating_sub(1), next.min(table.len() - 1)].map(|own| table[own]);
    if x0 == x1 {
        y1
    } else {
        y0 + (y1 - y0) * (number - x0) / (x1 - x0)
    }
}

/// The file that an element names, which may be in a zip or a variable of a NetCDF file.
pub(super) fn file_of(node: Option<Node<'_, '_>>, folder: &Path) -> Result<PathBuf> {
    let Some((node, name)) = node.zip(node.and_then(|node| node.text())) else {
        refuse!("one of its sources names no file");
    };
    let name = &match name
        .strip_prefix("NETCDF:")
        .and_then(|rest| rest.rsplit_once(':'))
    {
        Some((file, variable)) => format!(
            "{}/{}",
            file.trim_matches('"'),
            variable.trim_start_matches('/')
        ),
        None => name
            .strip_prefix("/vsizip/")
            .map_or(name.into(), |rest| rest.replace(['{', '}'], "")),
    };
    let address = Path::new(name.strip_prefix("/vsicurl/").unwrap_or(name));
    if url::is_url(address) {
        return Ok(url::sealed(address));
    } else if name.starts_with("/vsi") || name.contains("://") {
        let kind = name
            .split(['/', '?'])
            .find(|part| !part.is_empty())
            .unwrap_or_default();
        return Err(unsupported(&format!("a source by way of {kind}")));
    }
    let is_relative = node.attribute("relativeToVRT") == Some("1");
    if url::is_url(folder) {
        if !is_relative || Path::new(name).has_root() {
            refuse!("it is on the web, and may not name the local file {name}");
        }
        return Ok(url::sealed(format!("{}/{name}", folder.display())));
    }
    let path = if is_relative {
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
