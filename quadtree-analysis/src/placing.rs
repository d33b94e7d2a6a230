//! Putting what a file holds on a map's pixels.

use std::path::Path;

use quadtree_core::{Extent, Offset, Quadtree, Rect};
use quadtree_geo::{Crs, Georef, Placer, Transform, rings_of};
use quadtree_io::Metadata;
use quadtree_io::vector::Polygons;
use quadtree_ops::{Sampling, Shape, zonal};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::warning::Warning;

/// A shape reaches off the map if less than this part of it is on it.
const NEARLY_ALL: f64 = 0.99;

/// A map's pixels, as something to put things on.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(crate) metadata: Metadata,
    pub(crate) extent: Extent,
    pub(crate) corner: Offset,
    pub(crate) monitor: Monitor,
}

impl Grid {
    /// On a map with no place, coordinates are the pixels of its file.
    pub(crate) fn georef(&self) -> Georef {
        let in_pixels = Georef {
            transform: Transform::IDENTITY.moved_to(self.corner),
            crs: None,
        };
        self.metadata.georef.clone().unwrap_or(in_pixels)
    }

    /// What brings the coordinates of `file`, which are in `from`, onto it.
    pub(crate) fn placer(&self, file: &Path, from: Option<&Crs>) -> Result<Placer> {
        let placer = Placer::new(from, &self.georef(), self.extent);
        let Some((from, to)) = from.cloned().zip(self.metadata.crs().cloned()) else {
            if self.metadata.georef.is_some() && from != self.metadata.crs() {
                self.monitor.warn(Warning::CrsAssumed(file.into()));
            }
            return placer.map_err(|reason| Error::refusing(file, reason.to_string()));
        };
        match placer {
            Ok(placer) if placer.lacks_datum_shift() => {
                self.monitor.warn(Warning::NoDatumShift { from, to });
                Ok(placer)
            }
            Ok(placer) => Ok(placer),
            Err(reason) => Err(Error::Unmovable {
                file: file.into(),
                from,
                to,
                reason,
            }),
        }
    }

    /// How many shapes lie partly on it.
    pub(crate) fn count_cut(&self, shapes: &[Shape]) -> Result<usize> {
        let Georef { transform, crs } = self.georef();
        let [width, height] = [self.extent.width(), self.extent.height()];
        let span = transform.column.x.abs() * (f64::from(width) + 0.5);
        // What leaves a map of all longitudes on one side comes back on the other.
        let has_sides = crs
            .and_then(|crs| crs.turn())
            .is_none_or(|turn| span < turn);
        let is_at_border = |own: Rect| {
            let at_side = own.x == 0 || own.x + own.width == width;
            own.y == 0 || own.y + own.height == height || (at_side && has_sides)
        };
        let may_be_cut = |shape: &&Shape| shape.bounds_on(self.extent).is_some_and(is_at_border);
        let outer = Vec::from_iter(shapes.iter().filter(may_be_cut).cloned());
        if outer.is_empty() {
            return Ok(0);
        }
        let full = Quadtree::filled(self.extent, true);
        let parts = zonal(&full, &outer, Sampling::Exact, None)?;
        Ok(parts
            .iter()
            .filter(|part| part.area < NEARLY_ALL * outer[part.zone].area())
            .count())
    }

    /// The shapes of some of the features of `file`.
    pub(crate) fn shapes(
        &self,
        file: &Path,
        polygons: &Polygons,
        features: &[usize],
    ) -> Result<Vec<Shape>> {
        let placer = self.placer(file, polygons.likely_crs().as_ref())?;
        let place =
            |&feature: &usize| placer.shape(polygons.shapes()[feature].iter().map(rings_of));
        let shapes: Vec<_> = features.par_iter().map(place).collect();
        let or_refuse = |(shape, feature): (Option<Shape>, &usize)| {
            let cause = "a vertex is off the Earth, or the map's projection cannot show it";
            shape.ok_or_else(|| Error::refusing(file, format!("feature {feature}: {cause}")))
        };
        shapes.into_iter().zip(features).map(or_refuse).collect()
    }
}

/// The name that a file has for a field, which may differ from `wanted` in its case.
pub(crate) fn field<'a>(
    file: &Path,
    features: &'a [quadtree_io::vector::Properties],
    wanted: &str,
) -> Result<&'a str> {
    let names = || features.iter().flat_map(|feature| feature.names());
    let exact = names().find(|&name| name == wanted);
    exact
        .or_else(|| names().find(|name| name.eq_ignore_ascii_case(wanted)))
        .ok_or_else(|| {
            let own = Vec::from_iter(features.iter().take(1).flat_map(|feature| feature.names()));
            let listed = if own.is_empty() {
                "none".into()
            } else {
                own.join(", ")
            };
            Error::refusing(file, format!("it has no field '{wanted}', but {listed}"))
        })
}
