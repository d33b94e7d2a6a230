//! Time and peak memory on maps that are never whole in memory. Each case runs in a process of its own.

use std::process::Command;
use std::time::Instant;

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Error, Extent, Progress, Quadtree, Result, Tiles};
use quadtree_dev::synthetic::{checkerboard, land_use, spiral, white_noise};
use quadtree_io::text::{bytes, count, duration, rounded};
use quadtree_io::{MapReader, Metadata, ReadOptions, write_map};
use quadtree_linear::Store;
use quadtree_ops::{Connectivity, Labeller, census, sieve};

use crate::maps::{Subject, classes};
use crate::report::{heading, row, try_best};

const CASE: &str = "QUADTREE_BENCH_CASE";

fn run_apart(words: &[&str]) -> Result<()> {
    let status = Command::new(std::env::current_exe()?)
        .env(CASE, words.join("\n"))
        .status()?;
    if status.success() {
        Ok(())
    } else {
        Err(Error::external(status.to_string()))
    }
}

/// Runs the case that this process was started for, if it was started for one.
pub(crate) fn run_if_asked() -> Result<bool> {
    let case = std::env::var(CASE).unwrap_or_default();
    let side = |text: &str| text.parse().map_err(Error::external);
    match case.lines().collect::<Vec<_>>()[..] {
        ["label", name, path] => label_file(name, path)?,
        ["store", width, height] => fill_store(Extent::new(side(width)?, side(height)?))?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    line.and_then(|text| text.trim().parse().ok())
        .map_or("unknown".into(), |kilobytes: u64| bytes(kilobytes << 10))
}

/// From a GeoTIFF to measured patches, at two sizes that are four times the pixels apart.
pub(crate) fn worst_cases(_: &[Subject]) -> Result<()> {
    heading(&[
        "Map",
        "Pixels",
        "Patches",
        "Time",
        "ns a pixel",
        "Peak memory",
    ]);
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("worst.tif");
    for name in ["checkerboard", "noise", "spiral", "column", "row"] {
        for side in [2000, 4000] {
            let raster = match name {
                "checkerboard" => checkerboard(side, side),
                "noise" => white_noise(side, side, 1),
                "spiral" => spiral(side),
                "column" => white_noise(1, side * side / 4, 1),
                _ => white_noise(side * side / 4, 1, 1),
            };
            write_map(&path, classes(&raster), &Metadata::default())?;
            run_apart(&["label", name, &path.to_string_lossy()])?;
        }
    }
    Ok(())
}

fn label_file(name: &str, path: &str) -> Result<()> {
    let open = || MapReader::open(path, &ReadOptions::default());
    let label = || Labeller::new(Connectivity::Four).summary(open()?);
    let (extent, patches, memory, time) = (
        open()?.extent(),
        label()?.patches,
        peak_memory(),
        try_best(label)?,
    );
    row!(
        name,
        extent,
        count(patches),
        duration(time),
        rounded(time.as_nanos() as f64 / extent.area() as f64),
        memory
    );
    Ok(())
}

/// Ten times the pixels, first by height and then by width.
pub(crate) fn store(_: &[Subject]) -> Result<()> {
    heading(&[
        "Pixels",
        "Leaves",
        "File",
        "Build, ns a leaf",
        "Verify",
        "Label",
        "Sieve",
        "Peak memory",
    ]);
    [["10240", "10240"], ["10240", "102400"], ["102400", "10240"]]
        .into_iter()
        .try_for_each(|[width, height]| run_apart(&["store", width, height]))
}

/// One tile over and over, each time as a copy of its own.
struct Wallpaper {
    tile: Quadtree<Class>,
    extent: Extent,
}

impl Tiles for Wallpaper {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.extent
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        Ok(strip
            .rects()
            .map(|_| self.tile.map(|class| class))
            .collect())
    }
}

fn fill_store(extent: Extent) -> Result<()> {
    let (folder, tile) = (tempfile::tempdir()?, classes(&land_use(256, 11, 20)));
    let (path, start) = (folder.path().join("map.qt"), Instant::now());
    write_map(&path, Wallpaper { tile, extent }, &Metadata::default())?;
    let built = start.elapsed();
    Store::open(&path)?.verify(&Progress::default())?;
    let verified = start.elapsed();
    Labeller::new(Connectivity::Four).summary(Store::open(&path)?)?;
    let labelled = start.elapsed();
    census(sieve(Store::open(&path)?, 10, Connectivity::Four)?, None)?;
    let times = [
        built,
        verified - built,
        labelled - verified,
        start.elapsed() - labelled,
    ];
    let leaves = Store::open(&path)?.leaf_count()?;
    let each = times
        .map(|time| rounded(time.as_nanos() as f64 / leaves as f64))
        .join(" | ");
    row!(
        extent,
        count(leaves),
        bytes(path.metadata()?.len()),
        each,
        peak_memory()
    );
    Ok(())
}
