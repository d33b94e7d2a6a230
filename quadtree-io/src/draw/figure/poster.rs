//! A figure round any picture.

use std::path::Path;

use quadtree_core::Result;

use super::canvas::Canvas;
use super::heading::Heading;
use super::layout;
use super::legend::Legend;
use crate::colour::Colour;
use crate::draw::paint::Picture;
use crate::draw::svg::INK;
use maud::html;

/// The room for a scale bar, in ems.
const FOOTER: f64 = 1.8;

/// A picture with a title, a legend and a scale bar.
#[derive(Clone, Debug)]
pub struct Poster {
    view: Picture,
    title: String,
    caption: String,
    legend: Legend,
    scale_bar: Option<ScaleBar>,
    labels: Vec<Label>,
}

#[derive(Clone, Debug)]
struct Label {
    centre: [f64; 2],
    size: f64,
    words: String,
}

#[derive(Clone, Debug)]
struct ScaleBar {
    pixels: f64,
    label: String,
}

impl Poster {
    /// The caption goes under the title.
    pub fn new(view: Picture, title: String, caption: String) -> Self {
        Self {
            view,
            title,
            caption,
            legend: Legend::default(),
            scale_bar: None,
            labels: Vec::new(),
        }
    }

    /// Adds a row to the legend. One with no colour is a heading or a remark.
    pub fn add_key(&mut self, colour: Option<Colour>, label: &str, amount: String) {
        self.legend.add(colour, label, amount);
    }

    /// Writes some words on the picture. Their centre and their size are in its pixels.
    pub fn add_label(&mut self, centre: [f64; 2], size: f64, words: String) {
        self.labels.push(Label {
            centre,
            size,
            words,
        });
    }

    /// Says under the picture what so many of its pixels measure.
    pub fn set_scale_bar(&mut self, pixels: f64, label: String) {
        self.scale_bar = Some(ScaleBar { pixels, label });
    }

    /// Writes it as PNG or SVG, by the extension.
    pub fn save(self, path: impl AsRef<Path>) -> Result<()> {
        self.draw().save(path.as_ref())
    }

    /// What a PNG of it would hold.
    pub fn into_picture(self) -> Result<Picture> {
        self.draw().render()
    }

    fn draw(self) -> Canvas {
        let Picture { width, height, .. } = self.view;
        let heading = Heading {
            title: &self.title,
            caption: self.caption,
        };
        let (mut canvas, corner) = layout::page([width, height], &heading, &self.legend, FOOTER);
        if let Some(ScaleBar { pixels, label }) = self.scale_bar {
            let em = layout::em(width.max(height));
            let left = f64::from(corner[0]);
            let base = f64::from(corner[1] + height) + FOOTER * em;
            let path = format!(
                "M{left} {}V{base}h{pixels:.2}v-{}",
                base - em / 2.0,
                em / 2.0
            );
            canvas.add(html! { path d=(path) fill="none" stroke=(INK) stroke-width=(em / 9.0) {} });
            canvas.text([left + pixels + em / 2.0, base], em, INK, "start", &label);
        }
        for Label {
            centre,
            size,
            words,
        } in self.labels
        {
            let on_page = [0, 1].map(|axis| f64::from(corner[axis]) + centre[axis]);
            canvas.label(on_page, size, &words);
        }
        canvas.inset(self.view, corner);
        canvas
    }
}
