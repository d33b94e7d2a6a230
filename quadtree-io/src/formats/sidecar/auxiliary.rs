//! GDAL's `.aux.xml`.

use std::collections::BTreeMap;

use maud::{PreEscaped, html};
use quadtree_core::Result;
use quadtree_geo::{Crs, Transform};
use roxmltree::Node;

use super::attributes::Attributes;
use super::{legend, world};
use crate::colour::Colour;
use crate::error::refuse;
use crate::files::xml::{self, child, children, text_of};
use crate::formats::opened::BandNotes;
use crate::text::printable;

/// GDAL does not mind a prefix that nothing declares, and so files have them.
const ESRIS_PREFIXES: &str = r#"<PAMDataset xmlns:xsi="xsi" xmlns:typens="typens" xmlns:xs="xs""#;
/// The kinds of metadata that place a map, in ways that we do not follow.
const PLACING_DOMAINS: [&str; 2] = ["RPC", "GEOLOCATION"];
/// A list of names has a line for every number from 0, so it is written only up to this class.
const MAX_LISTED_CLASS: i64 = 4095;

/// What the file says of the map and of one of its bands.
#[derive(Default)]
pub(crate) struct Auxiliary {
    pub(crate) transform: Option<Transform>,
    pub(crate) crs: Option<Crs>,
    pub(crate) nodata: Option<f64>,
    pub(crate) band: BandNotes,
    pub(crate) colours: BTreeMap<i64, Colour>,
    pub(crate) names: BTreeMap<i64, String>,
    pub(super) table: Option<Attributes>,
    pub(super) has_control_points: bool,
    pub(super) notes: Notes,
    /// Whether it says anything more, which might be untrue of another map.
    pub(super) says_more: bool,
}

/// Metadata that means nothing to us and does nothing to a map, as the XML that it came in.
#[derive(Default)]
pub(super) struct Notes {
    of_map: String,
    of_band: String,
}

impl Auxiliary {
    /// `band` counts from 1.
    pub(super) fn parse(text: &str, band: u16) -> Result<Self> {
        let declared = text.replacen("<PAMDataset", ESRIS_PREFIXES, 1);
        let document = xml::parse(text).or_else(|error| xml::parse(&declared).or(Err(error)))?;
        let root = document.root_element();
        let mut found = Self::default();
        for element in root.children().filter(Node::is_element) {
            found.add_element(element, band)?;
        }
        if let Some(xform) = root
            .descendants()
            .find(|node| node.has_tag_name("GeodataXform"))
        {
            found.add_xform(xform)?;
        }
        Ok(found)
    }

    fn add_element(&mut self, element: Node<'_, '_>, band: u16) -> Result<()> {
        let text = element.text().unwrap_or_default();
        match element.tag_name().name() {
            "SRS" => {
                self.crs = Crs::parse(text);
                if self.crs.is_none() && !text.trim().is_empty() {
                    refuse!("its CRS cannot be read");
                }
            }
            "GeoTransform" => self.transform = Some(world::parse_gdals(text)?),
            "Metadata" => {
                let notes = self.notes_in(element);
                self.notes.of_map += &notes;
            }
            "PAMRasterBand" if element.attribute("band").unwrap_or("1").parse() == Ok(band) => {
                self.add_band(element);
            }
            name => {
                self.has_control_points |= name == "GCPList";
                self.says_more = true;
            }
        }
        Ok(())
    }

    /// A band of a virtual raster says the same things in the same way.
    pub(crate) fn add_band(&mut self, band: Node<'_, '_>) {
        for element in band.children().filter(Node::is_element) {
            self.band.note(
                element.tag_name().name(),
                element.text().unwrap_or_default(),
            );
            match element.tag_name().name() {
                "NoDataValue" => {
                    self.nodata = element.text().and_then(|text| text.trim().parse().ok())
                }
                "ColorTable" => self.colours = by_class(element, colour_of),
                "CategoryNames" => self
                    .names
                    .extend(by_class(element, |name| name.text().map(Into::into))),
                "GDALRasterAttributeTable" => self.table = Some(Attributes::of_xml(element)),
                "Metadata" => {
                    let notes = self.notes_in(element);
                    self.notes.of_band += &notes;
                }
                "Description" | "UnitType" => self.notes.of_band += &quoted(element),
                "Histograms" | "ColorInterp" => {}
                _ => self.says_more = true,
            }
        }
        if let Some(table) = &self.table {
            self.names.extend(table.names());
            if self.colours.is_empty() {
                self.colours = table.colours();
            }
        }
    }

    /// Takes the legend out of some metadata, and gives what is worth keeping of the rest.
    fn notes_in(&mut self, metadata: Node<'_, '_>) -> String {
        let domain = metadata.attribute("domain").unwrap_or_default();
        if PLACING_DOMAINS.contains(&domain) || domain == "xml:ESRI" {
            self.says_more = true;
            return String::new();
        }
        match domain {
            "" => {}
            "IMAGE_STRUCTURE" => return String::new(),
            _ => return quoted(metadata),
        }
        let mut kept = String::new();
        for item in children(metadata, "MDI") {
            match item.attribute("key").unwrap_or_default() {
                legend::KEY => self
                    .names
                    .extend(legend::parse(item.text().unwrap_or_default())),
                key if key.starts_with("STATISTICS_") => {}
                _ => kept += &quoted(item),
            }
        }
        html! { @if !kept.is_empty() { Metadata { (PreEscaped(kept)) } } }.into()
    }

    /// ArcGIS's own way to place a map. Its rows count upwards, from the centre of the first pixel.
    fn add_xform(&mut self, xform: Node<'_, '_>) -> Result<()> {
        let wkt = child(xform, "SpatialReference").and_then(|system| text_of(system, "WKT"));
        self.crs = self.crs.take().or(wkt.and_then(Crs::parse));
        let lists = ["CoeffX", "CoeffY"]
            .into_iter()
            .filter_map(|name| child(xform, name));
        let terms: Vec<_> = lists.flat_map(|list| children(list, "Double")).collect();
        if terms.len() != 6 {
            self.has_control_points |=
                child(xform, "SourceGCPs").is_some_and(|list| list.has_children());
            return Ok(());
        }
        let terms = terms.iter().map(|term| term.text().unwrap_or_default());
        let [x, column_x, row_x, y, column_y, row_y] = world::six_numbers(terms)?;
        let centres = Transform::from_gdal([x, column_x, -row_x, y, column_y, -row_y]);
        self.transform = self
            .transform
            .or(Some(world::usable(centres.moved_by(-0.5, -0.5))?));
        Ok(())
    }

    /// The file that says its CRS, colours, names, table and notes, unless it has none of them.
    pub(super) fn text(&self) -> Option<String> {
        let map = html! {
            @if let Some(crs) = self.crs.as_ref().and_then(Crs::definition) {
                SRS { (printable(&crs)) } "\n"
            }
            (PreEscaped(&self.notes.of_map))
        };
        let band = html! {
            (PreEscaped(&self.notes.of_band))
            @if !self.colours.is_empty() {
                ColorTable {
                    @for Colour { r, g, b } in self.colours.values() {
                        "\n" Entry c1=(r) c2=(g) c3=(b) c4="255" {}
                    }
                }
            }
            // QGIS takes its legend from this list.
            @if let Some((&highest, _)) = self.names.range(0..=MAX_LISTED_CLASS).next_back() {
                CategoryNames {
                    @for name in (0..=highest).map(|class| self.names.get(&class)) {
                        "\n" Category { (printable(name.map_or("", String::as_str))) }
                    }
                }
            }
            @if let Some(table) = &self.table { "\n" (table.to_xml()) }
        };
        let file = html! { PAMDataset { "\n" (map) PAMRasterBand band="1" { (band) } } "\n" };
        (!map.0.is_empty() || !band.0.is_empty()).then_some(file.0)
    }
}

fn quoted(element: Node<'_, '_>) -> String {
    element.document().input_text()[element.range()].to_owned() + "\n"
}

/// The entries of one of a band's lists, which are for the classes from 0 up.
fn by_class<T>(list: Node<'_, '_>, parse: fn(Node<'_, '_>) -> Option<T>) -> BTreeMap<i64, T> {
    let entries = (0..).zip(list.children().filter(Node::is_element));
    entries
        .filter_map(|(class, entry)| Some((class, parse(entry)?)))
        .collect()
}

fn colour_of(entry: Node<'_, '_>) -> Option<Colour> {
    let channel = |name| entry.attribute(name)?.parse::<u8>().ok();
    Some([channel("c1")?, channel("c2")?, channel("c3")?].into())
}
