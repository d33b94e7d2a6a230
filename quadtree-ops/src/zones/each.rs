//! Each of many shapes as a map of its own.

use quadtree_core::tiles::{Strip, level_for};
use quadtree_core::{Quadtree, Rect, Result, Tiles, Value, parallel};

use super::clip::clip;
use super::shape::Shape;
use crate::window;

/// Zones of up to this height, whose tops are within as many rows, share one reading.
const BAND_ROWS: u32 = 1024;
/// A zone's map starts at a multiple of this, so that its small blocks need no cutting.
const ALIGNMENT: u32 = 64;

/// Does some `work` on the pixels of each zone that meets the map, and hands `visit` the results.
///
/// `work` gets the [`clip`] of a zone within a rectangle round it, and that rectangle. Small zones
/// are worked on in parallel, from a band of the map that is held for them all. A tall one streams.
/// They are visited roughly from the top of the map down.
pub fn for_each_zone<T: Value, R: Send>(
    source: &mut dyn Tiles<Value = T>,
    zones: &[Shape],
    work: impl Fn(&mut dyn Tiles<Value = T>, Rect) -> Result<R> + Sync,
    mut visit: impl FnMut(usize, R) -> Result<()>,
) -> Result<()> {
    let extent = source.extent();
    let locate = |(zone, shape): (usize, &Shape)| Some((zone, shape.bounds_on(extent)?));
    let band_of = |&(_, bounds): &(usize, Rect)| bounds.y / BAND_ROWS;
    let mut located: Vec<_> = zones.iter().enumerate().filter_map(locate).collect();
    located.sort_by_key(band_of);
    let work_on = |map: &mut dyn Tiles<Value = T>, zone: usize, bounds: Rect| {
        let corner = [bounds.x, bounds.y].map(|at| at - at % ALIGNMENT);
        let rect = bounds.union(Rect::new(corner[0], corner[1], 1, 1));
        work(
            &mut window(clip(map, zones[zone].clone()), rect.into()),
            rect,
        )
    };
    for in_band in located.chunk_by(|a, b| band_of(a) == band_of(b)) {
        let is_small = |(_, bounds): &(usize, Rect)| bounds.height <= BAND_ROWS;
        let (small, tall): (Vec<_>, Vec<_>) = in_band.iter().copied().partition(is_small);
        if let Some(all) = small.iter().map(|&(_, bounds)| bounds).reduce(Rect::union) {
            let band = load(source, all)?;
            let work_on = |&(zone, bounds): &_| work_on(&mut &band, zone, bounds);
            let results = parallel::map(small.iter(), work_on);
            for (&(zone, _), result) in small.iter().zip(results) {
                visit(zone, result?)?;
            }
        }
        for (zone, bounds) in tall {
            visit(zone, work_on(source, zone, bounds)?)?;
        }
    }
    Ok(())
}

/// The map, empty but for the tiles under `rect`.
fn load<T: Value>(source: &mut dyn Tiles<Value = T>, rect: Rect) -> Result<Quadtree<T>> {
    let mut tree = Quadtree::empty(source.extent());
    for strip in Strip::covering(source.extent(), level_for(source), rect) {
        for (at, tile) in strip.rects().zip(source.read(strip)?) {
            tree.graft(at.x, at.y, &tile);
        }
    }
    Ok(tree)
}
