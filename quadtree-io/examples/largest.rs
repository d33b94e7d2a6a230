//! Prints the largest patch of a map file of any size: `cargo run --release --example largest MAP`.

use quadtree_core::{Class, Error, Result, Tiles};
use quadtree_io::{MapReader, ReadOptions, text};
use quadtree_ops::{Connectivity, Labeller, Patch};

fn main() -> Result<()> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or(Error::Invalid("name a map to read".into()))?;
    let map = MapReader::open(path, &ReadOptions::default())?;
    let metadata = map.metadata().clone();
    let labeller = Labeller::new(Connectivity::Eight).on(metadata.ground(map.extent()).ok());

    let mut largest: Option<Patch<Class>> = None;
    labeller.for_each(map, |patches| {
        largest = patches
            .iter()
            .copied()
            .chain(largest)
            .max_by_key(|patch| patch.area);
        Ok(())
    })?;
    if let Some(patch) = largest {
        let area = patch
            .ground
            .map_or(format!("{} pixels", patch.area), |ground| {
                text::area(ground.area)
            });
        println!(
            "patch {} of class {} covers {area}",
            patch.id,
            metadata.label(patch.class)
        );
    }
    Ok(())
}
