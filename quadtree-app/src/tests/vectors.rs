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
