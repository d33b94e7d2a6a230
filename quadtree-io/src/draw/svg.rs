//! A page of SVG, and its rendering as pixels.

use std::fmt::Write;
use std::path::Path;

use quadtree_core::Result;
use resvg::{tiny_skia, usvg};

use super::Picture;
use super::png::write_png;
use crate::error::{in_file, invalid, wrong_extension};
use crate::files::extension;
use crate::{text, write_whole};

pub(super) const INK: &str = "#1d232b";
pub(super) const FAINT_INK: &str = "#69727e";

/// A white page being drawn on.
pub(super) struct Page {
    width: u32,
    height: u32,
    body: String,
    /// A picture to go over the page, and its top left corner.
    inset: Option<(Picture, [u32; 2])>,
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

impl Page {
    pub(super) fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            body: String::new(),
            inset: None,
        }
    }

    /// Adds an element. Text from a file goes through [`text`](Self::text).
    pub(super) fn add(&mut self, element: std::fmt::Arguments<'_>) {
        _ = writeln!(self.body, "{element}");
    }

    pub(super) fn text(
        &mut self,
        [x, y]: [f64; 2],
        size: f64,
        colour: &str,
        anchor: &str,
        words: &str,
    ) {
        let words = text::xml(words);
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" fill="{colour}" text-anchor="{anchor}">{words}</text>"#
        ));
    }

    pub(super) fn inset(&mut self, picture: Picture, corner: [u32; 2]) {
        self.inset = Some((picture, corner));
    }

    pub(super) fn save(mut self, path: &Path) -> Result<()> {
        if !is_svg(path)? {
            return write_png(path, &self.render().map_err(in_file(path))?);
        }
        write_whole(path, |file| {
            if let Some((picture @ Picture { width, height, .. }, [x, y])) = self.inset.take() {
                let data =
                    base64::Engine::encode(&base64::prelude::BASE64_STANDARD, picture.to_png()?);
                self.add(format_args!(
                    r#"<image x="{x}" y="{y}" width="{width}" height="{height}" href="data:image/png;base64,{data}"/>"#
                ));
            }
            Ok(file.write_all(self.document().as_bytes())?)
        })
    }

    fn document(&self) -> String {
        let Self {
            width,
            height,
            body,
            ..
        } = self;
        let size = format!(r#"width="{width}" height="{height}""#);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {width} {height}\" font-family=\"Inter, sans-serif\">\n\
             <rect {size} fill=\"#fff\"/>\n{body}</svg>\n"
        )
    }

    fn render(&self) -> Result<Picture> {
        let too_large = || invalid("the figure is too large");
        let resolvers = usvg::Resolvers {
            font: &Inter,
            ..usvg::Resolvers::default()
        };
        let tree = usvg::Tree::from_str(&self.document(), &usvg::Options::default(), &resolvers)
            .map_err(invalid)?;
        let mut page = tiny_skia::Pixmap::new(self.width, self.height).ok_or_else(too_large)?;
        resvg::render(&tree, tiny_skia::Transform::identity(), &mut page.as_mut());
        if let Some((picture, [x, y])) = &self.inset {
            let inset = tiny_skia::PixmapRef::from_bytes(
                picture.pixels.as_flattened(),
                picture.width,
                picture.height,
            );
            let (paint, unmoved) = Default::default();
            page.draw_pixmap(
                *x as i32,
                *y as i32,
                inset.ok_or_else(too_large)?,
                &paint,
                unmoved,
                None,
            );
        }
        Ok(Picture {
            width: self.width,
            height: self.height,
            pixels: page.data().as_chunks().0.to_vec(),
        })
    }
}

/// The one font, which is built in so that figures look the same on any machine.
struct Inter;

impl usvg::FontResolver for Inter {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(
        &self,
        _: char,
        _: &usvg::Font,
        _: &[usvg::FontKey],
    ) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(
            damascene_fonts_inter::INTER_VARIABLE,
            0,
        ))
    }
}
