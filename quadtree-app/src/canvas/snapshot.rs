//! What the canvas shows, to be painted again for a figure.

use quadtree_analysis::{Render, Result};
use quadtree_io::draw::{Picture, Place, Poster, Subject};
use quadtree_io::{Colour, Position, Transform};

use super::key::key;
use super::render_layer::{RenderLayer, Styling, View};
use super::scale::ScaleBar;
use super::stack::{Drawn, renders, stack};
use super::zones;
use crate::model::figure::FigureChoice;
use crate::model::series::short_names;
use crate::model::shading::Key;
use crate::model::{Camera, Export, Layer, Space, State, Swipe};
use crate::theme::{self, MARK};

const PAPER: Colour = Colour::hex(0xffffff);

pub(crate) struct Snapshot {
    camera: Camera,
    space: Space,
    /// What is laid in each view.
    panels: Vec<Vec<(RenderLayer, View)>>,
    /// That of each, if there are several.
    pub(crate) panel_names: Vec<String>,
    /// The top layer's first.
    keys: Vec<Key>,
    names: Vec<(Position, String)>,
    scale_bar: ScaleBar,
}

/// A layer's figure, from its plan or else from the canvas.
pub(crate) fn figure(state: &State, layer: &Layer, choice: &FigureChoice) -> Option<Export> {
    let name = format!("{}-figure", layer.stem());
    if let Some((maps, look)) = state.figure_plan(layer, choice) {
        return Some(Export::answer(name, choice.formats(), maps, look));
    }
    let (snapshot, look) = (Snapshot::of(state, choice.camera())?, choice.look.clone());
    Some(Export::new(name, choice.formats(), None, move |path, _| {
        Ok(snapshot.into_poster(&look)?.save(path)?)
    }))
}

impl Snapshot {
    /// A swipe becomes three views: the earlier date, the later, and what changed.
    pub(crate) fn of(state: &State, mut camera: Camera) -> Option<Self> {
        let space = state.canvas_space()?;
        camera.frame(
            camera.rect,
            1.0,
            &space,
            &state.active_layer()?.content.space(),
        );
        let camera = camera.cropped(space.bounds);
        let all = stack(state, &space, camera, &theme::LIGHT);
        let mut snapshot = Self {
            scale_bar: ScaleBar::of(&camera, &space, state),
            camera,
            space,
            panels: Vec::new(),
            panel_names: Vec::new(),
            keys: Vec::new(),
            names: Vec::new(),
        };
        match state.swipe {
            Some(swipe) => snapshot.add_sides(&all, swipe, state),
            None => snapshot.add_panel(all.iter(), state),
        }
        for drawn in &all {
            let share = |at: egui::Pos2| (at - camera.rect.min) / camera.rect.size();
            let names = zones::names_in_view(drawn.layer, &drawn.view)
                .into_iter()
                .flatten();
            snapshot.names.extend(names.map(|(at, name)| {
                (
                    Position {
                        x: share(at).x.into(),
                        y: share(at).y.into(),
                    },
                    name,
                )
            }));
        }
        Some(snapshot)
    }

    fn add_panel<'a>(&mut self, layers: impl Iterator<Item = &'a Drawn<'a>>, state: &State) {
        let mut panel = Vec::new();
        for drawn in layers {
            panel.extend(
                drawn
                    .renders
                    .iter()
                    .map(|render| (render.clone(), drawn.view.clone())),
            );
            if zones::is_opaque(drawn.layer) {
                self.keys.clear();
            }
            let Some(mut key) = key(drawn.layer, state) else {
                continue;
            };
            // The legend has the colours as they are printed.
            for row in &mut key.rows {
                row.colour = row.colour.map(|colour| PAPER.mix(colour, drawn.opacity));
            }
            self.keys.insert(0, key);
        }
        self.panels.push(panel);
    }

    fn add_sides(&mut self, all: &[Drawn<'_>], swipe: Swipe, state: &State) {
        let sides = [swipe.left, swipe.right, swipe.marks]
            .map(|id| all.iter().find(|own| own.layer.id == id));
        for side in sides.into_iter().flatten() {
            let tint = state.is_tinted(side.layer.id).then_some(MARK);
            let styling = Styling {
                tokens: &theme::LIGHT,
                subject: Subject::Classes,
                cut: 0,
                is_active: false,
                tint,
            };
            let renders = renders(side.layer, styling, state);
            let alone = Drawn {
                renders,
                opacity: 1.0,
                view: side.view.clone(),
                ..*side
            };
            self.add_panel(
                [&alone]
                    .into_iter()
                    .chain(all.iter().filter(|own| own.layer.holds_vectors())),
                state,
            );
        }
        let dates: Vec<&Layer> = sides[..2].iter().flatten().map(|own| own.layer).collect();
        self.panel_names = short_names(&dates);
        self.panel_names.resize(self.panels.len(), "Change".into());
        // One legend serves all, so it has each class once, and no date's shares.
        let mut rows = Vec::new();
        for mut row in self.keys.drain(..).rev().flat_map(|key| key.rows) {
            row.amount.clear();
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
        self.keys.push(Key {
            title: String::new(),
            rows,
            ramp: None,
        });
    }

    /// What the top colours are of, unless they are classes.
    pub(crate) fn subject(&self) -> Option<&str> {
        Some(self.keys.first()?.title.as_str()).filter(|title| !title.is_empty())
    }

    /// It takes its words and its size from `look`.
    pub(crate) fn into_poster(mut self, look: &Render) -> Result<Poster> {
        let has_own_names = look.names.len() == self.panel_names.len();
        let names = if has_own_names {
            &look.names
        } else {
            &self.panel_names
        };
        let [title, caption] =
            [&look.title, &look.caption].map(|own| own.clone().unwrap_or_default());
        let mut poster = Poster::of_panels(names.clone(), title, caption);
        if let Some(print) = look.print() {
            poster.set_print(print)?;
        }
        let rect = self.camera.rect;
        if let Some(crs) = self.space.crs.clone() {
            let [origin, right, down] = [rect.left_top(), rect.right_top(), rect.left_bottom()]
                .map(|at| self.camera.to_ground(at));
            poster.set_place(Place {
                transform: Transform {
                    origin,
                    column: right - origin,
                    row: down - origin,
                },
                crs,
            });
        }
        if let Some((key, title)) = self.keys.first_mut().zip(look.legend_title.clone()) {
            key.title = title;
        }
        add_keys(&mut poster, std::mem::take(&mut self.keys));
        let [width, _] = poster.view_size((rect.height() / rect.width()).into(), look.size);
        self.camera.pixels_per_point = width as f32 / rect.width();
        for panel in &self.panels {
            poster.add_view(self.paint(panel));
        }
        poster.set_scale_bar(
            self.scale_bar.points * f64::from(self.camera.pixels_per_point),
            self.scale_bar.label,
        );
        for (at, name) in self.names {
            poster.add_name(at, name);
        }
        Ok(poster)
    }

    fn paint(&self, panel: &[(RenderLayer, View)]) -> Picture {
        let [width, height] = self.camera.pixel_size();
        let mut picture = Picture::filled(width, height, Some(PAPER));
        for (render, view) in panel {
            picture.lay(
                &(render.paint)(&View {
                    camera: self.camera,
                    ..view.clone()
                }),
                render.opacity,
            );
        }
        picture
    }
}

/// A legend has room for one ramp, which comes last.
fn add_keys(poster: &mut Poster, keys: Vec<Key>) {
    let (ramps, others): (Vec<_>, Vec<_>) = keys.into_iter().partition(|key| key.ramp.is_some());
    for (index, key) in others
        .into_iter()
        .chain(ramps.into_iter().take(1))
        .enumerate()
    {
        if index > 0 {
            poster.add_key(None, "", String::new());
        }
        if !key.title.is_empty() {
            poster.add_key(None, &key.title, String::new());
        }
        for row in key.rows {
            poster.add_key(row.colour, &row.label, row.amount);
        }
        if let Some((ramp, extremes)) = key.ramp {
            poster.set_ramp(ramp, extremes);
        }
    }
}
