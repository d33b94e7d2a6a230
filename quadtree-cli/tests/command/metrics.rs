//! Landscape metrics, and more about each patch.

use std::fmt::Write;

use quadtree_analysis::{Level, Metric};
use serde_json::Value;

use crate::{Shell, workspace};

/// An ASCII grid of pixels one unit wide, with `/` between its rows.
fn grid(rows: &str) -> String {
    let rows: Vec<_> = rows.split(" / ").collect();
    let width = rows[0].split(' ').count();
    let size = format!("ncols {width}\nnrows {}", rows.len());
    format!(
        "{size}\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value 0\n{}\n",
        rows.join("\n")
    )
}

/// The cells of one column of a CSV that has no quotation marks.
fn column(shell: &Shell, file: &str, name: &str) -> Vec<String> {
    let text = String::from_utf8(shell.read(file)).unwrap();
    let mut rows = text.lines().map(|line| Vec::from_iter(line.split(',')));
    let index = rows.next().unwrap().iter().position(|&own| own == name);
    rows.map(|row| row[index.unwrap()].to_owned()).collect()
}

#[test]
fn a_zone_has_the_metrics_of_its_clip() {
    let shell = Shell::new();
    let by_zone = shell.json("metrics land-use-2020.tif --zones districts.geojson --id name");
    let clip = "--clip districts.geojson --where 'name=District 6'";
    let clipped = shell.json(&format!("metrics land-use-2020.tif {clip}"));
    let all = by_zone["rows"].as_array().unwrap().iter();
    let found: Vec<_> = all
        .filter(|row| row["zone"] == "District 6" && row["np"] != 0)
        .collect();
    assert_eq!(found.len(), clipped["rows"].as_array().unwrap().len());
    for (found, right) in found.iter().zip(clipped["rows"].as_array().unwrap()) {
        for name in Metric::of_level(Level::Class).map(|metric| metric.to_string()) {
            let [found, right] = [found, right].map(|row| row[&name].as_f64().unwrap_or(-9.0));
            assert!(
                (found - right).abs() <= 1e-6 * right.abs().max(1.0),
                "{name}"
            );
        }
    }
}

#[test]
fn patches_have_the_ids_of_label() {
    let shell = Shell::new();
    shell.run("metrics land-use-2020.tif --level patch --only perim -o metrics.csv");
    shell.run("label land-use-2020.tif --connectivity 8 -o patches.csv");
    for [own, theirs] in [["id", "id"], ["class", "class"], ["perim", "perimeter_m"]] {
        assert_eq!(
            column(&shell, "metrics.csv", own),
            column(&shell, "patches.csv", theirs)
        );
    }
}

#[test]
fn objects_are_measured_in_micrometres_over_an_image() {
    let shell = Shell::new();
    shell.write(
        "cells.asc",
        grid("3 0 0 0 0 0 / 0 7 7 0 7 0 / 0 0 0 9 0 0 / 0 0 0 0 0 0"),
    );
    shell.write(
        "grey.asc",
        grid("1 1 1 1 1 1 / 1 1.5 2 1 5.5 1 / 1 1 1 1 1 1 / 1 1 1 1 1 1"),
    );
    let asked = "--objects --shape --values grey.asc --exclude-border --min-area 0.5um2";
    let found = shell.json(&format!(
        "label cells.asc --pixel-size 0.5um {asked} -o cells.csv"
    ));
    assert_eq!([&found["patches"], &found["left_out"]], [1, 2]);
    let right = [
        ("class", "7"),
        ("pieces", "2"),
        ("area_um2", "0.75"),
        ("convex_area_um2", "1.0"),
        ("solidity", "0.75"),
        ("value_mean", "3"),
        ("value_max", "5.5"),
    ];
    for (name, right) in right {
        assert_eq!(column(&shell, "cells.csv", name), [right], "{name}");
    }
}

#[test]
fn the_manual_lists_the_metrics_as_they_are_declared() {
    let mut table = String::new();
    for row in Shell::new().json("metrics --list")["rows"]
        .as_array()
        .unwrap()
    {
        let cell = |name: &str| row[name].as_str().unwrap_or_default();
        // The six statistics of a patch metric are explained once.
        if !cell("name").contains('_') {
            let [name, levels, unit, range, meaning] =
                ["name", "levels", "unit", "range", "meaning"].map(cell);
            writeln!(
                table,
                "| `{name}` | {levels} | {unit} | {range} | {meaning} |"
            )
            .unwrap();
        }
    }
    let manual = std::fs::read_to_string(workspace().join("docs/metrics.md")).unwrap();
    assert!(
        manual.replace('\r', "").contains(&table),
        "its table should be\n{table}"
    );
}

#[test]
fn a_class_by_zone_has_the_numbers_of_the_long_tables() {
    let shell = Shell::new();
    let maps = "land-use-2000.tif land-use-2020.tif --zones districts.geojson";
    let found = shell.json(&format!("zonal {maps} --class 6 --metrics ed"));
    let areas = shell.json(&format!("zonal {maps}"));
    let changes = shell.json(&format!("crosstab {maps}"));
    let metrics = shell.json(&format!("metrics {maps} --only ed"));
    assert_eq!(found["rows"].as_array().unwrap().len(), 16);
    for own in found["rows"].as_array().unwrap() {
        let sum = |rows: &Value, field: &str, counts: &dyn Fn(&Value) -> bool| -> f64 {
            let rows = rows.as_array().unwrap().iter();
            let counted = rows.filter(|row| row["zone"] == own["zone"] && counts(row));
            counted.map(|row| row[field].as_f64().unwrap()).sum()
        };
        let is_later = |row: &Value| row["class"] == 6 && row["map"] == "land-use-2020";
        let right = [
            (
                "land-use-2020_area_m2",
                sum(&areas["rows"], "area_m2", &is_later),
            ),
            (
                "land-use-2020_share",
                sum(&areas["rows"], "share", &is_later),
            ),
            ("land-use-2020_ed", sum(&metrics["rows"], "ed", &is_later)),
            (
                "lost_m2",
                sum(&changes["cells"], "area_m2", &|row| {
                    row["a"] == 6 && row["b"] != 6
                }),
            ),
            (
                "gained_m2",
                sum(&changes["cells"], "area_m2", &|row| {
                    row["a"] != 6 && row["b"] == 6
                }),
            ),
        ];
        for (name, right) in right {
            assert!(
                (own[name].as_f64().unwrap_or(0.0) - right).abs() < 1e-6,
                "{name}"
            );
        }
    }
}
