//! Writes the synthetic samples in `assets/samples`:
//! `cargo run --release -p quadtree-dev --example samples`.

use std::path::Path;

use quadtree_core::{Class, Error, Quadtree, Raster, Result};
use quadtree_dev::synthetic::{
    districts, floodplain, land_use, paper_figure, pebbles, topography, uniform_points, wells,
};
use quadtree_io::{Colour, Crs, Georef, Map, Metadata, Palette, Position, Transform};
use quadtree_ops::{Connectivity, Labeller, stratified_sample};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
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
    write_cells(&folder)?;
    write_wells(&folder)?;
    write_towns(&folder)?;
    write_reference(&folder)?;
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

    for years in [0, 10, 20, 30] {
        let name = format!("valley-{}.tif", 1990 + years);
        save(&name, land_use(SIDE, SEED, years), placed(legend(LAND_USE)))?;
    }

    let mut stones = legend([("Pebble", 0xc9a27a)]);
    stones.pixel_size = Some([0.0005; 2]);
    save("pebbles.tif", pebbles(SIDE, SEED), stones)?;
    Ok(())
}

/// Pebbles of many shades as cells: their labels, and a speckled grey image of them.
fn write_cells(folder: &Path) -> Result<()> {
    const SIDE: u32 = 320;
    let mask = Quadtree::from_raster(&pebbles(SIDE, SEED));
    let ids = Quadtree::from_tiles(Labeller::new(Connectivity::Eight).ids(&mask)?)?;
    // One label is in two pieces, as after a segmentation by a model.
    let labels = ids.map(|id| Class::from(if id == 31 { 30 } else { id as u32 }));
    let mut random = SmallRng::seed_from_u64(SEED);
    let grey = Quadtree::from_fn(SIDE, SIDE, |x, y| {
        let glow = |id: u64| {
            if id == 0 {
                12
            } else {
                70 + (id * 37 % 150) as u32
            }
        };
        let around = [
            (x, y),
            (x + 1, y),
            (x, y + 1),
            (x.saturating_sub(1), y),
            (x, y.saturating_sub(1)),
        ];
        let blurred = around.map(|(x, y)| glow(ids.get(x, y))).iter().sum::<u32>() / 5;
        Class::from(blurred + random.random_range(0..24))
    });
    for (name, tree) in [("cells-labels.tif", labels), ("cells-image.tif", grey)] {
        let metadata = Metadata::default();
        Map { tree, metadata }.save(folder.join(name))?;
    }
    Ok(())
}

/// Points in each class of the map of 2020, with the class that they have some years later as the truth.
fn write_reference(folder: &Path) -> Result<()> {
    let [map, truth] = [20, 26].map(|years| Quadtree::from_raster(&land_use(SIDE, SEED, years)));
    let sample = stratified_sample(map.map(|own| Class::from(u32::from(own))), 30, SEED, None)?;
    let mut table = String::from("easting,northing,truth\n");
    for [x, y] in sample.into_values().flatten() {
        let [east, north] = on_ground([x, y].map(|at| (f64::from(at) + 0.5) / f64::from(SIDE)));
        table += &format!("{east},{north},{}\n", truth.get(x, y));
    }
    Ok(std::fs::write(folder.join("reference.csv"), table)?)
}

fn write_towns(folder: &Path) -> Result<()> {
    let to_degrees = Crs::epsg(EPSG)
        .to(&Crs::epsg(4326))
        .map_err(Error::external)?;
    let mut table = String::from("name,longitude,latitude\n");
    for (number, town) in (1..).zip(uniform_points(12, SEED)) {
        let [x, y] = on_ground(town.map(|at| 0.14 + 0.72 * at));
        let Position { x, y } = to_degrees.apply(Position { x, y }).unwrap_or_default();
        table += &format!("Town {number},{x:.5},{y:.5}\n");
    }
    Ok(std::fs::write(folder.join("towns.csv"), table)?)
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
