//! Prints the largest patch of a map file of any size: `cargo run --release --example largest MAP`.

use quadtree_core::{Class, Error, Result, Tiles};
use quadtree_io::{MapReader, ReadOptions, text};
use quadtree_ops::{Connectivity, Labeller, Patch};

fn main() -> Result<()> {
    let Some(path) = std::env::args_os().nth(1) else {
        return Err(Error::Invalid("name a map to read".into()));
    };
    let map = MapReader::open(path, &ReadOptions::default())?;
    let metadata = map.metadata().clone();
    let ground = metadata.ground(map.extent()).ok();
    let labeller = Labeller::new(Connectivity::Eight).on(ground);

    let mut largest: Option<Patch<Class>> = None;
    labeller.for_each(map, |patches| {
        let candidates = patches.iter().copied().chain(largest);
        largest = candidates.max_by_key(|patch| patch.area);
        Ok(())
    })?;
    if let Some(patch) = largest {
        let class = metadata.label(patch.class);
        let area = match patch.ground {
            Some(ground) => text::area(ground.area),
            None => format!("{} pixels", patch.area),
        };
        println!("patch {} of class {class} covers {area}", patch.id);
    }
    Ok(())
}
