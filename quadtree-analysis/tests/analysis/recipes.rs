use quadtree_analysis::{
    Background, Buffer, Class, Combination, Complement, Connectivity, Distance, Map, Method,
    Monitor, Normalize, Offset, Overlay, Pipeline, Radius, ReadOptions, Recipe, Shift, Sieve,
    Window,
};
use serde_json::json;

use crate::{frame, plain, tree};

const EARLIER: &str = "../assets/samples/land-use-2000.tif";
const LATER: &str = "../assets/samples/land-use-2020.tif";

/// Stored recipes must keep opening, so their form is spelt out here.
#[test]
fn every_step_has_its_stored_form() {
    let mut reading = ReadOptions::default();
    reading.threshold = Some("otsu".parse().unwrap());
    reading.select = vec!["1-3".parse().unwrap()];
    let recipe = Recipe::file_with("a.tif", reading)
        .then(Background(vec![Class::ONE.into()]))
        .then(Buffer::new(Radius::Metres(5.0)).square(true))
        .then(Complement)
        .then(Distance::MedialAxis)
        .then(Normalize::default().method(Method::Greedy))
        .then(Shift::default().offset(Offset::new(1, -2)))
        .then(Sieve::new(9).connectivity(Connectivity::Eight))
        .then(Window::from(frame(1, 2, 3, 4)))
        .with(
            Recipe::file("b.tif"),
            None,
            Combination::Overlay(Overlay::Xor),
        );
    let reading = json!({"threshold": "otsu", "select": [{"first": 1, "last": 3}]});
    let other = json!({"source": {"file": {"path": "b.tif"}}});
    let stored = json!({
        "source": {"file": {"path": "a.tif", "reading": reading}},
        "steps": [
            {"step": {"background": [{"first": 1, "last": 1}]}},
            {"step": {"buffer": {"radius": {"metres": 5.0}, "square": true, "keep_nodata": false}}},
            {"step": {"complement": null}},
            {"step": {"distance": "medial_axis"}},
            {"step": {"normalize": "greedy"}},
            {"step": {"shift": {"dx": 1, "dy": -2}}},
            {"step": {"sieve": {"min_area": 9, "fill": false, "connectivity": "8"}}},
            {"step": {"window": {"origin": {"dx": 1, "dy": 2}, "width": 3, "height": 4}}},
            {"with": {"other": other, "offset": null, "combination": {"overlay": "xor"}}},
        ],
    });
    assert_eq!(serde_json::from_value::<Recipe>(stored).unwrap(), recipe);
    let text = serde_json::to_string(&recipe).unwrap();
    assert_eq!(serde_json::from_str::<Recipe>(&text).unwrap(), recipe);
}

#[test]
fn a_setting_that_is_not_known_is_refused_and_not_passed_over() {
    let stored = json!({"source": {"file": {"path": "a.tif", "reading": {"clip": "park"}}}});
    assert!(serde_json::from_value::<Recipe>(stored).is_err());
}

#[test]
fn a_recipe_makes_what_its_methods_make() {
    let part = frame(100, 50, 300, 280);
    let recipe = Recipe::file(EARLIER)
        .then(Window::from(part))
        .with(Recipe::file(LATER), None, Combination::Changes)
        .then(Sieve::new(30));
    let earlier = Map::open(EARLIER).unwrap().window(part);
    let both = earlier.with(Map::open(LATER).unwrap(), None).unwrap();
    let mut by_methods = both.changes().sieve(Sieve::new(30)).unwrap();
    let mut by_recipe = recipe.open(&Monitor::default()).unwrap();
    assert!(by_recipe.load().unwrap() == by_methods.load().unwrap());
    assert!(tree(by_recipe).leaf_count() > 1);
}

#[test]
fn a_loaded_file_is_not_read_again_and_a_map_in_memory_is_stored_whole() {
    let map = plain(&["1.2"]);
    let loaded = Pipeline::from(Recipe::file("absent.tif")).known_as(map.clone());
    assert_eq!(tree(loaded.open(&Monitor::default()).unwrap()), map.tree);
    assert_eq!(loaded.recipe(), &Recipe::file("absent.tif"));

    let unsaved = Recipe::memory(map);
    assert_eq!(unsaved.command(), None);
    let stored = serde_json::to_string(&unsaved).unwrap();
    assert_eq!(serde_json::from_str::<Recipe>(&stored).unwrap(), unsaved);
}

#[test]
fn only_what_one_command_can_do_has_one() {
    let file = || Recipe::file("a.tif");
    let hide = || Background(vec![Class::ONE.into()]);
    let command = file()
        .then(hide())
        .then(Complement)
        .then(Sieve::new(5))
        .command()
        .unwrap();
    assert_eq!(
        command.join(" "),
        "sieve a.tif --background 1 --invert --min-area 5"
    );

    let union = Combination::Overlay(Overlay::Union);
    for recipe in [
        file().then(Sieve::new(5)).then(Sieve::new(9)),
        file().then(Sieve::new(5)).then(Complement),
        file().then(Complement).then(Complement),
        file().then(Complement).then(hide()),
        file().with(file().then(hide()), None, union),
        file().with(file().then(Sieve::new(5)), None, union),
    ] {
        assert_eq!(recipe.command(), None, "{recipe:?}");
    }
}

#[test]
fn a_map_that_is_used_twice_is_listed_once() {
    let union = Combination::Overlay(Overlay::Union);
    let mut recipe = Recipe::memory(plain(&[&format!("{:.<50}", 1)]));
    for _ in 0..40 {
        let moved = recipe
            .clone()
            .then(Shift::default().offset(Offset::new(1, 0)));
        recipe = recipe.with(moved, None, union);
    }
    let stored = serde_json::to_value(&recipe).unwrap();
    assert_eq!(stored["maps"].as_array().unwrap().len(), 81);
    let row = tree(recipe.open(&Monitor::default()).unwrap());
    assert_eq!(row, plain(&[&format!("{:.<50}", "1".repeat(41))]).tree);
}
