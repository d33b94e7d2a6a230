//! The controls that play a film and step through it.

use egui::{Key, Slider, Ui};

use crate::model::film::Film;
use crate::{theme, widgets};

/// In seconds for a whole build.
const SPEEDS: [(f64, &str); 3] = [(120.0, "Slow"), (20.0, "Normal"), (5.0, "Quick")];
/// A frame that took longer than this many seconds plays no more of the film.
const LONGEST_FRAME: f32 = 0.1;

pub(super) struct Player {
    /// How many pixels have been scanned.
    pub(super) position: f64,
    is_playing: bool,
    /// The seconds that a whole build takes to play.
    seconds: f64,
}

impl Default for Player {
    fn default() -> Self {
        Self {
            position: 0.0,
            is_playing: false,
            seconds: 20.0,
        }
    }
}

impl Player {
    pub(super) fn controls(&mut self, ui: &mut Ui, film: &Film) {
        let end = film.pixels() as f64;
        self.buttons(ui, film);
        widgets::choose(ui, &mut self.seconds, SPEEDS);
        ui.spacing_mut().slider_width = ui.available_width() - 8.0;
        let slider = Slider::new(&mut self.position, 0.0..=end).show_value(false);
        if ui.add(slider).accessible_name("Scan position").dragged() {
            self.is_playing = false;
        }
        if self.is_playing {
            let frame = ui.input(|input| input.stable_dt).min(LONGEST_FRAME);
            self.position += end / self.seconds * f64::from(frame);
            self.is_playing = self.position < end;
            ui.request_repaint();
        }
        self.position = self.position.clamp(0.0, end);
    }

    fn buttons(&mut self, ui: &mut Ui, film: &Film) {
        // The keys belong to a control that has the focus.
        let has_keys = ui.memory(|memory| memory.focused().is_none());
        let pressed = |ui: &Ui, key| has_keys && ui.input(|input| input.key_pressed(key));
        let label = if self.is_playing { "Pause" } else { "Play" };
        let size = [56.0, theme::ROW_HEIGHT];
        let play = ui.add_sized(size, |ui: &mut Ui| widgets::primary(ui, label));
        if play.clicked() || pressed(ui, Key::Space) {
            self.is_playing = !self.is_playing;
            // From the end, it starts again.
            self.position %= film.pixels() as f64;
        }
        let here = self.position.floor();
        if ui.button("Restart").clicked() {
            self.jump_to(0.0);
        }
        if ui.button("Back").clicked() || pressed(ui, Key::ArrowLeft) {
            self.jump_to(here - 1.0);
        }
        if ui.button("Step").clicked() || pressed(ui, Key::ArrowRight) {
            self.jump_to(here + 1.0);
        }
        if ui.button("Next fast insert").clicked() {
            self.jump_to(film.next_fast_insert(here as usize) as f64);
        }
    }

    fn jump_to(&mut self, position: f64) {
        self.position = position;
        self.is_playing = false;
    }
}
