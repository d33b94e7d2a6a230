//! A user at the window, who clicks, types and reads.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Parser;
use egui::{Key, Modifiers, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use quadtree_analysis::Monitor;
use quadtree_core::{Class, Quadtree};
use quadtree_io::{Map, Metadata, Position};

use crate::app::App;
use crate::model::State;
use crate::startup::Arguments;

/// Only a test that has hung waits this long.
const PATIENCE: Duration = Duration::from_secs(180);
/// One job's result can start the next, so several frames in a row must be quiet.
const QUIET_FRAMES: u32 = 10;

pub(super) struct User {
    pub(super) window: Harness<'static, App>,
    pub(super) folder: tempfile::TempDir,
}

impl User {
    pub(super) fn start(arguments: &str) -> Self {
        let words = std::iter::once("quadtree-app").chain(arguments.split_whitespace());
        Self::start_with(Arguments::parse_from(words))
    }

    pub(super) fn start_with(arguments: Arguments) -> Self {
        let app = |creation: &mut eframe::CreationContext<'_>| {
            App::new(creation, arguments, std::sync::mpsc::channel().0)
        };
        let window = Harness::builder()
            .with_size([1280.0, 720.0])
            .build_eframe(app);
        let mut user = Self {
            window,
            folder: tempfile::tempdir().unwrap(),
        };
        user.settle();
        user
    }

    /// Starts the app and opens a map that is drawn as text.
    pub(super) fn with_map(rows: &[&str]) -> Self {
        let mut user = Self::start("");
        user.open_map("first map.tif", drawn(rows));
        user
    }

    pub(super) fn state(&self) -> &State {
        &self.window.state().state
    }

    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(super) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.file(name)).unwrap()
    }

    pub(super) fn shown(&self) -> Quadtree<Class> {
        let (_, raster) = self.state().active_raster().unwrap();
        raster.shown().tree.clone()
    }

    #[track_caller]
    pub(super) fn wait_until(&mut self, mut is_done: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(
                start.elapsed() < PATIENCE,
                "it never happened, and the window shows {:#?}",
                self.labels()
            );
            self.window.step();
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    pub(super) fn settle(&mut self) {
        let mut quiet_frames = 0;
        self.wait_until(|user| {
            quiet_frames = if user.state().jobs.is_idle() {
                quiet_frames + 1
            } else {
                0
            };
            quiet_frames > QUIET_FRAMES
        });
    }

    pub(super) fn labels(&self) -> Vec<String> {
        let nodes = self.window.root().children_recursive();
        nodes
            .filter_map(|node| node.accesskit_node().label().or(node.value()))
            .collect()
    }

    pub(super) fn sees(&self, text: &str) -> bool {
        self.labels().iter().any(|label| label.contains(text))
    }

    #[track_caller]
    pub(super) fn expects(&self, text: &str) {
        assert!(
            self.sees(text),
            "'{text}' is not among {:#?}",
            self.labels()
        );
    }

    #[track_caller]
    pub(super) fn expects_all(&self, texts: &[&str]) {
        for text in texts {
            self.expects(text);
        }
    }

    #[track_caller]
    pub(super) fn click(&mut self, label: &str) {
        self.expects(label);
        let exact = self.window.query_all_by_label(label).last();
        exact
            .unwrap_or_else(|| self.window.get_by_label_contains(label))
            .click();
        self.settle();
    }

    pub(super) fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.window.key_press_modifiers(modifiers, key);
        self.settle();
    }

    pub(super) fn fill(&mut self, label: &str, text: &str) {
        self.click(label);
        self.press(Modifiers::COMMAND, Key::A);
        // A field comes after the words that name it.
        let field = self.window.get_all_by_label(label).last();
        field.unwrap().type_text(text);
        self.settle();
    }

    /// The middle of a long row is out of sight, so this clicks its start.
    pub(super) fn click_row(&mut self, label: &str) {
        let at = self.window.get_by_label(label).rect().left_center() + egui::vec2(20.0, 0.0);
        self.window.hover_at(at);
        self.window.drag_at(at);
        self.window.drop_at(at);
        self.settle();
    }

    /// Clicks the middle of a slider.
    pub(super) fn slide(&mut self, label: &str) {
        self.window
            .get_by_role_and_label(egui::accesskit::Role::Slider, label)
            .click();
        self.settle();
    }

    /// Picks from a list that drops down.
    pub(super) fn pick(&mut self, list: &str, choice: &str) {
        self.click(list);
        self.click(choice);
    }

    /// Runs a command from the palette.
    pub(super) fn command(&mut self, words: &str) {
        self.press(Modifiers::COMMAND, Key::K);
        self.fill("Command", words);
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Opens a tool, makes some choices in its form, and runs it.
    pub(super) fn run(&mut self, tool: &str, choices: &[&str]) {
        self.command(tool);
        for choice in choices {
            self.click(choice);
        }
        self.click("Run");
    }

    /// Answers the file dialog.
    pub(super) fn choose(&mut self, name: &str, button: &str) {
        self.fill("Path", &self.file(name).to_string_lossy());
        self.click(button);
    }

    pub(super) fn open(&mut self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.file(name), contents).unwrap();
        self.open_file(name);
    }

    pub(super) fn open_file(&mut self, name: &str) {
        self.click("Open");
        self.choose(name, "Open file");
    }

    pub(super) fn open_folder(&mut self, name: &str) {
        self.click("Open");
        self.choose(name, "Open folder");
    }

    pub(super) fn open_map(&mut self, name: &str, tree: Quadtree<Class>) {
        let metadata = Metadata::default();
        Map { tree, metadata }.save(self.file(name)).unwrap();
        self.open_file(name);
    }

    /// Saves a table from the button with this label, and returns it. The command that is then
    /// shown must write the same.
    #[track_caller]
    pub(super) fn export_table(&mut self, button: &str) -> String {
        std::fs::remove_file(self.file("app.csv")).ok();
        self.click(button);
        self.choose("app.csv", "Save");
        self.run_shown_command("command.csv");
        assert_eq!(self.read("app.csv"), self.read("command.csv"));
        self.read("app.csv")
    }

    /// Runs the latest command that the app has shown, with another file to write.
    #[track_caller]
    pub(super) fn run_shown_command(&self, output: &str) {
        let shown = self.state().last_command.as_ref().expect("none is shown");
        let words = shlex::split(shown).unwrap();
        let mut words = Vec::from_iter(words.iter().map(OsString::from));
        *words.last_mut().unwrap() = self.file(output).into();
        quadtree_cli::run(words, &Monitor::default()).expect(shown);
    }

    pub(super) fn on_canvas(&self, [x, y]: [f64; 2]) -> Pos2 {
        self.state().camera.to_screen(Position { x, y })
    }

    /// Presses at one place on the ground and lets go at another. At one place, that is a click.
    pub(super) fn drag(&mut self, from: [f64; 2], to: [f64; 2]) {
        let from = self.on_canvas(from);
        let to = self.on_canvas(to);
        self.window.hover_at(from);
        self.window.drag_at(from);
        if from != to {
            self.window.hover_at(from.lerp(to, 0.5));
            self.window.hover_at(to);
        }
        self.window.drop_at(to);
        self.settle();
    }
}

pub(super) fn drawn(rows: &[&str]) -> Quadtree<Class> {
    Quadtree::from_raster(&quadtree_dev::strategies::drawn(rows))
        .map(|value| Class::nonzero(value.into()))
}
