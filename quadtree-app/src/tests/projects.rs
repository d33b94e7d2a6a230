//! Saving the work, and coming back to it.

use std::fs;
use std::path::Path;

use egui::{Key, Modifiers};
use quadtree_core::{Class, Quadtree};
use quadtree_dev::server::{Manner, Server};
use serde_json::json;

use super::jobs::woodland_by_district;
use super::user::{User, drawn};

/// As the first version wrote it. It must never be edited.
const VERSION_1: &str = include_str!("version-1.qtproj");

pub(super) fn save(user: &mut User, name: &str) {
    user.command("save project as");
    user.choose(name, "Save");
}

/// Moves all that one user has to another's folder.
pub(super) fn hand_over(from: &User) -> User {
    let user = User::start("");
    for entry in fs::read_dir(from.file("")).unwrap() {
        let path = entry.unwrap().path();
        fs::rename(&path, user.file("").join(path.file_name().unwrap())).unwrap();
    }
    user
}

#[test]
fn a_project_opens_in_another_folder_as_it_was_left() {
    let mut first = woodland_by_district();
    first.click("Sort by Lost");
    first.press(Modifiers::NONE, Key::Plus);
    save(&mut first, "forest.qtproj");
    let rows =
        |user: &User| Vec::from_iter(user.labels().into_iter().filter(|own| own.contains(" | ")));

    let mut second = hand_over(&first);
    second.open_file("forest.qtproj");
    assert!(!rows(&first).is_empty());
    assert_eq!(rows(&second), rows(&first));
    assert_eq!(second.state().camera.zoom, first.state().camera.zoom);
    save(&mut second, "again.qtproj");
    assert_eq!(second.read("again.qtproj"), second.read("forest.qtproj"));
}

#[test]
fn paint_and_results_are_kept() {
    let mut first = User::with_map(&["1.......", "2......3"]);
    first.click("Rectangle");
    first.drag([3.5, 0.5], [4.5, 1.5]);
    first.run("complement", &[]);
    save(&mut first, "paint.qtproj");
    assert!(!first.state().layers.iter().any(|layer| layer.is_unsaved()));

    let mut second = hand_over(&first);
    second.open_file("paint.qtproj");
    assert_eq!(second.shown(), drawn(&[".11..111", ".11..11."]));
    second.click("first map.tif");
    assert_eq!(second.shown(), drawn(&["1..11...", "2..11..3"]));
}

#[test]
fn a_moved_input_is_asked_for_and_brings_its_neighbours() {
    let first = &mut woodland_by_district();
    save(first, "forest.qtproj");
    let mut user = hand_over(first);
    fs::rename(user.file("cover"), user.file("moved")).unwrap();
    user.open_file("forest.qtproj");
    user.expects("Where is 2000?");
    user.click("Find it…");
    user.choose("moved/2000", "Open folder");
    user.expects("Woodland in 16 zones");
    assert_eq!(user.state().layers.len(), 3);

    user.open_file("forest.qtproj");
    user.click("Open without it");
    user.click("Open without it");
    assert_eq!(user.state().layers.len(), 1);
}

#[test]
fn a_damaged_or_a_later_project_is_refused_by_name() {
    let mut user = User::start("");
    user.open("cut.qtproj", &VERSION_1[..200]);
    user.expects("cut.qtproj: it is not a project, or is damaged");
    user.open("later.qtproj", r#"{"quadtree_project": 3}"#);
    user.expects("later.qtproj: it is a project of version 3");
    user.expects("Land use 2020");
}

#[test]
fn version_1_opens_whole() {
    let mut user = User::start("");
    for name in crate::samples::SAMPLES.iter().map(|sample| sample.name()) {
        user.fetch(name);
    }
    user.open("old.qtproj", VERSION_1);
    assert!(user.state().notices.is_empty());
    user.expects_all(&["Woodland in", "District 2 |", " ha | "]);

    // Nothing that it holds is lost on the way through today's types.
    save(&mut user, "new.qtproj");
    let [old, new]: [serde_json::Value; 2] =
        ["old.qtproj", "new.qtproj"].map(|name| serde_json::from_str(&user.read(name)).unwrap());
    for part in ["layers", "view"] {
        assert_holds(&new[part], &old[part]);
    }
}

/// Opens a project of version 1 whose one layer is the labels of that above, but of another file.
fn shown_by_version_1(file: &[u8], threshold: Option<f64>) -> Quadtree<Class> {
    let mut project: serde_json::Value = serde_json::from_str(VERSION_1).unwrap();
    let mut layer = project["layers"][1].take();
    let map = &mut layer["content"]["map"];
    map["edits"]["paint"] = json!([]);
    map["patches"]["values"] = json!(null);
    map["base"]["file"]["reading"]["threshold"] = json!(threshold.map(|own| json!({"value": own})));
    project["layers"] = json!([layer]);
    let mut user = User::start("");
    fs::write(user.file("cells-labels.tif"), file).unwrap();
    user.open("old.qtproj", project.to_string());
    user.shown()
}

#[test]
fn version_1_keeps_the_classes_that_it_gave_a_min_is_white_file() {
    let scan = quadtree_dev::tiff::rows(&[&[255, 254, 252, 250]], 0);
    assert_eq!(shown_by_version_1(&scan, None), drawn(&[".135"]));
    assert_eq!(shown_by_version_1(&scan, Some(3.0)), drawn(&["..11"]));
}

fn assert_holds(new: &serde_json::Value, old: &serde_json::Value) {
    use serde_json::Value::{Array, Object};
    let recipe =
        |stored| <quadtree_analysis::Recipe as serde::Deserialize>::deserialize(stored).ok();
    match old {
        // A source and its steps are now a list of maps.
        _ if recipe(old).is_some() => assert_eq!(recipe(new), recipe(old)),
        Object(fields) => {
            for (name, field) in fields {
                assert_holds(&new[name], field);
            }
        }
        Array(items) => {
            for (place, item) in items.iter().enumerate() {
                assert_holds(&new[place], item);
            }
        }
        _ => assert_eq!(new, old),
    }
}

/// A server of the samples.
fn server() -> Server {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/samples");
    Server::start(&samples, |_| Manner::Proper).unwrap()
}

#[test]
fn a_project_keeps_no_query_and_asks_before_it_reaches_another_host() {
    let (own, other) = (server(), server());
    let mut user = User::start("");
    user.command("open a web address");
    user.fill("Path", &format!("{}/paper-figure.tif?sig=hush", own.url));
    user.click("Open file");
    let map = user.shown();
    save(&mut user, "web.qtproj");
    let project = user.read("web.qtproj");
    assert!(project.contains(&own.url) && !project.contains("hush") && !user.sees("hush"));

    let mut second = User::start("");
    second.open(
        "web.qtproj",
        project.replace(&own.url, &other.url).replace("?…", ""),
    );
    assert!(other.requests().is_empty());
    second.click("Read from it");
    assert_eq!(second.shown(), map);
    assert!(!other.requests().is_empty());
}

#[test]
fn a_vrt_reaches_the_network_only_once_that_is_allowed() {
    let server = server();
    let source = format!(
        "<SourceFilename>{}/paper-figure.tif</SourceFilename>",
        server.url
    );
    let band = format!("<VRTRasterBand><SimpleSource>{source}</SimpleSource></VRTRasterBand>");
    let vrt = format!("<VRTDataset rasterXSize='8' rasterYSize='8'>{band}</VRTDataset>");
    let mut user = User::start("");
    user.open("web.vrt", vrt);
    user.expects("Read from 127.0.0.1");
    assert!(server.requests().is_empty());
    user.click("Read from it");
    assert_eq!(user.shown().extent().width(), 8);
}
