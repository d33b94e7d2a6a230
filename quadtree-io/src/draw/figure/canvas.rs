//! A page that also takes text and a picture, and is saved as SVG or rendered as PNG.

use std::fmt::Arguments;
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use quadtree_core::Result;
use resvg::tiny_skia::{Pixmap, PixmapPaint, PixmapRef, Transform};
use resvg::usvg;

use super::fonts;
use crate::colour::Colour;
use crate::draw::paint::Picture;
use crate::draw::png::write_png;
use crate::draw::svg::{INK, Page};
use crate::error::{in_file, invalid, wrong_extension};
use crate::files::extension;
use crate::text;

pub(super) const FAINT_INK: &str = "#69727e";
/// For frames, branches and the outlines of empty blocks.
pub(super) const FAINT_LINE: Colour = Colour::hex(0xb4bac2);
pub(super) const PAPER: Colour = Colour::hex(0xffffff);
/// The space round a figure and between its parts, in ems.
pub(super) const MARGIN: f64 = 1.5;

pub(super) struct Canvas {
    page: Page,
    inset: Option<Inset>,
    /// The elements that go over the inset.
    labels: String,
    needs_system_fonts: bool,
}

/// A picture to go over the page. It is kept apart so that a PNG need not encode and decode it.
struct Inset {
    picture: Picture,
    corner: [u32; 2],
}

/// Whether a path asks for SVG and not for PNG.
pub(super) fn is_svg(path: &Path) -> Result<bool> {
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

impl Canvas {
    pub(super) fn new(width: u32, height: u32) -> Self {
        Self {
            page: Page::new(width, height),
            inset: None,
            labels: String::new(),
            needs_system_fonts: false,
        }
    }

    /// Adds an element. Text from a file goes through [`text`](Self::text).
    pub(super) fn add(&mut self, element: Arguments<'_>) {
        self.page.add(element);
    }

    /// Writes `words` on a baseline. `anchor` says whether `x` is their `start` or their `end`.
    pub(super) fn text(
        &mut self,
        [x, y]: [f64; 2],
        size: f64,
        colour: &str,
        anchor: &str,
        words: &str,
    ) {
        let look = format!(r#"font-size="{size:.1}" fill="{colour}" text-anchor="{anchor}""#);
        self.needs_system_fonts |= !words.chars().all(fonts::is_built_in);
        let words = text::xml(words);
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" {look}>{words}</text>"#
        ));
    }

    /// Writes `words` round a point of the inset, with a white rim so that they show on any colour.
    pub(super) fn label(&mut self, [x, y]: [f64; 2], size: f64, words: &str) {
        self.needs_system_fonts |= !words.chars().all(fonts::is_built_in);
        let baseline = y + size / 3.0;
        let place = format!(r#"x="{x:.1}" y="{baseline:.1}" text-anchor="middle""#);
        let rim = format!(r#"stroke="white" stroke-width="{:.1}""#, size / 4.0);
        let look = format!(r#"font-size="{size:.1}" fill="{INK}" paint-order="stroke""#);
        let words = text::xml(words);
        self.labels += &format!(r#"<text {place} {look} {rim} stroke-linejoin="round">"#);
        self.labels += &format!("{words}</text>\n");
    }

    /// Puts a picture over the page, with its top left at `corner`.
    pub(super) fn inset(&mut self, picture: Picture, corner: [u32; 2]) {
        self.inset = Some(Inset { picture, corner });
    }

    pub(super) fn save(mut self, path: &Path) -> Result<()> {
        if is_svg(path)? {
            self.embed_inset().map_err(in_file(path))?;
            if !self.labels.is_empty() {
                self.page.add(format_args!("{}", self.labels));
            }
            self.page.save(path)
        } else {
            let picture = self.render().map_err(in_file(path))?;
            write_png(path, &picture)
        }
    }

    fn embed_inset(&mut self) -> Result<()> {
        let Some(Inset { picture, corner }) = self.inset.take() else {
            return Ok(());
        };
        let [x, y] = corner;
        let Picture { width, height, .. } = picture;
        let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#);
        let data = BASE64_STANDARD.encode(picture.to_png()?);
        self.add(format_args!(
            r#"<image {place} href="data:image/png;base64,{data}"/>"#
        ));
        Ok(())
    }

    pub(super) fn render(&self) -> Result<Picture> {
        let too_large = || invalid("the figure is too large");
        let Page { width, height, .. } = self.page;
        let options = fonts::options(self.needs_system_fonts);
        let draw = |document: String, pixmap: &mut Pixmap| -> Result<()> {
            let tree = usvg::Tree::from_str(&document, &options).map_err(invalid)?;
            resvg::render(&tree, Transform::identity(), &mut pixmap.as_mut());
            Ok(())
        };
        let mut pixmap = Pixmap::new(width, height).ok_or_else(too_large)?;
        draw(self.page.document(), &mut pixmap)?;

        if let Some(Inset { picture, corner }) = &self.inset {
            let bytes = picture.pixels.as_flattened();
            let inset = PixmapRef::from_bytes(bytes, picture.width, picture.height);
            let inset = inset.ok_or_else(too_large)?;
            let [x, y] = corner.map(u32::cast_signed);
            let paint = PixmapPaint::default();
            pixmap.draw_pixmap(x, y, inset, &paint, Transform::identity(), None);
        }
        draw(self.page.document_of(&self.labels), &mut pixmap)?;
        let (pixels, _) = pixmap.data().as_chunks();
        Ok(Picture {
            width,
            height,
            pixels: pixels.to_vec(),
        })
    }
}
