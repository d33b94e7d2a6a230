//! The small files beside a map: a world file, an Esri `.prj` and GDAL's `.aux.xml`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use quadtree_core::Result;
use quadtree_geo::{Crs, Georef, Transform};

use super::opened::{Opened, whole};
use crate::colour::{Colour, Palette};
use crate::error::{in_file, invalid, refuse};
use crate::files::input::Input;
use crate::files::staged::Sidecar;
use crate::formats::map_format::MapFormat;
use crate::metadata::Metadata;
use crate::text::xml;
use crate::warning::FileWarning;

const MAX_BYTES: u64 = 1 << 24;

/// What the files beside a map say about it.
#[derive(Default)]
pub(crate) struct Sidecars {
    /// From the world file and the `.prj`, which count only where the map itself is silent.
    world: Option<Transform>,
    prj: Option<Crs>,
    /// From the `.aux.xml`, which overrides the map, as it does in GDAL.
    transform: Option<Transform>,
    crs: Option<Crs>,
    pub(crate) nodata: Option<f64>,
    colours: BTreeMap<i64, Colour>,
    names: BTreeMap<i64, String>,
    warnings: Vec<FileWarning>,
}

fn appended(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The world files that a map may have, such as `.tfw`, `.tifw` and `.wld`.
fn world_extensions(path: &Path) -> [String; 3] {
    let own = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let ends: String = own.chars().take(1).chain(own.chars().last()).collect();
    [ends + "w", own + "w", "wld".into()]
}

/// Parses the first of `paths` that exists.
fn read<T>(
    paths: impl IntoIterator<Item = PathBuf>,
    parse: impl FnOnce(&str) -> Result<T>,
) -> Result<Option<T>> {
    let Some(path) = paths.into_iter().find(|path| path.is_file()) else {
        return Ok(None);
    };
    let bytes = Input::open(&path).and_then(|input| input.bytes(0, MAX_BYTES));
    bytes
        .and_then(|bytes| parse(&encoding_rs::UTF_8.decode(&bytes).0))
        .map(Some)
        .map_err(in_file(&path))
}

fn six_numbers<'a>(fields: impl Iterator<Item = &'a str>) -> Result<[f64; 6]> {
    let numbers: Option<Vec<f64>> = fields
        .take(6)
        .map(|field| field.trim().replace(',', ".").parse().ok())
        .collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or_else(|| invalid("it does not hold the six numbers that place a map"))
}

impl Sidecars {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let either_case = |extension: String| {
            [
                path.with_extension(&extension),
                path.with_extension(extension.to_uppercase()),
            ]
        };
        let mut found = read([appended(path, ".aux.xml")], Self::parse_xml)?.unwrap_or_default();
        found.world = read(
            world_extensions(path)
                .into_iter()
                .flat_map(either_case)
                .filter(|other| other != path),
            |text| {
                let [column_x, column_y, row_x, row_y, x, y] =
                    six_numbers(text.split_whitespace())?;
                usable(
                    Transform::from_gdal([x, column_x, row_x, y, column_y, row_y])
                        .moved_by(-0.5, -0.5),
                )
            },
        )?;
        found.prj = read(either_case("prj".into()), |text| Ok(Crs::parse(text)))?.flatten();
        if appended(path, ".msk").is_file() {
            found.warnings.push(FileWarning::UnreadMask);
        }
        Ok(found)
    }

    fn parse_xml(text: &str) -> Result<Self> {
        fn child<'a, 'b>(
            node: roxmltree::Node<'a, 'b>,
            name: &str,
        ) -> Option<roxmltree::Node<'a, 'b>> {
            node.children().find(|child| child.has_tag_name(name))
        }
        let document = roxmltree::Document::parse(text).map_err(invalid)?;
        let (root, mut found) = (document.root_element(), Self::default());
        let text_of = |node, name| child(node, name)?.text();
        found.crs = text_of(root, "SRS").and_then(Crs::parse);
        found.transform = text_of(root, "GeoTransform")
            .map(|text| usable(Transform::from_gdal(six_numbers(text.split(','))?)))
            .transpose()?;
        let Some(band) = child(root, "PAMRasterBand") else {
            return Ok(found);
        };
        found.nodata = text_of(band, "NoDataValue").and_then(|text| text.trim().parse().ok());
        let numbered = |name| {
            (0..).zip(
                child(band, name)
                    .into_iter()
                    .flat_map(|list| list.children())
                    .filter(|node| node.is_element()),
            )
        };
        let colour = |entry: roxmltree::Node<'_, '_>| {
            let [r, g, b] = ["c1", "c2", "c3"].map(|name| entry.attribute(name)?.parse().ok());
            Some(Colour {
                r: r?,
                g: g?,
                b: b?,
            })
        };
        found.colours = numbered("ColorTable")
            .filter_map(|(class, entry)| Some((class, colour(entry)?)))
            .collect();
        found.names = numbered("CategoryNames")
            .filter_map(|(class, entry)| Some((class, entry.text()?.into())))
            .collect();
        found.names.extend(legend_in(band));
        Ok(found)
    }

    pub(crate) fn apply(self, opened: &mut Opened) {
        let metadata = &mut opened.metadata;
        let (own_transform, own_crs) = metadata
            .georef
            .take()
            .map(|georef| (georef.transform, georef.crs))
            .unzip();
        let crs = self.crs.or(own_crs.flatten()).or(self.prj);
        metadata.georef = self
            .transform
            .or(own_transform)
            .or(self.world)
            .map(|transform| Georef { transform, crs });
        metadata.nodata = whole(self.nodata).or(metadata.nodata);
        metadata.names.extend(self.names);
        if !self.colours.is_empty() {
            metadata.palette = Palette::Table(self.colours);
        }
        opened.warnings.extend(self.warnings);
    }
}

fn usable(transform: Transform) -> Result<Transform> {
    if transform.is_usable() {
        Ok(transform)
    } else {
        refuse!("it gives pixels of no size")
    }
}

/// Class names from a metadata item called `legend`, with a number and a name on each line, as ESA WorldCover has.
pub(super) fn legend_in(element: roxmltree::Node<'_, '_>) -> BTreeMap<i64, String> {
    let is_legend = |node: &roxmltree::Node<'_, '_>| {
        node.attribute("name").or(node.attribute("key")) == Some("legend")
    };
    let lines = element
        .descendants()
        .filter(is_legend)
        .filter_map(|node| node.text())
        .flat_map(str::lines);
    let entry = |line: &str| {
        let (number, name) = line.trim().split_once(' ')?;
        Some((number.parse().ok()?, name.trim().into()))
    };
    lines.filter_map(entry).collect()
}

/// The text of that item, ready for XML.
pub(super) fn legend(metadata: &Metadata) -> String {
    metadata
        .names
        .iter()
        .map(|(class, name)| format!("{class} {}\n", xml(&name.replace('\n', " "))))
        .collect()
}

/// What must lie beside a map at `path` to keep what its format cannot. `colours` are those that it cannot hold.
pub(crate) fn plan(
    path: &Path,
    format: MapFormat,
    metadata: &Metadata,
    colours: Option<Vec<Colour>>,
) -> Result<Vec<Sidecar>> {
    let georef = metadata
        .georef
        .as_ref()
        .filter(|_| format != MapFormat::Tiff);
    let wkt = georef.and_then(|georef| georef.crs.as_ref()?.wkt());
    let world = georef.filter(|_| format == MapFormat::Png).map(|georef| {
        let Transform {
            origin,
            column,
            row,
        } = georef.transform.moved_by(0.5, 0.5);
        [column.x, column.y, row.x, row.y, origin.x, origin.y]
            .map(|number| format!("{number}\n"))
            .concat()
    });
    let mut band = String::new();
    if let Some(colours) = colours {
        let entry = |Colour { r, g, b }| {
            format!("      <Entry c1=\"{r}\" c2=\"{g}\" c3=\"{b}\" c4=\"255\"/>\n")
        };
        _ = writeln!(
            band,
            "    <ColorTable>\n{}    </ColorTable>",
            colours.into_iter().map(entry).collect::<String>()
        );
    }
    if !metadata.names.is_empty() && format != MapFormat::Tiff {
        _ = writeln!(
            band,
            "    <Metadata><MDI key=\"legend\">{}</MDI></Metadata>",
            legend(metadata)
        );
    }
    let system = wkt
        .as_ref()
        .map(|wkt| format!("  <SRS>{}</SRS>\n", xml(wkt)))
        .unwrap_or_default();
    let auxiliary = (!system.is_empty() || !band.is_empty()).then(|| {
        format!("<PAMDataset>\n{system}  <PAMRasterBand band=\"1\">\n{band}  </PAMRasterBand>\n</PAMDataset>\n")
    });

    let [world_extension, ..] = world_extensions(path);
    let mut files = vec![
        Sidecar {
            path: appended(path, ".aux.xml"),
            text: auxiliary,
        },
        Sidecar {
            path: path.with_extension(world_extension),
            text: world,
        },
    ];
    // GDAL's overviews and masks.
    files.extend([".ovr", ".msk"].map(|suffix| Sidecar {
        path: appended(path, suffix),
        text: None,
    }));
    if format == MapFormat::Ascii {
        let prj = path.with_extension("prj");
        if !path.with_extension("shp").exists() {
            files.push(Sidecar {
                path: prj,
                text: wkt.map(Into::into),
            });
        } else if let Some(theirs) = read([prj], |text| Ok(Crs::parse(text)))?.flatten()
            && !georef
                .and_then(|georef| georef.crs.as_ref())
                .is_some_and(|own| own.is_same_as(&theirs))
        {
            refuse!(
                "it would take the CRS of the shapefile of the same name, {theirs}: choose another name"
            );
        }
    }
    Ok(files)
}
