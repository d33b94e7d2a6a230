//! The samples, each with a picture.

use egui::{Align2, ColorImage, FontId, Rect, Sense, TextureHandle, Ui, pos2, vec2};
use quadtree_core::Progress;
use quadtree_io::draw::{Picture, Sketch, Style, Viewport, paint};
use quadtree_io::vector::{PointOptions, Vectors};
use quadtree_io::{Colour, Position, ReadOptions};
use quadtree_spatial::Coord;

use super::{Outcome, buttons};
use crate::files::{self, Origin};
use crate::layers::sketch::extent_of;
use crate::samples::{SAMPLES, Sample};
use crate::state::State;
use crate::{theme, widgets};

const CARD: egui::Vec2 = vec2(172.0, 172.0);
const THUMBNAIL: u32 = 256;

#[derive(Default)]
pub(crate) struct Gallery {
    thumbnails: Vec<Option<TextureHandle>>,
}

impl Gallery {
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        if self.thumbnails.is_empty() {
            let upload = |picture: Picture| {
                ColorImage::from_rgba_premultiplied(
                    [THUMBNAIL as usize; 2],
                    picture.pixels.as_flattened(),
                )
            };
            let load = |sample| {
                Some(ui.ctx().load_texture(
                    "sample",
                    upload(thumbnail(sample)?),
                    Default::default(),
                ))
            };
            self.thumbnails = SAMPLES.iter().map(load).collect();
        }
        ui.set_width(4.0 * CARD.x + 3.0 * ui.spacing().item_spacing.x);
        ui.heading("Samples");
        widgets::note(
            ui,
            "All are synthetic: made by a program, and of no real place.",
        );
        let mut chosen = None;
        for (samples, thumbnails) in SAMPLES.chunks(4).zip(self.thumbnails.chunks(4)) {
            ui.horizontal(|ui| {
                for (sample, thumbnail) in samples.iter().zip(thumbnails) {
                    chosen = chosen.or(card(ui, sample, thumbnail.as_ref()).then_some(sample));
                }
            });
        }
        chosen.into_iter().for_each(|sample| {
            files::open(
                state,
                vec![Origin::Sample(sample)],
                ReadOptions::default(),
                PointOptions::default(),
                false,
            )
        });
        buttons(ui, |_| {
            if chosen.is_some() {
                Outcome::Closed
            } else {
                Outcome::Open
            }
        })
    }
}

fn card(ui: &mut Ui, sample: &Sample, thumbnail: Option<&TextureHandle>) -> bool {
    let (rect, response) = ui.allocate_exact_size(CARD, Sense::click());
    let (painter, tokens) = (ui.painter(), theme::tokens(ui));
    painter.rect_filled(
        rect,
        6.0,
        if response.hovered() || response.has_focus() {
            tokens.selected
        } else {
            tokens.control
        },
    );
    let picture = rect.shrink(6.0).with_max_y(rect.top() + 118.0);
    painter.rect_filled(picture, 0.0, tokens.paper);
    if let Some(texture) = thumbnail {
        let margin = (1.0 - picture.height() / picture.width()) / 2.0;
        painter.image(
            texture.id(),
            picture,
            Rect::from_min_max(pos2(0.0, margin), pos2(1.0, 1.0 - margin)),
            egui::Color32::WHITE,
        );
    }
    let title = painter.text(
        picture.left_bottom() + vec2(1.0, 5.0),
        Align2::LEFT_TOP,
        sample.title,
        theme::bold(12.5),
        tokens.text,
    );
    let about = painter.layout(
        sample.about.into(),
        FontId::proportional(11.0),
        tokens.faint,
        picture.width(),
    );
    painter.galley(title.left_bottom() + vec2(0.0, 1.0), about, tokens.faint);
    response.accessible_name(sample.title).clicked()
}

fn thumbnail(sample: &'static Sample) -> Option<Picture> {
    if !Vectors::is_named(sample.file.as_ref()) {
        let progress = Progress::default();
        let map = Origin::Sample(sample)
            .open_map(&ReadOptions::default(), &progress)
            .ok()?
            .load(&progress)
            .ok()?;
        let scale = f64::from(THUMBNAIL) / f64::from(map.tree.extent().width());
        let viewport = Viewport {
            origin: Position::default(),
            scale,
            width: THUMBNAIL,
            height: THUMBNAIL,
        };
        return Some(paint(&map.tree, viewport, Style::default(), &|class| {
            map.metadata.palette.colour(class).unwrap_or_default()
        }));
    }
    let lines: Vec<Vec<Coord>> =
        match Vectors::from_bytes(sample.file, sample.bytes, &PointOptions::default()).ok()? {
            Vectors::Points(points) => points
                .positions()
                .iter()
                .map(|&at| Vec::from_iter(at))
                .collect(),
            Vectors::Polygons(polygons) => polygons
                .shapes()
                .iter()
                .flatten()
                .map(|polygon| polygon.exterior().0.clone())
                .collect(),
            _ => return None,
        };
    let (mut sketch, all) = (Sketch::new(THUMBNAIL, THUMBNAIL), extent_of(lines.concat()));
    let place = |at: Coord| Position {
        x: (at.x - all.min().x) / all.width() * 255.0,
        y: (all.max().y - at.y) / all.height() * 255.0,
    };
    for line in lines {
        line.iter()
            .for_each(|&at| sketch.dot(place(at), 2.0, Colour::distinct(1)));
        line.windows(2)
            .for_each(|side| sketch.line(place(side[0]), place(side[1]), Colour::distinct(1), 1.0));
    }
    Some(sketch.into_picture())
}
