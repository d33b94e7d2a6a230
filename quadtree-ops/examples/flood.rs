//! Finds the fields within 30 pixels of a river, and measures what is left of each beyond that.

use quadtree_core::{Offset, Quadtree, Result};
use quadtree_ops::{Centroid, Connectivity, Overlay, Reach, buffer, label, overlay};

fn main() -> Result<()> {
    let fields = Quadtree::from_fn(900, 600, |x, y| x % 300 > 9 && y % 300 > 9);
    let river = Quadtree::from_fn(900, 600, |x, y| x == y + 100);

    // Each step is a lazy stream, so the maps between are never whole in memory.
    let flooded = buffer(&river, Reach::pixels(30.0));
    let dry = overlay(Overlay::Difference, &fields, flooded, Offset::ZERO)?;
    for patch in label(dry, Connectivity::Four)? {
        let Centroid { x, y } = patch.centroid;
        println!(
            "patch {}: {} pixels round {x:.0}, {y:.0}",
            patch.id, patch.area
        );
    }
    Ok(())
}
