//! Where the parts of a figure go, and all that is drawn round its views.

use maud::html;
use quadtree_core::Result;
use quadtree_geo::Position;
use serde::{Deserialize, Serialize};

use super::drawing::{Drawing, FAINT_INK, MARGIN};
use super::fonts::{LETTER_WIDTH, width_in_letters};
use super::frame::{Frame, GUTTER, PADDING};
use super::heading::Heading;
use super::legend::Legend;
use super::place::{Globe, Place};
use crate::draw::svg::{INK, MILLIMETRES_PER_INCH, tenths};
use crate::error::refuse;

const EMS_PER_SIDE: f64 = 60.0;
/// The smallest type that reads well, in pixels.
const MIN_EM: f64 = 13.0;
/// On paper, a wider legend than this share of the page goes under the views.
const LEGEND_SHARE: f64 = 0.33;
/// On paper, the views together are at most so many times as high as the page is wide.
const TALLEST: f64 = 1.1;
/// Over more degrees of latitude, a scale holds only in the middle.
const EVEN_DEGREES: f64 = 10.0;
// All in ems.
const NAME_HEIGHT: f64 = 1.7;
const GAP: f64 = 0.8;
const FOOTER: f64 = 2.6;
const NARROWEST: f64 = 26.0;

/// The size of a figure on paper.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Print {
    /// The width of the whole figure, from 50 to 1,000.
    pub millimetres: f64,
    /// Its dots per inch, from 72 to 2,400.
    pub dpi: u32,
}

impl Print {
    /// The most pixels across a figure.
    pub const MOST_PIXELS: u32 = 16_384;

    /// The finest at a width that has no more than so many pixels across, but at least 72 dpi.
    pub fn within(millimetres: f64, pixels: u32) -> Self {
        let dpi = f64::from(pixels) * MILLIMETRES_PER_INCH / millimetres;
        Self {
            millimetres,
            dpi: (dpi as u32).clamp(72, 2400),
        }
    }

    /// Those across the figure.
    pub fn pixels(self) -> u32 {
        (self.millimetres / MILLIMETRES_PER_INCH * f64::from(self.dpi)).round() as u32
    }

    /// Type of 7 points in one column of a journal and of 8 in two, and larger on a poster.
    pub(super) fn em(self) -> f64 {
        let points = if self.millimetres < 120.0 {
            7.0
        } else {
            (self.millimetres / 26.0).max(8.0)
        };
        points / 72.0 * f64::from(self.dpi)
    }

    pub(super) fn check(self) -> Result<()> {
        if !(50.0..=1000.0).contains(&self.millimetres)
            || !(72..=2400).contains(&self.dpi)
            || self.pixels() > Self::MOST_PIXELS
        {
            refuse!(
                "a figure is 50 to 1,000 mm wide, at 72 to 2,400 dpi, and at most 16,384 pixels across"
            );
        }
        Ok(())
    }
}

/// The pixels in an em on a screen, for a view with this longer side.
pub(super) fn screen_em(side: u32) -> f64 {
    (f64::from(side) / EMS_PER_SIDE).max(MIN_EM).round()
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sheet {
    pub(super) title: String,
    pub(super) caption: String,
    pub(super) legend: Legend,
    /// That of each view, if there are several.
    pub(super) names: Vec<String>,
    pub(super) print: Option<Print>,
    pub(super) place: Option<Place>,
    /// A share of a view's width, and what that measures.
    pub(super) scale_bar: Option<(f64, String)>,
}

impl Sheet {
    /// The columns and the rows of views.
    fn grid(&self) -> [usize; 2] {
        let count = self.names.len().max(1);
        let columns = if count <= 3 {
            count
        } else {
            (count - 1).isqrt() + 1
        };
        [columns, count.div_ceil(columns)]
    }

    fn gutter(&self) -> f64 {
        if self.place.is_some() { GUTTER } else { 0.0 }
    }

    /// The ems to the right of the views.
    fn beside(&self) -> f64 {
        let fits = |print: Print| {
            self.legend.width() * print.em() <= LEGEND_SHARE * f64::from(print.pixels())
        };
        if self.legend.width() > 0.0 && (self.print.is_none_or(fits) || self.legend.has_ramp()) {
            self.legend.width() + MARGIN
        } else {
            0.0
        }
    }

    /// The ems that all but the views take of the width.
    fn taken(&self) -> f64 {
        let columns = self.grid()[0] as f64;
        2.0 * MARGIN + self.beside() + self.gutter() + columns * (2.0 * PADDING + GAP) - GAP
    }

    /// The size of each view, whose height is `aspect` times its width. On a screen, the longer side
    /// of them all is `side`.
    pub(super) fn view_size(&self, aspect: f64, side: u32) -> [u32; 2] {
        let [columns, rows] = self.grid().map(|count| count as f64);
        let [across, down] = match self.print {
            Some(print) => [
                f64::from(print.pixels()) - self.taken() * print.em(),
                TALLEST * f64::from(print.pixels()),
            ],
            None => [side.into(); 2],
        };
        let width = (across / columns).min(down / rows / aspect);
        [width, width * aspect].map(|side| side.round().max(1.0) as u32)
    }

    /// Draws all but the views, and gives the frame of each.
    pub(super) fn draw(&self, size: [u32; 2]) -> (Drawing, Vec<Frame>) {
        let [columns, rows] = self.grid();
        let side = (size[0] * columns as u32).max(size[1] * rows as u32);
        let em = self.print.map_or(screen_em(side), Print::em);
        let [width, height] = size.map(|side| f64::from(side) / em + 2.0 * PADDING);
        let natural = f64::from(size[0]) * columns as f64 / em + self.taken();
        let page_width = self.print.map_or(natural.max(NARROWEST), |print| {
            f64::from(print.pixels()) / em
        });
        let heading = Heading::new(&self.title, &self.caption, page_width - 2.0 * MARGIN);

        let name_height = if self.names.is_empty() {
            0.0
        } else {
            NAME_HEIGHT
        };
        let [left, top] = [MARGIN + self.gutter(), heading.height() + name_height];
        let [across, down] = [width + GAP, height + GAP + name_height];
        let right = left + across * columns as f64 - GAP;
        let bottom = top + down * (rows - 1) as f64 + height + self.gutter();
        let has_footer = self.scale_bar.is_some() || self.place.is_some();
        let end = bottom + if has_footer { FOOTER } else { 0.0 };
        let (corner, legend_columns) = if self.beside() > 0.0 {
            ([right + MARGIN, top], 1)
        } else {
            (
                [MARGIN, end + GAP],
                self.legend.columns_in(page_width - 2.0 * MARGIN),
            )
        };
        let page_height = end.max(corner[1] + self.legend.height(legend_columns)) + MARGIN;

        let mut drawing = Drawing::new((page_width * em).round() as u32, (page_height * em) as u32);
        drawing.set_dpi(self.print.map(|print| print.dpi));
        heading.draw(&mut drawing, em);
        self.legend.draw(&mut drawing, corner, legend_columns, em);
        let globe = self.place.as_ref().and_then(Globe::of);
        let count = self.names.len().max(1);
        let frames = Vec::from_iter((0..count).map(|index| {
            let at = [
                left + across * (index % columns) as f64,
                top + down * (index / columns) as f64,
            ];
            let frame = Frame::new(at, size, em);
            // Coordinates are written only at the outer edges.
            frame.draw(
                &mut drawing,
                globe.as_ref(),
                [index + columns >= rows * columns, index % columns == 0],
            );
            if let Some(name) = self.names.get(index) {
                drawing.text([at[0] * em, (at[1] - 0.5) * em], em, INK, "start", name);
            }
            frame
        }));
        let page_right = if self.beside() > 0.0 && corner[1] + self.legend.height(1) > bottom {
            right
        } else {
            page_width - MARGIN
        };
        self.footer(
            &mut drawing,
            globe.as_ref(),
            [left, page_right, end],
            size,
            em,
        );
        (drawing, frames)
    }

    /// The scale bar, the north arrow and the CRS, between `left` and `right` on the line `base`.
    fn footer(
        &self,
        drawing: &mut Drawing,
        globe: Option<&Globe>,
        [left, right, base]: [f64; 3],
        size: [u32; 2],
        em: f64,
    ) {
        let [mut left, base] = [left * em, base * em];
        let small = 0.9 * em;
        let width = |words: &str| LETTER_WIDTH * small * width_in_letters(words) as f64;
        if let Some(north) =
            globe.and_then(|own| own.north(f64::from(size[1]) / f64::from(size[0])))
        {
            let middle = Position {
                x: left + 0.5 * em,
                y: base - 0.8 * em,
            };
            let turn = format!(
                "translate({:.1} {:.1}) rotate({:.1}) scale({em:.2})",
                middle.x,
                middle.y,
                north.to_degrees()
            );
            drawing.add(
                html! { path d="M0 -0.9L0.45 0.8L0 0.4L-0.45 0.8z" transform=(turn) fill=(INK) {} },
            );
            drawing.text([left + 1.1 * em, base], small, INK, "start", "N");
            left += 3.2 * em;
        }
        if let Some((share, label)) = &self.scale_bar {
            let (length, tick) = (share * f64::from(size[0]), em / 2.0);
            let path = format!(
                "M{left:.1} {:.1}V{base:.1}h{length:.2}v-{tick:.1}",
                base - tick
            );
            drawing.add(
                html! { path d=(path) fill="none" stroke=(INK) stroke-width=(tenths(em / 9.0)) {} },
            );
            let is_uneven =
                globe.is_some_and(|own| own.bounds[1][1] - own.bounds[1][0] > EVEN_DEGREES);
            let label = format!("{label}{}", if is_uneven { " at the centre" } else { "" });
            drawing.text([left + length + tick, base], small, INK, "start", &label);
            left += length + width(&label) + em;
        }
        if let Some(Place { crs, .. }) = &self.place {
            let crs = crs.to_string();
            // A name that has no room on the line goes in the margin under it.
            let drop = if left + width(&crs) > right * em {
                1.1 * em
            } else {
                0.0
            };
            drawing.text([right * em, base + drop], small, FAINT_INK, "end", &crs);
        }
    }
}
