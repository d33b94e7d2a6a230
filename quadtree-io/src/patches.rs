//! A map's patches as files of any kind.

use std::path::Path;

use quadtree_core::{Class, Result, Tiles};
use quadtree_ops::{Connectivity, Labeller, Summary};

use crate::error::{in_file, invalid, wrong_extension};
use crate::files::extension;
use crate::tables::{Table, csv};
use crate::vector::outlines::PatchFeatures;
use crate::write::cached::Cached;
use crate::{MapFormat, Metadata, write_map, write_whole};

/// Labels a map and writes its patches as the extension says: `.csv`, `.geojson`, or a map of ids.
pub fn write_patches(
    path: impl AsRef<Path>,
    source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    connectivity: Connectivity,
) -> Result<Summary<Class>> {
    let (path, ground) = (path.as_ref(), metadata.ground(source.extent()).ok());
    let (has_ground, labeller) = (ground.is_some(), Labeller::new(connectivity).on(ground));
    match extension(path).as_str() {
        "csv" => write_whole(path, |file| {
            let tabulate = |patches: &[_]| Table::of_patches(patches, has_ground);
            csv::write_header(file, &tabulate(&[]))?;
            labeller.for_each(source, |patches| csv::write_list(file, patches, &tabulate))
        }),
        "geojson" | "json" => write_whole(path, |file| {
            let mut features = PatchFeatures::begin(file, metadata, source.extent())?;
            let summary = labeller.outlines(Cached::new(source), |outlines| {
                features.write(file, &outlines)
            })?;
            PatchFeatures::end(file).map(|()| summary)
        }),
        _ if MapFormat::of(path).is_ok() => {
            let ids = labeller.ids(Cached::new(source))?;
            let summary = ids.summary().clone();
            if summary.patches > u32::MAX.into() {
                return Err(in_file(path)(invalid(format!(
                    "{} ids are more than a map can hold: use .csv",
                    summary.patches
                ))));
            }
            let classes = ids.map_values(|id| Class::nonzero(id as u32));
            write_map(
                path,
                classes,
                &Metadata {
                    nodata: Some(0),
                    ..metadata.place_only()
                },
            )
            .map(|()| summary)
        }
        _ => Err(wrong_extension(
            path,
            "patches are written as",
            &["csv", "geojson", "tif", "png", "asc", "qt"],
        )),
    }
}
