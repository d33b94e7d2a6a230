//! What changed in each zone.

use quadtree_core::Class;
use quadtree_io::Metadata;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_ops::{Sampling, ZoneArea, paired, zonal};

use super::crosstab::cells_of;
use super::pair::Pair;
use crate::error::Result;
use crate::zones::{ZoneSource, Zones};

/// How much of each zone went from each class of one map to each class of another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ZoneChanges {
    /// By zone and then by the two classes, but for empty with empty.
    pub rows: Vec<ZoneArea<[Class; 2]>>,
    pub(crate) zones: Zones,
    pub(crate) legends: [Metadata; 2],
}

impl Pair {
    /// Tabulates A against B in each zone, over both extents. A grid is laid out on A.
    pub fn crosstab_by(self, zones: &ZoneSource) -> Result<ZoneChanges> {
        let zones = Zones::open(zones, &self.a)?;
        if !self.makes_background() {
            return self.crosstab_in(zones);
        }
        let (a, b) = (self.a.into_observed()?, self.b.into_observed()?);
        let mut found = Self { a, b, ..self }.crosstab_in(zones)?;
        found.rows = cells_of(&found.rows, true);
        Ok(found)
    }

    pub(crate) fn crosstab_in(self, zones: Zones) -> Result<ZoneChanges> {
        self.warn_if_legends_differ();
        self.warn_if_years_fall();
        let frame = self.frame()?;
        let Self { a, b, offset, .. } = self;
        let legends = [&a, &b].map(|map| map.metadata().clone());

        let a = a.window(frame);
        let shapes = zones.shapes_on(&a)?;
        let ground = a.ground_for_areas();
        let whole = frame.extent.rect().into();
        let both = paired(a.pixels, b.pixels, offset + -frame.origin, whole);
        let rows = zonal(both, &shapes, Sampling::Centre, ground.as_ref())?;
        Ok(ZoneChanges {
            rows,
            zones,
            legends,
        })
    }
}

impl ZoneChanges {
    /// The pixels where both maps hold the same class, in all the zones.
    pub fn matching(&self) -> u64 {
        let same = self.rows.iter().filter(|row| row.class[0] == row.class[1]);
        same.map(|row| row.area as u64).sum()
    }

    /// `zone`, `a`, `b`, `area`, `area_m2`, `a_name` and `b_name`.
    pub fn table(&self) -> Table {
        let rows = || self.rows.iter();
        let classes = |side: usize| rows().map(move |row| row.class[side]);
        let names = |side: usize| classes(side).map(move |class| self.legends[side].name(class));
        let mut table = Table::from_iter(
            self.zones
                .columns(&Vec::from_iter(rows().map(|row| row.zone))),
        );
        table.extend([
            Column::classes("a", classes(0))
                .named_by(&self.legends[0])
                .titled("in A"),
            Column::classes("b", classes(1))
                .named_by(&self.legends[1])
                .titled("in B"),
            Column::counts("area", rows().map(|row| row.area as u64)).titled("pixels"),
            Column::numbers(
                "area_m2",
                Unit::SquareMetres,
                rows().map(|row| row.ground_area),
            )
            .titled("area"),
            Column::text("a_name", names(0)),
            Column::text("b_name", names(1)),
        ]);
        table
    }
}
