//! The tags that GeoTIFF, GDAL and ImageJ add: place, nodata, class names and scale.

use std::collections::BTreeMap;
use std::io::{Seek, Write};

use quadtree_core::Result;
use quadtree_geo::{Crs, GeoKey, Georef, Position, Transform};
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, Rational, TiffKind};
use tiff::tags::{Tag, Type};

use super::tags::{Tags, decode_text};
use crate::error::refuse;
use crate::formats::sidecar::{legend, legend_in};
use crate::metadata::Metadata;
use crate::warning::FileWarning;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
const KEY_DIRECTORY: u16 = 34735;
const DOUBLES: u16 = 34736;
const TEXTS: u16 = 34737;
// The keys that say nothing of the horizontal system, and the values of the first.
const RASTER_TYPE: u16 = 1025;
const VERTICAL_CODE: u16 = 4096;
const PIXEL_IS_AREA: u16 = 1;
const PIXEL_IS_POINT: u16 = 2;

pub(super) fn read(tags: &mut Tags, warnings: &mut Vec<FileWarning>) -> Result<Metadata> {
    let mut keys = keys(tags)?;
    let is_point = matches!(
        keys.remove(&RASTER_TYPE),
        Some(GeoKey::Shorts(values)) if values.first() == Some(&PIXEL_IS_POINT)
    );
    let crs = (!keys.is_empty()).then(|| Crs::from_geo_keys(keys));
    let (scale, ties) = (
        tags.floats(Tag::ModelPixelScaleTag)?,
        tags.floats(Tag::ModelTiepointTag)?,
    );
    let transform = match (
        &scale[..],
        &ties[..],
        &tags.floats(Tag::ModelTransformationTag)?[..],
    ) {
        (&[width, height, ..], &[column, row, _, x, y, ..], _) => {
            Some(Transform::north_up(Position { x, y }, width, height).moved_by(-column, -row))
        }
        (_, _, &[column_x, row_x, _, x, column_y, row_y, _, y, ..]) => {
            Some(Transform::from_gdal([
                x, column_x, row_x, y, column_y, row_y,
            ]))
        }
        _ => None,
    };
    let usable = transform.filter(Transform::is_usable).map(|grid| {
        if is_point {
            grid.moved_by(-0.5, -0.5)
        } else {
            grid
        }
    });
    if usable.is_none() && (transform.is_some() || !ties.is_empty()) {
        warnings.push(FileWarning::IrregularGrid);
    }
    let items = tags.text(GDAL_METADATA)?;
    let items = roxmltree::Document::parse(&items).ok();
    if items
        .iter()
        .flat_map(|items| items.descendants())
        .any(rescales)
    {
        warnings.push(FileWarning::UnreadScale);
    }
    let names = items.map(|items| legend_in(items.root()));
    let georef = usable.map(|transform| Georef { transform, crs });
    Ok(Metadata {
        georef,
        pixel_size: imagej_pixel_size(tags)?,
        names: names.unwrap_or_default(),
        ..Metadata::default()
    })
}

/// Whether one of GDAL's items is a scale other than 1 or an offset other than 0.
fn rescales(item: roxmltree::Node<'_, '_>) -> bool {
    let number = item.text().and_then(|text| text.trim().parse::<f64>().ok());
    match item.attribute("role").zip(number) {
        Some(("scale", scale)) => scale != 1.0,
        Some(("offset", offset)) => offset != 0.0,
        _ => false,
    }
}

pub(super) fn nodata(tags: &mut Tags) -> Result<Option<f64>> {
    let text = tags.text(Tag::GdalNodata)?;
    match text.trim().replace(',', ".").parse() {
        Ok(nodata) => Ok(Some(nodata)),
        // Older Windows programs spell NaN as 1.#QNAN or -1.#IND.
        Err(_) if text.trim().is_empty() || text.contains("#QNAN") || text.contains("#IND") => {
            Ok(None)
        }
        Err(_) => refuse!("its nodata value, '{text}', is not a number"),
    }
}

fn keys(tags: &mut Tags) -> Result<BTreeMap<u16, GeoKey>> {
    let directory: Vec<u16> = tags
        .numbers(Tag::GeoKeyDirectoryTag)?
        .into_iter()
        .map(|short| short as u16)
        .collect();
    let (doubles, texts) = (
        tags.floats(Tag::GeoDoubleParamsTag)?,
        tags.bytes(Tag::GeoAsciiParamsTag)?,
    );
    let count = directory
        .get(3)
        .map_or(0, |&count| usize::from(count).min(256));
    let entry = |&[key, place, count, value]: &[u16; 4]| {
        let span = usize::from(value)..usize::from(value) + usize::from(count);
        let value = match place {
            0 => GeoKey::Shorts(vec![value]),
            KEY_DIRECTORY => GeoKey::Shorts(directory.get(span)?.to_vec()),
            DOUBLES => GeoKey::Doubles(
                doubles
                    .get(span)
                    .filter(|values| values.iter().all(|value| value.is_finite()))?
                    .to_vec(),
            ),
            TEXTS => {
                let text = decode_text(texts.get(span.start..span.end.min(texts.len()))?);
                GeoKey::Text(text.strip_suffix('|').unwrap_or(&text).into())
            }
            _ => return None,
        };
        (key != 0).then_some((key, value))
    };
    Ok(directory
        .as_chunks()
        .0
        .iter()
        .skip(1)
        .take(count)
        .filter_map(entry)
        .collect())
}

/// ImageJ names its unit in the description, and gives the pixels in one unit as the resolution.
fn imagej_pixel_size(tags: &mut Tags) -> Result<Option<[f64; 2]>> {
    let description = tags.text(Tag::ImageDescription)?;
    let unit = description
        .lines()
        .find_map(|line| line.strip_prefix("unit="))
        .filter(|_| description.starts_with("ImageJ="));
    let metres = match unit.unwrap_or_default().trim() {
        "nm" | "nanometer" => 1e-9,
        "micron" | "microns" | "um" | "µm" | "μm" | "\\u00B5m" | "micrometer" => 1e-6,
        "mm" | "millimeter" => 1e-3,
        "cm" | "centimeter" => 1e-2,
        "inch" => 0.0254,
        "m" | "meter" => 1.0,
        "km" => 1e3,
        _ => return Ok(None),
    };
    let mut size = |tag| {
        Result::<_>::Ok(
            tags.floats(tag)?
                .first()
                .map(|pixels| metres / pixels)
                .filter(|size| size.is_normal()),
        )
    };
    let (width, height) = (size(Tag::XResolution)?, size(Tag::YResolution)?);
    Ok(width.map(|width| [width, height.unwrap_or(width)]))
}

pub(super) fn write<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    metadata: &Metadata,
) -> TiffResult<()> {
    if !metadata.names.is_empty() {
        let items = format!(
            "<GDALMetadata><Item name=\"legend\">{}</Item></GDALMetadata>",
            legend(metadata)
        );
        directory.write_tag(GDAL_METADATA, items.as_str())?;
    }
    if let Some(size) = metadata.pixel_size {
        let (unit, metres) = if size[0] < 1e-3 {
            ("micron", 1e-6)
        } else {
            ("m", 1.0)
        };
        directory.write_tag(
            Tag::ImageDescription,
            format!("ImageJ=1.11a\nunit={unit}\n").as_str(),
        )?;
        directory.write_tag(Tag::ResolutionUnit, 1_u16)?;
        for (tag, pixels) in [Tag::XResolution, Tag::YResolution]
            .into_iter()
            .zip(size.map(|size| metres / size))
        {
            let d = (4e9 / pixels.max(1.0)) as u32;
            directory.write_tag(
                tag,
                Rational {
                    n: (pixels * f64::from(d)).round() as u32,
                    d,
                },
            )?;
        }
    }
    let Some(Georef {
        transform:
            transform @ Transform {
                origin,
                column,
                row,
            },
        crs,
    }) = &metadata.georef
    else {
        return Ok(());
    };
    if transform.is_north_up() {
        directory.write_tag(Tag::ModelPixelScaleTag, &[column.x, -row.y, 0.0][..])?;
        directory.write_tag(
            Tag::ModelTiepointTag,
            &[0.0, 0.0, 0.0, origin.x, origin.y, 0.0][..],
        )?;
    } else {
        let matrix = [
            [column.x, row.x, 0.0, origin.x],
            [column.y, row.y, 0.0, origin.y],
            [0.0; 4],
            [0.0, 0.0, 0.0, 1.0],
        ];
        directory.write_tag(Tag::ModelTransformationTag, matrix.as_flattened())?;
    }
    crs.as_ref()
        .map_or(Ok(()), |crs| write_keys(directory, crs))
}

fn write_keys<W: Write + Seek, K: TiffKind>(
    directory: &mut DirectoryEncoder<'_, W, K>,
    crs: &Crs,
) -> TiffResult<()> {
    let mut keys = crs.to_geo_keys();
    keys.insert(RASTER_TYPE, GeoKey::Shorts(vec![PIXEL_IS_AREA]));
    // GDAL reads a vertical system only from revision 1.1.
    let mut entries = vec![
        1,
        1,
        keys.contains_key(&VERTICAL_CODE).into(),
        keys.len().try_into()?,
    ];
    let (mut shorts, mut doubles, mut texts) = (Vec::new(), Vec::new(), Vec::new());
    for (&key, value) in &keys {
        let (place, count, start) = match value {
            GeoKey::Shorts(values) if values.len() == 1 => (0, 1, values[0].into()),
            GeoKey::Shorts(values) => (
                KEY_DIRECTORY,
                values.len(),
                4 * (keys.len() + 1) + append(&mut shorts, values),
            ),
            GeoKey::Doubles(values) => (DOUBLES, values.len(), append(&mut doubles, values)),
            GeoKey::Text(text) => (
                TEXTS,
                text.len() + 1,
                append(&mut texts, format!("{text}|").as_bytes()),
            ),
        };
        entries.extend([key, place, count.try_into()?, start.try_into()?]);
    }
    directory.write_tag(Tag::GeoKeyDirectoryTag, &[entries, shorts].concat()[..])?;
    if !doubles.is_empty() {
        directory.write_tag(Tag::GeoDoubleParamsTag, &doubles[..])?;
    }
    if !texts.is_empty() {
        // As bytes, since the text may not be ASCII.
        texts.push(0);
        let entry = directory.write_entry_bytes(Type::ASCII, &texts)?;
        directory.extend_from(&[(Tag::GeoAsciiParamsTag, entry)].into_iter().collect());
    }
    Ok(())
}

/// Adds `values` to a list, and returns where they start.
fn append<T: Copy>(list: &mut Vec<T>, values: &[T]) -> usize {
    list.extend(values);
    list.len() - values.len()
}
