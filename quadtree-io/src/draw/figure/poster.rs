//! A figure round any pictures.

use std::path::Path;

use quadtree_core::Result;
use quadtree_geo::Position;

use super::drawing::Drawing;
use super::place::Place;
use super::sheet::{Print, Sheet};
use crate::colour::Colour;
use crate::draw::paint::Picture;
use crate::draw::ramp::Ramp;

/// Pictures of one place, with a title, a legend, a scale bar and coordinates.
#[derive(Clone, Debug)]
pub struct Poster {
    sheet: Sheet,
    views: Vec<Picture>,
    /// Each with its centre, as shares of a view's width and height.
    names: Vec<(Position, String)>,
    /// Each with its centre and its size in pixels.
    labels: Vec<([f64; 2], f64, String)>,
}

impl Poster {
    /// The caption goes under the title.
    pub fn new(view: Picture, title: String, caption: String) -> Self {
        Self {
            views: vec![view],
            ..Self::of_panels(Vec::new(), title, caption)
        }
    }

    /// One whose pictures are [added](Self::add_view) once it is known [how large](Self::view_size)
    /// they are to be. If there are several, each has one of the `names` over it.
    pub fn of_panels(names: Vec<String>, title: String, caption: String) -> Self {
        let sheet = Sheet {
            title,
            caption,
            names,
            ..Sheet::default()
        };
        Self {
            sheet,
            views: Vec::new(),
            names: Vec::new(),
            labels: Vec::new(),
        }
    }

    /// Gives it a size on paper.
    pub fn set_print(&mut self, print: Print) -> Result<()> {
        print.check()?;
        self.sheet.print = Some(print);
        Ok(())
    }

    /// Gives it a graticule, a north arrow and the name of a CRS.
    pub fn set_place(&mut self, place: Place) {
        self.sheet.place = Some(place);
    }

    /// Adds a row to the legend. One with no colour is a heading or a remark.
    pub fn add_key(&mut self, colour: Option<Colour>, label: &str, amount: String) {
        self.sheet.legend.add(colour, label, amount);
    }

    /// Ends the legend with a ramp, for values between some `extremes`.
    pub fn set_ramp(&mut self, ramp: Ramp, extremes: [f64; 2]) {
        self.sheet.legend.ramp = Some(ramp);
        self.sheet.legend.extremes = Some(extremes);
    }

    /// The width and the height that are left for each picture, if that is `aspect` times as high as
    /// wide. Without a size on paper, the longer side of them all is `side`.
    pub fn view_size(&self, aspect: f64, side: u32) -> [u32; 2] {
        self.sheet.view_size(aspect, side)
    }

    /// Adds the next picture. All are of one size.
    pub fn add_view(&mut self, view: Picture) {
        self.views.push(view);
    }

    /// Writes some words on the picture. Their centre and their size are in its pixels.
    pub fn add_label(&mut self, centre: [f64; 2], size: f64, words: String) {
        self.labels.push((centre, size, words));
    }

    /// Writes a name on the last picture if there is room, at shares of its width and its height.
    pub fn add_name(&mut self, centre: Position, name: String) {
        self.names.push((centre, name));
    }

    /// Says under the pictures what so many of their pixels measure. The first must be there.
    pub fn set_scale_bar(&mut self, pixels: f64, label: String) {
        self.sheet.scale_bar = self
            .views
            .first()
            .map(|view| (pixels / f64::from(view.width), label));
    }

    /// Writes it as PNG or SVG, by the extension.
    pub fn save(self, path: impl AsRef<Path>) -> Result<()> {
        self.draw().save(path)
    }

    /// What a PNG of it would hold.
    pub fn into_picture(self) -> Result<Picture> {
        self.draw().picture()
    }

    fn draw(self) -> Drawing {
        let size = self
            .views
            .first()
            .map_or([1; 2], |view| [view.width, view.height]);
        let (mut drawing, frames) = self.sheet.draw(size);
        for (view, frame) in self.views.into_iter().zip(&frames) {
            drawing.inset(view, frame.corner);
        }
        frames[frames.len() - 1].write(&mut drawing, self.names.iter());
        for (centre, size, words) in self.labels {
            drawing.label(
                [0, 1].map(|axis| f64::from(frames[0].corner[axis]) + centre[axis]),
                size,
                &words,
            );
        }
        drawing
    }
}
