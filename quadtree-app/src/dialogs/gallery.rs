//! The samples, each with a picture.

use std::path::Path;

use egui::{Align2, Color32, FontId, Rect, Sense, TextureHandle, Ui, Vec2, pos2, vec2};
use quadtree_core::Progress;
use quadtree_io::draw::{Photo, Picture, Sketch, Style, Viewport, paint};
use quadtree_io::vector::{PointOptions, Vectors};
use quadtree_io::{Colour, MapReader, Position, ReadOptions};
use quadtree_spatial::Coord;

use super::outcome::{Outcome, buttons};
use crate::canvas::to_image;
use crate::model::origin::holds_vectors;
use crate::model::space::extent_of;
use crate::model::{Origin, State, open};
use crate::panels::jobs;
use crate::samples::{SAMPLES, Sample};
use crate::{theme, widgets};

const CARD: Vec2 = vec2(138.0, 164.0);
const COLUMNS: usize = 6;
/// The side of a thumbnail, in pixels.
const THUMBNAIL: u32 = 256;

pub(super) struct Gallery {
    cards: Vec<Card>,
}

impl Gallery {
    pub(super) fn new(ctx: &egui::Context) -> Self {
        let cards = SAMPLES
            .iter()
            .filter(|sample| !sample.about.is_empty())
            .map(|sample| Card::new(ctx, sample))
            .collect();
        Self { cards }
    }

    pub(super) fn show(&self, ui: &mut Ui, state: &State) -> Outcome {
        let columns = COLUMNS as f32;
        ui.set_width(columns * CARD.x + (columns - 1.0) * ui.spacing().item_spacing.x);
        ui.heading("Samples");
        widgets::note(
            ui,
            "All are synthetic: made by a program, and of no real place.",
        );
        let mut chosen = None;
        for row in self.cards.chunks(COLUMNS) {
            ui.horizontal(|ui| {
                for card in row {
                    if card.show(ui) {
                        chosen = Some(Origin::Sample(card.sample));
                    }
                }
            });
        }
        widgets::section(ui, "Or try a job on them");
        let is_started = ui.horizontal_wrapped(|ui| jobs::buttons(ui, state)).inner;
        let outcome = Outcome::closed_if(chosen.is_some() || is_started);
        if let Some(origin) = chosen {
            open::origins(state, vec![origin], open::Options::default());
        }
        buttons(ui, |_| outcome)
    }
}

struct Card {
    sample: &'static Sample,
    thumbnail: Option<TextureHandle>,
}

impl Card {
    fn new(ctx: &egui::Context, sample: &'static Sample) -> Self {
        let path = sample.path();
        let picture = if holds_vectors(&path) {
            vector_thumbnail(&path)
        } else {
            map_thumbnail(&path)
        };
        let load = |picture| ctx.load_texture("sample", to_image(&picture), Default::default());
        let thumbnail = picture.map(load);
        Self { sample, thumbnail }
    }

    /// True if it was clicked.
    fn show(&self, ui: &mut Ui) -> bool {
        let (rect, response) = ui.allocate_exact_size(CARD, Sense::click());
        let painter = ui.painter();
        let tokens = theme::tokens(ui);
        let fill = if response.hovered() || response.has_focus() {
            tokens.selected
        } else {
            tokens.control
        };
        painter.rect_filled(rect, 6.0, fill);

        let picture = rect.shrink(6.0).with_max_y(rect.top() + 106.0);
        painter.rect_filled(picture, 0.0, tokens.paper);
        if let Some(texture) = &self.thumbnail {
            // The thumbnail is square, so its top and bottom are cut off.
            let margin = (1.0 - picture.height() / picture.width()) / 2.0;
            let middle = Rect::from_min_max(pos2(0.0, margin), pos2(1.0, 1.0 - margin));
            painter.image(texture.id(), picture, middle, Color32::WHITE);
        }
        let title = painter.text(
            picture.left_bottom() + vec2(1.0, 5.0),
            Align2::LEFT_TOP,
            self.sample.title,
            theme::bold(12.5),
            tokens.text,
        );
        let about = painter.layout(
            self.sample.about.into(),
            FontId::proportional(11.0),
            tokens.faint,
            picture.width(),
        );
        painter.galley(title.left_bottom() + vec2(0.0, 1.0), about, tokens.faint);
        response.accessible_name(self.sample.title).clicked()
    }
}

fn map_thumbnail(path: &Path) -> Option<Picture> {
    let progress = Progress::default();
    let mut reader = MapReader::open(path, &ReadOptions::default()).ok()?;
    let map = reader.load(&progress).ok()?;
    let viewport = Viewport {
        origin: Position::default(),
        scale: f64::from(THUMBNAIL) / f64::from(map.tree.extent().width()),
        width: THUMBNAIL,
        height: THUMBNAIL,
    };
    if reader.is_continuous() {
        let photo = Photo::open(path, &progress).ok()?;
        return Some(photo.paint(viewport, photo.contrasts()[1]));
    }
    let colour = |class| map.metadata.palette.colour(class).unwrap_or_default();
    Some(paint(&map.tree, viewport, Style::default(), &colour))
}

fn vector_thumbnail(path: &Path) -> Option<Picture> {
    // A point is a line with one corner.
    let lines: Vec<Vec<Coord>> = match Vectors::open(path, &PointOptions::default()).ok()? {
        Vectors::Points(points) => {
            let positions = points.positions().iter().flatten();
            positions.map(|&at| vec![at]).collect()
        }
        Vectors::Polygons(polygons) => {
            let parts = polygons.shapes().iter().flatten();
            parts.map(|part| part.exterior().0.clone()).collect()
        }
    };
    let all = extent_of(lines.concat());
    let last_pixel = f64::from(THUMBNAIL - 1);
    let place = |at: Coord| Position {
        x: (at.x - all.min().x) / all.width() * last_pixel,
        y: (all.max().y - at.y) / all.height() * last_pixel,
    };
    let ink = Colour::distinct(1);
    let mut sketch = Sketch::new(THUMBNAIL, THUMBNAIL);
    for line in lines {
        for &corner in &line {
            sketch.dot(place(corner), 2.0, ink);
        }
        for side in line.windows(2) {
            sketch.line(place(side[0]), place(side[1]), ink, 1.0);
        }
    }
    Some(sketch.into_picture())
}
