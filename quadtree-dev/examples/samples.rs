//! Writes the synthetic samples in `assets/samples`: `cargo run --release --example samples`.

use std::path::Path;

use quadtree_core::{Class, Quadtree, Raster, Result};
use quadtree_dev::synthetic::{
    districts, floodplain, land_use, paper_figure, pebbles, topography, wells,
};
use quadtree_io::{Colour, Crs, Georef, Map, Metadata, Palette, Position, Transform};
use serde_json::json;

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
    write_rasters(&folder)?;
    write_wells(&folder)?;
    write_districts(&folder)
}

fn write_rasters(folder: &Path) -> Result<()> {
    let save = |name: &str, raster: Raster<u8>, metadata| {
        let tree = Quadtree::from_raster(&raster).map(|class| Class::nonzero(class.into()));
        Map { tree, metadata }.save(folder.join(name))
    };
    let black = legend([("Black", 0x3d85c6)]);
    save("paper-figure.tif", paper_figure(), black)?;

    let water = placed(legend([("River", 0x2f6fc0), ("Flooded", 0x8cc4ea)]));
    save("floodplain.tif", floodplain(SIDE, SEED), water)?;

    let band_names = (0..).map(|band| format!("from {} m", 100 * band));
    let bands = placed(legend(band_names.zip(HEIGHTS)));
    save("topography.tif", topography(SIDE, SEED), bands)?;

    for years in [0, 20] {
        let name = format!("land-use-{}.tif", 2000 + years);
        save(&name, land_use(SIDE, SEED, years), placed(legend(LAND_USE)))?;
    }

    let mut stones = legend([("Pebble", 0xc9a27a)]);
    stones.pixel_size = Some([0.0005; 2]);
    save("pebbles.tif", pebbles(SIDE, SEED), stones)?;
    Ok(())
}

/// Names and colours for the classes from 1 up.
fn legend(classes: impl IntoIterator<Item = (impl Into<String>, u32)>) -> Metadata {
    let mut metadata = Metadata::default();
    let mut colours = Vec::new();
    for (class, (name, rgb)) in (1..).zip(classes) {
        metadata.names.insert(class, name.into());
        colours.push((class, Colour::hex(rgb)));
    }
    metadata.palette = Palette::Table(colours.into_iter().collect());
    metadata.nodata = Some(0);
    metadata
}

fn placed(mut metadata: Metadata) -> Metadata {
    metadata.georef = Some(Georef {
        transform: Transform::north_up(CORNER, PIXEL_METRES, PIXEL_METRES),
        crs: Some(Crs::epsg(EPSG)),
    });
    metadata
}

/// A point of the unit square on the rasters' ground, to the nearest metre.
fn on_ground([x, y]: [f64; 2]) -> [f64; 2] {
    let span = PIXEL_METRES * f64::from(SIDE);
    [(CORNER.x + span * x).round(), (CORNER.y - span * y).round()]
}

fn write_wells(folder: &Path) -> Result<()> {
    let mut table = String::from("name,easting,northing\n");
    for (number, well) in (1..).zip(wells(600, SEED)) {
        let [x, y] = on_ground(well);
        table += &format!("Well {number},{x},{y}\n");
    }
    Ok(std::fs::write(folder.join("wells.csv"), table)?)
}

/// The collection is put together as text, to give each feature a line.
fn write_districts(folder: &Path) -> Result<()> {
    let mut features = Vec::new();
    for (number, ring) in (1..).zip(districts(4, SEED)) {
        let ring: Vec<_> = ring.into_iter().map(on_ground).collect();
        let feature = json!({
            "type": "Feature",
            "properties": {"name": format!("District {number}")},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        });
        features.push(feature.to_string());
    }
    let features = features.join(",\n");
    let crs =
        format!(r#"{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{EPSG}"}}}}"#);
    let text =
        format!("{{\"type\":\"FeatureCollection\",\"crs\":{crs},\"features\":[\n{features}\n]}}\n");
    Ok(std::fs::write(folder.join("districts.geojson"), text)?)
}
