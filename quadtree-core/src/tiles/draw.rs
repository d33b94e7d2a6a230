use super::{Strip, Tiles, level_for, process};
use crate::{Error, Quadtree, Rect, Result, parallel};

/// One thread draws so many rows at a time.
const BAND_ROWS: u32 = 64;

/// Writes a whole stream into an array of pixels in row order, on all cores.
///
/// The array must hold the pixel for empty already, since a tile that is all empty is passed over.
/// Fresh zeros then cost no memory there.
///
/// ```
/// use quadtree_core::{Quadtree, tiles};
///
/// let mut pixels = [0; 4];
/// tiles::draw(Quadtree::from_fn(2, 2, |x, y| x == y), &mut pixels, u8::from)?;
/// assert_eq!(pixels, [1, 0, 0, 1]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
///
/// # Errors
/// Fails if `source` cannot be read, or has another number of pixels.
pub fn draw<S: Tiles, U: Copy + Send>(
    source: S,
    pixels: &mut [U],
    convert: impl Fn(S::Value) -> U + Sync,
) -> Result<()> {
    let extent = source.extent();
    if pixels.len() as u64 != extent.area() {
        let count = pixels.len();
        return Err(Error::Invalid(format!(
            "{count} pixels do not make a map of {extent}"
        )));
    }
    let width = extent.width() as usize;
    let draw_strip = |strip: Strip, tiles: Vec<Quadtree<S::Value>>| {
        let rows = &mut pixels[strip.rect().y as usize * width..][..strip.rect().area() as usize];
        let bands = rows.chunks_mut(BAND_ROWS as usize * width);
        parallel::map(bands.enumerate(), |(index, band)| {
            for (rect, tile) in strip.rects().zip(&tiles) {
                if !tile.root().is_empty() {
                    let part = Rect::new(0, index as u32 * BAND_ROWS, rect.width, BAND_ROWS);
                    tile.expand(part, &mut band[rect.x as usize..], width, &convert);
                }
            }
        });
        Ok(())
    };
    let level = level_for(&source);
    process(source, level, |_, tile| tile, draw_strip)
}
