//! The compiler allows modules to import each other in a circle, and we do not.
#![allow(
    clippy::unwrap_used,
    reason = "a helper that fails should fail its test"
)]

mod imports;

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use imports::Crate;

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
    for name in ["core", "ops", "geo", "io", "analysis", "cli", "app", "py"] {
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
