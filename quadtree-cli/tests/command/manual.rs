//! The docs are run.
//!
//! In a `console` block, the lines after a command are what it prints, up to a `...`.

use std::fs::read_to_string;
use std::path::PathBuf;

use crate::{Shell, workspace};

fn pages() -> Vec<PathBuf> {
    let docs = workspace().join("docs").read_dir().unwrap();
    let mut pages: Vec<_> = docs.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.push(workspace().join("README.md"));
    pages.push(workspace().join("quadtree-cli/README.md"));
    pages
}

#[test]
fn every_command_shown_runs_and_prints_what_is_shown() {
    let mut commands_run = 0;
    for page in pages() {
        let shell = Shell::new();
        let text = read_to_string(&page).unwrap().replace('\r', "");
        let blocks = text
            .split("```")
            .filter_map(|block| block.strip_prefix("console"));
        for example in blocks.flat_map(|block| block.split("\n$ quadtree ").skip(1)) {
            let (arguments, shown) = example.split_once('\n').unwrap_or((example, ""));
            let shown = shown.split("...").next().unwrap();
            let printed = shell.run(arguments);
            assert!(
                printed.starts_with(shown),
                "{}: quadtree {arguments} prints\n{printed}",
                page.display()
            );
            commands_run += 1;
        }
    }
    assert!(commands_run > 20);
}

#[test]
fn the_manual_shows_every_command() {
    let manual = read_to_string(workspace().join("docs/commands.md")).unwrap();
    let help = Shell::new().run("--help");
    let (_, list) = help.split_once("Commands:\n").unwrap();
    let names = list
        .lines()
        .map_while(|line| line.split_whitespace().next());
    for name in names.filter(|&name| name != "help") {
        assert!(manual.contains(&format!("$ quadtree {name} ")), "{name}");
    }
}

#[test]
fn a_commands_help_opens_with_its_line_in_the_list() {
    let shell = Shell::new();
    let help = shell.run("--help");
    let (_, list) = help.split_once("Commands:\n").unwrap();
    let (list, _) = list.split_once("  help ").unwrap();
    assert!(list.lines().count() > 20);
    for line in list.lines() {
        let (name, purpose) = line.trim().split_once(' ').unwrap();
        let own = shell.run(&format!("{name} --help"));
        let (opening, _) = own.split_once("\n\nUsage:").unwrap();
        assert_eq!(opening, purpose.trim());
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        let text = read_to_string(&page).unwrap();
        for link in text.split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            let exists = target.starts_with("http") || page.with_file_name(target).exists();
            assert!(exists, "{}: {target}", page.display());
        }
    }
}
