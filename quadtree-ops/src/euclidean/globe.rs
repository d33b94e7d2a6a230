//! Distances along curved ground, from positions in space.
//!
//! The nearest empty pixel is always a *site*: one beside a pixel that is not empty, or on the
//! map's border, which may meet the opposite one. The sites are held in an R-tree. A small block of
//! pixels asks it once for those that can be the nearest to any of them.

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Progress, Quadtree, Rect, Result, parallel};
use rayon::prelude::*;
use rstar::RTree;

use crate::Image;
use crate::ground::globe::{Globe, Point, arc_of, chord};

/// The side of such a block.
const BLOCK: usize = 8;

pub(super) struct Distances {
    mask: Quadtree<bool>,
    globe: Globe,
    sites: RTree<Point>,
}

impl Distances {
    pub(super) fn new(mask: Quadtree<bool>, globe: Globe, progress: &Progress) -> Result<Self> {
        let mut sites = Vec::new();
        for strip in Strip::all(mask.extent(), TILE_LEVEL) {
            progress.report(strip.rect().y.into(), mask.extent().height().into())?;
            sites.extend(
                parallel::map(strip.rects(), |rect| sites_in(&mask, &globe, rect)).concat(),
            );
        }
        let sites = RTree::bulk_load(sites);
        Ok(Self { mask, globe, sites })
    }

    /// Measures some pixels that lie close together, each with its place in `values`.
    fn measure(&self, pixels: &[(usize, Point)], values: &mut [f64]) -> Option<()> {
        let &(_, middle) = pixels.get(pixels.len() / 2)?;
        let reach = 2.0
            * pixels
                .iter()
                .map(|&(_, at)| chord(middle, at))
                .fold(0.0, f64::max);
        let nearest = *self.sites.nearest_neighbor(middle)?;
        let least = chord(middle, nearest);
        // Otherwise all the pixels lie on the nearest site's side of the plane between the two.
        let may_be_nearer = |site: &&Point| {
            chord(middle, **site).powi(2) - least * least <= reach * chord(nearest, **site)
        };
        let near = self
            .sites
            .locate_within_distance(middle, (least + reach).powi(2));
        let rivals = Vec::from_iter(near.filter(may_be_nearer));
        for &(place, at) in pixels {
            let chords = rivals.iter().map(|&&site| chord(at, site));
            values[place] = arc_of(chords.fold(chord(at, nearest), f64::min), at);
        }
        Some(())
    }
}

impl Image for Distances {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()> {
        let width = rect.width as usize;
        let mut is_set = vec![false; values.len()];
        self.mask.expand(rect, &mut is_set, width, |own| own);
        let bands = values
            .par_chunks_mut(BLOCK * width)
            .zip(is_set.par_chunks(BLOCK * width));
        bands.enumerate().for_each(|(band, (values, is_set))| {
            let locate = |place: usize| {
                let [x, y] = [
                    rect.x as usize + place % width,
                    rect.y as usize + band * BLOCK + place / width,
                ];
                Some((place, self.globe.centre(x as f64, y as f64)?))
            };
            for left in (0..width).step_by(BLOCK) {
                let rows = (0..is_set.len()).step_by(width);
                let places = rows.flat_map(|start| start + left..start + width.min(left + BLOCK));
                let pixels =
                    Vec::from_iter(places.filter(|&place| is_set[place]).filter_map(locate));
                self.measure(&pixels, values);
            }
        });
        Ok(())
    }
}

fn sites_in(mask: &Quadtree<bool>, globe: &Globe, tile: Rect) -> Vec<Point> {
    // The tile with a margin of one pixel, which counts as set where it is off the map.
    let stride = tile.width as usize + 2;
    let mut is_set = vec![true; stride * (tile.height as usize + 2)];
    let [left, top] = [tile.x, tile.y].map(|at| at.saturating_sub(1));
    let grown = Rect::new(left, top, tile.right() + 1 - left, tile.bottom() + 1 - top);
    let first = usize::from(tile.y == 0) * stride + usize::from(tile.x == 0);
    let on_map = grown.intersection(mask.extent().rect()).unwrap_or(tile);
    mask.expand(on_map, &mut is_set[first..], stride, |own| own);
    let mut sites = Vec::new();
    for (y, above) in (tile.y..tile.bottom()).zip((0..).step_by(stride)) {
        for (x, corner) in (tile.x..tile.right()).zip(above..) {
            let has_set = |row: usize| is_set[corner + row * stride..][..3].contains(&true);
            if !is_set[corner + stride + 1] && (0..3).any(has_set) {
                sites.extend(globe.centre(x.into(), y.into()));
            }
        }
    }
    sites
}
