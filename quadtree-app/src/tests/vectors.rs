//! Points and polygons.

use super::user::User;

#[test]
fn points_are_found_in_every_kind_of_tree_and_exported() {
    let mut user = User::start("");
    user.open("wells.csv", "name,x,y\na,0,0\nb,4,5\nc,6,5\nd,10,10\ne,,\n");
    user.expects("at line 6");
    user.click("Dismiss");
    user.click("Rectangle");
    user.drag([3.0, 3.0], [7.0, 7.0]);
    for kind in ["Point", "Compressed", "PR"] {
        user.click(kind);
        user.expects("2 of 4 points");
    }
    user.click("Export hits…");
    user.choose("hits.csv", "Save");
    assert_eq!(user.read("hits.csv"), "name,x,y\nb,4,5\nc,6,5\n");
    user.click("Show mesh");
    user.expects("Worst angle");
}

#[test]
fn a_polygon_is_clicked_in_and_found_under_the_cursor() {
    let mut user = User::start("--sample paper-figure");
    user.command("new layer of polygons");
    for corner in [[1.0, 1.0], [7.0, 1.0], [4.0, 7.0], [1.0, 1.0]] {
        user.drag(corner, corner);
    }
    for (at, is_inside) in [([4.0, 3.0], true), ([1.0, 6.0], false)] {
        user.window.hover_at(user.on_canvas(at));
        user.settle();
        assert_eq!(user.sees("No polygon."), !is_inside);
    }
}

#[test]
fn columns_with_other_names_are_asked_for_and_enter_confirms() {
    let mut user = User::start("");
    user.open("plots.csv", "town,across,up\nAlpha,1,2\nBeta,5,7\n");
    user.pick("Choose x or longitude", "across");
    user.pick("Choose y or latitude", "up");
    user.press(egui::Modifiers::NONE, egui::Key::Enter);
    let plots = user.state().active_layer().unwrap();
    let tags = plots.zones.tags.value().unwrap();
    assert_eq!(tags[1], ((5.0, 7.0).into(), "Beta".into()));
}

#[test]
fn a_layer_of_polygons_lists_its_fields() {
    let mut user = User::start("");
    let square = r#"{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}"#;
    user.open("a.geojson", format!(r#"{{"type":"Feature","properties":{{"POP":12,"DISTRICT":"Norte"}},"geometry":{square}}}"#));
    user.expects("0 | Norte | 12");
    assert_eq!(
        user.state().active_layer().unwrap().name_field().unwrap(),
        "DISTRICT"
    );
}
