use std::path::Path;

use quadtree_core::{Class, Tiles};
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::{MapFormat, Metadata, write_maps};
use quadtree_ops::{
    Balance, Crosstab, Ground, ZoneArea, add_zonal, changes, crosstab, crosstab_and_changes, paired,
};

use super::pair::Pair;
use crate::change::{Amount, Flow};
use crate::error::Result;
use crate::map::Map;

/// How much went from each class of one map to each class of another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The area of each pair of classes.
    pub matrix: Crosstab<Class>,
    /// The first map's legend.
    pub first: Metadata,
    /// The second map's.
    pub second: Metadata,
    /// The pairs of classes as they were observed, with background apart from no data.
    observed: Vec<ZoneArea<[Class; 2]>>,
}

impl Comparison {
    /// `a`, `b` and `area` for each pair, then `area_m2`, `a_name` and `b_name` where known.
    pub fn table(&self) -> Table {
        matrix_table(&self.matrix, &self.first, &self.second)
    }

    /// `class` and `name`, and its area `before`, `lost`, `gained` and, if any is, `unobserved`: in
    /// square metres, with `_m2` after those names, or else in pixels.
    ///
    /// The first three count only the pixels that have data in both maps.
    pub fn balance_table(&self) -> Table {
        let flows = Flow::of(&self.observed);
        let legend = self.first.clone().with_classes_of(&self.second);
        let classes = || flows.keys().map(|&(_, class)| class);
        let has_ground = self.observed.iter().any(|row| row.ground_area.is_some());
        let areas = |name: &'static str, of: fn(&Flow) -> Amount| {
            let amounts = flows.values().map(|flow| of(flow).size());
            let column = if has_ground {
                Column::measures(format!("{name}_m2"), Unit::SquareMetres, amounts)
            } else {
                Column::counts(name, amounts.map(|pixels| pixels as u64))
            };
            column.titled(name)
        };
        Table::from_iter([
            Column::classes("class", classes())
                .named_by(&legend)
                .titled("class"),
            Column::text("name", classes().map(|class| legend.name(class))),
            areas("before", |flow| flow.before),
            areas("lost", |flow| flow.lost),
            areas("gained", |flow| flow.gained),
            areas("unobserved", |flow| flow.unobserved),
        ])
        .only(|column| column.title() != Some("unobserved") || self.unobserved() > 0)
    }

    /// What each class lost and gained, among the pixels that have data in both maps.
    pub fn balances(&self) -> Vec<Balance<Class>> {
        let seen = self
            .observed
            .iter()
            .filter(|row| !row.class.contains(&Class::EMPTY));
        let rows =
            Vec::from_iter(seen.map(|row| row.map_class(|pair| pair.map(Class::foreground))));
        Crosstab::of_zone(&rows).balances()
    }

    /// The pixels that have data in both maps, and differ.
    pub fn changed(&self) -> u64 {
        let differs = |[a, b]: [Class; 2]| a != b && a != Class::EMPTY && b != Class::EMPTY;
        let rows = self.observed.iter().filter(|row| differs(row.class));
        rows.map(|row| row.area as u64).sum()
    }

    /// The pixels that have a class in one map, and no data in the other.
    pub fn unobserved(&self) -> u64 {
        let is_unobserved = |row: &&ZoneArea<[Class; 2]>| {
            row.class.contains(&Class::EMPTY) && !row.class.contains(&Class::BACKGROUND)
        };
        self.observed
            .iter()
            .filter(is_unobserved)
            .map(|row| row.area as u64)
            .sum()
    }

    /// Whether both maps together have one class.
    ///
    /// A map of their [changes](Pair::changes) would not then say which way a pixel went, and one
    /// of what was [lost and gained](Pair::lost_and_gained) does.
    pub fn is_of_masks(&self) -> bool {
        self.matrix.balances().len() == 1
    }
}

impl Pair {
    /// Tabulates A against B, over both extents.
    pub fn crosstab(&mut self) -> Result<Comparison> {
        self.compare(&[])
    }

    /// Tabulates A against B, and in the same pass writes the table to each `.csv` of `paths` and
    /// the [changes](Self::changes) to each map.
    pub fn save_crosstab(&mut self, paths: &[impl AsRef<Path>]) -> Result<Comparison> {
        let paths = paths.iter().map(AsRef::as_ref);
        let (maps, tables): (Vec<_>, Vec<_>) = paths.partition(|path| MapFormat::of(path).is_ok());
        let comparison = self.compare(&maps)?;
        for path in tables {
            comparison.table().save(path)?;
        }
        Ok(comparison)
    }

    /// The pixels of A that are different in B, in their new class, or in their old one where they
    /// have become empty.
    #[must_use]
    pub fn changes(self) -> Map {
        self.warn_if_legends_differ();
        let metadata = self.joint_metadata();
        let mut context = self.a.context;
        context.metadata = metadata;
        context.of(changes(self.a.pixels, self.b.pixels, self.offset))
    }

    /// The mask of the pixels of A that have the class `from` there, and the class `to` in B.
    #[must_use]
    pub fn transition(self, from: Class, to: Class) -> Map {
        let frame = self.a.extent().rect().into();
        let both = paired(self.a.pixels, self.b.pixels, self.offset, frame);
        let mask = both.map_values(move |pair| Class::from(pair == [from, to]));
        self.a.context.for_mask().of(mask).with_background(true)
    }

    /// That of the smallest frame round both.
    fn ground(&self) -> Option<Ground> {
        let mut grid = self.a.grid();
        (grid.metadata, grid.extent) =
            grid.metadata
                .round_both(grid.extent, self.b.extent(), self.offset)?;
        grid.ground_for_areas()
    }

    fn compare(&mut self, maps: &[&Path]) -> Result<Comparison> {
        self.warn_if_legends_differ();
        self.warn_if_years_fall();
        let metadata = self.joint_metadata();
        let ground = self.ground();
        let progress = self.a.progress().clone();
        for path in maps {
            self.a.context.check_output(path)?;
        }
        let Self { a, b, offset, .. } = self;
        let write = |changed: &mut dyn Tiles<Value = Class>| {
            write_maps(maps, changed, &metadata, &progress)
        };
        let observed = if maps.is_empty() {
            crosstab(a.observed()?, b.observed()?, *offset, ground.as_ref())?
        } else if a.has_background()? || b.has_background()? {
            // An output may replace a map's file, so the table is made first.
            let observed = crosstab(a.observed()?, b.observed()?, *offset, ground.as_ref())?;
            write(&mut changes(&mut a.pixels, &mut b.pixels, *offset))?;
            observed
        } else {
            crosstab_and_changes(
                &mut a.pixels,
                &mut b.pixels,
                *offset,
                ground.as_ref(),
                write,
            )?
        };
        let observed = observed.as_zone();
        let cells = cells_of(&observed, self.makes_background());
        Ok(Comparison {
            matrix: Crosstab::of_zone(&cells),
            observed,
            first: self.a.metadata().clone(),
            second: self.b.metadata().clone(),
        })
    }
}

/// The cells of a matrix, from the pairs that were observed. It has one kind of empty, so where
/// that `is_background`, the pixels with no data in a map are left out.
pub(crate) fn cells_of(
    observed: &[ZoneArea<[Class; 2]>],
    is_background: bool,
) -> Vec<ZoneArea<[Class; 2]>> {
    let counted = observed
        .iter()
        .filter(|row| !(is_background && row.class.contains(&Class::EMPTY)));
    let plain = counted.map(|row| row.map_class(|pair| pair.map(Class::foreground)));
    add_zonal(plain.filter(|row| row.class != [Class::EMPTY; 2]).collect())
}

pub(crate) fn matrix_table(
    crosstab: &Crosstab<Class>,
    first: &Metadata,
    second: &Metadata,
) -> Table {
    let rows = || crosstab.cells.iter();
    let a = || rows().map(|cell| cell.a);
    let b = || rows().map(|cell| cell.b);
    let ground_areas = || rows().map(|cell| cell.ground_area);
    let mut table = Table::from_iter([
        Column::classes("a", a()).named_by(first).titled("in A"),
        Column::classes("b", b()).named_by(second).titled("in B"),
        Column::counts("area", rows().map(|cell| cell.area)).titled("pixels"),
    ]);
    if ground_areas().any(|area| area.is_some()) {
        let areas = Column::numbers("area_m2", Unit::SquareMetres, ground_areas());
        table.extend([areas.titled("area")]);
    }
    if !first.names.is_empty() || !second.names.is_empty() {
        table.extend([
            Column::text("a_name", a().map(|class| first.name(class))),
            Column::text("b_name", b().map(|class| second.name(class))),
        ]);
    }
    table
}
