//! Reads the files beside a map.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use quadtree_core::Result;
use quadtree_geo::{Crs, Georef, Transform};
use roxmltree::{Document, Node};

use super::legend::legend_in;
use super::paths::{AUXILIARY, MASK, appended, in_either_case, world_extensions};
use crate::colour::{Colour, Palette};
use crate::error::{in_file, invalid, refuse};
use crate::files::input::Input;
use crate::formats::opened::{Opened, whole};
use crate::warning::FileWarning;

const MAX_BYTES: u64 = 1 << 24;

/// What the files beside a map say about it.
#[derive(Default)]
pub(crate) struct Sidecars {
    world: Option<Transform>,
    prj: Option<Crs>,
    has_mask: bool,

    // From the `.aux.xml`.
    transform: Option<Transform>,
    crs: Option<Crs>,
    pub(crate) nodata: Option<f64>,
    colours: BTreeMap<i64, Colour>,
    names: BTreeMap<i64, String>,
}

impl Sidecars {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let auxiliary = parse_first([appended(path, AUXILIARY)], Self::parse_auxiliary)?;
        let worlds = world_extensions(path).map(|extension| in_either_case(path, &extension));
        let worlds = worlds.into_iter().flatten().filter(|world| world != path);
        Ok(Self {
            world: parse_first(worlds, parse_world)?,
            prj: read_prj(in_either_case(path, "prj"))?,
            has_mask: appended(path, MASK).is_file(),
            ..auxiliary.unwrap_or_default()
        })
    }

    fn parse_auxiliary(text: &str) -> Result<Self> {
        let document = Document::parse(text).map_err(invalid)?;
        let root = document.root_element();
        let mut found = Self {
            crs: text_of(root, "SRS").and_then(Crs::parse),
            ..Self::default()
        };
        if let Some(text) = text_of(root, "GeoTransform") {
            let numbers = six_numbers(text.split(','))?;
            found.transform = Some(usable(Transform::from_gdal(numbers))?);
        }
        let Some(band) = child(root, "PAMRasterBand") else {
            return Ok(found);
        };
        found.nodata = text_of(band, "NoDataValue").and_then(|text| text.trim().parse().ok());
        found.colours = by_class(band, "ColorTable", colour_of);
        found.names = by_class(band, "CategoryNames", |entry| entry.text().map(Into::into));
        found.names.extend(legend_in(band));
        Ok(found)
    }

    /// Merges it with what the map says of itself.
    pub(crate) fn apply(self, opened: &mut Opened) {
        let metadata = &mut opened.metadata;
        let own = metadata.georef.take();
        let own_transform = own.as_ref().map(|georef| georef.transform);
        let own_crs = own.and_then(|georef| georef.crs);
        let transform = self.transform.or(own_transform).or(self.world);
        let crs = self.crs.or(own_crs).or(self.prj);
        metadata.georef = transform.map(|transform| Georef { transform, crs });
        metadata.nodata = whole(self.nodata).or(metadata.nodata);
        metadata.names.extend(self.names);
        if !self.colours.is_empty() {
            metadata.palette = Palette::Table(self.colours);
        }
        if self.has_mask {
            opened.warnings.push(FileWarning::UnreadMask);
        }
    }
}

/// Parses the first of `paths` that exists.
fn parse_first<T>(
    paths: impl IntoIterator<Item = PathBuf>,
    parse: impl FnOnce(&str) -> Result<T>,
) -> Result<Option<T>> {
    let Some(path) = paths.into_iter().find(|path| path.is_file()) else {
        return Ok(None);
    };
    let read = || {
        let bytes = Input::open(&path)?.bytes(0, MAX_BYTES)?;
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        parse(&text)
    };
    read().map(Some).map_err(in_file(&path))
}

/// The CRS in the first of `paths` that exists.
pub(super) fn read_prj(paths: impl IntoIterator<Item = PathBuf>) -> Result<Option<Crs>> {
    Ok(parse_first(paths, |text| Ok(Crs::parse(text)))?.flatten())
}

/// A world file places the centre of the first pixel, and not its corner.
fn parse_world(text: &str) -> Result<Transform> {
    let [column_x, column_y, row_x, row_y, x, y] = six_numbers(text.split_whitespace())?;
    let centres = Transform::from_gdal([x, column_x, row_x, y, column_y, row_y]);
    usable(centres.moved_by(-0.5, -0.5))
}

fn six_numbers<'a>(mut fields: impl Iterator<Item = &'a str>) -> Result<[f64; 6]> {
    let mut numbers = [0.0; 6];
    for number in &mut numbers {
        let field = fields.next().unwrap_or_default();
        let Ok(parsed) = field.trim().replace(',', ".").parse() else {
            refuse!("it does not hold the six numbers that place a map");
        };
        *number = parsed;
    }
    Ok(numbers)
}

fn usable(transform: Transform) -> Result<Transform> {
    if !transform.is_usable() {
        refuse!("it gives pixels of no size");
    }
    Ok(transform)
}

fn child<'a, 'b>(parent: Node<'a, 'b>, name: &str) -> Option<Node<'a, 'b>> {
    parent.children().find(|child| child.has_tag_name(name))
}

fn text_of<'a>(parent: Node<'a, '_>, name: &str) -> Option<&'a str> {
    child(parent, name)?.text()
}

/// The entries of one of a band's lists, which are for the classes from 0 up.
fn by_class<T>(
    band: Node<'_, '_>,
    list: &str,
    parse: fn(Node<'_, '_>) -> Option<T>,
) -> BTreeMap<i64, T> {
    let Some(list) = child(band, list) else {
        return BTreeMap::new();
    };
    let entries = (0..).zip(list.children().filter(Node::is_element));
    entries
        .filter_map(|(class, entry)| Some((class, parse(entry)?)))
        .collect()
}

fn colour_of(entry: Node<'_, '_>) -> Option<Colour> {
    let channel = |name| entry.attribute(name)?.parse::<u8>().ok();
    Some([channel("c1")?, channel("c2")?, channel("c3")?].into())
}
