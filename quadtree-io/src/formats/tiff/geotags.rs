//! The tags that GeoTIFF and GDAL add: place, nodata and class names.

use std::io::{Seek, Write};

use maud::html;
use quadtree_core::Result;
use quadtree_geo::{Georef, Position, Transform};
use roxmltree::Node;
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, TiffKind};
use tiff::tags::Tag;

use super::geokeys::{self, Keys};
use super::scale;
use super::tags::Tags;
use crate::error::refuse;
use crate::files::xml;
use crate::formats::opened::BandNotes;
use crate::formats::sidecar::legend;
use crate::metadata::Metadata;
use crate::text;
use crate::warning::FileWarning;

const GDAL_METADATA: Tag = Tag::Unknown(42112);

/// `band` counts from 0.
pub(super) fn read(
    tags: &mut Tags,
    band: usize,
    warnings: &mut Vec<FileWarning>,
) -> Result<(Metadata, BandNotes)> {
    let mut notes = scale::band_notes(tags, band, warnings)?;
    let mut metadata = Metadata {
        georef: georef(tags, warnings)?,
        ..Metadata::default()
    };
    if let Ok(items) = xml::parse(&tags.text(GDAL_METADATA)?) {
        let is_of_band = |item: &Node<'_, '_>| {
            item.attribute("sample")
                .is_none_or(|sample| sample.parse() == Ok(band))
        };
        for item in items.descendants().filter(is_of_band) {
            let text = unescaped(item.text().unwrap_or_default());
            notes.note(item.attribute("role").unwrap_or_default(), &text);
            if item.attribute("name") == Some(legend::KEY) {
                metadata.names.extend(legend::parse(&text));
            }
        }
    }
    metadata.pixel_size = scale::read(tags)?;
    Ok((metadata, notes))
}

/// GDAL escapes an item's text twice, and cuts it short at an `&` that is escaped once.
fn unescaped(text: &str) -> String {
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&amp;", "&"),
    ];
    let replace = |text: String, (entity, letter)| text.replace(entity, letter);
    entities.into_iter().fold(text.into(), replace)
}

/// The place is a pixel size and a point that ties one pixel to the ground, or else a matrix.
fn georef(tags: &mut Tags, warnings: &mut Vec<FileWarning>) -> Result<Option<Georef>> {
    let Keys { crs, is_point } = geokeys::read(tags)?;
    let scale = tags.floats(Tag::ModelPixelScaleTag)?;
    let ties = tags.floats(Tag::ModelTiepointTag)?;
    let matrix = tags.floats(Tag::ModelTransformationTag)?;

    let transform = if let [width, height, ..] = scale[..]
        && let [column, row, _, x, y, ..] = ties[..]
    {
        if height < 0.0 {
            warnings.push(FileWarning::NegativeScale);
        }
        let from_tie = Transform::north_up(Position { x, y }, width, height.abs());
        Some(from_tie.moved_by(-column, -row))
    } else if let [column_x, row_x, _, x, column_y, row_y, _, y, ..] = matrix[..] {
        let numbers = [x, column_x, row_x, y, column_y, row_y];
        Some(Transform::from_gdal(numbers))
    } else if ties.is_empty() {
        return Ok(None);
    } else {
        None
    };
    let Some(mut transform) = transform.filter(Transform::is_usable) else {
        warnings.push(FileWarning::IrregularGrid);
        return Ok(None);
    };
    if is_point {
        transform = transform.moved_by(-0.5, -0.5);
    }
    Ok(Some(Georef { transform, crs }))
}

pub(super) fn nodata(tags: &mut Tags) -> Result<Option<f64>> {
    let text = tags.text(Tag::GdalNodata)?;
    // Older Windows programs spell NaN as 1.#QNAN or -1.#IND.
    if text.trim().is_empty() || text.contains("#QNAN") || text.contains("#IND") {
        return Ok(None);
    }
    match text.trim().replace(',', ".").parse() {
        Ok(nodata) => Ok(Some(nodata)),
        Err(_) => refuse!("its nodata value, '{text}', is not a number"),
    }
}

/// Each of `descriptions` is of a band.
pub(super) fn write<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    metadata: &Metadata,
    descriptions: &[&str],
) -> TiffResult<()> {
    if !metadata.names.is_empty() || !descriptions.is_empty() {
        let escaped = |own: &str| text::printable(&own.replace('&', "&amp;"));
        let items = html! { GDALMetadata {
            @if !metadata.names.is_empty() {
                Item name=(legend::KEY) { (escaped(&legend::text(&metadata.names))) }
            }
            @for (band, text) in descriptions.iter().enumerate() {
                Item name="DESCRIPTION" sample=(band) role="description" { (escaped(text)) }
            }
        } };
        // A tag holds only ASCII.
        let in_ascii = |own: char| match own {
            ..'\u{80}' => own.to_string(),
            _ => format!("&#{};", u32::from(own)),
        };
        let items = String::from_iter(items.0.chars().map(in_ascii));
        directory.write_tag(GDAL_METADATA, items.as_str())?;
    }
    if let Some(size) = metadata.pixel_size {
        scale::write(directory, size)?;
    }
    if let Some(georef) = &metadata.georef {
        write_transform(directory, georef.transform)?;
        if let Some(crs) = &georef.crs {
            geokeys::write(directory, crs)?;
        }
    }
    Ok(())
}

fn write_transform<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    transform: Transform,
) -> TiffResult<()> {
    let Transform {
        origin,
        column,
        row,
    } = transform;
    if transform.is_north_up() {
        let scale = [column.x, -row.y, 0.0];
        let tie = [0.0, 0.0, 0.0, origin.x, origin.y, 0.0];
        directory.write_tag(Tag::ModelPixelScaleTag, &scale[..])?;
        directory.write_tag(Tag::ModelTiepointTag, &tie[..])
    } else {
        let matrix = [
            [column.x, row.x, 0.0, origin.x],
            [column.y, row.y, 0.0, origin.y],
            [0.0; 4],
            [0.0, 0.0, 0.0, 1.0],
        ];
        directory.write_tag(Tag::ModelTransformationTag, matrix.as_flattened())
    }
}
