//! The naive and the fast builder side by side, a pixel at a time.

mod film;

use egui::{
    Align, Align2, Color32, Key, Layout, Rect, Sense, Slider, Stroke, StrokeKind, Ui, Vec2, vec2,
};
use quadtree_core::{Block, Class};
use quadtree_io::{Palette, text};
use quadtree_linear::Builder;

use self::film::{Film, Still};
use crate::jobs::Stamp;
use crate::layers::raster::RasterLayer;
use crate::state::State;
use crate::theme::{self, MARK, SECOND_MARK};
use crate::widgets;

pub(crate) struct Watch {
    side: u32,
    /// How many pixels have been scanned.
    position: f64,
    is_playing: bool,
    /// The seconds that a whole build takes to play.
    seconds: f64,
    film: Option<((Stamp, quadtree_core::Rect), Film)>,
}

impl Default for Watch {
    fn default() -> Self {
        Self {
            side: 32,
            position: 0.0,
            is_playing: false,
            seconds: 20.0,
            film: None,
        }
    }
}

impl Watch {
    pub(crate) fn show(&mut self, ui: &mut Ui, state: &State) {
        ui.horizontal(|ui| {
            ui.heading("Watch it build");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Back to the map").clicked() {
                    state.post(|state| state.is_watching = false);
                }
                widgets::choose(
                    ui,
                    &mut self.side,
                    [(8, "8"), (16, "16"), (32, "32"), (64, "64")],
                );
                ui.weak("Pixels a side");
            });
        });
        let Some((_, raster)) = state.active::<RasterLayer>() else {
            ui.weak("Choose a map in the list of layers.");
            return;
        };
        let key @ (_, piece) = (
            raster.shown().version,
            raster.busy_piece(&state.camera, self.side),
        );
        if self
            .film
            .as_ref()
            .is_none_or(|(made_for, _)| *made_for != key)
        {
            self.film = Film::record(&raster.shown().tree, piece)
                .ok()
                .map(|film| (key, film));
            // It opens part of the way through, where the two already differ.
            self.position = (0.61 * piece.area() as f64).floor();
        }
        let Some((key, film)) = self.film.take() else {
            return;
        };
        widgets::note(
            ui,
            format!(
                "The {} × {} pixels at {}, {}, from the middle of the canvas. Both read them row by row.",
                piece.width, piece.height, piece.x, piece.y
            ),
        );
        ui.horizontal(|ui| self.controls(ui, &film));
        ui.add_space(4.0);
        let stills = [Builder::Naive, Builder::Fast]
            .map(|builder| film.still(builder, self.position as usize));
        let palette = &raster.metadata().palette;
        ui.columns_const(|[left, right]| {
            pane(
                left,
                "Naive",
                "Inserts every pixel, and merges blocks afterwards.",
                &film,
                &stills[0],
                palette,
            );
            pane(
                right,
                "Fast",
                "Inserts the largest block at once, and only where the colour is wrong.",
                &film,
                &stills[1],
                palette,
            );
        });
        self.film = Some((key, film));
    }

    fn controls(&mut self, ui: &mut Ui, film: &Film) {
        let (end, is_free) = (
            film.pixels() as f64,
            ui.memory(|memory| memory.focused().is_none()),
        );
        let pressed = |ui: &Ui, key| is_free && ui.input(|input| input.key_pressed(key));
        let play = ui.add_sized([56.0, theme::ROW_HEIGHT], |ui: &mut Ui| {
            widgets::primary(ui, if self.is_playing { "Pause" } else { "Play" })
        });
        if play.clicked() || pressed(ui, Key::Space) {
            (self.is_playing, self.position) = (!self.is_playing, self.position % end);
        }
        let here = self.position.floor();
        let jumps = [
            (ui.button("Restart").clicked(), 0.0),
            (
                ui.button("Back").clicked() || pressed(ui, Key::ArrowLeft),
                here - 1.0,
            ),
            (
                ui.button("Step").clicked() || pressed(ui, Key::ArrowRight),
                here + 1.0,
            ),
            (
                ui.button("Next fast insert").clicked(),
                film.next_fast_insert(here as usize) as f64,
            ),
        ];
        if let Some((_, position)) = jumps.into_iter().find(|&(is_asked, _)| is_asked) {
            (self.position, self.is_playing) = (position, false);
        }
        widgets::choose(
            ui,
            &mut self.seconds,
            [(120.0, "Slow"), (20.0, "Normal"), (5.0, "Quick")],
        );
        ui.spacing_mut().slider_width = ui.available_width() - 8.0;
        self.is_playing &= !ui
            .add(Slider::new(&mut self.position, 0.0..=end).show_value(false))
            .accessible_name("Scan position")
            .dragged();
        if self.is_playing {
            self.position +=
                end / self.seconds * f64::from(ui.input(|input| input.stable_dt).min(0.1));
            self.is_playing = self.position < end;
            ui.request_repaint();
        }
        self.position = self.position.clamp(0.0, end);
    }
}

fn pane(ui: &mut Ui, name: &str, about: &str, film: &Film, still: &Still, palette: &Palette) {
    let tokens = theme::tokens(ui);
    ui.horizontal(|ui| {
        ui.label(egui::RichText::new(name).font(theme::bold(14.0)));
        ui.add(egui::Label::new(egui::RichText::new(about).weak()).truncate());
    });
    ui.horizontal(|ui| {
        ui.label(
            egui::RichText::new(text::counted(still.inserts, "insert", "inserts"))
                .font(theme::bold(20.0))
                .color(if name == "Fast" {
                    tokens.accent
                } else {
                    tokens.warning
                }),
        );
        ui.weak(text::counted(still.tree.leaf_count(), "leaf", "leaves"));
        if name == "Fast" {
            ui.colored_label(
                if ui.visuals().dark_mode {
                    SECOND_MARK
                } else {
                    tokens.accent
                },
                text::counted(still.active.len() as u64, "active node", "active nodes"),
            );
        }
    });
    let (area, _) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
    let extent = film.source.extent();
    let pixel = ((area.width() - 8.0) / extent.width() as f32)
        .min((area.height() - 8.0) / extent.height() as f32)
        .floor()
        .max(1.0);
    let map = Align2::LEFT_TOP.align_size_within_rect(
        vec2(extent.width() as f32, extent.height() as f32) * pixel,
        area.shrink(2.0),
    );
    let place = |block: Block| {
        Rect::from_min_size(
            map.min + vec2(block.x() as f32, block.y() as f32) * pixel,
            Vec2::splat(block.side() as f32 * pixel),
        )
        .intersect(map)
    };
    let (painter, fill) = (ui.painter(), |class: Class| {
        palette.colour(class).map_or(tokens.paper, theme::to_egui)
    });

    let on_map = || {
        still
            .tree
            .leaves()
            .filter(|leaf| extent.touches(leaf.block))
    };
    on_map().for_each(|leaf| _ = painter.rect_filled(place(leaf.block), 0.0, fill(leaf.value)));
    // What is still to be read is veiled, with a dot of each pixel's true colour.
    for index in still.scanned..film.pixels() {
        let (x, y) = (index as u32 % extent.width(), index as u32 / extent.width());
        let rect = place(Block::containing(x, y, 0));
        painter.rect_filled(rect, 0.0, tokens.paper.gamma_multiply(0.6));
        painter.rect_filled(rect.shrink(0.36 * pixel), 0.0, fill(film.source.get(x, y)));
    }
    let edge = |class: Class| {
        if class == Class::EMPTY {
            tokens.grid
        } else {
            Color32::from_black_alpha(150)
        }
    };
    on_map().for_each(|leaf| {
        _ = painter.rect_stroke(
            place(leaf.block),
            0.0,
            (1.0, edge(leaf.value)),
            StrokeKind::Middle,
        )
    });
    still.active.iter().for_each(|&block| {
        _ = painter.rect_stroke(place(block), 0.0, (2.0, SECOND_MARK), StrokeKind::Inside)
    });
    if let Some(last) = still.scanned.checked_sub(1).map(|index| index as u32) {
        let scan = place(Block::containing(
            last % extent.width(),
            last / extent.width(),
            0,
        ));
        painter.rect_stroke(scan, 0.0, Stroke::new(2.5, MARK), StrokeKind::Outside);
    }
}
