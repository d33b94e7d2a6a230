//! Amounts by date, as lines or bars.

use maud::html;
use quadtree_core::Result;

use super::drawing::{Drawing, FAINT_INK, FAINT_LINE, MARGIN};
use super::fonts::{LETTER_WIDTH, width_in_letters};
use super::heading::Heading;
use super::sheet::Print;
use crate::colour::Colour;
use crate::draw::ramp::Ramp;
use crate::draw::svg::{INK, tenths};

const MARK: Colour = Colour::hex(0x1f6fb5);
/// The share of a line's range that is left free above and below it.
const HEADROOM: f64 = 0.06;
// All in ems.
const PLOT_HEIGHT: f64 = 14.0;
const TEXT_HEIGHT: f64 = 1.7;

/// An amount for each of some dates, which are evenly spaced.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    /// What the amounts are, with their unit.
    pub title: String,
    /// Each date with its amount, which is not negative.
    pub amounts: Vec<(String, f64)>,
    /// Whether they are joined by a line, whose axis need not start at 0. Otherwise they are bars.
    pub is_line: bool,
}

impl Chart {
    /// The lowest and the highest amount on its axis.
    pub fn axis(&self) -> Ramp {
        let amounts = || self.amounts.iter().map(|own| own.1);
        let high = amounts().fold(0.0, f64::max);
        let low = if self.is_line {
            amounts().fold(high, f64::min)
        } else {
            0.0
        };
        let room = HEADROOM
            * if low < high {
                high - low
            } else {
                high.max(1.0)
            };
        Ramp([(low - room).max(0.0), high + room])
    }

    /// Draws some side by side, under one title.
    pub fn draw_all(charts: &[Self], title: &str, print: Print) -> Result<Drawing> {
        print.check()?;
        let em = print.em();
        let width = f64::from(print.pixels()) / em - MARGIN;
        let heading = Heading::new(title, "", width - MARGIN);
        let top = heading.height() + TEXT_HEIGHT;
        let height = top + PLOT_HEIGHT + TEXT_HEIGHT + MARGIN;
        let mut drawing = Drawing::new(print.pixels(), (height * em) as u32);
        drawing.set_dpi(Some(print.dpi));
        heading.draw(&mut drawing, em);
        let each = width / charts.len() as f64;
        for (place, chart) in (0_u32..).map(f64::from).zip(charts) {
            chart.draw(
                &mut drawing,
                [MARGIN + place * each, (place + 1.0) * each],
                top,
                em,
            );
        }
        Ok(drawing)
    }

    /// Its sides and its top are in ems.
    fn draw(&self, drawing: &mut Drawing, [edge, right]: [f64; 2], top: f64, em: f64) {
        let dots = |ems: f64| tenths(ems * em);
        let (axis, bottom) = (self.axis(), top + PLOT_HEIGHT);
        let y_of = |amount| bottom - PLOT_HEIGHT * axis.share(amount);
        let ticks = axis.ticks();
        let left = edge + widest(ticks.iter().map(|own| &own.1)) + 0.5;
        drawing.text([dots(edge), dots(top - 0.8)], em, INK, "start", &self.title);
        for (amount, words) in &ticks {
            let y = y_of(*amount);
            drawing.add(html! {
                line x1=(dots(left)) x2=(dots(right)) y1=(dots(y)) y2=(dots(y))
                    stroke=(FAINT_LINE) stroke-width=(dots(0.05)) {}
            });
            drawing.text(
                [dots(left - 0.4), dots(y + 0.33)],
                em,
                FAINT_INK,
                "end",
                words,
            );
        }

        let step = (right - left) / self.amounts.len() as f64;
        let every = ((widest(self.amounts.iter().map(|own| &own.0)) + 0.8) / step).ceil() as usize;
        let mut line = String::new();
        for (place, (date, amount)) in self.amounts.iter().enumerate() {
            let [x, y] = [left + (place as f64 + 0.5) * step, y_of(*amount)];
            if place % every == 0 {
                drawing.text([dots(x), dots(bottom + 1.4)], em, FAINT_INK, "middle", date);
            }
            line += &format!("{},{} ", dots(x), dots(y));
            drawing.add(html! {
                @if self.is_line {
                    circle cx=(dots(x)) cy=(dots(y)) r=(dots(0.22)) fill=(MARK) {}
                } @else {
                    rect x=(dots(x - 0.4 * step)) y=(dots(y)) width=(dots(0.8 * step))
                        height=(dots(bottom - y)) fill=(MARK) {}
                }
            });
        }
        if self.is_line {
            drawing.add(html! { polyline points=(line) fill="none" stroke=(MARK) stroke-width=(dots(0.15)) {} });
        }
    }
}

/// In ems.
fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> f64 {
    texts.map(|own| width_in_letters(own)).max().unwrap_or(0) as f64 * LETTER_WIDTH
}
