//! Keeps points in a PR quadtree as they come and go, and searches it.

use quadtree_core::Result;
use quadtree_spatial::{Circle, Coord, PointTree, PrQuadtree};

fn on_spiral(step: u32) -> (f64, f64) {
    let angle = f64::from(step);
    let radius = angle.sqrt();
    (radius * angle.cos(), radius * angle.sin())
}

fn main() -> Result<()> {
    let mut tree = PrQuadtree::from_points((0..100_000).map(|step| (on_spiral(step), step)))?;
    tree.remove(on_spiral(0), |_| true);
    tree.insert((0.1, 0.1), u32::MAX)?;

    let near = tree.within(Circle::new((0.0, 0.0), 10.0)).count();
    println!("{near} points lie within 10 of the origin");
    for entry in tree.nearest(Coord::zero(), 3) {
        println!("point {} is at {:?}", entry.payload, entry.position);
    }
    Ok(())
}
