//! Moving windows and MSPA from file to file, on the first map's busiest tile over and over.

use std::path::Path;

use quadtree_core::{Class, Error, Extent, Progress, Result, Tiles};
use quadtree_io::text::duration;
use quadtree_io::{MapReader, Metadata, ReadOptions, write_bands, write_map};
use quadtree_ops::{Ground, Level, Metric, Metrics, Mspa, PixelSize, Radius, WindowShape, census};

use crate::maps::Subject;
use crate::report::{heading, row};
use crate::streams::{Wallpaper, once, peak_memory, run_apart};

/// The work and the width of its window, which for MSPA is that of its edge.
const CASES: [(&str, &[&str]); 6] = [
    ("pland", &["3", "27", "101", "1001"]),
    ("shdi,ed", &["3", "27", "101", "1001"]),
    ("pland in a circle", &["3", "27", "101"]),
    ("np", &["3", "27"]),
    ("enn_mn", &["3"]),
    ("mspa", &["1", "10"]),
];

/// How time grows with the window, and then with ten times the pixels.
pub(crate) fn fragmentation(subjects: &[Subject]) -> Result<()> {
    heading(&["Work", "Width", "Pixels", "Time", "Peak memory"]);
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("repeated.tif");
    let repeat = |extent| {
        let tile = subjects[0].busiest(8);
        write_map(&path, Wallpaper { tile, extent }, &Metadata::default())
    };
    let run = |work, width| run_apart(&["fragmentation", work, width, &path.to_string_lossy()]);
    repeat(Extent::new(4096, 4096))?;
    for (work, widths) in CASES {
        widths.iter().try_for_each(|width| run(work, width))?;
    }
    repeat(Extent::new(4096 * 5 / 2, 4096 * 4))?;
    for (work, width) in [("pland", "27"), ("shdi,ed", "27"), ("mspa", "1")] {
        run(work, width)?;
    }
    Ok(())
}

/// One case. Any class that it needs is the commonest.
pub(crate) fn map_fragmentation(work: &str, width: u32, path: &str) -> Result<()> {
    let open = || MapReader::open(path, &ReadOptions::default());
    let (extent, progress, place) = (open()?.extent(), Progress::default(), Metadata::default());
    let commonest = census(open()?, None)?
        .classes
        .into_iter()
        .max_by_key(|own| own.area);
    let class = commonest
        .ok_or(Error::Invalid("the map is empty".into()))?
        .class;
    let output = Path::new(path).with_file_name("result.tif");
    let time = once(|| {
        if work == "mspa" {
            let mut mspa = Mspa::default();
            mspa.edge_width = width;
            let mask =
                open()?.map_values(move |own| if own == class { own } else { Class::BACKGROUND });
            return write_map(&output, mspa.of(mask, &progress)?, &place);
        }
        let (names, shape) = match work.strip_suffix(" in a circle") {
            Some(names) => (
                names,
                WindowShape::Circle(Radius::Plain(f64::from(width) / 2.0)),
            ),
            None => (work, WindowShape::Square(width / 2)),
        };
        let wanted = names
            .split(',')
            .map(str::parse)
            .collect::<Result<Vec<Metric>>>()?;
        let class = (!wanted[0].is_of(Level::Landscape)).then_some(class);
        let metrics = Metrics::new(class.map_or(Level::Landscape, |_| Level::Class), wanted)?;
        let ground = Ground::uniform(PixelSize::new(30.0, 30.0));
        let images = metrics.in_windows(open()?, ground, shape, class, &progress)?;
        let mut bands = Vec::from_iter(names.split(',').map(String::from).zip(images));
        write_bands(&output, extent, &mut bands, &place, &progress)
    })?;
    row!(work, width, extent, duration(time), peak_memory());
    Ok(())
}
