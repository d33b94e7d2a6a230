//! Finding things in XML.

use quadtree_core::Result;
use roxmltree::Node;

use crate::error::refuse;

/// The parser recurses, so a file of nothing but opening tags would overflow the stack.
const MAX_DEPTH: usize = 200;

pub(crate) fn children<'a, 'b>(
    parent: Node<'a, 'b>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'b>> {
    parent
        .children()
        .filter(move |child| child.has_tag_name(name))
}

pub(crate) fn child<'a, 'b>(parent: Node<'a, 'b>, name: &str) -> Option<Node<'a, 'b>> {
    parent.children().find(|child| child.has_tag_name(name))
}

pub(crate) fn text_of<'a>(parent: Node<'a, '_>, name: &str) -> Option<&'a str> {
    child(parent, name)?.text()
}

pub(crate) fn parse(text: &str) -> Result<roxmltree::Document<'_>> {
    let mut depth = 0_usize;
    for tag in text.split('<').skip(1) {
        let is_empty = tag
            .split_once('>')
            .is_some_and(|(inside, _)| inside.ends_with('/'));
        match tag.bytes().next() {
            Some(b'/') => depth = depth.saturating_sub(1),
            Some(b'!' | b'?') => {}
            _ => depth += usize::from(!is_empty),
        }
        if depth > MAX_DEPTH {
            refuse!("its elements are nested too deeply");
        }
    }
    // QGIS starts its styles with a document type.
    let options = roxmltree::ParsingOptions {
        allow_dtd: !text.contains("<!ENTITY"),
        ..Default::default()
    };
    match roxmltree::Document::parse_with_options(text, options) {
        Ok(document) => Ok(document),
        Err(error) => refuse!("it is not valid XML: {error}"),
    }
}
