use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use quadtree_io::vector::Polygons;
use quadtree_io::{in_file, text};
use quadtree_spatial::{PolygonQuadtree, Splitting};
use serde::Serialize;

use crate::arguments::{PointsArgument, one_of};
use crate::console::Console;
use crate::report::{Report, cell, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// GeoJSON polygons
    polygons: PathBuf,
    #[command(flatten)]
    points: PointsArgument,
    /// The kind of quadtree; all give the same answer
    #[arg(long, default_value = "cells", value_parser = one_of(Splitting::ALL, Splitting::name))]
    tree: Splitting,
    /// Write the rows that some feature covers, with its number: .csv or .geojson
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Located<'a> {
    features: &'a [Option<usize>],
    skipped: &'a [u64],
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let index = || {
            let polygons = Polygons::open(&self.polygons)?;
            console
                .warnings()
                .about(&self.polygons, polygons.warnings());
            PolygonQuadtree::new(polygons.shapes(), self.tree).map(|tree| (polygons, tree))
        };
        let (indexed, points) = rayon::join(index, || self.points.load(console.warnings()));
        let ((polygons, tree), points) = (indexed.map_err(in_file(&self.polygons))?, points?);
        let features = polygons
            .locate(&tree, &points)
            .map_err(in_file(&self.points.path))?;
        console.progress.check()?;
        let (rows, covering): (Vec<usize>, Vec<usize>) = features
            .iter()
            .enumerate()
            .filter_map(|(row, feature)| Some((row, (*feature)?)))
            .unzip();
        if rows.is_empty() && points.count() > 0 {
            console
                .warnings()
                .add("no point is covered: check that both files have the same coordinates".into());
        }
        let crs = points.crs().or(polygons.crs()).cloned();
        let points = points.with_crs(crs);
        if let Some(path) = &self.output {
            points.write(path, &rows, Some(&covering))?;
        }
        let mut counts = BTreeMap::new();
        covering
            .iter()
            .for_each(|&feature| *counts.entry(feature).or_insert(0) += 1);
        let listed = table(
            &Vec::from_iter(counts),
            &[
                ("feature", &|&(feature, _)| {
                    cell(format!(
                        "{feature} {}",
                        polygons.name(feature).unwrap_or_default()
                    ))
                }),
                ("points", &|&(_, count)| cell(text::count(count))),
            ],
        );
        let text = format!(
            "{} of {} covered\n\n{listed}",
            text::count(rows.len() as u64),
            text::counted(points.count() as u64, "point", "points")
        );
        Report::new(
            text,
            &Located {
                features: &features,
                skipped: points.skipped(),
            },
        )
    }
}
