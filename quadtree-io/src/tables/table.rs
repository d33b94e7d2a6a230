use serde::{Serialize, Serializer};

use super::column::Column;

/// Typed columns of one length.
///
/// It serializes as a list of rows, each a map from the columns' names to the values that it has.
///
/// ```
/// use quadtree_io::tables::{Column, Table, Unit};
///
/// let table = Table::from_iter([
///     Column::counts("area", [1200, 5]),
///     Column::numbers("area_m2", Unit::SquareMetres, [Some(1.08e6), None]),
/// ]);
/// assert_eq!(table.columns()[1].shown(0).unwrap(), "1.08 km²");
/// let json = serde_json::to_string(&table)?;
/// assert_eq!(json, r#"[{"area":1200,"area_m2":1080000.0},{"area":5}]"#);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    columns: Vec<Column>,
}

impl Table {
    /// Its columns in order.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The column of this name.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name() == name)
    }

    /// The number of rows. A column that is shorter than the others has no value in the rest.
    pub fn row_count(&self) -> usize {
        self.columns.iter().map(Column::len).max().unwrap_or(0)
    }

    /// The table of some of its rows, in this order.
    #[must_use]
    pub fn pick(&self, rows: &[usize]) -> Self {
        self.columns.iter().map(|own| own.pick(rows)).collect()
    }

    /// The table with only those of its columns that pass a test.
    #[must_use]
    pub fn only(mut self, keeps: impl Fn(&Column) -> bool) -> Self {
        self.columns.retain(keeps);
        self
    }

    /// The rows of some tables one after another, with every column that any of them has.
    pub fn stacked(tables: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::default();
        tables.into_iter().for_each(|table| all.append(&table));
        all
    }

    /// Adds the rows of another table, and any columns that only it has.
    pub fn append(&mut self, other: &Self) {
        let rows = self.row_count();
        for column in &other.columns {
            let place = self
                .columns
                .iter()
                .position(|own| own.name() == column.name());
            let place = place.unwrap_or_else(|| {
                self.columns.push(column.pick(&[]));
                self.columns.len() - 1
            });
            self.columns[place].continue_at(rows, column);
        }
        let rows = rows + other.row_count();
        for column in self.columns.iter_mut().filter(|own| own.len() != rows) {
            column.continue_at(rows, &column.pick(&[]));
        }
    }

    /// The table without the columns of these names.
    #[must_use]
    pub fn without(self, names: &[&str]) -> Self {
        self.only(|column| !names.contains(&column.name()))
    }
}

impl FromIterator<Column> for Table {
    fn from_iter<I: IntoIterator<Item = Column>>(columns: I) -> Self {
        Self {
            columns: columns.into_iter().collect(),
        }
    }
}

impl Extend<Column> for Table {
    fn extend<I: IntoIterator<Item = Column>>(&mut self, columns: I) {
        self.columns.extend(columns);
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let columns = &self.columns;
        serializer.collect_seq((0..self.row_count()).map(|index| Row { columns, index }))
    }
}

struct Row<'a> {
    columns: &'a [Column],
    index: usize,
}

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = self.columns.iter().filter_map(|column| {
            let cell = column.cell(self.index);
            (cell.is_some() || column.has_nulls).then_some((column.name(), cell))
        });
        serializer.collect_map(fields)
    }
}
