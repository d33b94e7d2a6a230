//! A map of classes, as a region quadtree.

mod drawing;
mod edit;
pub(crate) mod export;
mod inspector;
mod legend;
pub(crate) mod patches;
mod source;
mod table;
mod values;

use egui::Ui;
use quadtree_core::{Block, Class, Extent, Progress, Quadtree, Rect, Result};
use quadtree_io::{ClassRange, Map, Metadata, Position, ReadOptions, Transform, text};
use quadtree_ops::{Census, Ground, PixelSize, census};

use self::drawing::Pictures;
use self::edit::{Brush, Shift, Stroke};
use self::patches::Patches;
use self::source::Source;
use super::history::History;
use super::{Content, Layer, Wants};
use crate::canvas::picture::viewport;
use crate::canvas::{Camera, Gesture, Pointer, Scene, Space};
use crate::files::{Export, Origin, Remark};
use crate::jobs::{Derived, Jobs, Stamp};
use crate::shell::CommandLine;
use crate::state::{Level, State};

pub(crate) struct RasterLayer {
    /// The file that it can be read from again.
    source: Option<Source>,
    metadata: Metadata,
    ground: Option<Ground>,
    /// Every class, the hidden ones too. Edits go here.
    history: History<Quadtree<Class>>,
    /// The classes that count as background.
    hidden: Vec<ClassRange>,
    /// The map without them, which is what is drawn, measured and saved.
    shown: Shown,
    hiding: Derived<(Stamp, Vec<ClassRange>), Shown>,
    census: Derived<Stamp, Census<Class>>,
    pub(crate) patches: Patches,
    brush: Brush,
    stroke: Option<Stroke>,
    shift: Shift,
    pictures: Pictures,
}

#[derive(Clone)]
pub(crate) struct Shown {
    pub(crate) tree: Quadtree<Class>,
    pub(crate) version: Stamp,
}

impl Shown {
    fn new(tree: Quadtree<Class>) -> Self {
        Self {
            tree,
            version: Stamp::new(),
        }
    }
}

fn without(
    tree: &Quadtree<Class>,
    hidden: &[ClassRange],
    progress: &Progress,
) -> Result<Quadtree<Class>> {
    use quadtree_core::Tiles;
    let keep = |class| {
        if hidden.iter().any(|range| range.contains(class)) {
            Class::EMPTY
        } else {
            class
        }
    };
    if hidden.is_empty() {
        Ok(tree.clone())
    } else {
        Quadtree::from_tiles(progress.watch(tree).map_values(keep))
    }
}

impl RasterLayer {
    pub(crate) fn new(Map { tree, metadata }: Map) -> Self {
        let (history, shown) = (History::new(tree.clone()), Shown::new(tree));
        Self {
            source: None,
            ground: metadata.ground(shown.tree.extent()).ok(),
            metadata,
            hiding: Derived::ready((history.version(), Vec::new()), shown.clone()),
            history,
            hidden: Vec::new(),
            shown,
            census: Derived::default(),
            patches: Patches::default(),
            brush: Brush::default(),
            stroke: None,
            shift: Shift::default(),
            pictures: Pictures::default(),
        }
    }

    /// Reads a file as a user would want to see it first, and says what that took.
    pub(crate) fn open(
        origin: Origin,
        mut options: ReadOptions,
        progress: &Progress,
    ) -> Result<(Self, Vec<Remark>)> {
        let is_as_given = options == ReadOptions::default();
        // A background is kept apart from the reading where it can be, so that the legend can bring it back.
        let mut hidden = if options.select.is_empty() && !options.invert {
            std::mem::take(&mut options.background)
        } else {
            Vec::new()
        };
        let (source, map, mut remarks) = Source::open(origin, options, progress)?;
        if let Some(class) = map.likely_background().filter(|_| is_as_given) {
            hidden.push(class.into());
            let text = format!(
                "class {} is taken as the background. Click it in the legend to count it too.",
                map.metadata.label(class)
            );
            remarks.push(Remark {
                level: Level::Info,
                text,
            });
        }
        let mut layer = Self {
            source: Some(source),
            hidden,
            ..Self::new(map)
        };
        layer.show(without(layer.history.value(), &layer.hidden, progress)?);
        Ok((layer, remarks))
    }

    /// Sets what is shown, when that is known without a job.
    fn show(&mut self, tree: Quadtree<Class>) {
        self.shown = Shown::new(tree);
        self.hiding = Derived::ready(
            (self.history.version(), self.hidden.clone()),
            self.shown.clone(),
        );
    }

    pub(crate) fn shown(&self) -> &Shown {
        &self.shown
    }

    pub(crate) fn map(&self) -> Map {
        Map {
            tree: self.shown.tree.clone(),
            metadata: self.metadata.clone(),
        }
    }

    /// The map with its background put back, if there is one and all else that is empty is nodata.
    pub(crate) fn with_background(&self) -> Option<&Quadtree<Class>> {
        let empties_data = |Source { options, .. }: &Source| {
            options.threshold.is_some() || !options.select.is_empty() || options.invert
        };
        (!self.hidden.is_empty() && !self.source.as_ref().is_some_and(empties_data))
            .then(|| self.history.value())
    }

    pub(crate) fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    pub(crate) fn ground(&self) -> Option<&Ground> {
        self.ground.as_ref()
    }

    /// Square metres in the one unit that this map's tables use: the one that suits a small patch.
    pub(crate) fn area_text(&self, square_metres: f64) -> String {
        text::area_like(
            square_metres,
            self.middle_pixel()
                .map_or(square_metres, |pixel| 120.0 * pixel.area),
        )
    }

    pub(crate) fn middle_pixel(&self) -> Option<PixelSize> {
        self.ground()
            .map(|ground| ground.pixel(self.extent().height() / 2))
    }

    /// Whether it is known to have no empty pixel.
    pub(crate) fn is_full(&self) -> bool {
        let filled = self
            .census
            .value()
            .map(|census| census.classes.iter().map(|row| row.area).sum());
        self.hidden.is_empty() && filled == Some(self.extent().area())
    }

    pub(crate) fn extent(&self) -> Extent {
        self.shown.tree.extent()
    }

    pub(crate) fn grid(&self) -> Transform {
        self.metadata
            .georef
            .as_ref()
            .map_or(Transform::IDENTITY, |georef| georef.transform)
    }

    /// The file and the reading options that give what is shown, if some do.
    pub(crate) fn arguments(&self) -> Option<(String, ReadOptions)> {
        self.source
            .as_ref()
            .filter(|_| !self.history.is_edited())?
            .arguments(&self.hidden)
    }

    /// A `quadtree` command on this map.
    pub(crate) fn command(&self, name: &str) -> Option<CommandLine> {
        self.arguments().map(|(file, options)| {
            CommandLine::new(name)
                .words([file])
                .words(options.to_arguments())
        })
    }

    /// The pixel at a place on the ground, if that is on the map.
    pub(crate) fn pixel_at(&self, ground: Position) -> Option<(u32, u32)> {
        let Position { x, y } = self.grid().to_pixel(ground);
        (x >= 0.0 && y >= 0.0 && self.extent().contains(x as u32, y as u32))
            .then_some((x as u32, y as u32))
    }

    /// Where some pixels lie on the ground.
    pub(crate) fn on_ground(&self, rect: Rect) -> quadtree_spatial::Rect {
        let corners = [
            (rect.x, rect.y),
            (rect.right(), rect.y),
            (rect.x, rect.bottom()),
            (rect.right(), rect.bottom()),
        ];
        let corners = corners.map(|(x, y)| {
            self.grid().to_ground(Position {
                x: x.into(),
                y: y.into(),
            })
        });
        let extreme = |pick: fn(f64, f64) -> f64| {
            corners
                .iter()
                .fold((corners[0].x, corners[0].y), |(x, y), at| {
                    (pick(x, at.x), pick(y, at.y))
                })
        };
        quadtree_spatial::Rect::new(extreme(f64::min), extreme(f64::max))
    }

    /// A square of `side` near the middle of the canvas that is worth watching: neither blank nor all specks.
    pub(crate) fn busy_piece(&self, camera: &Camera, side: u32) -> Rect {
        let (view, level, tree) = (self.visible(camera), side.ilog2() as u8, &self.shown.tree);
        let centre = Block::containing(view.x + view.width / 2, view.y + view.height / 2, level);
        let near = |at: u32, step: i32| at.checked_add_signed(step * side as i32);
        let steps = (-3..=3).flat_map(|dy| (-3..=3).map(move |dx| (dx, dy)));
        let blocks = steps.filter_map(|(dx, dy)| {
            Some(Block::containing(
                near(centre.x(), dx)?,
                near(centre.y(), dy)?,
                level,
            ))
        });
        let in_view = blocks.filter(|block| view.covers(block.rect()));
        let best = in_view.min_by_key(|&block| {
            tree.subtree(block)
                .map(|piece| piece.leaf_count().abs_diff(6 * u64::from(side)))
        });
        best.unwrap_or(centre)
            .rect()
            .intersection(self.extent().rect())
            .unwrap_or(view)
    }

    /// The pixels that the canvas shows, or all of them if it shows none.
    pub(crate) fn visible(&self, camera: &Camera) -> Rect {
        let part = viewport(camera, &self.grid()).and_then(|view| {
            let (Position { x, y }, span) =
                (view.origin, |pixels: u32| f64::from(pixels) / view.scale);
            let (right, bottom) = (
                (x + span(view.width)).ceil() as u32,
                (y + span(view.height)).ceil() as u32,
            );
            Rect::new(x as u32, y as u32, right - x as u32, bottom - y as u32)
                .intersection(self.extent().rect())
        });
        part.unwrap_or(self.extent().rect())
    }
}

impl Content for RasterLayer {
    fn space(&self) -> Space {
        let crs = self
            .metadata
            .georef
            .as_ref()
            .and_then(|georef| georef.crs.clone());
        Space {
            grid: self.grid(),
            crs,
            bounds: self.on_ground(self.extent().rect()),
            is_raster: true,
        }
    }

    fn version(&self) -> Stamp {
        self.history.version()
    }

    fn is_edited(&self) -> bool {
        self.history.is_edited()
    }

    fn can_undo(&self, redo: bool) -> bool {
        self.history.can_undo(redo) && self.stroke.is_none()
    }

    fn undo(&mut self, redo: bool) {
        self.history.undo(redo);
    }

    fn refresh(&mut self, jobs: &Jobs, wants: Wants) {
        if let Some(Map { tree, metadata }) =
            self.source.as_mut().and_then(|source| source.refresh(jobs))
            && !self.history.is_edited()
        {
            (self.history, self.metadata, self.hidden) =
                (History::new(tree.clone()), metadata, Vec::new());
            self.show(tree);
        }
        let (version, all) = (self.history.version(), self.history.value());
        let hide = || {
            let (tree, hidden) = (all.clone(), self.hidden.clone());
            move |progress: &Progress| without(&tree, &hidden, progress).map(Shown::new)
        };
        if self.hiding.update(
            (version, self.hidden.clone()),
            jobs,
            "Setting the background",
            hide,
        ) {
            self.shown = self
                .hiding
                .value()
                .map_or(self.shown.clone(), |shown| Shown::clone(shown));
        }
        self.census.update(version, jobs, "Counting classes", || {
            let (tree, ground) = (all.clone(), self.ground.clone());
            move |progress| census(progress.watch(tree), ground.as_ref())
        });
        self.patches
            .refresh(jobs, &self.shown, self.ground.as_ref(), wants.patches);
        self.shift.refresh(jobs, &self.shown, wants.shift);
    }

    fn draw_ground(&self, scene: &Scene) {
        drawing::ground(self, scene);
    }

    fn draw(&mut self, scene: &Scene) {
        drawing::map(self, scene);
    }

    fn draw_marks(&mut self, scene: &Scene) {
        drawing::marks(self, scene);
    }

    fn pointers(&self) -> &'static [Pointer] {
        &[
            Pointer::Select,
            Pointer::Brush,
            Pointer::Rectangle,
            Pointer::Shift,
        ]
    }

    fn hint(&self, pointer: Pointer) -> &'static str {
        match pointer {
            Pointer::Brush => {
                "Drag to paint, and watch the blocks split and merge. The right button pans."
            }
            Pointer::Rectangle => "Drag to paint a rectangle. The right button pans.",
            Pointer::Shift => {
                "Drag the map across the grid of blocks to see the count change. The layer stays as it is."
            }
            _ => "Click a patch to select it. Drag to pan, and scroll to zoom.",
        }
    }

    fn handle(&mut self, gesture: &Gesture, _: &Scene) {
        edit::handle(self, gesture);
    }

    fn legend(&self, ui: &mut Ui, state: &State, layer: &Layer) {
        values::show(ui, state, layer.id, self);
        legend::show(ui, state, layer.id, self);
    }

    fn inspector(&self, ui: &mut Ui, state: &State, layer: &Layer) {
        inspector::show(ui, state, layer.id, self);
    }

    fn table_title(&self) -> &'static str {
        "Patches"
    }

    fn table(&self, ui: &mut Ui, state: &State, layer: &Layer) {
        table::show(ui, state, layer, self);
    }

    fn export(&self, stem: &str) -> Export {
        export::map(self, stem)
    }
}
