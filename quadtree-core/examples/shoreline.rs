//! Builds a lake, digs a channel, and measures the shore from each block's neighbours.

use quadtree_core::{Direction, Quadtree, Rect};

const SIDES: [Direction; 4] = [
    Direction::North,
    Direction::East,
    Direction::South,
    Direction::West,
];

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

    let mut shore = 0;
    lake.traverse(|leaf, neighbours| {
        for direction in SIDES {
            let Some(other) = neighbours.get(direction) else {
                continue;
            };
            let is_shore = other.value() == Some(!leaf.value);
            // Of two blocks that touch, only the smaller sees the other as a leaf. Two equal ones
            // see each other, so there only the water counts.
            let counts = leaf.value || other.block().level() > leaf.block.level();
            if is_shore && counts {
                shore += leaf.block.side();
            }
        }
    });
    println!("the shore is {shore} pixel edges long");
}
