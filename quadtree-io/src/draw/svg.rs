//! A page of SVG.

use std::path::Path;

use maud::{Markup, PreEscaped, html};
use quadtree_core::Result;

use crate::files::staged::write_whole;

pub(crate) const INK: &str = "#1d232b";
pub(super) const MILLIMETRES_PER_INCH: f64 = 25.4;

/// A page being drawn on.
pub(crate) struct Page {
    pub(super) width: u32,
    pub(super) height: u32,
    /// Dots per inch, if it has a size on paper.
    pub(super) dpi: Option<u32>,
    body: String,
}

impl Page {
    pub(super) fn clear(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            dpi: None,
            body: String::new(),
        }
    }

    pub(crate) fn white(width: u32, height: u32) -> Self {
        let mut page = Self::clear(width, height);
        page.add(html! { rect width=(width) height=(height) fill="#fff" {} });
        page
    }

    pub(crate) fn add(&mut self, element: Markup) {
        self.body.extend([&element.0, "\n"]);
    }

    pub(super) fn elements(&self) -> Markup {
        PreEscaped(self.body.clone())
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        write_whole(path, |file| {
            Ok(writeln!(file, "{}", self.document(self.dpi))?)
        })
    }

    /// Its size is in millimetres at `dpi`, or else in pixels.
    pub(super) fn document(&self, dpi: Option<u32>) -> String {
        let Self { width, height, .. } = *self;
        let length = |pixels: u32| match dpi {
            Some(dpi) => format!(
                "{:.1}mm",
                f64::from(pixels) / f64::from(dpi) * MILLIMETRES_PER_INCH
            ),
            None => pixels.to_string(),
        };
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(length(width)) height=(length(height))
                viewBox={ "0 0 " (width) " " (height) } font-family="Inter, sans-serif"
            { "\n" (self.elements()) }
        };
        svg.into()
    }
}

/// Rounds a length on a page to a tenth of a pixel, which keeps the file short.
#[cfg(feature = "figures")]
pub(super) fn tenths(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}
