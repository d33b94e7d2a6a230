//! Builds a lake, digs a channel, and measures the shore from each block's neighbours.

use quadtree_core::{Direction, Quadtree, Rect};

fn main() {
    let mut lake = Quadtree::from_fn(4000, 3000, |x, y| {
        (x as f32 - 2000.0).hypot(y as f32 - 1500.0) < 1200.0
    });
    lake.paint(Rect::new(0, 1480, 900, 40), true);
    println!(
        "{} pixels in {} blocks and {} bytes",
        lake.extent(),
        lake.leaf_count(),
        lake.heap_bytes()
    );

    // Of two blocks that touch, the smaller sees the other as a leaf. Of two equal ones, the water counts.
    let mut shore = 0;
    lake.traverse(|leaf, neighbours| {
        for direction in [
            Direction::North,
            Direction::East,
            Direction::South,
            Direction::West,
        ] {
            let facing = neighbours
                .get(direction)
                .filter(|other| other.value() == Some(!leaf.value));
            if facing.is_some_and(|other| leaf.value || other.block().level() > leaf.block.level())
            {
                shore += leaf.block.side();
            }
        }
    });
    println!("the shore is {shore} pixel edges long");
}
