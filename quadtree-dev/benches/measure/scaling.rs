//! How the time answers to more pixels, more threads, a longer radius and a closer view.

use std::time::{Duration, Instant};

use quadtree_core::{Block, Class, Error, Node, Offset, Progress, Quadtree, Raster, Rect, Result};
use quadtree_io::draw::{self, Viewport, paint};
use quadtree_io::text::{duration, rounded};
use quadtree_io::{Colour, Palette, Position};
use quadtree_ops::{
    Connectivity, Dispersal, Ground, Labeller, Overlay, PatchGraph, PixelSize, Reach,
    block_distances, buffer, crosstab, overlay, shift,
};

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::maps::{Subject, as_bytes};
use crate::report::{best, heading, ratio, row, try_best};

const WINDOW_WIDTH: u32 = 1600;
const WINDOW_HEIGHT: u32 = 1000;

fn magnified(tree: &Quadtree<Class>, times: u32) -> Quadtree<Class> {
    let scaled = |rect: Rect| {
        Rect::new(
            rect.x * times,
            rect.y * times,
            rect.width * times,
            rect.height * times,
        )
    };
    let mut large = Quadtree::empty(scaled(tree.extent().rect()).extent());
    for leaf in tree.leaves() {
        large.paint(scaled(leaf.block.rect()), leaf.value);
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
        let small = times(&a, &b)?;
        let large = times(&magnified(&a, 8), &magnified(&b, 8))?;
        let cell = |column: usize| {
            let growth = ratio(large[column], small[column]);
            format!("{} ({growth})", duration(small[column]))
        };
        row!(subject.name, cell(0), cell(1), cell(2), cell(3));
    }
    Ok(())
}

/// The best times so far on some number of threads.
struct OnThreads {
    threads: usize,
    build: Duration,
    label: Duration,
}

impl OnThreads {
    fn new(threads: usize) -> Self {
        Self {
            threads,
            build: Duration::MAX,
            label: Duration::MAX,
        }
    }

    fn measure(&mut self, raster: &Raster<u8>, tree: &Quadtree<u8>) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
        let pool = pool.build().map_err(Error::external)?;
        let labeller = Labeller::new(Connectivity::Eight);
        pool.install(|| {
            self.build = self.build.min(best(|| Quadtree::from_raster(raster)));
            self.label = self.label.min(try_best(|| labeller.summary(tree))?);
            Ok(())
        })
    }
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
        let raster = tree.to_raster();
        let mut one = OnThreads::new(1);
        let mut two = OnThreads::new(2);
        // Taking turns lets a busy moment on the machine slow both alike.
        for _ in 0..5 {
            one.measure(&raster, &tree)?;
            two.measure(&raster, &tree)?;
        }
        row!(
            subject.name,
            duration(one.build),
            ratio(one.build, two.build),
            duration(one.label),
            ratio(one.label, two.label)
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

/// A window of 1600 x 1000 with block outlines, over the busiest part, from the whole map to single
/// pixels.
pub(crate) fn draw(subjects: &[Subject]) -> Result<()> {
    const ZOOM_STEP: f64 = 1.4;
    const CLOSEST_SCALE: f64 = 40.0;
    heading(&["Map", "Zooms", "Median", "Slowest", "At a scale of"]);
    for Subject { name, tree, .. } in subjects {
        let centre = busy_block(tree);
        let mut scale = f64::from(WINDOW_HEIGHT) / f64::from(tree.extent().height());
        let limit = scale.max(CLOSEST_SCALE) * 1.1;
        let mut times = Vec::new();
        while scale < limit {
            times.push((time_window(tree, centre, scale), scale));
            scale *= ZOOM_STEP;
        }
        times.sort_by_key(|&(time, _)| time);
        let (median, _) = times[times.len() / 2];
        let (slowest, slowest_scale) = times[times.len() - 1];
        row!(
            name,
            times.len(),
            duration(median),
            duration(slowest),
            rounded(slowest_scale)
        );
    }
    Ok(())
}

/// Follows the child with the most leaves down to a block of 128 pixels a side.
fn busy_block(tree: &Quadtree<Class>) -> Block {
    let leaves = |node: &Node<'_, Class>| tree.subtree(node.block()).map(|part| part.leaf_count());
    let mut node = tree.root();
    while node.block().side() > 128
        && let Some(children) = node.children()
    {
        node = children.into_iter().max_by_key(leaves).unwrap_or(node);
    }
    node.block()
}

/// The time to paint a window round `centre`, moved as need be to stay on the map.
fn time_window(tree: &Quadtree<Class>, centre: Block, scale: f64) -> Duration {
    let start = |middle: u32, side: u32, window: u32| {
        let span = f64::from(window) / scale;
        let centred = f64::from(middle) - span / 2.0;
        centred.min(f64::from(side) - span).max(0.0)
    };
    let x = start(centre.x(), tree.extent().width(), WINDOW_WIDTH);
    let y = start(centre.y(), tree.extent().height(), WINDOW_HEIGHT);
    let viewport = Viewport {
        origin: Position { x, y },
        scale,
        width: WINDOW_WIDTH,
        height: WINDOW_HEIGHT,
    };
    let style = draw::Subject::Blocks.style(Colour::default(), 0);
    let colour = |class| Palette::Distinct.colour(class).unwrap_or_default();
    best(|| paint(tree, viewport, style, &colour))
}

/// The time of work that is too long to repeat.
fn once<R>(work: impl FnOnce() -> Result<R>) -> Result<Duration> {
    let start = Instant::now();
    work().map(|_| start.elapsed())
}

/// Islands of random sizes, one in each square of 20 pixels, for a species that goes 10.
pub(crate) fn connectivity(_: &[Subject]) -> Result<()> {
    heading(&["Patches", "Graph", "PC", "IIC"]);
    let (ground, progress) = (
        Ground::uniform(PixelSize::new(1.0, 1.0)),
        Progress::default(),
    );
    let (labeller, dispersal) = (
        Labeller::new(Connectivity::Eight),
        Dispersal {
            distance: 10.0,
            probability: 0.5,
        },
    );
    for across in [32, 55, 100] {
        let mut random = SmallRng::seed_from_u64(0);
        let sides = (0..across * across).map(|_| [0, 1].map(|_| random.random_range(1..18)));
        let sides: Vec<[u32; 2]> = sides.collect();
        let is_set = |x: u32, y: u32| {
            let [width, height] = sides[(y / 20 * across + x / 20) as usize];
            x % 20 < width && y % 20 < height
        };
        let islands = Quadtree::from_fn(20 * across, 20 * across, is_set);
        let build = || PatchGraph::of(&islands, &labeller, &ground, dispersal, &progress);
        let graph = build()?.map_err(|_| Error::Invalid("the graph is too large".into()))?;
        row!(
            graph.ids().len(),
            duration(try_best(build)?),
            duration(once(|| graph.probability_index(&progress))?),
            duration(once(|| graph.integral_index(&progress))?),
        );
    }
    Ok(())
}
