//! Class names as an item of GDAL's metadata called `legend`, with a number and a name on each
//! line, as ESA WorldCover has.

use std::collections::BTreeMap;

use roxmltree::Node;

use crate::metadata::Metadata;
use crate::text::xml;

/// The names in any such item within `element`.
pub(crate) fn legend_in(element: Node<'_, '_>) -> BTreeMap<i64, String> {
    let is_legend =
        |item: &Node<'_, '_>| item.attribute("name").or(item.attribute("key")) == Some("legend");
    let entry = |line: &str| {
        let (number, name) = line.trim().split_once(' ')?;
        Some((number.parse().ok()?, name.trim().into()))
    };
    let items = element.descendants().filter(is_legend);
    let lines = items.filter_map(|item| item.text()).flat_map(str::lines);
    lines.filter_map(entry).collect()
}

/// The text of the item, ready for XML.
pub(crate) fn legend(metadata: &Metadata) -> String {
    let line = |(class, name): (&i64, &String)| {
        let name = xml(&name.replace('\n', " "));
        format!("{class} {name}\n")
    };
    metadata.names.iter().map(line).collect()
}
