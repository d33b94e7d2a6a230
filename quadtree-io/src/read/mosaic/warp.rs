//! The one source of a VRT that `gdalwarp` has written.

use std::path::Path;
use std::sync::Arc;

use quadtree_core::{Extent, Result};
use quadtree_geo::{Crs, Georef};
use roxmltree::Node;

use super::member::Treatment;
use super::placing::Placing;
use super::sources::{Band, Source, file_of, number_of, unsupported};
use crate::error::invalid;
use crate::files::xml::{child, text_of};
use crate::formats::opened::{Masks, View};
use crate::formats::sidecar::parse_gdals;
use crate::pixels::sample::Sample;

/// These place pixels, or choose among them, in a way that is not supported.
const REFUSED: [&str; 5] = [
    "Cutline",
    "SrcGCPTransformer",
    "SrcTPSTransformer",
    "SrcRPCTransformer",
    "SrcGeoLocTransformer",
];

/// The source of the band at `node`, by the VRT's `GDALWarpOptions`.
pub(super) fn read(
    options: Node<'_, '_>,
    node: Node<'_, '_>,
    band: Band,
    folder: &Path,
    extent: Extent,
) -> Result<Source> {
    let find = |name| options.descendants().find(|own| own.has_tag_name(name));
    let method = text_of(options, "ResampleAlg").unwrap_or("NearestNeighbour");
    let has_own_way = options
        .descendants()
        .any(|own| own.attribute("key") == Some("COORDINATE_OPERATION"));
    if let Some(name) = REFUSED.into_iter().find(|&name| find(name).is_some()) {
        return Err(unsupported(name));
    } else if method != "NearestNeighbour" {
        return Err(unsupported(&format!("resampling by {method}")));
    } else if has_own_way {
        return Err(unsupported("a coordinate operation of its own"));
    }
    let georef = |transform, system| -> Result<Georef> {
        let transform = find(transform)
            .and_then(|own| own.text())
            .ok_or_else(|| unsupported("its transformer"))?;
        let parse = |text| Crs::parse(text).ok_or_else(|| invalid("its CRS cannot be read"));
        let crs = find(system)
            .and_then(|own| own.text())
            .map(parse)
            .transpose()?;
        Ok(Georef {
            transform: parse_gdals(transform)?,
            crs,
        })
    };
    let [own, mosaic] = [
        georef("SrcGeoTransform", "SourceSRS")?,
        georef("DstGeoTransform", "TargetSRS")?,
    ];

    // An alpha band that has no source of its own shows where the first band has data.
    let is_mine = |own: &Node<'_, '_>| {
        own.has_tag_name("BandMapping") && own.attribute("dst") == node.attribute("band")
    };
    let mapping = options.descendants().find(is_mine);
    let is_alpha = mapping.is_none();
    let mapping = mapping.or(find("BandMapping"));
    let nodata = mapping.and_then(|own| number_of(own, "SrcNoDataReal"));
    let treat = move |sample: Sample, _| match sample.unless(nodata) {
        Sample::Missing => None,
        _ if is_alpha => Some(Sample::Number(255.0)),
        known => Some(band.stored(known).unless(band.nodata)),
    };
    Ok(Source {
        path: file_of(child(options, "SourceDataset"), folder)?,
        view: View {
            band: mapping
                .and_then(|own| own.attribute("src")?.parse().ok())
                .or(Some(1)),
            masks: Masks::All,
        },
        treatment: Treatment(Arc::new(treat)),
        placings: vec![Placing::warped(own, mosaic, extent.rect())],
    })
}
