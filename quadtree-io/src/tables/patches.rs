use std::io::Write;

use quadtree_core::{Class, Result};
use quadtree_ops::Patch;
use rayon::prelude::*;

use crate::numbers::{push_decimal, push_integer, push_measure};

/// The columns of a patch. The last two are there only if the map has a ground.
pub(crate) const COLUMNS: [&str; 13] = [
    "id",
    "class",
    "area",
    "perimeter",
    "holes",
    "min_x",
    "min_y",
    "max_x",
    "max_y",
    "centroid_x",
    "centroid_y",
    "area_m2",
    "perimeter_m",
];

/// Writes a patch's fields, and lets `before` put something in front of each.
pub(crate) fn push_fields(
    text: &mut Vec<u8>,
    patch: &Patch<Class>,
    before: impl Fn(&mut Vec<u8>, usize),
) {
    let (class, bounds) = (patch.class.number().unwrap_or_default(), patch.bounds);
    let [min_x, min_y, max_x, max_y] =
        [bounds.x, bounds.y, bounds.right() - 1, bounds.bottom() - 1].map(i64::from);
    let counts = [
        patch.id as i64,
        class,
        patch.area as i64,
        patch.perimeter as i64,
        patch.holes as i64,
        min_x,
        min_y,
        max_x,
        max_y,
    ];
    for (column, count) in counts.into_iter().enumerate() {
        before(text, column);
        push_integer(text, count);
    }
    for (column, mean) in (counts.len()..).zip([patch.centroid.x, patch.centroid.y]) {
        before(text, column);
        push_decimal(text, mean, 4);
    }
    for (column, measure) in (counts.len() + 2..).zip(
        patch
            .ground
            .iter()
            .flat_map(|ground| [ground.area, ground.perimeter]),
    ) {
        before(text, column);
        push_measure(text, measure);
    }
}

/// Formats `items` in parallel, and writes them in order.
pub(crate) fn write_all<T: Sync>(
    file: &mut dyn Write,
    items: &[T],
    batch: usize,
    push: impl Fn(&mut Vec<u8>, &T) + Sync,
) -> Result<()> {
    let format = |items: &[T]| {
        let mut text = Vec::with_capacity(100 * items.len());
        items.iter().for_each(|item| push(&mut text, item));
        text
    };
    for items in items.chunks(64 * batch) {
        let texts: Vec<_> = items.par_chunks(batch).map(format).collect();
        texts.iter().try_for_each(|text| file.write_all(text))?;
    }
    Ok(())
}

/// A CSV file of patches. It holds only numbers, so nothing needs quoting.
pub(crate) struct PatchTable<'a>(&'a mut (dyn Write + Send));

impl<'a> PatchTable<'a> {
    pub(crate) fn new(file: &'a mut (dyn Write + Send), has_ground: bool) -> Result<Self> {
        writeln!(
            file,
            "{}",
            COLUMNS[..COLUMNS.len() - if has_ground { 0 } else { 2 }].join(",")
        )?;
        Ok(Self(file))
    }

    pub(crate) fn write(&mut self, patches: &[Patch<Class>]) -> Result<()> {
        write_all(self.0, patches, 1024, |text, patch| {
            push_fields(text, patch, |text, column| {
                text.extend((column > 0).then_some(b','))
            });
            text.push(b'\n');
        })
    }
}
