use std::path::PathBuf;

use anyhow::Result;
use quadtree_io::vector::write_mesh;
use quadtree_io::{in_file, text};
use quadtree_spatial::Mesh;
use serde_json::json;

use crate::arguments::PointsArgument;
use crate::console::Console;
use crate::report::{Report, facts};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    points: PointsArgument,
    /// The mesh: .obj, .vtk or .svg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let points = self.points.load(console.warnings())?;
        let mesh = Mesh::of(
            points.positions().iter().flatten().copied(),
            &console.progress,
        )
        .map_err(in_file(&self.points.path))?;
        write_mesh(&self.output, &mesh)?;
        let (vertices, triangles, angle, aspect) = (
            mesh.vertices.len(),
            mesh.triangles.len(),
            mesh.worst_angle(),
            mesh.worst_aspect(),
        );
        let text = facts([
            ("vertices", text::count(vertices as u64)),
            ("triangles", text::count(triangles as u64)),
            ("worst angle", format!("{angle:.1} degrees")),
            ("worst aspect", format!("{aspect:.2}")),
        ]);
        Report::new(
            text,
            &json!({"vertices": vertices, "triangles": triangles, "worst_angle": angle, "worst_aspect": aspect}),
        )
    }
}
