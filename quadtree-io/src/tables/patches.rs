use quadtree_core::{Class, Rect};
use quadtree_ops::Patch;

use super::column::{Column, Unit};
use super::table::Table;

impl Table {
    /// A row for each patch with its own fields, and its measures in metres if it `has_ground`.
    pub fn of_patches(patches: &[Patch<Class>], has_ground: bool) -> Self {
        let rows = || patches.iter();
        let bound = |name, side: fn(Rect) -> u32| {
            Column::integers(name, rows().map(|patch| i64::from(side(patch.bounds))))
        };
        let mean = |name, of: fn(&Patch<Class>) -> f64| {
            Column::numbers(name, Unit::Plain, rows().map(of)).rounded(4)
        };
        let mut table = Self::from_iter([
            Column::integers("id", rows().map(|patch| patch.id.cast_signed())),
            Column::classes("class", rows().map(|patch| patch.class)),
            Column::counts("area", rows().map(|patch| patch.area)),
            Column::counts("perimeter", rows().map(|patch| patch.perimeter)),
            Column::counts("holes", rows().map(|patch| patch.holes)),
            bound("min_x", |bounds| bounds.x),
            bound("min_y", |bounds| bounds.y),
            bound("max_x", |bounds| bounds.right() - 1),
            bound("max_y", |bounds| bounds.bottom() - 1),
            mean("centroid_x", |patch| patch.centroid.x),
            mean("centroid_y", |patch| patch.centroid.y),
        ]);
        if has_ground {
            let areas = rows().map(|patch| Some(patch.ground?.area));
            let perimeters = rows().map(|patch| Some(patch.ground?.perimeter));
            table.extend([
                Column::measures("area_m2", Unit::SquareMetres, areas),
                Column::measures("perimeter_m", Unit::Metres, perimeters),
            ]);
        }
        table
    }
}
