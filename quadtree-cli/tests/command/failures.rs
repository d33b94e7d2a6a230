use std::process::{Command, Output};

use crate::Shell;

#[track_caller]
fn assert_fails(mut command: Command, status: i32, cause: &str) {
    let Output {
        status: found,
        stdout,
        stderr,
    } = command.output().unwrap();
    let message = String::from_utf8(stderr).unwrap();
    assert_eq!(
        (found.code(), &*stdout),
        (Some(status), &b""[..]),
        "{message}"
    );
    assert!(
        message.contains(cause) && (status == 2 || message.lines().count() == 1),
        "{message}"
    );
}

#[test]
fn bad_input_is_one_line_and_status_1_and_bad_usage_is_status_2() {
    let shell = Shell::new();
    std::fs::write(shell.path("short.tif"), &shell.read("pebbles.tif")[..999]).unwrap();
    // Its width is a text of two gigabytes.
    std::fs::write(
        shell.path("vast.tif"),
        b"II*\0\x08\0\0\0\x01\0\0\x01\x02\0\0\0\0\x7f\0\0\0\0\0\0\0\0",
    )
    .unwrap();
    for (arguments, status, cause) in [
        (
            "info vast.tif",
            1,
            "vast.tif: the TIFF has a tag with more values",
        ),
        ("info absent.tif", 1, "absent.tif: no such file"),
        ("label short.tif", 1, "short.tif: the file is cut short"),
        ("info wells.csv", 1, "wells.csv: this is not a TIFF"),
        (
            "verify pebbles.tif",
            1,
            "pebbles.tif: this is not a quadtree store",
        ),
        (
            "export pebbles.tif -o out.jpg",
            1,
            "out.jpg: a map is written as",
        ),
        (
            "buffer paper-figure.tif --radius 5m -o out.tif",
            1,
            "not georeferenced",
        ),
        ("label pebbles.tif --connectivity 6", 2, "--connectivity"),
        (
            "window pebbles.tif --rect 1,2,3 -o out.tif",
            2,
            "expected 4 numbers",
        ),
    ] {
        assert_fails(shell.command(arguments), status, cause);
    }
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
    let (shell, (reader, writer)) = (Shell::new(), std::io::pipe().unwrap());
    drop(reader);
    let output = shell
        .command("info pebbles.tif")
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
    let files = || shell.path(".").read_dir().unwrap().count();
    for (arguments, name) in [
        ("export land-use-2020.tif -o pebbles.tif", "pebbles.tif"),
        ("label land-use-2020.tif -o wells.csv", "wells.csv"),
        ("build land-use-2020.tif -o old.qt", "old.qt"),
        ("paint old.qt --rect 1,1,400,400 --class 9", "old.qt"),
    ] {
        let (before, mut command) = ((shell.read(name), files()), Command::new("sh"));
        let script = format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" {arguments}");
        command
            .current_dir(&shell.0)
            .args(["-c", &script, env!("CARGO_BIN_EXE_quadtree")]);
        assert_fails(command, 1, name);
        shell.run("verify old.qt");
        assert!((shell.read(name), files()) == before, "{arguments}");
    }
}
