//! The naive and the fast builder side by side, a pixel at a time.

mod pane;
mod player;

use egui::Ui;
use quadtree_core::Rect;
use quadtree_linear::Builder;

use self::player::Player;
use crate::model::film::Film;
use crate::model::{Stamp, State};
use crate::widgets;

const SIDES: [(u32, &str); 4] = [(8, "8"), (16, "16"), (32, "32"), (64, "64")];
/// A film opens this far through, where the two builders already differ.
const OPENING_SHARE: f64 = 0.61;

pub(crate) struct Watch {
    side: u32,
    player: Player,
    film: Option<Film>,
    /// The version of the map and the piece of it that the film is of.
    filmed: Option<(Stamp, Rect)>,
}

impl Default for Watch {
    fn default() -> Self {
        Self {
            side: 32,
            player: Player::default(),
            film: None,
            filmed: None,
        }
    }
}

impl Watch {
    pub(crate) fn show(&mut self, ui: &mut Ui, state: &State) {
        ui.horizontal(|ui| self.heading(ui, state));
        let Some((_, raster)) = state.active_raster() else {
            ui.weak("Choose a map in the list of layers.");
            return;
        };
        let piece = raster.busy_piece(&state.camera, self.side);
        let wanted = Some((raster.shown().version, piece));
        if self.filmed != wanted {
            self.filmed = wanted;
            self.film = Film::record(&raster.shown().tree, piece).ok();
            self.player.position = (OPENING_SHARE * piece.area() as f64).floor();
        }
        let Some(film) = &self.film else { return };
        let about = format!(
            "The {} × {} pixels at {}, {}, from the middle of the canvas. Both read them row by \
             row.",
            piece.width, piece.height, piece.x, piece.y
        );
        widgets::note(ui, about);
        ui.horizontal(|ui| self.player.controls(ui, film));
        ui.add_space(4.0);
        let scanned = self.player.position as usize;
        ui.columns_const(|[left, right]| {
            pane::show(left, Builder::Naive, film, scanned, raster.palette());
            pane::show(right, Builder::Fast, film, scanned, raster.palette());
        });
    }

    fn heading(&mut self, ui: &mut Ui, state: &State) {
        ui.heading("Watch it build");
        widgets::flush_right(ui, |ui| {
            if ui.button("Back to the map").clicked() {
                state.post(|state| state.is_watching = false);
            }
            widgets::choose(ui, &mut self.side, SIDES);
            ui.weak("Pixels a side");
        });
    }
}
