//! The `.qt` store as a map file.

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result, Tiles, parallel};
use quadtree_linear::Store;

use super::opened::{Opened, Request};
use crate::error::{invalid, refuse};
use crate::limits;
use crate::metadata::Metadata;
use crate::pixels::canvas::Canvas;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::{Classify, Sample};

pub(crate) fn open(request: &Request<'_>) -> Result<Opened> {
    let Some(path) = request.input.path() else {
        refuse!("a store can only be read from a file on disk")
    };
    request.view.band_of(1)?;
    let mut store = Store::open(path)?;
    let extent = store.extent();
    limits::extent(extent.width().into(), extent.height().into())?;
    let metadata = metadata(store.notes())
        .map_err(|error| invalid(format!("the store's notes are not ours: {error}")))?;
    let leaves = Some(store.leaf_count()?);
    Ok(Opened {
        leaves,
        ..Opened::new(Box::new(store), metadata)
    })
}

/// A member that is null counts as absent.
fn metadata(notes: &str) -> serde_json::Result<Metadata> {
    if notes.is_empty() {
        return Ok(Metadata::default());
    }
    let mut members: serde_json::Map<_, _> = serde_json::from_str(notes)?;
    members.retain(|_, value| !value.is_null());
    serde_json::from_value(members.into())
}

pub(crate) fn notes(metadata: &Metadata) -> Result<String> {
    serde_json::to_string(metadata).map_err(invalid)
}

impl Decoder for Store {
    fn extent(&self) -> Extent {
        Store::extent(self)
    }

    fn tile_level(&self) -> u8 {
        Tiles::tile_level(self)
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>> {
        let convert = |class| classify(sample_of(class));
        let tiles = Tiles::read(self, strip)?;
        Ok(parallel::map(tiles, |tile| tile.map(convert)))
    }

    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        for strip in Strip::covering(Store::extent(self), TILE_LEVEL, part) {
            for (rect, tile) in strip.rects().zip(Tiles::read(self, strip)?) {
                let pixels = tile.to_raster();
                let sample_at = |x, y| sample_of(pixels[(x - rect.x, y - rect.y)]);
                if let Some(part) = rect.intersection(part) {
                    canvas.draw(part, sample_at);
                }
            }
        }
        Ok(())
    }
}

fn sample_of(class: Class) -> Sample {
    let number = class.number();
    number.map_or(Sample::Missing, |number| Sample::Number(number as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_member_of_the_notes_may_be_null() {
        let nulls =
            r#"{"georef":null,"pixel_size":null,"palette":null,"names":null,"nodata":null}"#;
        assert_eq!(metadata(nulls).unwrap(), Metadata::default());
    }
}
