//! A page that also takes text and a picture, and is saved as SVG or rendered as PNG.

use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use maud::{Markup, html};
use quadtree_core::Result;
use resvg::tiny_skia::{Pixmap, PixmapPaint, PixmapRef, Transform};
use resvg::usvg;

use super::fonts;
use crate::colour::Colour;
use crate::draw::paint::Picture;
use crate::draw::png::write_at;
use crate::draw::svg::{INK, Page, tenths};
use crate::error::{in_file, invalid, wrong_extension};
use crate::files::extension;
use crate::text;

pub(super) const FAINT_INK: &str = "#69727e";
/// For frames, branches and the outlines of empty blocks.
pub(super) const FAINT_LINE: Colour = Colour::hex(0xb4bac2);
pub(super) const PAPER: Colour = Colour::hex(0xffffff);
/// The space round a figure and between its parts, in ems.
pub(super) const MARGIN: f64 = 1.5;

/// A figure that has been drawn.
#[derive(derive_more::Debug)]
#[debug("Drawing")]
pub struct Drawing {
    page: Page,
    insets: Vec<Inset>,
    /// The elements that go over the insets.
    labels: Page,
    needs_system_fonts: bool,
}

/// A picture to go over the page. It is kept apart so that a PNG need not encode and decode it.
struct Inset {
    picture: Picture,
    corner: [u32; 2],
}

impl Drawing {
    /// Whether a path asks for SVG and not for PNG.
    pub fn is_svg(path: &Path) -> Result<bool> {
        match extension(path).as_str() {
            "svg" => Ok(true),
            "png" => Ok(false),
            _ => Err(wrong_extension(
                path,
                "a figure is written as",
                &["png", "svg"],
            )),
        }
    }

    pub(super) fn new(width: u32, height: u32) -> Self {
        Self {
            page: Page::white(width, height),
            insets: Vec::new(),
            labels: Page::clear(width, height),
            needs_system_fonts: false,
        }
    }

    /// Gives it a size on paper, by its dots per inch.
    pub(super) fn set_dpi(&mut self, dpi: Option<u32>) {
        self.page.dpi = dpi;
    }

    /// Adds an element over the pictures.
    pub(super) fn add_over(&mut self, element: Markup) {
        self.labels.add(element);
    }

    /// Adds an element. Text from a file goes through [`text`](Self::text).
    pub(super) fn add(&mut self, element: Markup) {
        self.page.add(element);
    }

    /// Writes `words` on a baseline. `anchor` says whether `x` is their `start`, `middle` or `end`.
    pub(super) fn text(
        &mut self,
        [x, y]: [f64; 2],
        size: f64,
        colour: &str,
        anchor: &str,
        words: &str,
    ) {
        self.needs_system_fonts |= !words.chars().all(fonts::is_built_in);
        self.page.add(html! {
            text x=(tenths(x)) y=(tenths(y)) font-size=(tenths(size)) fill=(colour)
                text-anchor=(anchor) { (text::printable(words)) }
        });
    }

    /// Writes `words` round a point of an inset, with a white rim so that they show on any colour.
    pub(super) fn label(&mut self, [x, y]: [f64; 2], size: f64, words: &str) {
        self.needs_system_fonts |= !words.chars().all(fonts::is_built_in);
        self.labels.add(html! {
            text x=(tenths(x)) y=(tenths(y + size / 3.0)) font-size=(tenths(size)) fill=(INK)
                text-anchor="middle" paint-order="stroke" stroke="white" stroke-linejoin="round"
                stroke-width=(tenths(size / 4.0)) { (text::printable(words)) }
        });
    }

    /// Puts a picture over the page, with its top left at `corner`.
    pub(super) fn inset(&mut self, picture: Picture, corner: [u32; 2]) {
        self.insets.push(Inset { picture, corner });
    }

    /// Writes it as PNG or SVG, by the extension.
    pub fn save(mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if Self::is_svg(path)? {
            self.embed_insets().map_err(in_file(path))?;
            self.page.add(self.labels.elements());
            self.page.save(path)
        } else {
            write_at(path, &self.picture().map_err(in_file(path))?, self.page.dpi)
        }
    }

    fn embed_insets(&mut self) -> Result<()> {
        for Inset {
            picture,
            corner: [x, y],
        } in std::mem::take(&mut self.insets)
        {
            let data = BASE64_STANDARD.encode(picture.to_png(None)?);
            self.add(html! {
                image x=(x) y=(y) width=(picture.width) height=(picture.height)
                    href={ "data:image/png;base64," (data) } {}
            });
        }
        Ok(())
    }

    /// What a PNG of it holds.
    pub fn picture(&self) -> Result<Picture> {
        let too_large = || invalid("the figure is too large");
        let Page { width, height, .. } = self.page;
        let options = fonts::options(self.needs_system_fonts);
        let draw = |document: String, pixmap: &mut Pixmap| -> Result<()> {
            let tree = usvg::Tree::from_str(&document, &options).map_err(invalid)?;
            resvg::render(&tree, Transform::identity(), &mut pixmap.as_mut());
            Ok(())
        };
        let mut pixmap = Pixmap::new(width, height).ok_or_else(too_large)?;
        draw(self.page.document(None), &mut pixmap)?;

        for Inset { picture, corner } in &self.insets {
            let bytes = picture.pixels.as_flattened();
            let inset = PixmapRef::from_bytes(bytes, picture.width, picture.height);
            let inset = inset.ok_or_else(too_large)?;
            let [x, y] = corner.map(u32::cast_signed);
            let paint = PixmapPaint::default();
            pixmap.draw_pixmap(x, y, inset, &paint, Transform::identity(), None);
        }
        draw(self.labels.document(None), &mut pixmap)?;
        let (pixels, _) = pixmap.data().as_chunks();
        Ok(Picture {
            width,
            height,
            pixels: pixels.to_vec(),
        })
    }
}
