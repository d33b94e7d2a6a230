//! Patches as a GeoPackage or as GeoParquet.

use std::path::Path;

use geojson::GeometryValue;
use quadtree_core::{Class, Result};
use quadtree_geo::Transform;
use quadtree_ops::Outline;

use super::geopackage::Design;
use super::layer_file::LayerFile;
use super::placed::place_outline;
use super::schema::Field;
use crate::metadata::Metadata;
use crate::tables::field::stored;
use crate::tables::table::Table;

pub(crate) struct PatchPackage {
    file: LayerFile,
    transform: Transform,
}

impl PatchPackage {
    /// Its fields are the columns of `table`.
    pub(crate) fn create(path: &Path, metadata: &Metadata, table: &Table) -> Result<Self> {
        let design = Design {
            crs: metadata.crs(),
            geometry: "MultiPolygon",
            has_heights: false,
            key: None,
            fields: &Vec::from_iter(table.columns().iter().map(Field::of_column)),
        };
        Ok(Self {
            file: LayerFile::create(path, &design)?,
            transform: metadata
                .georef
                .as_ref()
                .map_or(Transform::IDENTITY, |georef| georef.transform),
        })
    }

    /// `table` has a row for each outline.
    pub(crate) fn write(&mut self, outlines: &[Outline<Class>], table: &Table) -> Result<()> {
        for (row, outline) in outlines.iter().enumerate() {
            let shape = place_outline(outline, &self.transform);
            let values = table
                .columns()
                .iter()
                .map(|column| stored(column.cell(row)));
            self.file.add(
                None,
                Some(&GeometryValue::from(&shape)),
                &Vec::from_iter(values),
            )?;
        }
        Ok(())
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.file.commit()
    }
}
