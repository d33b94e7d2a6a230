//! The synthetic samples that are built into the app.

use std::path::{Path, PathBuf};

pub(crate) struct Sample {
    pub(crate) file: &'static str,
    pub(crate) title: &'static str,
    /// One that only a job opens has none.
    pub(crate) about: &'static str,
    pub(crate) bytes: &'static [u8],
}

impl Sample {
    pub(crate) fn name(&self) -> &'static str {
        self.file.split('.').next().unwrap_or(self.file)
    }

    /// A file that holds it, so that commands and projects can name it: in the source tree if that
    /// is the working folder, or else a copy among the app's own data.
    pub(crate) fn path(&self) -> PathBuf {
        let holds_it = |path: &Path| std::fs::read(path).is_ok_and(|bytes| bytes == self.bytes);
        let in_source = Path::new("assets/samples").join(self.file);
        if holds_it(&in_source) {
            return in_source;
        }
        let own = eframe::storage_dir("quadtree").filter(|_| !cfg!(test));
        let folder = own
            .unwrap_or_else(std::env::temp_dir)
            .join("synthetic-samples");
        let path = folder.join(self.file);
        if !holds_it(&path) {
            // If this fails, so does opening it, which the user is told of.
            std::fs::create_dir_all(folder).ok();
            quadtree_io::write_whole(&path, |file| Ok(file.write_all(self.bytes)?)).ok();
        }
        path
    }
}

macro_rules! samples {
    ($($file:literal, $title:literal, $about:literal;)*) => {
        &[$(Sample {
            file: $file,
            title: $title,
            about: $about,
            bytes: include_bytes!(concat!("../../assets/samples/", $file)),
        }),*]
    };
}

pub(crate) const SAMPLES: &[Sample] = samples![
    "land-use-2020.tif", "Land use 2020", "Eight classes in a river valley";
    "land-use-2000.tif", "Land use 2000", "The same valley earlier, to compare";
    "districts.geojson", "Districts", "Zones to measure it by";
    "floodplain.tif", "Floodplain", "A mask with a few large blocks";
    "towns.csv", "Towns", "In longitude and latitude";
    "topography.tif", "Topography", "Height in ten bands";
    "cells-image.tif", "Cells", "A grey image";
    "cells-labels.tif", "Cell labels", "Its objects, by number";
    "pebbles.tif", "Pebbles", "Grains to count and measure";
    "paper-figure.tif", "The paper's figure", "The 8 x 8 example of 1987";
    "wells.csv", "Wells", "Points to search and mesh";
    "reference.csv", "Reference points", "The true land use, for accuracy";
    "valley-1990.tif", "Valley 1990", "";
    "valley-2000.tif", "Valley 2000", "";
    "valley-2010.tif", "Valley 2010", "";
    "valley-2020.tif", "Valley 2020", "";
];

pub(crate) fn named(name: &str) -> Option<&'static Sample> {
    SAMPLES.iter().find(|sample| sample.name() == name)
}
