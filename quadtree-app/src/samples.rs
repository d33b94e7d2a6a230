//! The synthetic samples that are built into the app.

pub(crate) struct Sample {
    pub(crate) file: &'static str,
    pub(crate) title: &'static str,
    pub(crate) about: &'static str,
    pub(crate) bytes: &'static [u8],
}

impl Sample {
    pub(crate) fn name(&self) -> &'static str {
        self.file.split('.').next().unwrap_or(self.file)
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
    "floodplain.tif", "Floodplain", "A mask with a few large blocks";
    "topography.tif", "Topography", "Height in ten bands";
    "pebbles.tif", "Pebbles", "Grains to count and measure";
    "paper-figure.tif", "The paper's figure", "The 8 x 8 example of 1987";
    "wells.csv", "Wells", "Points to search and mesh";
    "districts.geojson", "Districts", "Polygons to locate points in";
];

pub(crate) fn named(name: &str) -> Option<&'static Sample> {
    SAMPLES.iter().find(|sample| sample.name() == name)
}
