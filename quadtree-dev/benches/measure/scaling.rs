//! How the time answers to more pixels, more threads, a longer radius and a closer view.

use std::time::Duration;

use quadtree_core::{Class, Error, Extent, Offset, Progress, Quadtree, Rect, Result};
use quadtree_io::draw::{self, Viewport, paint};
use quadtree_io::text::{duration, rounded};
use quadtree_io::{Colour, Palette, Position};
use quadtree_ops::{
    Connectivity, Labeller, Overlay, Reach, block_distances, buffer, crosstab, overlay, shift,
};

use crate::maps::{Subject, as_bytes};
use crate::report::{best, heading, ratio, row, try_best};

fn magnified(tree: &Quadtree<Class>, times: u32) -> Quadtree<Class> {
    let mut large = Quadtree::empty(Extent::new(
        tree.extent().width() * times,
        tree.extent().height() * times,
    ));
    for leaf in tree.leaves() {
        let Rect {
            x,
            y,
            width,
            height,
        } = leaf.block.rect();
        large.paint(
            Rect::new(x * times, y * times, width * times, height * times),
            leaf.value,
        );
    }
    large
}

/// Eight times each side is 64 times the pixels and the same leaves.
pub(crate) fn magnify(subjects: &[Subject]) -> Result<()> {
    let times = |a: &Quadtree<Class>, b: &Quadtree<Class>| -> Result<[Duration; 4]> {
        Ok([
            try_best(|| Quadtree::from_tiles(overlay(Overlay::Xor, a, b, Offset::ZERO)?))?,
            try_best(|| crosstab(a, b, Offset::ZERO, None))?,
            try_best(|| Labeller::new(Connectivity::Eight).summary(a))?,
            try_best(|| block_distances(a, &Progress::default()))?,
        ])
    };
    heading(&["Map", "Overlay", "Crosstab", "Label", "Block distances"]);
    for subject in subjects {
        let a = subject.busiest(11);
        let b = Quadtree::from_tiles(shift(&a, Offset::new(5, 3)))?;
        let pairs = times(&a, &b)?
            .into_iter()
            .zip(times(&magnified(&a, 8), &magnified(&b, 8))?);
        let cells =
            pairs.map(|(small, large)| format!("{} ({})", duration(small), ratio(large, small)));
        row!(subject.name, Vec::from_iter(cells).join(" | "));
    }
    Ok(())
}

pub(crate) fn threads(subjects: &[Subject]) -> Result<()> {
    heading(&[
        "Map",
        "Build on one",
        "Speed-up on two",
        "Label on one",
        "Speed-up on two",
    ]);
    for subject in subjects {
        let tree = as_bytes(&subject.busiest(14));
        let (raster, labeller) = (tree.to_raster(), Labeller::new(Connectivity::Eight));
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .map_err(Error::external)?;
            pool.install(|| {
                Result::<_>::Ok([
                    best(|| Quadtree::from_raster(&raster)),
                    try_best(|| labeller.summary(&tree))?,
                ])
            })
        };
        // Taking turns lets a busy moment on the machine slow both alike.
        let [mut one, mut two] = [[Duration::MAX; 2]; 2];
        for _ in 0..5 {
            for (times, threads) in [(&mut one, 1), (&mut two, 2)] {
                times
                    .iter_mut()
                    .zip(on(threads)?)
                    .for_each(|(best, time)| *best = time.min(*best));
            }
        }
        row!(
            subject.name,
            duration(one[0]),
            ratio(one[0], two[0]),
            duration(one[1]),
            ratio(one[1], two[1])
        );
    }
    Ok(())
}

pub(crate) fn buffers(subjects: &[Subject]) -> Result<()> {
    heading(&["Map", "Radius 4", "Radius 40", "Radius 400"]);
    for subject in subjects {
        let piece = subject.busiest(12);
        let time = |radius| {
            try_best(|| Quadtree::from_tiles(buffer(&piece, Reach::pixels(radius)))).map(duration)
        };
        row!(subject.name, time(4.0)?, time(40.0)?, time(400.0)?);
    }
    Ok(())
}

/// A window of 1600 x 1000 with block outlines, over the busiest part, from the whole map to single pixels.
pub(crate) fn draw(subjects: &[Subject]) -> Result<()> {
    heading(&["Map", "Zooms", "Median", "Slowest", "At a scale of"]);
    for Subject { name, tree } in subjects {
        let mut centre = tree.root();
        while let Some(children) = centre.children().filter(|_| centre.block().level() > 7) {
            let leaves = |child: &quadtree_core::Node<'_, Class>| {
                tree.subtree(child.block()).map(|tree| tree.leaf_count())
            };
            centre = children.into_iter().max_by_key(leaves).unwrap_or(centre);
        }
        let time = |scale: f64| {
            let start = |middle: u32, side: u32, window: f64| {
                (f64::from(middle) - window / scale / 2.0)
                    .min(f64::from(side) - window / scale)
                    .max(0.0)
            };
            let x = start(centre.block().x(), tree.extent().width(), 1600.0);
            let y = start(centre.block().y(), tree.extent().height(), 1000.0);
            let viewport = Viewport {
                origin: Position { x, y },
                scale,
                width: 1600,
                height: 1000,
            };
            let style = draw::Subject::Blocks.style(Colour::default(), 0);
            (
                best(|| {
                    paint(tree, viewport, style, &|class| {
                        Palette::Distinct.colour(class).unwrap_or_default()
                    })
                }),
                scale,
            )
        };
        let whole = 1000.0 / f64::from(tree.extent().height());
        let scales = std::iter::successors(Some(whole), |scale| Some(scale * 1.4))
            .take_while(|&scale| scale < whole.max(40.0) * 1.1);
        let mut times: Vec<_> = scales.map(time).collect();
        times.sort_by_key(|&(time, _)| time);
        let (slowest, scale) = times[times.len() - 1];
        row!(
            name,
            times.len(),
            duration(times[times.len() / 2].0),
            duration(slowest),
            rounded(scale)
        );
    }
    Ok(())
}
