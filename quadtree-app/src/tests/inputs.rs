//! The synthetic samples, in the forms that an analyst would get them in.

use std::fs;

use quadtree_analysis::Map;
use quadtree_core::Rect;
use quadtree_dev::dbf::dbf;
use quadtree_io::vector::{PointOptions, Polygons};
use quadtree_io::{Crs, Position};
use shapefile::{Point, Polygon, PolygonRing, ShapeWriter};

use super::user::User;
use crate::samples;

const DEGREES: &str = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",
    SPHEROID["WGS_1984",6378137,298.257223563]],PRIMEM["Greenwich",0],
    UNIT["Degree",0.0174532925199433]]"#;

impl User {
    /// Writes a sample into the user's folder under its own name.
    pub(super) fn fetch(&self, name: &str) -> &'static str {
        let sample = samples::named(name).unwrap();
        fs::write(self.file(sample.file), sample.bytes).unwrap();
        sample.file
    }

    pub(super) fn open_sample(&mut self, name: &str) {
        self.open_file(self.fetch(name));
    }

    /// Writes a sample map as a folder of four tiles.
    pub(super) fn fetch_as_tiles(&self, name: &str, folder: &str) {
        let whole = self.file(self.fetch(name));
        fs::create_dir_all(self.file(folder)).unwrap();
        for [x, y] in [[0, 0], [256, 0], [0, 256], [256, 256]] {
            let rect = Rect::new(x, y, 256, 256);
            let mut tile = Map::open(&whole).unwrap().window(rect.into());
            tile.save(self.file(&format!("{folder}/{x}-{y}.tif")))
                .unwrap();
        }
    }

    /// Writes the districts as `districts.shp`, in longitude and latitude.
    pub(super) fn fetch_shapefile(&self) {
        let path = self.file(self.fetch("districts"));
        let districts = Polygons::open_with(path, &PointOptions::default()).unwrap();
        let to_degrees = districts.crs().unwrap().to(&Crs::epsg(4326)).unwrap();
        let mut writer = ShapeWriter::from_path(self.file("districts.shp")).unwrap();
        for shape in districts.shapes() {
            let corners = shape.0[0].exterior().coords().map(|at| {
                let at = to_degrees.apply(Position { x: at.x, y: at.y }).unwrap();
                Point::new(at.x, at.y)
            });
            let polygon = Polygon::new(PolygonRing::Outer(corners.collect()));
            writer.write_shape(&polygon).unwrap();
        }
        let names = Vec::from_iter((0..districts.shapes().len()).flat_map(|at| districts.name(at)));
        let cells = Vec::from_iter(names.iter().map(String::as_str));
        let table = dbf(&["NAME"], &Vec::from_iter(cells.chunks(1)));
        fs::write(self.file("districts.dbf"), table).unwrap();
        fs::write(self.file("districts.prj"), DEGREES).unwrap();
    }
}

/// A column of a table that has no quoted cell.
#[track_caller]
pub(super) fn numbers(table: &str, name: &str) -> Vec<f64> {
    let mut rows = table.lines().map(|row| row.split(','));
    let place = rows.next().unwrap().position(|own| own == name);
    let place = place.unwrap_or_else(|| panic!("there is no {name} in {table}"));
    rows.map(|mut row| row.nth(place).unwrap().parse().unwrap())
        .collect()
}
