//! GDAL's virtual raster, as far as it lays files out by their nearest pixels. It means what it means to GDAL.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use quadtree_core::{Extent, Result};
use quadtree_geo::{Crs, Georef};
use roxmltree::Node;

use super::decoder::Mosaic;
use super::member::Member;
use super::sources::{self, Band, Source, is_source, unsupported};
use super::warp;
use crate::colour::Palette;
use crate::error::{Fault, invalid, refuse};
use crate::files::extension;
use crate::files::input::Input;
use crate::files::text::Text;
use crate::files::xml::{self, child, children, text_of};
use crate::formats::opened::{Alpha, Masks, Opened, View, whole};
use crate::formats::sidecar::{Auxiliary, parse_gdals};
use crate::limits;
use crate::metadata::Metadata;
use crate::pixels::decoder::Decoder;
use crate::pixels::layered::{Coloured, Masked};
use crate::pixels::sample::Sample;
use crate::read::detect;
use crate::warning::FileWarning;

const MAX_BYTES: u64 = 1 << 28;

/// So many VRTs may lie one within another.
const MAX_DEPTH: usize = 8;

fn is_vrt(input: &Input) -> Result<bool> {
    Ok(String::from_utf8_lossy(&input.bytes(0, 256)?).contains("<VRTDataset"))
}

fn text(input: &Input) -> Result<String> {
    Ok(Text::decode(&input.bytes(0, MAX_BYTES)?, None)?
        .content
        .into())
}

/// As in GDAL, the files of a link lie beside what it points to.
fn folder_of(path: &Path) -> PathBuf {
    let path = crate::url::without_query(path);
    let linked = path.canonicalize().ok().filter(|_| path.is_symlink());
    linked
        .as_deref()
        .unwrap_or(path)
        .parent()
        .unwrap_or(Path::new(""))
        .into()
}

/// The files that it names, and that the VRTs among those do, unless it is no VRT.
pub(super) fn files_of(path: &Path) -> Option<Vec<PathBuf>> {
    let mut files = named_by(path)?;
    let mut seen = BTreeSet::new();
    while let Some(index) = files.iter().position(|own| extension(own) == "vrt") {
        let inner = files.swap_remove(index);
        if inner.canonicalize().is_ok_and(|own| seen.insert(own)) {
            files.extend(named_by(&inner).unwrap_or_default());
        }
    }
    Some(files)
}

fn named_by(path: &Path) -> Option<Vec<PathBuf>> {
    let input = Input::open(Some(path).filter(|own| own.is_file())?).ok()?;
    let text = is_vrt(&input).ok()?.then(|| text(&input))?.ok()?;
    let folder = folder_of(path);
    let document = xml::parse(&text).ok()?;
    let names = document
        .descendants()
        .filter(|own| ["SourceFilename", "SourceDataset"].contains(&own.tag_name().name()));
    Some(
        names
            .filter_map(|name| sources::file_of(Some(name), &folder).ok())
            .collect(),
    )
}

/// Opens a VRT or a single file, which lies within some other VRTs.
pub(super) fn open_any(
    path: &Path,
    input: &Input,
    view: View,
    outer: &[PathBuf],
) -> Result<Opened> {
    if !is_vrt(input)? {
        return detect::open(input, view);
    }
    let own = path.canonicalize().unwrap_or(path.into());
    if outer.contains(&own) {
        refuse!("this VRT is among its own sources");
    } else if outer.len() >= MAX_DEPTH {
        refuse!("this VRT lies within {MAX_DEPTH} others, which is the limit");
    }
    let within = outer.iter().cloned().chain([own]).collect();
    detect::with_mask_beside(open(path, input, view, within)?, input, view)
}

fn open(path: &Path, input: &Input, view: View, within: Arc<[PathBuf]>) -> Result<Opened> {
    let text = text(input)?;
    let document = xml::parse(&text)?;
    let root = document.root_element();
    let side = |name| {
        root.attribute(name)
            .and_then(|text| text.parse().ok())
            .unwrap_or(0)
    };
    let vrt = Vrt {
        folder: folder_of(path),
        within,
        extent: limits::extent(side("rasterXSize"), side("rasterYSize"))?,
    };
    check_kind(root)?;
    let bands = children(root, "VRTRasterBand").collect::<Vec<_>>();
    let index = view.band_of(bands.len())?;
    let node = bands[index];
    let band = Band::of(node)?;

    let roles = Vec::from_iter(
        bands
            .iter()
            .map(|&own| text_of(own, "ColorInterp").unwrap_or_default().trim()),
    );
    let is_colour = view.band.is_none() && roles.starts_with(&["Red", "Green", "Blue"]);
    let mut decoder = if is_colour {
        let channel = |index: usize| vrt.band(bands[index], false);
        Box::new(Coloured {
            channels: [channel(0)?, channel(1)?, channel(2)?],
            bits: band.colour_bits().ok_or(Fault::UnsupportedColour)?,
            nodata: band.nodata,
        })
    } else {
        vrt.band(node, true)?
    };

    let alpha = roles.iter().rposition(|&role| role == "Alpha");
    let alpha = alpha.filter(|&alpha| alpha != index && view.masks == Masks::All);
    let mask = child(node, "MaskBand").or(child(root, "MaskBand"));
    let mask = mask
        .and_then(|mask| child(mask, "VRTRasterBand"))
        .filter(|_| view.masks != Masks::None);
    for mask in mask.into_iter().chain(alpha.map(|alpha| bands[alpha])) {
        decoder = Box::new(Masked {
            pixels: decoder,
            mask: vrt.band(mask, false)?,
        });
    }

    let mut warnings = Vec::new();
    let read = if is_colour { 3 } else { 1 } + usize::from(alpha.is_some());
    if view.band.is_none() && bands.len() > read {
        warnings.push(FileWarning::UnreadBands {
            bands: bands.len(),
            is_colour,
        });
    }
    let mut said = Auxiliary::default();
    said.add_band(node);
    let opaque = alpha
        .map(|alpha| Band::of(bands[alpha]))
        .transpose()?
        .map(Band::highest);
    Ok(Opened {
        warnings,
        is_colour,
        bands: bands.len() as u16,
        notes: said.band.clone(),
        alpha: alpha.map(|alpha| Alpha {
            band: alpha as u16 + 1,
            opaque,
        }),
        files: node.children().filter(is_source).count().max(1),
        ..Opened::new(
            decoder,
            metadata(root, said, band.nodata.filter(|_| !is_colour))?,
        )
    })
}

struct Vrt {
    folder: PathBuf,
    /// Itself, and the VRTs that it is a source of.
    within: Arc<[PathBuf]>,
    extent: Extent,
}

impl Vrt {
    /// A band starts as its nodata value or else as 0, and its sources are laid over that.
    fn band(&self, node: Node<'_, '_>, takes_nodata: bool) -> Result<Box<dyn Decoder>> {
        check_kind(node)?;
        let mut band = Band::of(node)?;
        band.nodata = band.nodata.filter(|_| takes_nodata);
        let warping = node
            .parent()
            .and_then(|root| child(root, "GDALWarpOptions"));
        let warped =
            warping.map(|options| warp::read(options, node, band, &self.folder, self.extent));
        let read = |source| sources::read(source, band, &self.folder, self.extent);
        let sources: Result<Vec<_>> = node
            .children()
            .filter(is_source)
            .map(read)
            .chain(warped)
            .collect();
        let members = sources?
            .into_iter()
            .flat_map(|own| self.members(own))
            .collect();
        let gap = Sample::of(band.start).unless(band.nodata);
        Ok(Box::new(Mosaic::new(self.extent, members, gap)))
    }

    fn members(
        &self,
        Source {
            path,
            view,
            treatment,
            placings,
        }: Source,
    ) -> impl Iterator<Item = Member> {
        placings.into_iter().filter_map(move |placing| {
            let (file, within) = (path.clone(), self.within.clone());
            let open = Box::new(move |input: &mut Input| open_any(&file, input, view, &within));
            Member::new(path.clone(), open, treatment.clone(), placing, self.extent)
        })
    }
}

fn check_kind(node: Node<'_, '_>) -> Result<()> {
    Err(unsupported(match node.attribute("subClass") {
        None | Some("VRTSourcedRasterBand" | "VRTWarpedDataset" | "VRTWarpedRasterBand") => {
            return Ok(());
        }
        Some("VRTDerivedRasterBand") => "a pixel function",
        Some(other) => other,
    }))
}

fn metadata(root: Node<'_, '_>, said: Auxiliary, nodata: Option<f64>) -> Result<Metadata> {
    let transform = text_of(root, "GeoTransform").map(parse_gdals).transpose()?;
    let crs = text_of(root, "SRS").filter(|text| !text.trim().is_empty());
    let crs = crs.map(|text| Crs::parse(text).ok_or_else(|| invalid("its CRS cannot be read")));
    let crs = crs.transpose()?;

    Ok(Metadata {
        georef: transform.map(|transform| Georef { transform, crs }),
        palette: if said.colours.is_empty() {
            Palette::default()
        } else {
            Palette::Table(said.colours)
        },
        names: said.names,
        nodata: whole(nodata),
        ..Metadata::default()
    })
}
