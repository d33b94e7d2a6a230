//! The second pass that writes ids straight into an array, with no tree of them.

use quadtree_core::tiles::{self, Strip};
use quadtree_core::{Error, Quadtree, Result, Tiles, Value, parallel};

use super::ids::identities;
use super::tile::{Detail, Places, TileParts};
use super::{Labeller, Summary};

impl Labeller {
    /// Writes each pixel's patch id into `ids`, which holds a 0 for each pixel in row order.
    ///
    /// This reads `source` twice, and leaves empty tiles untouched.
    ///
    /// ```
    /// use quadtree_core::Quadtree;
    /// use quadtree_ops::Labeller;
    ///
    /// let mut ids = [0; 3];
    /// Labeller::default().draw_ids(Quadtree::from_fn(3, 1, |x, _| x != 1), &mut ids)?;
    /// assert_eq!(ids, [1, 0, 2]);
    /// # Ok::<(), quadtree_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `source` cannot be read, `ids` has another length, or an id would not fit.
    pub fn draw_ids<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
        ids: &mut [i32],
    ) -> Result<Summary<S::Value>> {
        let extent = source.extent();
        if ids.len() as u64 != extent.area() {
            let count = ids.len();
            return Err(Error::Invalid(format!(
                "{count} ids do not make a map of {extent}"
            )));
        }
        let (summary, mut numbering) = self.number(&mut source, None)?;
        let count = summary.patches + summary.left_out;
        if i32::try_from(count).is_err() {
            return Err(Error::TooLarge(format!(
                "{count} ids are more than 32 bits can hold"
            )));
        }

        let labeller = self.for_redrawing();
        let label = |rect, tile: Quadtree<_>| TileParts::of(&labeller, rect, &tile, Detail::Shapes);
        let draw = |strip: Strip, mut tiles: Vec<TileParts<_>>| {
            let edge_patches = numbering.assign(&mut tiles)?;
            let numbered = tiles
                .iter()
                .zip(edge_patches)
                .zip(rows_of_tiles(ids, strip));
            parallel::map(numbered, |((tile, edge_patches), mut rows)| {
                let patches = identities(&labeller, tile, edge_patches);
                let ids = Vec::from_iter(patches.map(|patch| patch.id as i32).chain([0]));
                draw_tile(tile, &ids, &mut rows);
            });
            Ok(())
        };
        let level = tiles::level_for(&source);
        tiles::process(source, level, label, draw)?;
        Ok(summary)
    }
}

/// For each tile of a strip that spans the map, its stretch of each row.
fn rows_of_tiles(pixels: &mut [i32], strip: Strip) -> Vec<Vec<&mut [i32]>> {
    let width = strip.rect().width as usize;
    let height = strip.rect().height as usize;
    let mut tiles = Vec::from_iter(strip.rects().map(|_| Vec::with_capacity(height)));
    for row in pixels[strip.rect().y as usize * width..]
        .chunks_mut(width)
        .take(height)
    {
        for (rows, stretch) in tiles.iter_mut().zip(row.chunks_mut(1 << strip.level())) {
            rows.push(stretch);
        }
    }
    tiles
}

/// `ids` has that of each part, and then that of empty.
fn draw_tile<T: Value>(tile: &TileParts<T>, ids: &[i32], rows: &mut [&mut [i32]]) {
    let shapes = match &tile.places {
        Places::OfShapes(shapes) => shapes,
        Places::OfRuns(runs) => {
            let rows = rows.iter_mut().map(|row| &mut **row);
            return runs.draw(rows, |place| ids[usize::from(place)]);
        }
        _ => unreachable!("the shapes were asked for"),
    };
    for shape in shapes {
        let id = ids[shape.place as usize];
        let columns = usize::from(shape.left)..usize::from(shape.last_column) + 1;
        for row in &mut rows[shape.top.into()..usize::from(shape.last_row) + 1] {
            row[columns.clone()].fill(id);
        }
    }
}
