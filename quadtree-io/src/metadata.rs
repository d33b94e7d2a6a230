use std::collections::BTreeMap;

use quadtree_core::{Class, Extent, Offset, Result};
use quadtree_geo::{Crs, Georef, Mismatch, NoGround, Surface};
use quadtree_ops::{Frame, Ground, PixelSize};
use serde::{Deserialize, Serialize};

use crate::colour::Palette;

use crate::limits;

/// What a map has beside its pixels. A store keeps it as JSON, so the field names are part of that
/// format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Metadata {
    /// Its place on the ground.
    pub georef: Option<Georef>,
    /// The width and height of a pixel in metres, for an image that has a scale and no place.
    pub pixel_size: Option<[f64; 2]>,
    /// The colours of its classes.
    pub palette: Palette,
    /// The names of its classes, by number.
    pub names: BTreeMap<i64, String>,
    /// The number that stood for empty in its file. Writers use it again where they can.
    pub nodata: Option<i64>,
    /// How it has been asked to be measured. No file keeps that.
    #[serde(skip)]
    pub measuring: Measuring,
}

/// What a map's areas and lengths go by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Measuring {
    /// Its place on the ground, or else its pixel size.
    #[default]
    Ground,
    /// Its place in its projection's plane, however that stretches.
    Plane,
    /// Its pixel size, whatever its place says.
    PixelSize,
}

impl Metadata {
    /// The name of a class, if it has one.
    pub fn name(&self, class: Class) -> Option<&str> {
        self.names.get(&class.number()?).map(String::as_str)
    }

    /// A class as a legend shows it: its number or colour, then its name.
    pub fn label(&self, class: Class) -> String {
        match (self.name(class), self.palette.colour(class)) {
            (Some(name), _) => format!("{class} {name}"),
            (None, Some(colour)) if self.palette == Palette::Rgb => colour.to_string(),
            _ => class.to_string(),
        }
    }

    /// The same place, for a map whose classes mean something else.
    #[must_use]
    pub fn place_only(&self) -> Self {
        Self {
            georef: self.georef.clone(),
            pixel_size: self.pixel_size,
            measuring: self.measuring,
            ..Self::default()
        }
    }

    /// For a map whose top left pixel is at `origin` in this one.
    #[must_use]
    pub fn moved_to(&self, origin: Offset) -> Self {
        let moved = |georef: &Georef| Georef {
            transform: georef.transform.moved_to(origin),
            ..georef.clone()
        };
        Self {
            georef: self.georef.as_ref().map(moved),
            ..self.clone()
        }
    }

    /// With the colours and names of `other` for the classes that have none here.
    #[must_use]
    pub fn with_classes_of(mut self, other: &Self) -> Self {
        if let (Palette::Table(own), Palette::Table(others)) = (&mut self.palette, &other.palette) {
            for (&class, &colour) in others {
                own.entry(class).or_insert(colour);
            }
        }
        for (&class, name) in &other.names {
            self.names.entry(class).or_insert_with(|| name.clone());
        }
        self
    }

    /// Where the top left pixel of another map lies in this one: by their coordinates, or else at
    /// the origin.
    ///
    /// # Errors
    /// Fails if the two differ in CRS or pixel size, or are a fraction of a pixel apart.
    pub fn locate(&self, other: &Self, other_extent: Extent) -> Result<Offset, Mismatch> {
        match (&self.georef, &other.georef) {
            (Some(own), Some(other)) => own.locate(other, other_extent),
            _ => Ok(Offset::ZERO),
        }
    }

    /// The place and the extent of the smallest map round both, unless that is over the limits.
    pub fn round_both(
        &self,
        extent: Extent,
        other: Extent,
        offset: Offset,
    ) -> Option<(Self, Extent)> {
        let own = Frame::from(extent.rect());
        let both = own.union(Frame::new(offset, other)).ok()?;
        limits::extent(both.extent.width().into(), both.extent.height().into()).ok()?;
        Some((self.place_only().moved_to(both.origin), both.extent))
    }

    /// The size of the pixels of a map of `extent`.
    pub fn ground(&self, extent: Extent) -> Result<Ground, NoGround> {
        Ok(self.surface(extent)?.ground)
    }

    /// The size of the pixels of a map of `extent`, with what they are measured on.
    pub fn surface(&self, extent: Extent) -> Result<Surface, NoGround> {
        let by_place = || {
            let georef = self.georef.as_ref().ok_or(NoGround::Unplaced)?;
            georef.surface(extent, self.measuring == Measuring::Plane)
        };
        let by_size = self
            .pixel_size
            .map(|[width, height]| Surface::plane(PixelSize::new(width, height)));
        match by_size {
            Some(surface) if self.measuring == Measuring::PixelSize => Ok(surface),
            _ => by_place().or_else(|reason| by_size.ok_or(reason)),
        }
    }

    /// What its coordinates mean, if that is known.
    pub fn crs(&self) -> Option<&Crs> {
        self.georef.as_ref()?.crs.as_ref()
    }
}
