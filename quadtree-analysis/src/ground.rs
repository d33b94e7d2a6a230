//! The size of a map's pixels, with what is said or refused where that is in doubt.

use quadtree_geo::{Basis, Crs, NoGround, Surface};
use quadtree_io::Measuring;
use quadtree_ops::Ground;

use crate::error::{Error, Result};
use crate::map::Map;
use crate::placing::Grid;
use crate::warning::Warning;

impl Grid {
    /// With a note if its pixels are not measured as one would expect.
    fn surface(&self) -> Result<Surface, NoGround> {
        let surface = self.metadata.surface(self.extent)?;
        if let Some(note) = Warning::of_basis(surface.basis.clone()) {
            self.monitor.warn(note);
        }
        Ok(surface)
    }

    fn ground(&self) -> Option<Ground> {
        match self.surface() {
            Ok(surface) => return Some(surface.ground),
            // Of a plain image, nobody expects metres.
            Err(NoGround::Unplaced) => {}
            Err(reason) => self.monitor.warn(Warning::NoGround(reason)),
        }
        None
    }

    /// An equal-area projection has the true areas in its plane, however it bends lengths.
    pub(crate) fn ground_for_areas(mut self) -> Option<Ground> {
        let keeps_areas = self.metadata.crs().is_some_and(Crs::is_equal_area);
        if keeps_areas && self.metadata.measuring == Measuring::Ground {
            self.metadata.measuring = Measuring::Plane;
        }
        self.ground()
    }
}

impl Map {
    /// The size of its pixels, for an answer that has measures in metres.
    pub(crate) fn ground(&self) -> Option<Ground> {
        self.grid().ground()
    }

    /// The size of its pixels, for an answer that has areas and no lengths.
    pub(crate) fn ground_for_areas(&self) -> Option<Ground> {
        self.grid().ground_for_areas()
    }

    /// The size of its pixels, for work that cannot do without it.
    pub(crate) fn needed_ground(&self) -> Result<Ground> {
        let file = self.context.file.clone();
        let surface = self
            .grid()
            .surface()
            .map_err(|reason| Error::NeedsGround { file, reason })?;
        Ok(surface.ground)
    }

    /// The size of its pixels, for a radius in metres that must reach as far as it says.
    pub(crate) fn ground_for_radius(&self) -> Result<Ground> {
        if let Ok(Basis::UncheckedPlane(reason)) =
            self.metadata().surface(self.extent()).map(|own| own.basis)
        {
            let file = self.context.file.clone();
            return Err(Error::UncheckedRadius { file, reason });
        }
        self.needed_ground()
    }
}
