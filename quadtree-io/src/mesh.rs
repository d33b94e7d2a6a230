use std::path::Path;

use quadtree_core::Result;
use quadtree_spatial::{Coord, Mesh};

use crate::draw::vectors::write_mesh_svg;
use crate::error::wrong_extension;
use crate::files::extension;
use crate::files::staged::write_whole;

/// Writes a mesh as Wavefront `.obj`, legacy `.vtk` or `.svg`. The first two keep every coordinate exactly.
pub fn write_mesh(path: impl AsRef<Path>, mesh: &Mesh) -> Result<()> {
    let (
        path,
        Mesh {
            vertices,
            triangles,
            ..
        },
    ) = (path.as_ref(), mesh);
    match extension(path).as_str() {
        "obj" => write_whole(path, |file| {
            vertices
                .iter()
                .try_for_each(|Coord { x, y }| writeln!(file, "v {x:?} {y:?} 0"))?;
            Ok(triangles
                .iter()
                .try_for_each(|[a, b, c]| writeln!(file, "f {} {} {}", a + 1, b + 1, c + 1))?)
        }),
        "vtk" => write_whole(path, |file| {
            writeln!(
                file,
                "# vtk DataFile Version 3.0\nquadtree mesh\nASCII\nDATASET POLYDATA\nPOINTS {} double",
                vertices.len()
            )?;
            vertices
                .iter()
                .try_for_each(|Coord { x, y }| writeln!(file, "{x:?} {y:?} 0"))?;
            writeln!(file, "POLYGONS {} {}", triangles.len(), 4 * triangles.len())?;
            Ok(triangles
                .iter()
                .try_for_each(|[a, b, c]| writeln!(file, "3 {a} {b} {c}"))?)
        }),
        "svg" => write_mesh_svg(path, mesh),
        _ => Err(wrong_extension(
            path,
            "a mesh is written as",
            &["obj", "vtk", "svg"],
        )),
    }
}
