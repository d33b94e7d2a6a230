//! Where each patch lies: as polygons, or as an array of ids.

use quadtree_core::{Class, tiles};
use quadtree_geo::Transform;
use quadtree_io::tables::Table;
use quadtree_io::vector::place_outline;
use quadtree_ops::Outputs;
use quadtree_spatial::MultiPolygon;

use super::plan::PatchOptions;
use crate::error::Result;
use crate::map::Map;

/// A map's patches with their polygons, in the order of their ids.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatchPolygons {
    /// A row for each, as [`Map::patches`] has them.
    pub table: Table,
    /// The polygons of each, in the map's coordinates or else in pixels.
    pub shapes: Vec<MultiPolygon>,
}

impl Map {
    /// Labels the map and traces its patches into memory, in two passes.
    pub fn patch_polygons(&mut self, options: impl Into<PatchOptions>) -> Result<PatchPolygons> {
        let plan = self.plan(&options.into(), true)?;
        let georef = self.metadata().georef.as_ref();
        let transform = georef.map_or(Transform::IDENTITY, |georef| georef.transform);
        let mut traced = Vec::new();
        let outputs = Outputs::default().outlines(|outlines| {
            traced.extend(
                outlines
                    .iter()
                    .map(|own| (own.patch, place_outline(own, &transform))),
            );
            Ok(())
        });
        plan.run(&mut self.pixels, outputs)?;
        traced.sort_by_cached_key(|(patch, _)| patch.id);
        let (patches, shapes): (Vec<_>, _) = traced.into_iter().unzip();
        let table = plan.table(&patches)?;
        Ok(PatchPolygons { table, shapes })
    }

    /// Writes each pixel's id into `ids`, which holds a 0 for each in row order.
    ///
    /// # Errors
    /// Fails if the map cannot be read, `ids` has another length, or an id would not fit.
    pub fn draw_ids(&mut self, options: impl Into<PatchOptions>, ids: &mut [i32]) -> Result<()> {
        let plan = self.plan(&options.into(), false)?;
        if plan.by_class {
            // A record of each class is held, so there are far fewer than 2^31.
            let as_number = |id: Class| id.number().unwrap_or(0) as i32;
            let outputs = Outputs::default().ids(|_, tiles| tiles::draw(tiles, ids, as_number));
            plan.run(&mut self.pixels, outputs)?;
        } else {
            plan.labeller.draw_ids(&mut self.pixels, ids)?;
        }
        Ok(())
    }
}
