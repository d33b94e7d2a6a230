//! Moving windows, MSPA, and the figures of real numbers.

use quadtree_analysis::{Map, Monitor, ReadOptions, Rect};
use serde_json::Value;

use crate::Shell;

const MAP: &str = "land-use-2020.tif";

/// The value of a band of `w.tif` at the pixel (256, 256).
fn middle_value(shell: &Shell, band: u16) -> f64 {
    let mut options = ReadOptions::default();
    options.band = Some(band);
    let map = Map::open_with(shell.path("w.tif"), &options, &Monitor::default()).unwrap();
    map.raster()
        .unwrap()
        .read(Rect::new(256, 256, 1, 1))
        .unwrap()[0]
}

fn refusal(shell: &Shell, arguments: &str) -> String {
    let output = shell.command(arguments).output().unwrap();
    assert!(!output.status.success() && !shell.path("w.tif").exists());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn each_band_has_the_metric_of_the_window_cut_out() {
    let shell = Shell::new();
    for (options, level, names) in [
        ("", "landscape", "shdi,np,ed"),
        ("--select 6", "landscape", "np,lpi"),
        ("--select 6", "class", "pland,enn_mn"),
    ] {
        let class = if level == "class" { "--class 1" } else { "" };
        shell.run(&format!(
            "moving-window {MAP} {options} {class} --only {names} --size 81 -o w.tif"
        ));
        shell.run(&format!("window {MAP} --rect 216,216,81,81 -o cut.tif"));
        let right = shell.json(&format!(
            "metrics cut.tif {options} --level {level} --only {names}"
        ));
        for (name, band) in names.split(',').zip(1..) {
            let found = middle_value(&shell, band);
            let right = right["rows"][0][name].as_f64().unwrap();
            assert!(
                (found / right - 1.0).abs() < 1e-6,
                "{name} is {found} for {right}"
            );
        }
    }
}

#[test]
fn a_window_that_makes_no_sense_is_refused_with_its_cause() {
    let shell = Shell::new();
    for (options, cause) in [
        ("--only shdi --size 4", "odd"),
        ("--only shdi", "a size or a radius"),
        ("--only pland --size 3", "--class"),
        ("--only shdi --size 3 --class 6", "metric of a landscape"),
        ("--only area --size 3", "area_mn"),
        (
            "--only pland --size 3 --select 6 --class 6",
            "its class is 1",
        ),
        ("--only prox_mn --size 3", "--search-radius"),
    ] {
        let message = refusal(&shell, &format!("moving-window {MAP} {options} -o w.tif"));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_habitat_that_may_not_be_what_was_meant_gets_a_note() {
    let shell = Shell::new();
    for (arguments, advice) in [
        (
            "moving-window --select 6 --only np --size 3 -o w.tif",
            "--class",
        ),
        ("mspa", "--select"),
        ("connectivity --distance 50m", "--select"),
    ] {
        let output = shell
            .command(&format!("{arguments} {MAP}"))
            .output()
            .unwrap();
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stderr).contains(advice)
        );
    }
}

#[test]
fn only_metrics_with_a_unit_need_a_pixel_size() {
    let shell = Shell::new();
    assert!(
        refusal(
            &shell,
            "moving-window paper-figure.tif --only ed --size 3 -o w.tif"
        )
        .contains("--pixel-size")
    );
    shell.run("moving-window paper-figure.tif --only shdi,np --size 3 -o w.tif");
}

#[test]
fn both_tables_of_mspa_add_up_to_the_mask() {
    let shell = Shell::new();
    let found = shell.json(&format!("mspa {MAP} --select 6 -o m.tif"));
    let area = |rows: &Value| -> u64 {
        rows.as_array()
            .unwrap()
            .iter()
            .map(|row| row["area"].as_u64().unwrap())
            .sum()
    };
    let forest = area(&shell.json(&format!("info {MAP} --select 6"))["classes"]);
    assert_eq!(
        [area(&found["classes"]), area(&found["totals"])],
        [forest; 2]
    );
    let edges = shell.json("info m.tif --select 3,35,67");
    assert_eq!(found["totals"][2]["area"], area(&edges["classes"]));
    assert_eq!(shell.json("info m.tif")["classes"][0]["name"], "Branch");
}

#[test]
fn real_numbers_are_drawn_with_a_ramp_even_if_they_are_whole() {
    let shell = Shell::new();
    let svg = |arguments: &str| {
        shell.run(&format!("render {arguments} -o f.svg"));
        String::from_utf8(shell.read("f.svg")).unwrap()
    };
    shell.run(&format!(
        "moving-window {MAP} --only pr,ed --size 5 -o w.tif"
    ));
    assert!(svg("w.tif").contains("linearGradient"));
    let ranged = svg("w.tif --band 2 --range 0,5000");
    assert!(ranged.contains(">ed (m/ha)<") && ranged.contains(">5000<"));
    assert!(!svg("topography.tif").contains("linearGradient"));
    assert!(svg("topography.tif --ramp").contains("linearGradient"));
}

#[test]
fn a_burnt_map_has_the_importance_of_each_patch() {
    let shell = Shell::new();
    let found = shell.json(&format!(
        "connectivity {MAP} --select 6 --distance 500m --burn dpc -o i.tif"
    ));
    let rows = found["rows"].as_array().unwrap().iter();
    let right: f64 = rows
        .map(|row| row["dpc"].as_f64().unwrap() * row["area_m2"].as_f64().unwrap() / 900.0)
        .sum();
    let zones = shell.json("zonal i.tif --stats --grid 100km");
    let sums = zones["rows"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|row| row["sum"].as_f64());
    assert!((sums.sum::<f64>() / right - 1.0).abs() < 1e-6);
}
