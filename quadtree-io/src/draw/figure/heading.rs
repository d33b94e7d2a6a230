//! A figure's title, and the caption under it.

use super::drawing::{Drawing, FAINT_INK, MARGIN};
use super::fonts::{LETTER_WIDTH, width_in_letters};
use crate::draw::svg::INK;

// All in ems.
const TITLE_SIZE: f64 = 1.3;
const CAPTION_SIZE: f64 = 0.9;
const LINE_SPACING: f64 = 1.35;
const SPACE_UNDER: f64 = 0.9;

/// Each line, with its size and its ink.
pub(super) struct Heading(Vec<(String, f64, &'static str)>);

impl Heading {
    /// Its lines are broken to fit so many ems. An empty title or caption takes no room.
    pub(super) fn new(title: &str, caption: &str, width: f64) -> Self {
        let parts = [(title, TITLE_SIZE, INK), (caption, CAPTION_SIZE, FAINT_INK)];
        let lines = parts.into_iter().flat_map(|(text, size, ink)| {
            let letters = (width / size / LETTER_WIDTH) as usize;
            lines(text, letters)
                .into_iter()
                .map(move |line| (line, size, ink))
        });
        Self(lines.collect())
    }

    /// In ems, with the margin above it and the space under it.
    pub(super) fn height(&self) -> f64 {
        let lines: f64 = self.0.iter().map(|(_, size, _)| LINE_SPACING * size).sum();
        MARGIN + lines + if self.0.is_empty() { 0.0 } else { SPACE_UNDER }
    }

    pub(super) fn draw(&self, drawing: &mut Drawing, em: f64) {
        let mut top = MARGIN;
        for (line, size, ink) in &self.0 {
            drawing.text(
                [MARGIN * em, (top + size) * em],
                size * em,
                ink,
                "start",
                line,
            );
            top += LINE_SPACING * size;
        }
    }
}

fn lines(text: &str, letters: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width_in_letters(line) + width_in_letters(word) < letters => {
                line.extend([" ", word])
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}
