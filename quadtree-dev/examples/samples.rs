//! Writes the synthetic samples in `assets/samples`: `cargo run --release --example samples`.

use std::fmt::Write;
use std::path::Path;

use quadtree_core::{Class, Quadtree, Raster, Result};
use quadtree_dev::synthetic::{
    districts, floodplain, land_use, paper_figure, pebbles, topography, wells,
};
use quadtree_io::{Colour, Crs, Georef, Map, Metadata, Palette, Position, Transform};

const SEED: u64 = 11;
const SIDE: u32 = 512;
const PIXEL_METRES: f64 = 30.0;
/// In the South Atlantic, so that nobody takes the valley for a real one.
const CORNER: Position = Position {
    x: 480_000.0,
    y: 7_020_000.0,
};
const EPSG: u16 = 32728;

const LAND_USE: [(&str, u32); 8] = [
    ("Water", 0x4a90d9),
    ("Wetland", 0x6fc2b4),
    ("Crops", 0xf0d37a),
    ("Pasture", 0xb7d37f),
    ("Town", 0xdb6256),
    ("Forest", 0x3f8f5f),
    ("Scrub", 0xb8a56f),
    ("Rock", 0xd9d6d0),
];
const HEIGHTS: [u32; 10] = [
    0x3d8f7a, 0x5aa676, 0x86bb78, 0xb4cd80, 0xe0dc94, 0xe6c680, 0xd6a66c, 0xbd865e, 0xc4a493,
    0xf0e9e4,
];

fn main() -> Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/samples");
    std::fs::create_dir_all(&folder)?;
    let save = |name: &str, raster: Raster<u8>, metadata| {
        Map {
            tree: Quadtree::from_raster(&raster).map(|class| Class::nonzero(class.into())),
            metadata,
        }
        .save(folder.join(name))
    };
    save(
        "paper-figure.tif",
        paper_figure(),
        legend([("Black", 0x3d85c6)]),
    )?;
    save(
        "floodplain.tif",
        floodplain(SIDE, SEED),
        placed(legend([("River", 0x2f6fc0), ("Flooded", 0x8cc4ea)])),
    )?;
    let bands = (0..)
        .zip(HEIGHTS)
        .map(|(band, rgb)| (format!("from {} m", 100 * band), rgb));
    save(
        "topography.tif",
        topography(SIDE, SEED),
        placed(legend(bands)),
    )?;
    save(
        "land-use-2000.tif",
        land_use(SIDE, SEED, 0),
        placed(legend(LAND_USE)),
    )?;
    save(
        "land-use-2020.tif",
        land_use(SIDE, SEED, 20),
        placed(legend(LAND_USE)),
    )?;
    let mut stones = legend([("Pebble", 0xc9a27a)]);
    stones.pixel_size = Some([0.0005; 2]);
    save("pebbles.tif", pebbles(SIDE, SEED), stones)?;
    write_vectors(&folder)
}

fn legend(classes: impl IntoIterator<Item = (impl Into<String>, u32)>) -> Metadata {
    let (names, colours) = (1..)
        .zip(classes)
        .map(|(class, (name, rgb))| ((class, name.into()), (class, Colour::hex(rgb))))
        .unzip();
    let mut metadata = Metadata::default();
    (metadata.names, metadata.palette, metadata.nodata) = (names, Palette::Table(colours), Some(0));
    metadata
}

fn placed(mut metadata: Metadata) -> Metadata {
    metadata.georef = Some(Georef {
        transform: Transform::north_up(CORNER, PIXEL_METRES, PIXEL_METRES),
        crs: Some(Crs::epsg(EPSG)),
    });
    metadata
}

fn write_vectors(folder: &Path) -> Result<()> {
    let span = PIXEL_METRES * f64::from(SIDE);
    let place = |[x, y]: [f64; 2]| [(CORNER.x + span * x).round(), (CORNER.y - span * y).round()];
    let mut table = String::from("name,easting,northing\n");
    for (number, [x, y]) in (1..).zip(wells(600, SEED).into_iter().map(place)) {
        _ = writeln!(table, "Well {number},{x},{y}");
    }
    std::fs::write(folder.join("wells.csv"), table)?;

    let feature = |(number, ring): (u32, Vec<[f64; 2]>)| {
        let geometry = serde_json::json!({"type": "Polygon", "coordinates": [ring.into_iter().map(place).collect::<Vec<_>>()]});
        serde_json::json!({"type": "Feature", "properties": {"name": format!("District {number}")}, "geometry": geometry}).to_string()
    };
    let features = (1..)
        .zip(districts(4, SEED))
        .map(feature)
        .collect::<Vec<_>>()
        .join(",\n");
    let crs =
        format!(r#"{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{EPSG}"}}}}"#);
    let text =
        format!("{{\"type\":\"FeatureCollection\",\"crs\":{crs},\"features\":[\n{features}\n]}}\n");
    Ok(std::fs::write(folder.join("districts.geojson"), text)?)
}
