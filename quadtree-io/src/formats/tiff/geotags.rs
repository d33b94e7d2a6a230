//! The tags that GeoTIFF, GDAL and ImageJ add: place, nodata, class names and scale.

use std::io::{Seek, Write};

use quadtree_core::Result;
use quadtree_geo::{Georef, Position, Transform};
use roxmltree::{Document, Node};
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, Rational, TiffKind};
use tiff::tags::Tag;

use super::geokeys::{self, Keys};
use super::tags::Tags;
use crate::error::refuse;
use crate::formats::sidecar::legend::{legend, legend_in};
use crate::metadata::Metadata;
use crate::warning::FileWarning;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// A value of `ResolutionUnit`.
const NO_UNIT: u16 = 1;
/// A little under the most that a fraction's numerator or denominator can be.
const MAX_TERM: f64 = 4e9;

pub(super) fn read(tags: &mut Tags, warnings: &mut Vec<FileWarning>) -> Result<Metadata> {
    let mut metadata = Metadata {
        georef: georef(tags, warnings)?,
        ..Metadata::default()
    };
    if let Ok(items) = Document::parse(&tags.text(GDAL_METADATA)?) {
        if items.descendants().any(rescales) {
            warnings.push(FileWarning::UnreadScale);
        }
        metadata.names = legend_in(items.root());
    }
    metadata.pixel_size = imagej_pixel_size(tags)?;
    Ok(metadata)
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
        let from_tie = Transform::north_up(Position { x, y }, width, height);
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

/// Whether one of GDAL's items is a scale other than 1 or an offset other than 0.
fn rescales(item: Node<'_, '_>) -> bool {
    let number = item.text().and_then(|text| text.trim().parse::<f64>().ok());
    match item.attribute("role").zip(number) {
        Some(("scale", scale)) => scale != 1.0,
        Some(("offset", offset)) => offset != 0.0,
        _ => false,
    }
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

/// ImageJ names its unit in the description, and gives the pixels in one unit as the resolution.
fn imagej_pixel_size(tags: &mut Tags) -> Result<Option<[f64; 2]>> {
    let Some(metres) = imagej_unit(&tags.text(Tag::ImageDescription)?) else {
        return Ok(None);
    };
    let side = |resolution: Vec<f64>| {
        let side = metres / resolution.first()?;
        side.is_normal().then_some(side)
    };
    let width = side(tags.floats(Tag::XResolution)?);
    let height = side(tags.floats(Tag::YResolution)?);
    Ok(width.map(|width| [width, height.unwrap_or(width)]))
}

/// The metres in the unit that a description names, if it is ImageJ's.
fn imagej_unit(description: &str) -> Option<f64> {
    if !description.starts_with("ImageJ=") {
        return None;
    }
    let mut lines = description.lines();
    match lines.find_map(|line| line.strip_prefix("unit="))?.trim() {
        "nm" | "nanometer" => Some(1e-9),
        "micron" | "microns" | "um" | "µm" | "μm" | "\\u00B5m" | "micrometer" => Some(1e-6),
        "mm" | "millimeter" => Some(1e-3),
        "cm" | "centimeter" => Some(1e-2),
        "inch" => Some(0.0254),
        "m" | "meter" => Some(1.0),
        "km" => Some(1e3),
        _ => None,
    }
}

pub(super) fn write<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    metadata: &Metadata,
) -> TiffResult<()> {
    if !metadata.names.is_empty() {
        let item = format!(r#"<Item name="legend">{}</Item>"#, legend(metadata));
        let items = format!("<GDALMetadata>{item}</GDALMetadata>");
        directory.write_tag(GDAL_METADATA, items.as_str())?;
    }
    if let Some(size) = metadata.pixel_size {
        write_pixel_size(directory, size)?;
    }
    if let Some(georef) = &metadata.georef {
        write_transform(directory, georef.transform)?;
        if let Some(crs) = &georef.crs {
            geokeys::write(directory, crs)?;
        }
    }
    Ok(())
}

fn write_pixel_size<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    [width, height]: [f64; 2],
) -> TiffResult<()> {
    let is_microscopic = width < 1e-3;
    let unit = if is_microscopic { "micron" } else { "m" };
    let metres = if is_microscopic { 1e-6 } else { 1.0 };
    let description = format!("ImageJ=1.11a\nunit={unit}\n");
    directory.write_tag(Tag::ImageDescription, description.as_str())?;
    directory.write_tag(Tag::ResolutionUnit, NO_UNIT)?;
    directory.write_tag(Tag::XResolution, as_fraction(metres / width))?;
    directory.write_tag(Tag::YResolution, as_fraction(metres / height))
}

/// With terms as large as will fit, to keep the most digits.
fn as_fraction(number: f64) -> Rational {
    let d = (MAX_TERM / number.max(1.0)) as u32;
    let n = (number * f64::from(d)).round() as u32;
    Rational { n, d }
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
