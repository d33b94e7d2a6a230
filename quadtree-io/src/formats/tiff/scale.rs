//! What ImageJ and OME say of a microscope's image: the size of its pixels, and its channels.

use std::io::{Seek, Write};

use quadtree_core::Result;
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, Rational, TiffKind};
use tiff::tags::Tag;

use super::tags::Tags;
use crate::files::xml;
use crate::formats::opened::BandNotes;
use crate::warning::FileWarning;

/// A value of `ResolutionUnit`.
const NO_UNIT: u16 = 1;
/// A little under the most that a fraction's numerator or denominator can be.
const MAX_TERM: f64 = 4e9;

pub(super) fn is_imagejs(tags: &mut Tags) -> Result<bool> {
    Ok(tags.text(Tag::ImageDescription)?.starts_with("ImageJ="))
}

/// The width and the height in metres.
pub(super) fn read(tags: &mut Tags) -> Result<Option<[f64; 2]>> {
    let description = tags.text(Tag::ImageDescription)?;
    if !is_imagejs(tags)? {
        return Ok(of_ome(&description));
    }
    // ImageJ names its unit in the description, and gives the pixels in one unit as the resolution.
    let unit = |key| metres_in(imagejs(&description, key)?);
    let side = |unit: Option<f64>, resolution: Vec<f64>| usable(unit? / resolution.first()?);
    let width = side(unit("unit="), tags.floats(Tag::XResolution)?);
    let height = side(
        unit("yunit=").or(unit("unit=")),
        tags.floats(Tag::YResolution)?,
    );
    Ok(width.map(|width| [width, height.unwrap_or(width)]))
}

/// ImageJ's linear calibration, or the name that OME gives a channel. `band` counts from 0.
pub(super) fn band_notes(
    tags: &mut Tags,
    band: usize,
    warnings: &mut Vec<FileWarning>,
) -> Result<BandNotes> {
    let description = tags.text(Tag::ImageDescription)?;
    let mut notes = BandNotes::default();
    match imagejs(&description, "cf=") {
        Some("0") => {
            notes.note("offset", imagejs(&description, "c0=").unwrap_or_default());
            notes.note("scale", imagejs(&description, "c1=").unwrap_or_default());
        }
        Some(_) => warnings.push(FileWarning::UnreadCalibration),
        None => notes.note(
            "description",
            &channel_of_ome(&description, band).unwrap_or_default(),
        ),
    }
    Ok(notes)
}

/// How many images ImageJ has written one after another. A large stack has tags for only the first.
pub(super) fn image_count(tags: &mut Tags) -> Result<Option<u64>> {
    Ok(imagejs(&tags.text(Tag::ImageDescription)?, "images=").and_then(|count| count.parse().ok()))
}

fn imagejs<'a>(description: &'a str, key: &str) -> Option<&'a str> {
    let mut lines = description.strip_prefix("ImageJ=")?.lines();
    lines.find_map(|line| line.strip_prefix(key)).map(str::trim)
}

/// A band is a channel only where there is one slice and one time.
fn channel_of_ome(description: &str, band: usize) -> Option<String> {
    let document = xml::parse(description).ok()?;
    let pixels = document
        .descendants()
        .find(|node| node.has_tag_name("Pixels"))?;
    let is_flat = ["SizeZ", "SizeT"]
        .iter()
        .all(|size| pixels.attribute(*size) == Some("1"));
    let mut channels = pixels
        .children()
        .filter(|node| is_flat && node.has_tag_name("Channel"));
    Some(channels.nth(band)?.attribute("Name")?.into())
}

fn of_ome(description: &str) -> Option<[f64; 2]> {
    let document = xml::parse(description).ok()?;
    let pixels = document
        .descendants()
        .find(|node| node.has_tag_name("Pixels"))?;
    let side = |size: &str, unit: &str| {
        let size: f64 = pixels.attribute(size)?.trim().parse().ok()?;
        usable(size * metres_in(pixels.attribute(unit).unwrap_or("µm"))?)
    };
    let width = side("PhysicalSizeX", "PhysicalSizeXUnit")?;
    Some([
        width,
        side("PhysicalSizeY", "PhysicalSizeYUnit").unwrap_or(width),
    ])
}

fn usable(side: f64) -> Option<f64> {
    (side.is_normal() && side > 0.0).then_some(side)
}

fn metres_in(unit: &str) -> Option<f64> {
    match unit.trim() {
        "pm" => Some(1e-12),
        "Å" | "\\u00C5" | "\\u212B" => Some(1e-10),
        "nm" | "nanometer" => Some(1e-9),
        "micron" | "microns" | "um" | "µm" | "μm" | "\\u00B5m" | "micrometer" => Some(1e-6),
        "mm" | "millimeter" => Some(1e-3),
        "cm" | "centimeter" => Some(1e-2),
        "in" | "inch" => Some(0.0254),
        "m" | "meter" => Some(1.0),
        "km" => Some(1e3),
        _ => None,
    }
}

pub(super) fn write<W: Write + Seek, K: TiffKind>(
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
