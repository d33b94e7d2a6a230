//! A map in chunks, against the same map whole.

use proptest::prelude::*;
use quadtree_core::{Extent, Quadtree, Raster, Rect, Result};
use quadtree_dev::strategies::{cases, rasters, tiled_rasters};
use quadtree_dev::tiling::small_tiles;
use quadtree_ops::{
    Area, Chunk, Connectivity, Filter, Ground, Labeller, Level, Metric, MetricRows, Metrics, Patch,
    PixelSize, Summary, Unnumbered,
};

/// The chunks, row by row.
fn cut(extent: Extent, [width, height]: [u32; 2]) -> Vec<Vec<Rect>> {
    let starts = |length: u32, step: u32| (0..length).step_by(step as usize);
    let row = |y| {
        let rects = starts(extent.width(), width).map(|x| Rect::new(x, y, width, height));
        rects
            .filter_map(|rect| rect.intersection(extent.rect()))
            .collect()
    };
    starts(extent.height(), height).map(row).collect()
}

fn in_chunks(
    labeller: &Labeller,
    raster: &Raster<u8>,
    size: [u32; 2],
    joins_columns_first: bool,
) -> Result<(Summary<u8>, Vec<Patch<u8>>)> {
    let rows = cut(raster.extent(), size);
    let column = |index: usize| rows.iter().map(|row| row[index]).collect();
    let lines = if joins_columns_first {
        (0..rows[0].len()).map(column).collect()
    } else {
        rows.clone()
    };
    let mut finished = Unnumbered::default();
    let mut joined = Vec::<Chunk<u8>>::new();
    for line in lines {
        let mut chunks = Vec::new();
        for rect in line {
            let pixel = |x, y| raster[(rect.x + x, rect.y + y)];
            let tree = Quadtree::from_fn(rect.width, rect.height, pixel);
            chunks.push(labeller.chunk(
                small_tiles(&tree),
                rect,
                raster.extent(),
                Some(&mut finished),
            )?);
        }
        joined.push(labeller.join(chunks, Some(&mut finished))?);
    }
    let whole = labeller.join(joined, Some(&mut finished))?;
    Ok((
        labeller.summary_of(whole),
        number(labeller, finished, &rows, size)?,
    ))
}

fn number(
    labeller: &Labeller,
    finished: Unnumbered<u8>,
    rows: &[Vec<Rect>],
    [width, height]: [u32; 2],
) -> Result<Vec<Patch<u8>>> {
    let mut groups = finished.sort_by_first_pixel(|x, y| [x - x % width, y - y % height]);
    let mut patches = Vec::new();
    let mut next_id = 1;
    for row in rows {
        let own = Vec::from_iter(
            row.iter()
                .map(|rect| groups.remove(&[rect.x, rect.y]).unwrap_or_default()),
        );
        let mut ids = Vec::from_iter(
            own.iter()
                .zip(row)
                .map(|(own, &rect)| own.count_by_row(rect)),
        );
        for y in 0..row[0].height as usize {
            for counts in &mut ids {
                next_id += std::mem::replace(&mut counts[y], next_id);
            }
        }
        for (own, first_ids) in own.into_iter().zip(ids) {
            patches.extend(labeller.numbered(own, row[0].y, &first_ids)?);
        }
    }
    patches.sort_by_key(|patch| patch.id);
    Ok(patches)
}

fn check(raster: &Raster<u8>, size: [u32; 2], choices: [bool; 3]) -> Result<(), TestCaseError> {
    let [has_eight, has_filter, joins_columns_first] = choices;
    let connectivity = if has_eight {
        Connectivity::Eight
    } else {
        Connectivity::Four
    };
    let filter = Filter {
        min_area: has_filter.then_some(Area::Pixels(3)),
        ..Filter::default()
    };
    let ground = Ground::by_row(raster.extent(), |y| {
        PixelSize::new(20.0 + f64::from(y), 30.0)
    });
    let labeller = Labeller::new(connectivity).on(ground).keeping(filter);
    let tree = Quadtree::from_raster(raster);
    let (summary, patches) = in_chunks(&labeller, raster, size, joins_columns_first)?;
    prop_assert_eq!(summary, labeller.summary(&tree)?);
    prop_assert!(patches == labeller.patches(&tree)?);
    Ok(())
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn tiny_chunks_give_the_whole(
        raster in rasters(24),
        size in [1..9_u32, 1..9],
        choices: [bool; 3],
    ) {
        check(&raster, size, choices)?;
    }
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn chunks_of_several_tiles_give_the_whole(
        raster in tiled_rasters(),
        size in [100..400_u32, 100..400],
        choices: [bool; 3],
    ) {
        check(&raster, size, choices)?;
    }
}

#[test]
fn chunks_that_make_no_rectangle_are_refused() -> Result<()> {
    let labeller = Labeller::default();
    let tree = Quadtree::from_fn(2, 2, |_, _| true);
    let at = |x, y| labeller.chunk(&tree, Rect::new(x, y, 2, 2), Extent::new(4, 4), None);
    assert!(labeller.join(vec![at(0, 0)?, at(2, 2)?], None).is_err());
    assert!(labeller.join(vec![at(2, 0)?, at(0, 0)?], None).is_err());
    assert!(labeller.join::<bool>(Vec::new(), None).is_err());
    assert!(at(3, 0).is_err());
    Ok(())
}

fn check_metrics(
    raster: &Raster<u8>,
    size: [u32; 2],
    level: Level,
    connectivity: Connectivity,
) -> Result<()> {
    let ground = Ground::by_row(raster.extent(), |y| {
        PixelSize::new(20.0 + f64::from(y), 30.0)
    });
    // A variation or a regression is ill-conditioned where all patches are alike.
    let is_stable = |own: &Metric| !own.to_string().ends_with("_cv") && own.to_string() != "pafrac";
    let mut metrics = Metrics::new(
        level,
        Metric::of_level(level)
            .filter(|own| own.is_summed())
            .filter(is_stable)
            .collect(),
    )?;
    metrics.connectivity = connectivity;
    let measure = |rect: Rect| {
        let tree = Quadtree::from_fn(rect.width, rect.height, |x, y| {
            raster[(rect.x + x, rect.y + y)]
        });
        metrics.chunk(small_tiles(&tree), rect, raster.extent(), &ground)
    };
    let row = |rects: Vec<Rect>| {
        metrics.join(
            rects.into_iter().map(measure).collect::<Result<_>>()?,
            &ground,
        )
    };
    let rows = cut(raster.extent(), size)
        .into_iter()
        .map(row)
        .collect::<Result<_>>()?;
    let all = |rows: MetricRows<u8>| rows.collect::<Result<Vec<_>>>();
    let found = all(metrics.of_whole(metrics.join(rows, &ground)?, &ground)?)?;
    let right = all(metrics.of(Quadtree::from_raster(raster), &ground)?)?;
    assert_eq!(found.len(), right.len());
    for (found, right) in found.into_iter().zip(right) {
        assert_eq!(found.class, right.class);
        for (metric, pair) in metrics
            .wanted()
            .iter()
            .zip(found.values.into_iter().zip(right.values))
        {
            match pair {
                (Some(a), Some(b)) => assert!(
                    (a - b).abs() <= 1e-9 * b.abs().max(1.0),
                    "{metric}: {a} for {b}"
                ),
                (a, b) => assert_eq!(a, b, "{metric}"),
            }
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn the_summed_metrics_of_chunks_are_those_of_the_whole(
        raster in rasters(40),
        size in [1..20_u32, 1..20_u32],
        [of_classes, has_eight] in any::<[bool; 2]>(),
    ) {
        let level = if of_classes { Level::Class } else { Level::Landscape };
        let connectivity = if has_eight { Connectivity::Eight } else { Connectivity::Four };
        check_metrics(&raster, size, level, connectivity)?;
    }
}
