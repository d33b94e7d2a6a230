//! Patches as a GeoPackage.

use std::path::Path;

use geo_types::Geometry;
use quadtree_core::{Class, Result};
use quadtree_geo::Transform;
use quadtree_ops::Outline;
use rusqlite::types::Value;

use super::geopackage::{Field, Kind, Package};
use super::placed::place_outline;
use crate::error::in_file;
use crate::metadata::Metadata;
use crate::tables::table::Table;
use crate::tables::{Cell, Column, Values};

pub(crate) struct PatchPackage<'a> {
    path: &'a Path,
    package: Package,
    transform: Transform,
}

impl<'a> PatchPackage<'a> {
    /// Its fields are the columns of `table`.
    pub(crate) fn create(path: &'a Path, metadata: &Metadata, table: &Table) -> Result<Self> {
        let fields: Vec<Field> = table.columns().iter().map(field).collect();
        let package = Package::create(path, metadata.crs(), "MULTIPOLYGON", &fields);
        Ok(Self {
            path,
            package: package.map_err(in_file(path))?,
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
            let values = table.columns().iter().map(|column| value(column.cell(row)));
            self.package
                .add(Some(&Geometry::MultiPolygon(shape)), values)
                .map_err(in_file(self.path))?;
        }
        Ok(())
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.package.commit().map_err(in_file(self.path))
    }
}

fn field(column: &Column) -> Field {
    let kind = match column.values() {
        Values::Integers(_) | Values::Classes(_) => Kind::Integer,
        Values::Numbers(_) => Kind::Real,
        Values::Text(_) => Kind::Text,
    };
    Field {
        name: column.name().into(),
        kind,
    }
}

fn value(cell: Option<Cell<'_>>) -> Value {
    match cell {
        Some(Cell::Integer(number)) => number.into(),
        Some(Cell::Number(number)) => number.into(),
        Some(Cell::Class(class)) => class.number().into(),
        Some(Cell::Text(text)) => text.to_owned().into(),
        None => Value::Null,
    }
}
