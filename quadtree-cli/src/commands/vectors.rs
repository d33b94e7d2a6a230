//! The commands on points and polygons.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use quadtree_analysis::{Monitor, PointQuery, Radius};
use quadtree_io::settings::{numbers, one_of};
use quadtree_io::text;
use quadtree_io::vector::write_mesh;
use quadtree_spatial::{Coord, PointTreeKind, Rect, Splitting};
use serde::Serialize;
use serde_json::json;

use crate::arguments::{Geometry, PointsArgument};
use crate::report::{Report, facts, table};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("search").required(true).args(["rect", "circle", "nearest"]))]
pub(crate) struct Points {
    #[command(flatten)]
    points: PointsArgument,
    /// The points in this rectangle, its border included; a side may be inf or -inf
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = rect, allow_hyphen_values = true)]
    rect: Option<Rect>,
    /// The points within R; 500m or 10km is a great-circle distance on longitude and latitude
    #[arg(long, value_name = "X,Y,R", value_parser = around::<Radius>, allow_hyphen_values = true)]
    circle: Option<Around<Radius>>,
    /// The K nearest points, nearest first
    #[arg(long, value_name = "X,Y,K", value_parser = around::<usize>, allow_hyphen_values = true)]
    nearest: Option<Around<usize>>,
    /// Find the nearest along great circles on longitude and latitude, and not in the plane
    #[arg(long, conflicts_with_all = ["rect", "circle"])]
    great_circle: bool,
    /// The kind of quadtree; all give the same answer
    #[arg(long, default_value = "pr")]
    #[arg(value_parser = one_of(PointTreeKind::ALL, PointTreeKind::name))]
    tree: PointTreeKind,
    /// Write the matching rows with all their columns: .csv, .parquet, .geojson or .gpkg
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    geometry: Geometry,
}

/// A position, and a radius or a count.
#[derive(Clone, Copy)]
struct Around<T> {
    centre: Coord,
    reach: T,
}

impl Points {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let query = self.query().context("give --rect, --circle or --nearest")?;
        let found = self.points.file(monitor).find(query, self.tree)?;
        for path in self.geometry.sink(self.output).files {
            found.save(path)?;
        }
        let count = text::count(found.rows.len() as u64);
        let all = text::counted(found.points.count() as u64, "point", "points");
        let rows = table(&found.table());
        let json = json!({
            "points": found.points.count(),
            "rows": found.rows,
            "skipped": found.points.skipped(),
        });
        Report::new(format!("{count} of {all}\n\n{rows}"), &json)
    }

    fn query(&self) -> Option<PointQuery> {
        if let Some(rect) = self.rect {
            return Some(PointQuery::Rect(rect));
        }
        if let Some(circle) = self.circle {
            return Some(PointQuery::Circle(circle.centre, circle.reach));
        }
        let Around { centre, reach } = self.nearest?;
        Some(if self.great_circle {
            PointQuery::NearestOnGlobe(centre, reach)
        } else {
            PointQuery::Nearest(centre, reach)
        })
    }
}

fn around<T>(text: &str) -> Result<Around<T>>
where
    T: std::str::FromStr<Err: std::error::Error + Send + Sync + 'static>,
{
    let (centre, reach) = text
        .rsplit_once(',')
        .context("expected three values with commas between them")?;
    let [x, y]: [f64; 2] = numbers(centre).context("expected a position and one more value")?;
    ensure!(
        x.abs() <= 1e150 && y.abs() <= 1e150,
        "the position must be finite, and within 1e150"
    );
    Ok(Around {
        centre: Coord { x, y },
        reach: reach.trim().parse()?,
    })
}

fn rect(text: &str) -> Result<Rect> {
    let corners: [f64; 4] = numbers(text)?;
    ensure!(
        !corners.into_iter().any(f64::is_nan),
        "NaN is not a coordinate"
    );
    let [x0, y0, x1, y1] = corners;
    Ok(Rect::new((x0, y0), (x1, y1)))
}

#[derive(clap::Args)]
pub(crate) struct Locate {
    /// Polygons: .geojson, .shp, .gpkg, .kml, .kmz, .fgb, .parquet or .zip
    polygons: PathBuf,
    #[command(flatten)]
    points: PointsArgument,
    /// The kind of quadtree; all give the same answer
    #[arg(long, default_value = "cells", value_parser = one_of(Splitting::ALL, Splitting::name))]
    tree: Splitting,
    /// Write the rows that some feature covers, with its number: .csv, .parquet, .geojson or .gpkg
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    geometry: Geometry,
}

#[derive(Serialize)]
struct Located<'a> {
    features: &'a [Option<usize>],
    skipped: &'a [u64],
}

impl Locate {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let located = self
            .points
            .file(monitor)
            .locate(&self.polygons, self.tree)?;
        for path in self.geometry.sink(self.output).files {
            located.save(path)?;
        }
        let covered = text::count(located.covered() as u64);
        let all = text::counted(located.points.count() as u64, "point", "points");
        let counts = table(&located.table());
        let json = Located {
            features: &located.features,
            skipped: located.points.skipped(),
        };
        Report::new(format!("{covered} of {all} covered\n\n{counts}"), &json)
    }
}

#[derive(clap::Args)]
pub(crate) struct Mesh {
    #[command(flatten)]
    points: PointsArgument,
    /// The mesh: .obj, .vtk or .svg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Mesh {
    pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
        let mesh = self.points.file(monitor).mesh()?;
        write_mesh(&self.output, &mesh)?;
        let angle = mesh.worst_angle();
        let aspect = mesh.worst_aspect();
        let text = facts([
            ("vertices", text::count(mesh.vertices.len() as u64)),
            ("triangles", text::count(mesh.triangles.len() as u64)),
            ("worst angle", format!("{angle:.1} degrees")),
            ("worst aspect", format!("{aspect:.2}")),
        ]);
        let json = json!({
            "vertices": mesh.vertices.len(),
            "triangles": mesh.triangles.len(),
            "worst_angle": angle,
            "worst_aspect": aspect,
        });
        Report::new(text, &json)
    }
}
