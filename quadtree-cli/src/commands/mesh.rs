use std::path::PathBuf;

use anyhow::Result;
use quadtree_analysis::Monitor;
use quadtree_io::text;
use quadtree_io::vector::write_mesh;
use serde_json::json;

use crate::arguments::PointsArgument;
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
