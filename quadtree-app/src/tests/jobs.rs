//! An analyst's three jobs, from start to end. Each table must be the one that its command writes.

use std::collections::BTreeSet;

use egui::{Key, Modifiers};
use quadtree_core::Class;
use quadtree_io::Map;
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use super::inputs::numbers;
use super::user::User;

/// The sample's wetland, forest and scrub.
const WOODLAND: [u32; 3] = [2, 6, 7];

fn merge_woodland(user: &mut User) {
    user.click("Edit classes");
    for class in WOODLAND {
        user.click(&format!("Tick {class}"));
    }
    user.click("Merge the ticked classes");
    user.fill("Name of 2", "Woodland");
    user.click("Done");
}

/// Opens two dates and the districts, and makes one named class of three.
pub(super) fn woodland_by_district() -> User {
    let mut user = User::start("");
    for year in ["2000", "2020"] {
        let folder = format!("cover/{year}");
        user.fetch_as_tiles(&format!("land-use-{year}"), &folder);
        user.open_folder(&folder);
    }
    merge_woodland(&mut user);

    user.fetch_shapefile();
    user.open_file("districts.shp");
    user.click("Add metrics");
    user.click("np");
    user.press(Modifiers::NONE, Key::Escape);
    user.pick("Colour by", "Lost");
    user
}

#[test]
fn forest_by_district() {
    let mut user = woodland_by_district();
    user.expects_all(&["Woodland in 16 zones", "District 1 |"]);
    let table = user.export_table("Export CSV…");

    // The districts cover the map but for a rim, so together they have nearly all of the loss.
    let [earlier, later] = ["2000", "2020"]
        .map(|year| Map::open(user.file(&format!("land-use-{year}.tif"))).unwrap())
        .map(|map| map.tree.to_raster());
    let is_wooded = |class: Class| WOODLAND.map(Class::from).contains(&class);
    let pixels = earlier.pixels().iter().zip(later.pixels().iter());
    let lost = pixels.filter(|(was, is)| is_wooded(**was) && !is_wooded(**is));
    let whole_loss = 900.0 * lost.count() as f64;
    let by_district: f64 = numbers(&table, "lost_m2").iter().sum();
    assert!((0.8..1.01).contains(&(by_district / whole_loss)), "{table}");

    user.command("figure");
    user.fill("Title", "Woodland lost, 2000 to 2020");
    user.click("SVG");
    user.expects("Preview");
    user.click("Save…");
    user.choose("figure", "Save");
    let figure = user.read("figure.svg");
    for words in [
        "Woodland lost, 2000 to 2020",
        "Woodland: lost",
        ">District 6<",
        ">2000 to 2020<",
        " km<",
    ] {
        assert!(figure.contains(words), "{words}");
    }
}

/// The steps of the forest job. Each can be taken first, but for a merge, which needs a map.
const STEPS: [fn(&mut User); 5] = [
    |user| user.open_sample("land-use-2000"),
    |user| user.open_sample("land-use-2020"),
    |user| user.open_file("districts.shp"),
    |user| {
        let map = user
            .state()
            .layers
            .iter()
            .rfind(|layer| layer.is_raster())
            .unwrap();
        user.click(&map.name.clone());
        merge_woodland(user);
    },
    |user| {
        user.click("Close the layer");
        if user.sees("Close without saving") {
            user.click("Close without saving");
        }
        user.press(Modifiers::COMMAND, Key::Z);
    },
];

#[test]
fn the_table_is_the_same_in_any_order_of_steps() {
    let mut random = SmallRng::seed_from_u64(29);
    let mut tables = BTreeSet::new();
    for _ in 0..6 {
        let mut order = [0, 1, 2, 3, 4];
        order.shuffle(&mut random);
        let place = |wanted: fn(&usize) -> bool| order.iter().position(wanted).unwrap();
        let [first_map, merge] = [place(|step| *step < 2), place(|step| *step == 3)];
        order.swap(first_map.min(merge), first_map);
        let mut user = User::start("");
        user.fetch_shapefile();
        for step in order {
            STEPS[step](&mut user);
        }
        user.click("districts.shp");
        user.click("By zone tab");
        tables.insert(user.export_table("Export CSV…"));
        assert_eq!(tables.len(), 1, "{order:?}");
    }
    let loss = |table: &str| numbers(table, "lost_m2");
    assert_eq!(
        loss(tables.first().unwrap()),
        loss(&woodland_by_district().export_table("Export CSV…"))
    );
}

#[test]
fn dates_that_are_merged_unlike_get_an_offer() {
    let mut user = User::start("");
    user.open_sample("land-use-2020");
    merge_woodland(&mut user);
    user.open_sample("land-use-2000");
    user.expects("it takes the class edits of");
    user.open_sample("districts");
    let right = user.export_table("Export CSV…");

    user.click("land-use-2000.tif");
    user.press(Modifiers::COMMAND, Key::Z);
    user.click("districts.geojson");
    user.expects("has merged classes that land-use-2000.tif has not");
    user.click("Merge them in both");
    assert_eq!(user.export_table("Export CSV…"), right);
}

#[test]
fn cells() {
    let mut user = User::start("");
    user.open_sample("cells-image");
    user.open_sample("cells-labels");
    let (_, labels) = user.state().active_raster().unwrap();
    assert!(labels.is_outlined);
    user.expects("1 label is in several pieces");
    user.click("Join the pieces");
    user.fill("Pixel size", "0.5");
    let all = user.export_table("Export CSV…");

    user.fill("Least area", "20");
    user.click("Not at the border");
    user.expects("µm²");
    let kept = user.export_table("Export CSV…");
    let areas = numbers(&kept, "area_um2");
    assert!((10..numbers(&all, "id").len()).contains(&areas.len()));
    for (area, pixels) in areas.into_iter().zip(numbers(&kept, "area")) {
        assert!(area >= 20.0 && area == pixels / 4.0);
    }

    let [image, labels] = ["cells-image.tif", "cells-labels.tif"]
        .map(|name| Map::open(user.file(name)).unwrap().tree.to_raster());
    let first = Class::from(numbers(&kept, "class")[0] as u32);
    let pixels = image.pixels().iter().zip(labels.pixels().iter());
    let inside = pixels.filter(|(_, label)| **label == first);
    let greys = Vec::from_iter(inside.map(|(grey, _)| grey.number().unwrap() as f64));
    let mean = greys.iter().sum::<f64>() / greys.len() as f64;
    assert!((numbers(&kept, "value_mean")[0] - mean).abs() < 1e-3);
    assert!(numbers(&kept, "major_axis_um")[0] > 0.0);
}

#[test]
fn flood() {
    let mut user = User::start("");
    user.open_sample("floodplain");
    user.open_sample("towns");
    user.expects("Type a radius");
    user.fill("Radius", "2km");
    user.expects_all(&["Flooded in 12 zones", "Town 1 |"]);
    user.fill("Radius", "9");
    user.expects_all(&["12 partly off the map", "Sort by On the map"]);
    user.fill("Radius", "2");
    // Dry land is nodata in this mask.
    let shares = numbers(&user.export_table("Export CSV…"), "share_of_zone");
    assert_eq!(shares.len(), 12);
    assert!(shares.iter().any(|share| (0.05..0.95).contains(share)));

    // The table is linked to the map, which is in another CRS than the towns.
    user.click("Town 3 |");
    let towns = user.state().active_layer().unwrap();
    assert_eq!(towns.content.chosen(), Some(2));
    assert!(!user.state().lens().is_plain());
}
