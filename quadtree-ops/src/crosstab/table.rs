//! What a crosstab reports.

use std::collections::BTreeMap;

use quadtree_core::Value;

use crate::ZoneArea;

/// The change matrix of two maps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crosstab<T> {
    /// Each pair of values that occurs, in ascending order, but for empty with empty.
    pub cells: Vec<Cell<T>>,
}

/// The pixels that have one value in the first map and one in the second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell<T> {
    /// The value in the first map.
    pub a: T,
    /// The value in the second.
    pub b: T,
    /// In pixels.
    pub area: u64,
    /// In square metres, if the ground was given.
    pub ground_area: Option<f64>,
}

/// What one class has lost to all others and gained from them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Balance<T> {
    /// The class, which is never empty.
    pub class: T,
    /// Its area in the first map.
    pub before: f64,
    /// The part of that which is something else in the second.
    pub lost: f64,
    /// The area that has become this class.
    pub gained: f64,
}

impl<T: Value + Ord> Crosstab<T> {
    /// That of one zone, from its rows of two [`paired`](crate::paired) maps.
    pub fn of_zone(rows: &[ZoneArea<[T; 2]>]) -> Self {
        let cell = |row: &ZoneArea<[T; 2]>| Cell {
            a: row.class[0],
            b: row.class[1],
            area: row.area as u64,
            ground_area: row.ground_area,
        };
        Self {
            cells: rows.iter().map(cell).collect(),
        }
    }

    /// Its cells as the rows of one zone.
    pub fn as_zone(&self) -> Vec<ZoneArea<[T; 2]>> {
        let row = |cell: &Cell<T>| ZoneArea {
            zone: 0,
            class: [cell.a, cell.b],
            area: cell.area as f64,
            ground_area: cell.ground_area,
        };
        self.cells.iter().map(row).collect()
    }

    /// The balance of each class in ascending order.
    ///
    /// It is in square metres if the ground was given, or else in pixels.
    pub fn balances(&self) -> Vec<Balance<T>> {
        let blank = |class| Balance {
            class,
            ..Balance::default()
        };
        let mut balances = BTreeMap::new();
        for cell in &self.cells {
            let area = cell.ground_area.unwrap_or(cell.area as f64);
            let moved = if cell.a == cell.b { 0.0 } else { area };
            let from = balances.entry(cell.a).or_insert(blank(cell.a));
            from.before += area;
            from.lost += moved;
            let to = balances.entry(cell.b).or_insert(blank(cell.b));
            to.gained += moved;
        }
        balances.remove(&T::default());
        balances.into_values().collect()
    }

    /// The pixels where both maps hold the same class.
    pub fn matching(&self) -> u64 {
        let diagonal = self.cells.iter().filter(|cell| cell.a == cell.b);
        diagonal.map(|cell| cell.area).sum()
    }

    /// The pixels where they differ, or only one has a class.
    pub fn changed(&self) -> u64 {
        self.cells.iter().map(|cell| cell.area).sum::<u64>() - self.matching()
    }
}
