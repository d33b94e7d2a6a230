//! The command that the app shows gives the app's own result.

use quadtree_io::{Map, Metadata, Palette};

use super::user::{User, drawn};
use crate::tools;

const EARLIER: &[&str] = &[
    "..111122222222..",
    ".11111222232222.",
    ".11211122222222.",
    ".11111122444422.",
    "..3111222444422.",
    "...222222444....",
];
const LATER: &[&str] = &[
    "..1111122222",
    ".11111.22232",
    ".1121112222.",
    "55111112244.",
];

/// Each tool, with each set of choices to try it with.
const USES: &[(&str, &[&[&str]])] = &[
    (
        "What changed",
        &[&[], &["Swap them"], &["Place it by hand"]],
    ),
    (
        "Overlay",
        &[
            &["Union: in either"],
            &["Intersection: in both"],
            &["Difference: only in this one"],
            &["Xor: in exactly one", "Place it by hand"],
        ],
    ),
    ("Complement", &[&[]]),
    ("Window or shift", &[&[], &["Shift"]]),
    ("Sieve", &[&[], &["Make them empty"]]),
    ("Buffer", &[&[], &["Square"]]),
    (
        "Distance and medial axis",
        &[
            &[],
            &["The square of each block"],
            &["The medial axis"],
            &["The region rebuilt from its axis"],
        ],
    ),
    ("Normalize", &[&[], &["Run the pruned search alone"]]),
];

/// Runs a tool and saves its layer, then runs the command that was shown and compares the files.
fn assert_agree(mut user: User, tool: &str, choices: &[&str]) {
    user.run(tool, choices);
    user.run_shown_command("command.tif");
    user.command("save layer");
    user.choose("app.tif", "Save");
    let open = |name| Map::open(user.file(name)).unwrap();
    assert_eq!(open("app.tif"), open("command.tif"), "{tool}: {choices:?}");
}

fn with_legend(rows: &[&str]) -> Map {
    let mut metadata = Metadata::default();
    metadata.pixel_size = Some([30.0, 30.0]);
    metadata.names = [(1, "Forest".into()), (2, "Grass".into())].into();
    let colours = (1..=5).map(|class| (class, quadtree_io::Colour::hex(0x203040 * class as u32)));
    metadata.palette = Palette::Table(colours.collect());
    let tree = drawn(rows);
    Map { tree, metadata }
}

fn with_maps(maps: [Map; 2]) -> User {
    let mut user = User::start("");
    for (name, map) in ["earlier.tif", "later.tif"].into_iter().zip(maps) {
        map.save(user.file(name)).unwrap();
        user.open_file(name);
    }
    user
}

#[test]
fn every_tool_is_tried() {
    let tools: Vec<_> = tools::ALL.iter().map(|make| make().name()).collect();
    let tried: Vec<_> = USES.iter().map(|(tool, _)| *tool).collect();
    // Those that leave a report or real numbers are tried in `studies`.
    assert_eq!(tried, [&tools[..1], &tools[8..]].concat());
}

#[test]
fn every_tool_agrees_with_its_command() {
    for (tool, uses) in USES {
        for choices in *uses {
            let user = with_maps([EARLIER, LATER].map(with_legend));
            assert_agree(user, tool, choices);
        }
    }
}

#[test]
fn they_agree_when_classes_are_hidden() {
    for tool in ["Complement", "Sieve", "Buffer", "Distance and medial axis"] {
        let mut user = with_maps([LATER, EARLIER].map(with_legend));
        user.click("Isolate 1 Forest");
        assert_agree(user, tool, &[]);
    }
}

#[test]
fn they_agree_on_what_two_masks_lost_and_gained() {
    let user = with_maps([&["11.."][..], &[".11."]].map(with_legend));
    assert_agree(user, "What changed", &[]);
}
