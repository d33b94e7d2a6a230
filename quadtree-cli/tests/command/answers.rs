//! The JSON fields are a promise to scripts, so they are spelt out here.

use serde_json::json;

use crate::Shell;

#[test]
fn the_papers_figure_has_its_known_measures() {
    let shell = Shell::new();
    let info = json!({
        "width": 8, "height": 8, "files": 1, "depth": 3,
        "leaves": 19, "gray_nodes": 6, "leaves_by_level": [8, 10, 1, 0],
        "crs": null, "classes": [{"class": 1, "name": "Black", "area": 26, "share": 26.0 / 64.0}],
    });
    assert_eq!(shell.json("info paper-figure.tif"), info);
    let class = json!({
        "class": 1, "name": "Black", "patches": 1, "area": 26, "perimeter": 24, "holes": 0,
    });
    assert_eq!(
        shell.json("label paper-figure.tif"),
        json!({"patches": 1, "classes": [class]})
    );
    assert_eq!(
        shell.json("measure paper-figure.tif"),
        json!({"area": 26, "perimeter": 24, "euler_number": 1})
    );
    for builder in shell.json("compare paper-figure.tif")["builders"]
        .as_array()
        .unwrap()
    {
        let name = builder["name"].as_str().unwrap();
        let inserts = match name {
            "naive" => Some(64),
            "fast" => Some(10),
            _ => None,
        };
        assert_eq!(builder["leaves"], 19);
        assert_eq!(builder["inserts"].as_u64(), inserts);
        let build = format!("build paper-figure.tif --builder {name} -o figure.qt");
        assert_eq!(shell.json(&build), info);
    }
}

#[test]
fn operations_take_negative_numbers_and_leave_the_right_area() {
    let shell = Shell::new();
    for (operation, area) in [
        ("window paper-figure.tif --rect -2,-2,7,7", 4),
        ("shift paper-figure.tif --offset -4,0", 19),
        (
            "overlay intersection paper-figure.tif paper-figure.tif --offset -4,0",
            3,
        ),
        ("buffer paper-figure.tif --radius 1 --square", 43),
        ("sieve paper-figure.tif --min-area 27", 0),
        ("medial-axis paper-figure.tif --rebuild", 26),
        ("distance paper-figure.tif --blocks", 26),
        (
            "lost-and-gained paper-figure.tif paper-figure.tif --offset -4,0",
            20,
        ),
        ("export paper-figure.tif --invert", 38),
    ] {
        shell.run(&format!("{operation} -o out.qt"));
        assert_eq!(shell.json("measure out.qt")["area"], area, "{operation}");
    }
    shell.run("paint out.qt --rect -1,-1,9,3 --class empty");
    let cells = json!([{"a": null, "b": 1, "area": 26}, {"a": 1, "b": null, "area": 22}]);
    assert_eq!(
        shell.json("crosstab out.qt paper-figure.tif"),
        json!({"cells": cells, "matching": 0})
    );
}

#[test]
fn a_buffer_can_keep_nodata() {
    let shell = Shell::new();
    let header = "ncols 5 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 nodata_value -1";
    shell.write("coast.asc", format!("{header} -1 7 -1 0 0"));
    for (flag, area) in [("", 4), ("--keep-nodata", 2)] {
        shell.run(&format!(
            "buffer coast.asc --select 7 --radius 2 {flag} -o near.qt"
        ));
        assert_eq!(shell.json("measure near.qt")["area"], area);
    }
}

#[test]
fn points_count_their_rows_from_0() {
    let shell = Shell::new();
    shell.write("a.csv", "x,y\n9,9\n,\n?,?\n-1,-1\n2,2\n");
    shell.write(
        "a.json",
        r#"{"type":"Polygon","coordinates":[[[0,0],[4,0],[0,4],[0,0]]]}"#,
    );
    assert_eq!(
        shell.json("points a.csv --nearest -5,-5,2"),
        json!({"points": 3, "rows": [2, 3], "skipped": [4]})
    );
    assert_eq!(
        shell.json("points a.csv --rect 2,2,inf,inf")["rows"],
        json!([0, 3])
    );
    assert_eq!(
        shell.json("locate a.json a.csv")["features"],
        json!([null, null, null, 0])
    );
}

#[test]
fn the_nearest_point_is_in_the_plane_unless_great_circles_are_asked_for() {
    let shell = Shell::new();
    shell.write("a.csv", "lon,lat\n178,0\n-179.9,0\n");
    assert_eq!(
        shell.json("points a.csv --nearest 179.9,0,1")["rows"],
        json!([0])
    );
    assert_eq!(
        shell.json("points a.csv --nearest 179.9,0,1 --great-circle")["rows"],
        json!([1])
    );
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let shell = Shell::new();
    let outputs = |threads: u32| {
        let report = shell.run(&format!(
            "label land-use-2020.tif --threads {threads} -o a.csv -o a.tif -o a.geojson"
        ));
        (
            report,
            ["a.csv", "a.tif", "a.geojson"].map(|name| shell.read(name)),
        )
    };
    assert!(outputs(1) == outputs(5));
}

#[test]
fn an_answer_is_of_the_map_that_its_output_replaces() {
    for question in [
        "crosstab land-use-2000.tif land-use-2020.tif --select 6",
        "connectivity land-use-2020.tif --select 6 --distance 100m",
    ] {
        let shell = Shell::new();
        let right = shell.json(question);
        let found = shell.json(&format!("{question} -o land-use-2020.tif"));
        assert_eq!(found, right, "{question}");
    }
}
