//! A mesh of triangles as a file.

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use maud::html;
use quadtree_core::Result;
use quadtree_spatial::{Coord, Mesh};

use crate::colour::Colour;
use crate::draw::svg::{INK, Page};
use crate::error::wrong_extension;
use crate::files::extension;
use crate::files::staged::write_whole;

/// The side of a drawn mesh, in pixels.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 10.0;

/// Writes a mesh as Wavefront `.obj`, legacy `.vtk` or `.svg`. The first two keep every coordinate
/// exactly.
pub fn write_mesh(path: impl AsRef<Path>, mesh: &Mesh) -> Result<()> {
    let path = path.as_ref();
    match extension(path).as_str() {
        "obj" => write_whole(path, |file| write_obj(file, mesh)),
        "vtk" => write_whole(path, |file| write_vtk(file, mesh)),
        "svg" => draw(mesh).save(path),
        _ => Err(wrong_extension(
            path,
            "a mesh is written as",
            &["obj", "vtk", "svg"],
        )),
    }
}

fn write_obj(file: &mut dyn Write, mesh: &Mesh) -> Result<()> {
    for Coord { x, y } in &mesh.vertices {
        writeln!(file, "v {x:?} {y:?} 0")?;
    }
    for [a, b, c] in &mesh.triangles {
        writeln!(file, "f {} {} {}", a + 1, b + 1, c + 1)?;
    }
    Ok(())
}

fn write_vtk(file: &mut dyn Write, mesh: &Mesh) -> Result<()> {
    writeln!(file, "# vtk DataFile Version 3.0\nquadtree mesh")?;
    writeln!(file, "ASCII\nDATASET POLYDATA")?;
    writeln!(file, "POINTS {} double", mesh.vertices.len())?;
    for Coord { x, y } in &mesh.vertices {
        writeln!(file, "{x:?} {y:?} 0")?;
    }
    let count = mesh.triangles.len();
    writeln!(file, "POLYGONS {count} {}", 4 * count)?;
    for [a, b, c] in &mesh.triangles {
        writeln!(file, "3 {a} {b} {c}")?;
    }
    Ok(())
}

/// Draws a mesh's triangles and its given points, with north up.
fn draw(mesh: &Mesh) -> Page {
    let low = corner(&mesh.vertices, f64::min);
    let high = corner(&mesh.vertices, f64::max);
    let place = |at: Coord| {
        let x = MARGIN + SIDE * (at.x - low.x) / (high.x - low.x);
        let y = MARGIN + SIDE * (high.y - at.y) / (high.y - low.y);
        format!("{x:.3} {y:.3}")
    };
    let mut triangles = String::new();
    for [a, b, c] in mesh.corners() {
        _ = writeln!(triangles, "M{} {} {}z", place(a), place(b), place(c));
    }
    // A dot is a line of no length with round ends.
    let mut dots = String::new();
    for &point in mesh.vertices.iter().take(mesh.points) {
        _ = writeln!(dots, "M{}h0", place(point));
    }

    let page_side = (SIDE + 2.0 * MARGIN) as u32;
    let mut page = Page::white(page_side, page_side);
    page.add(html! {
        path fill="none" stroke=(INK) stroke-width="0.4" stroke-linejoin="round" d=(triangles) {}
        path stroke=(Colour::distinct(4)) stroke-width="4" stroke-linecap="round" d=(dots) {}
    });
    page
}

/// The corner of the vertices' bounds that `pick` chooses on each axis.
fn corner(vertices: &[Coord], pick: fn(f64, f64) -> f64) -> Coord {
    let both = |a: Coord, b: Coord| Coord {
        x: pick(a.x, b.x),
        y: pick(a.y, b.y),
    };
    vertices.iter().copied().reduce(both).unwrap_or_default()
}
