//! The one list of commands, which feeds the menus, the shortcuts and the palette.

use std::sync::Arc;

use egui::{Key, KeyboardShortcut, Modifiers};
use quadtree_io::draw::Subject;

use crate::canvas::Pointer;
use crate::dialogs::{self, Dialog};
use crate::layers::points::PointLayer;
use crate::layers::polygons::PolygonLayer;
use crate::layers::raster::{RasterLayer, export};
use crate::state::{State, Tab};
use crate::{files, tools};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Menu {
    File,
    Edit,
    View,
    Tools,
    Help,
}

impl Menu {
    pub(crate) const ALL: [(Self, &str); 5] = [
        (Self::File, "File"),
        (Self::Edit, "Edit"),
        (Self::View, "View"),
        (Self::Tools, "Tools"),
        (Self::Help, "Help"),
    ];
}

type Test = Box<dyn Fn(&State) -> bool>;

pub(crate) struct Command {
    pub(crate) menu: Menu,
    pub(crate) label: String,
    pub(crate) shortcut: Option<KeyboardShortcut>,
    /// Whether a line is drawn above it.
    pub(crate) starts_group: bool,
    pub(crate) is_enabled: Test,
    pub(crate) is_on: Test,
    action: Arc<dyn Fn(&mut State) + Send + Sync>,
}

impl Command {
    fn new(
        menu: Menu,
        label: impl Into<String>,
        action: impl Fn(&mut State) + Send + Sync + 'static,
    ) -> Self {
        let (is_enabled, is_on) = (Box::new(|_: &State| true), Box::new(|_: &State| false));
        Self {
            menu,
            label: label.into(),
            shortcut: None,
            starts_group: false,
            is_enabled,
            is_on,
            action: Arc::new(action),
        }
    }

    fn key(self, modifiers: Modifiers, key: Key) -> Self {
        Self {
            shortcut: Some(KeyboardShortcut::new(modifiers, key)),
            ..self
        }
    }

    fn group(self, starts_group: bool) -> Self {
        Self {
            starts_group,
            ..self
        }
    }

    fn when(self, test: impl Fn(&State) -> bool + 'static) -> Self {
        Self {
            is_enabled: Box::new(test),
            ..self
        }
    }

    fn on(self, test: impl Fn(&State) -> bool + 'static) -> Self {
        Self {
            is_on: Box::new(test),
            ..self
        }
    }

    pub(crate) fn send(&self, state: &State) {
        let action = Arc::clone(&self.action);
        state.post(move |state| action(state));
    }
}

/// The ways to colour the canvas, with their labels and keys.
pub(crate) const SUBJECTS: [(Subject, &str, Key); 4] = [
    (Subject::Classes, "Classes", Key::Num1),
    (Subject::Blocks, "Blocks", Key::Num2),
    (Subject::Sizes, "Block sizes", Key::Num3),
    (Subject::Patches, "Patches", Key::Num4),
];

const NONE: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

fn has_layer(state: &State) -> bool {
    state.active.is_some()
}

fn has_map(state: &State) -> bool {
    state.active::<RasterLayer>().is_some()
}

pub(crate) fn all() -> Vec<Command> {
    [file(), edit(), view(), tools(), help()]
        .into_iter()
        .flatten()
        .collect()
}

fn file() -> Vec<Command> {
    let command = |label, action: fn(&mut State)| Command::new(Menu::File, label, action);
    vec![
        command("Open…", files::choose_and_open).key(CTRL, Key::O),
        command("Open a sample…", |state| {
            state.dialog = Some(Dialog::gallery())
        }),
        command("Save layer as…", files::save_active)
            .key(CTRL, Key::S)
            .when(has_layer)
            .group(true),
        command("Export patch table…", |state| {
            export::patches(state, "csv")
        })
        .key(CTRL, Key::E)
        .when(has_map),
        command("Export patch ids…", |state| export::patches(state, "tif")).when(has_map),
        command("Export patch polygons…", |state| {
            export::patches(state, "geojson")
        })
        .when(has_map),
        command("Export chain codes…", export::chain_codes).when(has_map),
        command("Save this map as a figure…", |state| {
            state.dialog = Some(Dialog::figure(state))
        })
        .when(has_map)
        .group(true),
        command("Save the window as PNG…", files::choose_and_save_window),
        command("Close layer", dialogs::close_active)
            .key(CTRL, Key::W)
            .when(has_layer)
            .group(true),
        command("Quit", |state| {
            state.ctx.send_viewport_cmd(egui::ViewportCommand::Close)
        })
        .key(CTRL, Key::Q),
    ]
}

fn edit() -> Vec<Command> {
    let command = |label, action: fn(&mut State)| Command::new(Menu::Edit, label, action);
    let can = |redo| {
        move |state: &State| {
            state
                .active_layer()
                .is_some_and(|layer| layer.content.can_undo(redo))
        }
    };
    let pointer = |(index, pointer): (usize, Pointer)| {
        let is_offered = move |state: &State| {
            state
                .active_layer()
                .is_some_and(|layer| layer.content.pointers().contains(&pointer))
        };
        let command = Command::new(
            Menu::Edit,
            format!("Pointer: {}", pointer.label()),
            move |state| state.pointer = pointer,
        );
        command
            .key(NONE, pointer.key())
            .when(is_offered)
            .on(move |state| state.pointer == pointer)
            .group(index == 0)
    };
    let history = [
        command("Undo", |state| {
            state
                .active_content_mut()
                .into_iter()
                .for_each(|content| content.undo(false))
        })
        .key(CTRL, Key::Z)
        .when(can(false)),
        command("Redo", |state| {
            state
                .active_content_mut()
                .into_iter()
                .for_each(|content| content.undo(true))
        })
        .key(CTRL_SHIFT, Key::Z)
        .when(can(true)),
    ];
    let layers = [
        command("New layer of points", PointLayer::add_blank).group(true),
        command("New layer of polygons", PolygonLayer::add_blank),
    ];
    history
        .into_iter()
        .chain(Pointer::ALL.into_iter().enumerate().map(pointer))
        .chain(layers)
        .collect()
}

fn view() -> Vec<Command> {
    let command = |label, action: fn(&mut State)| Command::new(Menu::View, label, action);
    let subject = |(subject, label, key): (Subject, &str, Key)| {
        let show = move |state: &mut State| (state.subject, state.is_watching) = (subject, false);
        Command::new(Menu::View, format!("Show {}", label.to_lowercase()), show)
            .key(NONE, key)
            .on(move |state| state.subject == subject)
    };
    let others = [
        command("Zoom to fit", |state| state.camera.fit_layer())
            .key(NONE, Key::F)
            .when(has_layer)
            .group(true),
        command("Zoom to 1:1", |state| state.camera.actual_size())
            .key(NONE, Key::Num0)
            .when(has_layer),
        command("Zoom in", |state| state.camera.zoom_by(2.0))
            .key(NONE, Key::Plus)
            .when(has_layer),
        command("Zoom out", |state| state.camera.zoom_by(0.5))
            .key(NONE, Key::Minus)
            .when(has_layer),
        command("Light up neighbours", |state| {
            state.settings.lights_neighbours ^= true
        })
        .key(NONE, Key::N)
        .on(|state| state.settings.lights_neighbours)
        .group(true),
        command("Join patches at corners", |state| {
            state.settings.eight_neighbours ^= true
        })
        .key(NONE, Key::Num8)
        .on(|state| state.settings.eight_neighbours),
        command("Bottom panel", |state| {
            state.tab = state.tab.xor(Some(Tab::Table))
        })
        .key(CTRL, Key::J)
        .on(|state| state.tab.is_some())
        .group(true),
        command("Dark theme", |state| state.settings.is_dark ^= true)
            .on(|state| state.settings.is_dark),
    ];
    SUBJECTS.into_iter().map(subject).chain(others).collect()
}

fn tools() -> Vec<Command> {
    let command =
        |label, action: fn(&mut State)| Command::new(Menu::Tools, label, action).when(has_map);
    let tool = |&make: &tools::Make| {
        let open = move |state: &mut State| {
            (state.tool, state.tool_input, state.is_watching) = (Some(make()), None, false)
        };
        Command::new(Menu::Tools, format!("{}…", make().name()), open).when(has_map)
    };
    let learning = [
        command("Time the builders", |state| {
            (state.tab, state.is_watching) = (Some(Tab::Timings), false)
        })
        .key(NONE, Key::T)
        .group(true),
        command("Watch it build", |state| state.is_watching ^= true)
            .key(NONE, Key::W)
            .on(|state| state.is_watching),
        command("Tree diagram", |state| {
            (state.tab, state.is_watching) = (Some(Tab::Tree), false)
        }),
    ];
    let cancel = command("Cancel the work in progress", |state| {
        state.jobs.cancel_all()
    })
    .when(|state| !state.jobs.is_idle())
    .group(true);
    tools::ALL
        .iter()
        .map(tool)
        .chain(learning)
        .chain([cancel])
        .collect()
}

fn help() -> Vec<Command> {
    vec![
        Command::new(Menu::Help, "Help: quadtrees and keys", |state| {
            state.dialog = Some(Dialog::Guide)
        })
        .key(NONE, Key::F1),
        Command::new(Menu::Help, "Find a command…", |state| {
            state.dialog = Some(Dialog::palette())
        })
        .key(CTRL, Key::K),
        Command::new(Menu::Help, "Messages", |state| {
            (state.tab, state.is_watching) = (Some(Tab::Messages), false)
        }),
        Command::new(Menu::Help, "About Quadtree", |state| {
            state.dialog = Some(Dialog::About)
        }),
    ]
}

pub(crate) fn run_shortcuts(commands: &[Command], state: &State, ctx: &egui::Context) {
    let is_typing = ctx.text_edit_focused();
    // Later commands first, since Ctrl+Z would also take Ctrl+Shift+Z.
    for command in commands
        .iter()
        .rev()
        .filter(|command| (command.is_enabled)(state))
    {
        let is_free = |shortcut: &KeyboardShortcut| {
            !is_typing || (shortcut.modifiers.command && shortcut.logical_key != Key::Z)
        };
        if command
            .shortcut
            .filter(is_free)
            .is_some_and(|shortcut| ctx.input_mut(|input| input.consume_shortcut(&shortcut)))
        {
            command.send(state);
        }
    }
}
