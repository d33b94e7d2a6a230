//! A page of SVG.

use std::fmt::{Arguments, Write};
use std::path::Path;

use quadtree_core::Result;

use crate::files::staged::write_whole;

pub(crate) const INK: &str = "#1d232b";

/// A white page being drawn on.
pub(crate) struct Page {
    pub(super) width: u32,
    pub(super) height: u32,
    body: String,
}

impl Page {
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            body: String::new(),
        }
    }

    /// Adds an element as it is, so any text from a file must have been escaped.
    pub(crate) fn add(&mut self, element: Arguments<'_>) {
        _ = writeln!(self.body, "{element}");
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        write_whole(path, |file| Ok(file.write_all(self.document().as_bytes())?))
    }

    pub(super) fn document(&self) -> String {
        let (width, height) = (self.width, self.height);
        let backdrop = format!(r##"<rect width="{width}" height="{height}" fill="#fff"/>"##);
        self.document_of(&format!("{backdrop}\n{}", self.body))
    }

    /// A clear sheet of this page's size with only these elements.
    pub(super) fn document_of(&self, body: &str) -> String {
        let size = format!(r#"width="{}" height="{}""#, self.width, self.height);
        let view = format!(r#"viewBox="0 0 {} {}""#, self.width, self.height);
        let namespace = r#"xmlns="http://www.w3.org/2000/svg""#;
        let font = r#"font-family="Inter, sans-serif""#;
        format!("<svg {namespace} {size} {view} {font}>\n{body}</svg>\n")
    }
}
