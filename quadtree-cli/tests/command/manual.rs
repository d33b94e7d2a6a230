//! The docs are run. In a `console` block, the lines after a command are what it prints, up to a `...`.

use crate::{Shell, workspace};

fn pages() -> Vec<std::path::PathBuf> {
    let docs = workspace()
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages
        .chain(["README.md", "quadtree-cli/README.md"].map(|name| workspace().join(name)))
        .collect()
}

#[test]
fn every_command_shown_runs_and_prints_what_is_shown() {
    let mut commands_run = 0;
    for page in pages() {
        let (shell, text) = (
            Shell::new(),
            std::fs::read_to_string(&page).unwrap().replace('\r', ""),
        );
        let blocks = text
            .split("```")
            .filter_map(|block| block.strip_prefix("console"));
        for example in blocks.flat_map(|block| block.split("\n$ quadtree ").skip(1)) {
            let (arguments, shown) = example.split_once('\n').unwrap_or((example, ""));
            let (printed, shown) = (shell.run(arguments), shown.split("...").next().unwrap());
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
    let (help, manual) = (
        Shell::new().run("--help"),
        std::fs::read_to_string(workspace().join("docs/commands.md")).unwrap(),
    );
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    for name in listed.filter(|&name| name != "help") {
        assert!(manual.contains(&format!("$ quadtree {name} ")), "{name}");
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                target.starts_with("http") || page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
