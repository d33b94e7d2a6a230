//! The columns of a table of patches. `docs/commands.md` lists them.

use quadtree_core::{Class, Result};
use quadtree_geo::Position;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_ops::{Description, Dimensions, Form, Patch, Statistics};

use super::plan::PatchPlan;
use crate::landscapes::metric_column;

const MICROMETRE: f64 = 1e-6;
/// Pixels narrower than so many metres are a microscope's.
const MICROSCOPIC: f64 = 1e-3;

impl PatchPlan {
    pub(crate) fn table(&self, patches: &[Patch<Class>]) -> Result<Table> {
        let rows = || patches.iter();
        let mut table = Table::of_patches(patches, self.has_ground());
        table.extend([Column::text(
            "name",
            rows().map(|own| self.metadata.name(own.class)),
        )]);
        table.extend(self.centres(patches).into_iter().flatten());
        if self.is_microscopic() {
            let areas = rows().map(|own| Some(own.ground?.area / MICROMETRE / MICROMETRE));
            let perimeters = rows().map(|own| Some(own.ground?.perimeter / MICROMETRE));
            table.extend([
                Column::measures("area_um2", Unit::SquareMicrometres, areas),
                Column::measures("perimeter_um", Unit::Micrometres, perimeters),
            ]);
        }
        if self.by_class {
            table.extend([Column::counts("pieces", rows().map(|own| own.pieces))]);
        }
        if let Some(all) = &self.descriptions {
            let descriptions = all.of(patches)?;
            if all.has_form() {
                table.extend(self.forms(&descriptions));
            }
            let bands = all.band_count();
            table.extend((0..bands).flat_map(|band| Self::values(&descriptions, band, bands)));
        }
        for (metric, values) in &self.metrics {
            // The metric `area` is in hectares, and the column of that name in pixels.
            let name = metric.to_string().replace("area", "area_ha");
            let value = |own: &Patch<Class>| {
                values
                    .get(own.id as usize - 1)
                    .copied()
                    .filter(|value| !value.is_nan())
            };
            table.extend([metric_column(name, *metric, rows().map(value))]);
        }
        Ok(table)
    }

    fn has_ground(&self) -> bool {
        self.labeller.ground().is_some()
    }

    fn is_microscopic(&self) -> bool {
        let size = self.metadata.pixel_size;
        self.has_ground() && size.is_some_and(|[width, _]| width < MICROSCOPIC)
    }

    fn centres(&self, patches: &[Patch<Class>]) -> Option<[Column; 2]> {
        let transform = self.metadata.georef.as_ref()?.transform;
        // Enough for a ten-thousandth of a pixel.
        let decimals = (4.0 - transform.determinant().abs().log10() / 2.0).ceil() as i32;
        let centre = |patch: &Patch<Class>| {
            transform.to_ground((patch.centroid.x + 0.5, patch.centroid.y + 0.5).into())
        };
        let column = |name, of: fn(Position) -> f64| {
            let values = patches.iter().map(centre).map(of);
            Column::numbers(name, Unit::Plain, values).rounded(decimals)
        };
        Some([column("centre_x", |at| at.x), column("centre_y", |at| at.y)])
    }

    fn forms(&self, descriptions: &[Description]) -> Vec<Column> {
        let forms = || descriptions.iter().map(|own| own.form);
        let plain = |name, of: fn(Form) -> f64| {
            Column::measures(name, Unit::Plain, forms().map(|form| form.map(of)))
        };
        let mut columns = vec![
            plain("major_axis", |form| form.in_pixels.major_axis),
            plain("minor_axis", |form| form.in_pixels.minor_axis),
            plain("eccentricity", |form| form.eccentricity),
            plain("orientation", |form| form.orientation),
            plain("convex_area", |form| form.in_pixels.convex_area),
            plain("solidity", |form| form.solidity),
            plain("feret_max", |form| form.in_pixels.feret_max),
            plain("perimeter_crofton", |form| form.in_pixels.perimeter_crofton),
            plain("circularity", |form| form.circularity),
        ];
        if !self.has_ground() {
            return columns;
        }
        let (symbol, metres, [length, area]) = if self.is_microscopic() {
            (
                "um",
                MICROMETRE,
                [Unit::Micrometres, Unit::SquareMicrometres],
            )
        } else {
            ("m", 1.0, [Unit::Metres, Unit::SquareMetres])
        };
        let scaled = |name: String, unit, size: f64, of: fn(Dimensions) -> f64| {
            let values = forms().map(|form| Some(of(form?.on_ground?) / size));
            Column::measures(name, unit, values)
        };
        columns.extend([
            scaled(format!("major_axis_{symbol}"), length, metres, |own| {
                own.major_axis
            }),
            scaled(format!("minor_axis_{symbol}"), length, metres, |own| {
                own.minor_axis
            }),
            scaled(
                format!("convex_area_{symbol}2"),
                area,
                metres * metres,
                |own| own.convex_area,
            ),
            scaled(format!("feret_max_{symbol}"), length, metres, |own| {
                own.feret_max
            }),
            scaled(
                format!("perimeter_crofton_{symbol}"),
                length,
                metres,
                |own| own.perimeter_crofton,
            ),
        ]);
        columns
    }

    fn values(descriptions: &[Description], band: usize, bands: usize) -> [Column; 5] {
        let number = if bands > 1 {
            (band + 1).to_string()
        } else {
            String::new()
        };
        let column = |name: &str, of: fn(Statistics) -> f64| {
            let all = descriptions.iter().map(|own| own.values.get(band)?.map(of));
            let known = all.map(|value| value.filter(|value| !value.is_nan()));
            Column::numbers(format!("value{number}_{name}"), Unit::Plain, known)
        };
        [
            column("mean", |own| own.mean),
            column("min", |own| own.min),
            column("max", |own| own.max),
            column("std", |own| own.deviation),
            column("sum", |own| own.sum),
        ]
    }
}
