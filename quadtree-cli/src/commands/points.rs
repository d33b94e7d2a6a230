use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use quadtree_io::{Radius, in_file, text};
use quadtree_spatial::{Coord, PointTreeKind, Rect, Search};
use serde_json::json;

use crate::arguments::{PointsArgument, list, one_of};
use crate::console::Console;
use crate::report::{Report, cell, table};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("search").required(true).args(["rect", "circle", "nearest"]))]
pub(crate) struct Args {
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
    #[arg(long, default_value = "pr", value_parser = one_of(PointTreeKind::ALL, PointTreeKind::name))]
    tree: PointTreeKind,
    /// Write the matching rows with all their columns: .csv or .geojson
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy)]
struct Around<T> {
    centre: Coord,
    reach: T,
}

fn around<T: std::str::FromStr<Err: std::error::Error + Send + Sync + 'static>>(
    text: &str,
) -> Result<Around<T>> {
    let (centre, reach) = text
        .rsplit_once(',')
        .context("expected three values with commas between them")?;
    let [x, y]: [f64; 2] = list(centre).context("expected a position and one more value")?;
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
    let corners @ [x0, y0, x1, y1]: [f64; 4] = list(text)?;
    ensure!(
        !corners.iter().any(|corner| corner.is_nan()),
        "NaN is not a coordinate"
    );
    Ok(Rect::new((x0, y0), (x1, y1)))
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let (points, in_points) = (
            self.points.load(console.warnings())?,
            in_file(&self.points.path),
        );
        let search = match (self.rect, self.circle, self.nearest) {
            (Some(rect), ..) => Search::Rect(rect),
            (_, Some(Around { centre, reach }), _) => {
                points.circle(centre, reach).map_err(in_points)?
            }
            (.., Some(Around { centre, reach })) if self.great_circle => {
                points.nearest_on_globe(centre, reach).map_err(in_points)?
            }
            (.., Some(Around { centre, reach })) => Search::Nearest(centre, reach),
            _ => bail!("give --rect, --circle or --nearest"),
        };
        let rows = points.index(self.tree).map_err(in_points)?.search(search);
        console.progress.check()?;
        if let Some(path) = &self.output {
            points.write(path, &rows, None)?;
        }
        let position = |row: &usize| points.positions()[*row].unwrap_or_default();
        let listed = table(
            &rows,
            &[
                ("row", &|row| cell(row)),
                ("x", &|row| cell(position(row).x)),
                ("y", &|row| cell(position(row).y)),
            ],
        );
        let text = format!(
            "{} of {}\n\n{listed}",
            text::count(rows.len() as u64),
            text::counted(points.count() as u64, "point", "points")
        );
        Report::new(
            text,
            &json!({"points": points.count(), "rows": rows, "skipped": points.skipped()}),
        )
    }
}
