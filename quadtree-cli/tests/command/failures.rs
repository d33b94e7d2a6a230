use std::process::Command;

use crate::Shell;

#[track_caller]
fn assert_fails(mut command: Command, status: i32, cause: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(output.stdout.is_empty(), "{message}");
    assert!(message.contains(cause), "{message}");
    assert!(status == 2 || message.lines().count() == 1, "{message}");
}

#[test]
fn bad_input_is_one_line_and_status_1() {
    let shell = Shell::new();
    shell.write("short.tif", &shell.read("pebbles.tif")[..999]);
    // Its width is a text of two gigabytes.
    shell.write(
        "vast.tif",
        b"II*\0\x08\0\0\0\x01\0\0\x01\x02\0\0\0\0\x7f\0\0\0\0\0\0\0\0",
    );
    let fails = |arguments, cause| assert_fails(shell.command(arguments), 1, cause);
    fails(
        "info vast.tif",
        "vast.tif: the TIFF has a tag with more values",
    );
    fails("info absent.tif", "absent.tif: no such file");
    fails("label short.tif", "short.tif: the file is cut short");
    fails("info wells.csv", "wells.csv: this is not a TIFF");
    fails(
        "verify pebbles.tif",
        "pebbles.tif: this is not a quadtree store",
    );
    fails(
        "export pebbles.tif -o out.jpg",
        "out.jpg: a map is written as",
    );
    fails(
        "buffer paper-figure.tif --radius 5m -o out.tif",
        "not georeferenced",
    );
}

#[test]
fn bad_usage_is_status_2() {
    let shell = Shell::new();
    let fails = |arguments, cause| assert_fails(shell.command(arguments), 2, cause);
    fails("label pebbles.tif --connectivity 6", "--connectivity");
    fails(
        "window pebbles.tif --rect 1,2,3 -o out.tif",
        "expected 4 numbers",
    );
}

#[test]
fn errors_and_warnings_name_the_flag_that_helps() {
    let shell = Shell::new();
    let grid = |x, value| format!("ncols 1 nrows 1 xllcorner {x} yllcorner 0 cellsize 1 {value}");
    shell.write("whole.asc", grid(1.0, 1.0));
    shell.write("half.asc", grid(0.5, 0.5));
    shell.write("fraction.asc", grid(0.0, 0.5));
    shell.write("unnamed.csv", "a,b\n1,2\n");
    shell.write("latin.csv", b"x,y,name\n1,2,caf\xe9\n");
    let fails = |arguments, advice| assert_fails(shell.command(arguments), 1, advice);
    fails(
        "info fraction.asc",
        "so it is no class: use --breaks or --threshold",
    );
    fails("crosstab whole.asc half.asc", "one grid with --like");
    fails(
        "mesh unnamed.csv -o a.obj",
        "a, b: name them with --x and --y",
    );
    fails(
        "mesh latin.csv --encoding utf-8 -o a.obj",
        "name its encoding with --encoding",
    );
    fails(
        "build pebbles.tif -o a.tif",
        "export writes the other formats",
    );

    let guessed = shell.command("points latin.csv --nearest 0,0,1").output();
    let warning = String::from_utf8(guessed.unwrap().stderr).unwrap();
    assert!(warning.starts_with("warning: latin.csv: it is not Unicode"));
    assert!(warning.ends_with("name any other code page with --encoding\n"));
}

#[test]
fn work_that_needs_more_memory_than_is_free_is_refused() {
    let shell = Shell::new();
    let mut command = shell.command("normalize land-use-2020.tif");
    command.env("QUADTREE_MEMORY_MB", "0");
    assert_fails(command, 1, "MB are free");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let shell = Shell::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = shell
        .command("info land-use-2020.tif")
        .stdout(writer)
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

/// A limit on the size of files fails a write part of the way through, as a full disk does.
#[cfg(unix)]
#[test]
fn a_disk_that_fills_leaves_the_old_file_whole() {
    let shell = Shell::new();
    shell.run("build topography.tif -o old.qt");
    let file_count = || shell.path(".").read_dir().unwrap().count();
    let files_before = file_count();
    for (arguments, name) in [
        ("export land-use-2020.tif -o pebbles.tif", "pebbles.tif"),
        ("label land-use-2020.tif -o wells.csv", "wells.csv"),
        (
            "label land-use-2020.tif -o wells.csv -o a.geojson",
            "a.geojson",
        ),
        ("build land-use-2020.tif -o old.qt", "old.qt"),
        ("paint old.qt --rect 1,1,400,400 --class 9", "old.qt"),
    ] {
        let before = std::fs::read(shell.path(name)).ok();
        let script = format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" {arguments}");
        let mut command = Command::new("sh");
        command.current_dir(&shell.0);
        command.args(["-c", &script, env!("CARGO_BIN_EXE_quadtree")]);
        assert_fails(command, 1, name);
        shell.run("verify old.qt");
        assert!(
            std::fs::read(shell.path(name)).ok() == before,
            "{arguments}"
        );
        assert_eq!(file_count(), files_before, "{arguments}");
    }
}
