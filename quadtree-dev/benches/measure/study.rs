//! Zones, clips and stretched projections.

use quadtree_core::{Extent, Result};
use quadtree_io::text::duration;
use quadtree_io::{Crs, Georef, MapReader, Position, ReadOptions, Transform};
use quadtree_ops::{Connectivity, Labeller, Sampling, Shape, census, clip, window, zonal};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::maps::{SEED, Subject};
use crate::report::{heading, ratio, row, try_best};

/// Hexagons of about 100 pixels, anywhere on a map.
fn hexagons(count: usize, extent: Extent) -> Vec<Shape> {
    let mut random = SmallRng::seed_from_u64(SEED);
    let hexagon = |_| {
        let [x, y] =
            [extent.width(), extent.height()].map(|side| random.random_range(0.0..f64::from(side)));
        let vertex = |step: u8| {
            let (sin, cos) = (60.0 * f64::from(step)).to_radians().sin_cos();
            [x + 6.0 * cos, y + 6.0 * sin]
        };
        Shape::polygons([vec![(0..6).map(vertex).collect()]])
    };
    (0..count).map(hexagon).collect()
}

pub(crate) fn many_zones(subjects: &[Subject]) -> Result<()> {
    heading(&["Map", "Sampling", "10,000 zones", "100,000", "Ratio"]);
    for Subject { name, tree, .. } in subjects {
        for sampling in [Sampling::Centre, Sampling::Exact] {
            let time = |count| {
                let zones = hexagons(count, tree.extent());
                try_best(|| zonal(tree, &zones, sampling, None))
            };
            let few = time(10_000)?;
            let many = time(100_000)?;
            row!(
                name,
                format!("{sampling:?}"),
                duration(few),
                duration(many),
                ratio(many, few)
            );
        }
    }
    Ok(())
}

/// Counts the classes of a whole file, and of a disc of 1% of it round its busiest part.
pub(crate) fn small_clip(subjects: &[Subject]) -> Result<()> {
    heading(&["Map", "Whole", "1% of it", "Ratio"]);
    for subject in subjects {
        let Some(file) = &subject.file else {
            continue;
        };
        let open = || MapReader::open(file, &ReadOptions::default());
        let extent = subject.tree.extent();
        let busiest = subject.busiest_block(8);
        let centre = [busiest.x(), busiest.y()].map(f64::from);
        let radius = (0.01 * extent.area() as f64 / std::f64::consts::PI).sqrt();
        let disc = Shape::ellipse(centre, [radius; 2]);
        let bounds = disc.bounds_on(extent).unwrap_or(extent.rect());
        let whole = try_best(|| census(open()?, None))?;
        let part = try_best(|| census(window(clip(open()?, disc.clone()), bounds.into()), None))?;
        row!(
            subject.name,
            duration(whole),
            duration(part),
            ratio(whole, part)
        );
    }
    Ok(())
}

/// From a file to its patches, as if it lay in Antarctica, on the ellipsoid and in the plane.
pub(crate) fn stretched(subjects: &[Subject]) -> Result<()> {
    heading(&["Map", "Pixel, m", "Ellipsoid / plane"]);
    for subject in subjects {
        let Some(file) = &subject.file else {
            continue;
        };
        for pixel in [30.0, 1000.0] {
            let transform = Transform::north_up(Position { x: -3e6, y: 2e6 }, pixel, pixel);
            let georef = Georef {
                transform,
                crs: Some(Crs::epsg(3031)),
            };
            let label = |is_planar| {
                let surface = georef.surface(subject.tree.extent(), is_planar).ok();
                let labeller =
                    Labeller::new(Connectivity::Four).on(surface.map(|surface| surface.ground));
                labeller.summary(MapReader::open(file, &ReadOptions::default())?)
            };
            row!(
                subject.name,
                pixel,
                ratio(try_best(|| label(false))?, try_best(|| label(true))?)
            );
        }
    }
    Ok(())
}
