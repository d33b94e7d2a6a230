//! Figures that are fit for print.

use crate::Shell;

fn svg(shell: &Shell, arguments: &str) -> String {
    shell.run(&format!("render {arguments} -o f.svg"));
    String::from_utf8(shell.read("f.svg")).unwrap()
}

/// The width and the height in the header of a PNG.
fn size(png: &[u8]) -> [u32; 2] {
    [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()))
}

#[test]
fn a_figure_has_its_width_on_paper_and_says_its_resolution() {
    let shell = Shell::new();
    shell.run("render land-use-2020.tif --width 127 --dpi 100 -o f.png");
    let png = shell.read("f.png");
    assert_eq!(size(&png)[0], 500);
    let chunk = png.windows(4).position(|name| name == b"pHYs").unwrap();
    assert_eq!(png[chunk + 4..chunk + 8], 3937_u32.to_be_bytes());
}

#[test]
fn the_scale_bar_is_true_and_blocks_are_counted_only_where_they_show() {
    let shell = Shell::new();
    // Here a pixel of the figure is one of the map, of 30 m.
    let figure = svg(&shell, "land-use-2020.tif --size 512");
    assert!(figure.contains(">2 km<") && figure.contains("h66.6") && !figure.contains("blocks"));
    assert!(figure.contains(">Land use 2020<") && figure.contains(">15°10′W<"));
    assert!(svg(&shell, "land-use-2020.tif --view blocks").contains("43,765 blocks"));
}

#[test]
fn a_map_in_degrees_has_true_proportions() {
    let shell = Shell::new();
    shell.write("north.prj", "EPSG:4326");
    shell.write(
        "north.asc",
        "ncols 2 nrows 2 xllcorner 0 yllcorner 59 cellsize 1 1 2 3 4",
    );
    shell.run("render north.asc --bare --size 200 -o f.png");
    assert_eq!(size(&shell.read("f.png")), [100, 200]);
}

#[test]
fn the_ends_of_a_ramp_say_that_they_cut_values_off() {
    let figure = svg(&Shell::new(), "topography.tif --range 1,5");
    assert!(figure.contains(">≥ 5<") && !figure.contains('≤'));
}

#[test]
fn maps_on_different_grids_are_not_drawn_side_by_side() {
    let shell = Shell::new();
    let output = shell
        .command("render land-use-2020.tif cells-labels.tif -o f.png")
        .output()
        .unwrap();
    assert!(
        String::from_utf8(output.stderr)
            .unwrap()
            .contains("cells-labels.tif: the maps of a figure")
    );
}

#[cfg(unix)]
#[test]
fn a_figure_of_the_canvas_is_handed_to_the_app_on_the_path() {
    let shell = Shell::new();
    shell.write(
        "study.qtproj",
        r#"{"figure": null, "layers": [{"figure": {}}]}"#,
    );
    // A link of its own has no app beside it.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let alone = folder.path().join("quadtree");
    std::fs::hard_link(env!("CARGO_BIN_EXE_quadtree"), &alone).unwrap();
    let render = || {
        let mut command = std::process::Command::new(&alone);
        command
            .current_dir(shell.path(""))
            .env("PATH", shell.path(""));
        let output = command
            .args(["render", "study.qtproj", "-o", "f.png"])
            .output()
            .unwrap();
        (
            output.status.success(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    };
    assert!(
        matches!(render(), (false, text) if text.contains("study.qtproj: a figure of the canvas needs quadtree-app"))
    );

    std::os::unix::fs::symlink("/bin/true", shell.path("quadtree-app")).unwrap();
    assert_eq!(
        render(),
        (true, "wrote f.png (a figure of the canvas)\n".into())
    );

    // This refuses the first argument, and names it.
    std::fs::remove_file(shell.path("quadtree-app")).unwrap();
    std::os::unix::fs::symlink("/bin/bash", shell.path("quadtree-app")).unwrap();
    assert!(matches!(render(), (false, text) if text.contains("--figure")));
}
