//! The rules of `docs/architecture.md` that the compiler does not keep.
#![allow(
    clippy::unwrap_used,
    reason = "a helper that fails should fail its test"
)]

mod imports;

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use imports::Crate;

const LIBRARIES: [&str; 7] = ["core", "linear", "ops", "spatial", "geo", "io", "analysis"];

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../quadtree-{name}"))
}

/// Each Rust file under a folder, with its text. The paths start from there.
fn sources(root: &Path) -> Vec<(PathBuf, String)> {
    let mut sources = Vec::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = read_to_string(&path).unwrap();
                sources.push((path.strip_prefix(root).unwrap().to_owned(), text));
            }
        }
    }
    sources
}

#[test]
fn imports_run_one_way() {
    for name in ["geo", "io", "analysis", "cli", "app", "py"] {
        let mut sources = sources(&folder(name).join("src"));
        sources.retain(|(path, _)| !path.starts_with("tests"));
        let files = sources
            .iter()
            .map(|(path, text)| (path.as_path(), text.as_str()));
        assert_eq!(Crate::new(files).circle(), None, "in quadtree-{name}");
    }
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let circle = |below: &str| {
        let files = [
            ("lib.rs", "mod above; mod below; pub use above::Top;"),
            (
                "above.rs",
                "use crate::below; pub struct Top(below::Bottom);",
            ),
            ("below/mod.rs", below),
        ];
        Crate::new(files.map(|(path, text)| (Path::new(path), text))).circle()
    };
    assert_eq!(circle("pub struct Bottom;"), None);
    assert_eq!(
        circle("pub struct Bottom(Box<crate::Top>);").unwrap(),
        ["above", "below"]
    );
}

#[test]
fn no_library_names_a_flag() {
    let names_flag = |line: &str| {
        let mut after_dashes = line.split("--").skip(1);
        after_dashes.any(|rest| rest.starts_with(|letter: char| letter.is_ascii_lowercase()))
    };
    for name in LIBRARIES {
        for (path, text) in sources(&folder(name).join("src")) {
            // The two released functions whose whole job that is.
            let mut is_exempt = false;
            for line in text.lines() {
                is_exempt = line.contains("fn to_arguments") || (is_exempt && line != "    }");
                assert!(
                    is_exempt || !names_flag(line),
                    "{name}, {}: {line}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn the_faces_reach_the_operations_only_through_analysis() {
    for name in ["cli", "app", "py"] {
        let manifest = read_to_string(folder(name).join("Cargo.toml")).unwrap();
        assert!(!manifest.contains("quadtree-ops"), "quadtree-{name}");
    }
}

/// rustfmt leaves a long comment or string alone, and with it the expression round it.
#[test]
fn no_line_is_over_100_columns() {
    let mut long = Vec::new();
    for name in LIBRARIES.into_iter().chain(["cli", "app", "py", "dev"]) {
        for (path, text) in sources(&folder(name)) {
            for (number, line) in (1..).zip(text.lines()) {
                if line.chars().count() > 100 {
                    long.push(format!("quadtree-{name}/{}:{number}", path.display()));
                }
            }
        }
    }
    assert!(long.is_empty(), "{long:#?}");
}
