//! Time and peak memory on maps that are never whole in memory. Each case has its own process.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Error, Extent, Progress, Quadtree, Result, Tiles};
use quadtree_dev::synthetic::{checkerboard, land_use, spiral, white_noise};
use quadtree_io::text::{bytes, count, duration, rounded};
use quadtree_io::{MapReader, Metadata, ReadOptions, write_map};
use quadtree_linear::Store;
use quadtree_ops::{
    Connectivity, Ground, Labeller, Level, Metric, Metrics, PixelSize, census, sieve,
};

use crate::fragmentation::map_fragmentation;
use crate::maps::{SEED, Subject, classes};
use crate::report::{heading, row, try_best};

/// The environment variable that tells a process its case, a word to a line.
const CASE: &str = "QUADTREE_BENCH_CASE";
const ALL_METRICS: &str = "all";

pub(crate) fn run_apart(words: &[&str]) -> Result<()> {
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
        ["metrics", which, path] => measure_landscape(which, path)?,
        ["fragmentation", work, width, path] => map_fragmentation(work, side(width)?, path)?,
        _ => return Ok(false),
    }
    Ok(true)
}

pub(crate) fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        let number = line.strip_prefix("VmHWM:")?.strip_suffix("kB")?;
        number.trim().parse::<u64>().ok()
    });
    match kilobytes {
        Some(kilobytes) => bytes(kilobytes * 1024),
        None => "unknown".into(),
    }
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
    let extent = open()?.extent();
    let patches = label()?.patches;
    // Read after one run, before the timed ones add to it.
    let memory = peak_memory();
    let time = try_best(label)?;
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
    run_apart(&["store", "10240", "10240"])?;
    run_apart(&["store", "10240", "102400"])?;
    run_apart(&["store", "102400", "10240"])
}

/// One tile over and over, each time as a copy of its own.
pub(crate) struct Wallpaper {
    pub(crate) tile: Quadtree<Class>,
    pub(crate) extent: Extent,
}

impl Tiles for Wallpaper {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.extent
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        let copies = strip.rects().map(|_| self.tile.map(|class| class));
        Ok(copies.collect())
    }
}

/// The time of one run.
pub(crate) fn once<R>(work: impl FnOnce() -> Result<R>) -> Result<Duration> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed())
}

fn fill_store(extent: Extent) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("map.qt");
    let tile = classes(&land_use(256, SEED, 20));
    let open = || Store::open(&path);

    let wallpaper = Wallpaper { tile, extent };
    let building = once(|| write_map(&path, wallpaper, &Metadata::default()))?;
    let verifying = once(|| open()?.verify(&Progress::default()))?;
    let labelling = once(|| Labeller::new(Connectivity::Four).summary(open()?))?;
    let sieving = once(|| census(sieve(open()?, 10, Connectivity::Four)?, None))?;

    let leaves = open()?.leaf_count()?;
    let per_leaf = |time: Duration| rounded(time.as_nanos() as f64 / leaves as f64);
    row!(
        extent,
        count(leaves),
        bytes(path.metadata()?.len()),
        per_leaf(building),
        per_leaf(verifying),
        per_leaf(labelling),
        per_leaf(sieving),
        peak_memory()
    );
    Ok(())
}

/// All the metrics of each class, of each file and of the first one's busiest tile over and over.
pub(crate) fn metrics(subjects: &[Subject]) -> Result<()> {
    heading(&["Map", "Pixels", "Metrics", "Time", "Peak memory"]);
    for file in subjects.iter().filter_map(|subject| subject.file.as_ref()) {
        run_apart(&["metrics", ALL_METRICS, &file.to_string_lossy()])?;
    }
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("repeated.tif");
    for side in [6400, 20_224] {
        let wallpaper = Wallpaper {
            tile: subjects[0].busiest(8),
            extent: Extent::new(side, side),
        };
        write_map(&path, wallpaper, &Metadata::default())?;
        for which in [ALL_METRICS, "no enn or medians"] {
            run_apart(&["metrics", which, &path.to_string_lossy()])?;
        }
    }
    Ok(())
}

fn measure_landscape(which: &str, path: &str) -> Result<()> {
    let streams = |own: &Metric| !own.need().holds_the_map() && !own.to_string().ends_with("_md");
    let wanted = Metric::of_level(Level::Class).filter(|own| which == ALL_METRICS || streams(own));
    let metrics = Metrics::new(Level::Class, wanted.collect())?;
    let reader = MapReader::open(path, &ReadOptions::default())?;
    let extent = reader.extent();
    let surface = reader.metadata().surface(extent);
    let ground = surface.map_or(Ground::uniform(PixelSize::new(30.0, 30.0)), |own| {
        own.ground
    });
    let time = once(|| metrics.of(reader, &ground))?;
    let name = Path::new(path).file_name().unwrap_or_default().display();
    row!(name, extent, which, duration(time), peak_memory());
    Ok(())
}
