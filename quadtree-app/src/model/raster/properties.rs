//! What a map's layer shows, and where it lies.

use quadtree_analysis::{Ground, PixelSize};
use quadtree_core::{Block, Class, Extent, Node, Rect};
use quadtree_io::{Colour, Crs, Metadata, Palette, Position, Transform};

use super::layer::RasterLayer;
use super::shown::{Shown, is_among};
use crate::model::shading::Key;
use crate::model::space::{Space, grid_of, on_ground};
use crate::model::units::{Scale, Units};

/// With no more classes than these, a map is a mask, and its last class is what it is of.
const MASK_CLASSES: usize = 3;
/// In pixels.
const SMALL_PATCH: f64 = 120.0;

impl RasterLayer {
    pub(crate) fn shown(&self) -> &Shown {
        &self.shown
    }

    /// The tree on the canvas, which may be an edit or a shift in progress.
    pub(crate) fn drawn(&self) -> &Shown {
        if let Some(stroke) = &self.stroke {
            &stroke.shown
        } else if let Some((moved, _)) = self.shift.moved() {
            moved
        } else {
            &self.shown
        }
    }

    pub(crate) fn metadata(&self) -> &Metadata {
        &self.made.metadata
    }

    /// The colours of its classes. Every view takes them from here.
    pub(crate) fn palette(&self) -> &Palette {
        &self.metadata().palette
    }

    /// The colour of a class, unless it is empty.
    pub(crate) fn colour(&self, class: Class) -> Option<Colour> {
        self.palette().colour(class)
    }

    /// A class's number and name.
    pub(crate) fn label(&self, class: Class) -> String {
        self.metadata().label(class)
    }

    /// A class's name, for a sentence.
    pub(crate) fn name_of(&self, class: Class) -> String {
        self.metadata()
            .name(class)
            .map_or(format!("Class {class}"), String::from)
    }

    pub(crate) fn is_hidden(&self, class: Class) -> bool {
        is_among(class, self.hidden())
    }

    /// In order, once they have been counted.
    pub(crate) fn classes(&self) -> impl Iterator<Item = Class> {
        let census = self.census.value().into_iter();
        census
            .flat_map(|census| &census.classes)
            .map(|row| row.class)
    }

    /// The class that the user is likely to be after: one that they have named, or the largest.
    pub(crate) fn likely_class(&self) -> Option<Class> {
        let all = &self.census.value()?.classes;
        let mut shown = all.iter().filter(|row| !self.is_hidden(row.class));
        let named = &self.edits().adjust.reclass.legend().names;
        let is_named = |class: Class| class.number().is_some_and(|own| named.contains_key(&own));
        let likely = if all.len() <= MASK_CLASSES {
            shown.next_back()
        } else {
            shown.max_by_key(|row| (is_named(row.class), row.area))
        };
        likely.map(|row| row.class)
    }

    /// What the colours mean, while its patches are coloured by a number.
    pub(crate) fn shading_key(&self, units: Units) -> Option<Key> {
        match self.patches.listing.shaded() {
            Some(listed) => listed.key(units),
            None => self
                .landscape
                .listing
                .shaded()
                .filter(|own| own.of.ids.is_some())?
                .key(units),
        }
    }

    /// Whether it is known to have no empty pixel.
    pub(crate) fn is_full(&self) -> bool {
        let Some(census) = self.census.value() else {
            return false;
        };
        let filled: u64 = census.classes.iter().map(|row| row.area).sum();
        self.hidden().is_empty() && filled == self.extent().area()
    }

    pub(crate) fn extent(&self) -> Extent {
        self.shown.tree.extent()
    }

    pub(crate) fn grid(&self) -> Transform {
        self.made.grid()
    }

    pub(crate) fn crs(&self) -> Option<&Crs> {
        self.metadata().crs()
    }

    pub(crate) fn space(&self) -> Space {
        Space::of_raster(self.grid(), self.crs().cloned(), self.extent())
    }

    /// Where it lies before it is aligned or cut.
    pub(in crate::model) fn original_space(&self) -> Space {
        let grid = grid_of(&self.original);
        Space::of_raster(grid, self.original.crs().cloned(), self.original_extent())
    }

    pub(crate) fn ground(&self) -> Option<&Ground> {
        self.made.ground.as_ref()
    }

    pub(crate) fn middle_pixel(&self) -> Option<PixelSize> {
        Some(self.ground()?.pixel(self.extent().height() / 2))
    }

    /// The unit of area that suits a small patch.
    pub(crate) fn patch_scale(&self, units: Units) -> Option<Scale> {
        Some(units.area(SMALL_PATCH * self.middle_pixel()?.area))
    }

    /// The pixel at a place on the ground, if that is on the map.
    pub(crate) fn pixel_at(&self, ground: Position) -> Option<(u32, u32)> {
        let Position { x, y } = self.grid().to_pixel(ground);
        let is_on_map = x >= 0.0 && y >= 0.0 && self.extent().contains(x as u32, y as u32);
        is_on_map.then_some((x as u32, y as u32))
    }

    /// The block at a place on the ground, in the tree as it is drawn and cut.
    pub(crate) fn block_at(&self, ground: Position, cut: u8) -> Option<Node<'_, Class>> {
        let (x, y) = self.pixel_at(ground)?;
        Some(self.drawn().tree.root().find(Block::containing(x, y, cut)))
    }

    /// Where the top left corner of a pixel lies on the ground.
    pub(crate) fn corner(&self, x: u32, y: u32) -> Position {
        self.grid().to_ground(Position {
            x: x.into(),
            y: y.into(),
        })
    }

    /// Where some pixels lie on the ground.
    pub(crate) fn on_ground(&self, rect: Rect) -> quadtree_spatial::Rect {
        on_ground(&self.grid(), rect)
    }
}
