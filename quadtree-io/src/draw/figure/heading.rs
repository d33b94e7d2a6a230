//! A figure's title, and the caption under it.

use super::canvas::{Canvas, FAINT_INK, MARGIN};
use super::fonts::width_in_letters;
use crate::draw::svg::INK;

// All in ems.
const TITLE_SIZE: f64 = 1.25;
const TITLE_BASELINE: f64 = 2.2;
const CAPTION_SIZE: f64 = 0.9;
const CAPTION_BASELINE: f64 = 3.6;
/// About the width of a letter of the title. One of the caption is three quarters as wide.
const LETTER_WIDTH: f64 = 0.7;

pub(super) struct Heading<'a> {
    pub(super) title: &'a str,
    pub(super) caption: String,
}

impl Heading<'_> {
    /// In ems, with the space above and below it.
    pub(super) const HEIGHT: f64 = 4.5;

    /// In pixels, with its margins.
    pub(super) fn width(&self, em: f64) -> f64 {
        let letters = width_in_letters(self.title).max(width_in_letters(&self.caption) * 3 / 4);
        (LETTER_WIDTH * letters as f64 + 2.0 * MARGIN) * em
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, em: f64) {
        let title_at = [MARGIN * em, TITLE_BASELINE * em];
        canvas.text(title_at, TITLE_SIZE * em, INK, "start", self.title);
        let caption_at = [MARGIN * em, CAPTION_BASELINE * em];
        canvas.text(
            caption_at,
            CAPTION_SIZE * em,
            FAINT_INK,
            "start",
            &self.caption,
        );
    }
}
