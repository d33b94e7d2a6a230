//! The one list of commands, which feeds the menus, the shortcuts and the palette.

use std::sync::Arc;

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui, ViewportCommand};
use quadtree_io::draw::Subject;

use crate::model::raster::export::PatchFile;
use crate::model::{
    DialogRequest, FileRequest, Layer, Level, Pointer, Request, State, Tab, Way, closing, open,
    save,
};
use crate::tools;

const NONE: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

pub(crate) const FIND_COMMAND: KeyboardShortcut = KeyboardShortcut::new(CTRL, Key::K);

/// The ways to colour the canvas, with their labels and keys.
const SUBJECTS: [(Subject, &str, Key); 4] = [
    (Subject::Classes, "Classes", Key::Num1),
    (Subject::Blocks, "Blocks", Key::Num2),
    (Subject::Sizes, "Block sizes", Key::Num3),
    (Subject::Patches, "Patches", Key::Num4),
];

const POINTERS: [(Pointer, Key); 6] = [
    (Pointer::Select, Key::V),
    (Pointer::Brush, Key::B),
    (Pointer::Rectangle, Key::R),
    (Pointer::Circle, Key::C),
    (Pointer::Draw, Key::D),
    (Pointer::Shift, Key::M),
];

pub(crate) fn subject_choices() -> Vec<(Subject, &'static str)> {
    SUBJECTS.map(|(subject, label, _)| (subject, label)).into()
}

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

    fn item(
        self,
        label: impl Into<String>,
        action: impl Fn(&mut State) + Send + Sync + 'static,
    ) -> Command {
        Command {
            menu: self,
            label: label.into(),
            shortcut: None,
            starts_group: false,
            is_enabled: Box::new(|_| true),
            is_on: Box::new(|_| false),
            action: Arc::new(action),
        }
    }

    fn dialog(self, label: &str, request: fn() -> DialogRequest) -> Command {
        self.item(label, move |state| state.ask(request()))
    }

    /// An item that opens a page of the bottom panel.
    fn page(self, label: &str, tab: Tab) -> Command {
        self.item(label, move |state| {
            state.tab = Some(tab);
            state.is_watching = false;
        })
    }
}

type Test = Box<dyn Fn(&State) -> bool>;

pub(crate) struct Command {
    pub(crate) menu: Menu,
    pub(crate) label: String,
    pub(crate) shortcut: Option<KeyboardShortcut>,
    /// Whether a line is drawn above it.
    pub(crate) starts_group: bool,
    is_enabled: Test,
    is_on: Test,
    action: Arc<dyn Fn(&mut State) + Send + Sync>,
}

impl Command {
    fn key(mut self, modifiers: Modifiers, key: Key) -> Self {
        self.shortcut = Some(KeyboardShortcut::new(modifiers, key));
        self
    }

    fn starting_group(mut self) -> Self {
        self.starts_group = true;
        self
    }

    fn when(mut self, test: impl Fn(&State) -> bool + 'static) -> Self {
        self.is_enabled = Box::new(test);
        self
    }

    fn lit_if(mut self, test: impl Fn(&State) -> bool + 'static) -> Self {
        self.is_on = Box::new(test);
        self
    }

    pub(crate) fn is_enabled(&self, state: &State) -> bool {
        (self.is_enabled)(state)
    }

    pub(crate) fn is_on(&self, state: &State) -> bool {
        (self.is_on)(state)
    }

    pub(crate) fn send(&self, state: &State) {
        let action = Arc::clone(&self.action);
        state.post(move |state| action(state));
    }

    /// Its label and shortcut, as the menus and the palette show them.
    pub(crate) fn button(&self, ui: &Ui, is_lit: bool) -> Button<'_> {
        let keys = self.shortcut.map(|keys| ui.ctx().format_shortcut(&keys));
        Button::selectable(is_lit, &*self.label)
            .shortcut_text(keys.unwrap_or_default())
            .min_size(egui::vec2(230.0, 0.0))
    }
}

pub(crate) fn run_shortcuts(commands: &[Command], state: &State, ctx: &egui::Context) {
    let is_typing = ctx.text_edit_focused();
    // Those with Shift first, since Ctrl+Z would also take Ctrl+Shift+Z.
    let mut commands = Vec::from_iter(commands);
    commands.sort_by_key(|command| !command.shortcut.is_some_and(|keys| keys.modifiers.shift));
    for command in commands {
        let Some(shortcut) = command.shortcut else {
            continue;
        };
        // A text field keeps the plain keys, and its own undo.
        let is_for_text = !shortcut.modifiers.command || shortcut.logical_key == Key::Z;
        if (is_typing && is_for_text) || !command.is_enabled(state) {
            continue;
        }
        if ctx.input_mut(|input| input.consume_shortcut(&shortcut)) {
            command.send(state);
        }
    }
}

pub(crate) fn all() -> Vec<Command> {
    let menus = [file(), edit(), view(), tools(), help()];
    menus.into_iter().flatten().collect()
}

fn has_layer(state: &State) -> bool {
    state.active.is_some()
}

fn has_map(state: &State) -> bool {
    state.active_raster().is_some()
}

fn file() -> Vec<Command> {
    let menu = Menu::File;
    let patches = |label, file| {
        menu.item(label, move |state| save::patches(state, file))
            .when(has_map)
    };
    let quit = |state: &mut State| state.ctx.send_viewport_cmd(ViewportCommand::Close);
    vec![
        menu.item("Open…", State::ask_to_open).key(CTRL, Key::O),
        menu.dialog("Open a folder of tiles or dates…", || {
            DialogRequest::File(FileRequest::Folder)
        }),
        menu.dialog("Open a web address…", || {
            DialogRequest::FileAt(FileRequest::Open, "https://".into())
        }),
        menu.dialog("Open a sample…", || DialogRequest::Gallery),
        menu.item("Save project", |state| save::project(state, false))
            .key(CTRL, Key::S)
            .when(has_layer)
            .starting_group(),
        menu.item("Save project as…", save::project_as)
            .key(CTRL_SHIFT, Key::S)
            .when(has_layer),
        menu.item("Save layer as…", save::active_layer)
            .when(|state| {
                state
                    .active_layer()
                    .is_some_and(|layer| layer.image().is_none_or(|own| own.file().is_none()))
            }),
        patches("Export patch table…", PatchFile::Table).key(CTRL, Key::E),
        patches("Export patch ids…", PatchFile::Ids),
        patches("Export patch polygons…", PatchFile::Polygons),
        menu.item("Export chain codes…", save::chain_codes)
            .when(has_map),
        menu.dialog("Make a figure…", || DialogRequest::Figure)
            .when(has_layer)
            .starting_group(),
        menu.item("Save the window as PNG…", save::window),
        menu.item("Close layer", closing::close_active)
            .key(CTRL, Key::W)
            .when(has_layer)
            .starting_group(),
        menu.item("Quit", quit).key(CTRL, Key::Q),
    ]
}

fn edit() -> Vec<Command> {
    let menu = Menu::Edit;
    let mut commands = vec![
        history("Undo", Way::Undo).key(CTRL, Key::Z),
        history("Redo", Way::Redo).key(CTRL_SHIFT, Key::Z),
    ];
    let mut pointers = POINTERS.map(|(pointer, key)| use_pointer(pointer).key(NONE, key));
    pointers[0].starts_group = true;
    commands.extend(pointers);
    commands.extend([
        menu.item("New layer of points", open::blank_points)
            .starting_group(),
        menu.item("New layer of polygons", open::blank_polygons),
        menu.item("Draw a study area", open::blank_area)
            .when(has_layer)
            .starting_group(),
        menu.item("Measure the whole maps", |state| state.area = None)
            .when(|state| state.area.is_some()),
    ]);
    commands
}

fn history(label: &str, way: Way) -> Command {
    Menu::Edit
        .item(label, move |state| state.step(way))
        .when(move |state| {
            let layer = state.active_layer();
            layer.is_some_and(|layer| layer.content.can_step(way))
                || (way == Way::Undo && state.has_just_closed())
        })
}

fn use_pointer(pointer: Pointer) -> Command {
    let is_offered = move |state: &State| {
        let layer = state.active_layer();
        layer.is_some_and(|layer| layer.content.pointers().contains(&pointer))
    };
    let label = format!("Pointer: {}", pointer.label());
    Menu::Edit
        .item(label, move |state| state.pointer = pointer)
        .when(is_offered)
        .lit_if(move |state| state.pointer == pointer)
}

fn view() -> Vec<Command> {
    let menu = Menu::View;
    let zoom = |label, key, action: fn(&mut State)| {
        menu.item(label, action).key(NONE, key).when(has_layer)
    };
    let mut commands = Vec::new();
    for (subject, label, key) in SUBJECTS {
        commands.push(show_subject(subject, label).key(NONE, key));
    }
    commands.extend([
        zoom("Zoom to fit", Key::F, |state| state.camera.fit_layer()).starting_group(),
        zoom("Zoom to 1:1", Key::Num0, |state| state.camera.actual_size()),
        zoom("Zoom in", Key::Plus, |state| state.camera.zoom_by(2.0)),
        zoom("Zoom out", Key::Minus, |state| state.camera.zoom_by(0.5)),
        step_date("Earlier date", Key::Comma, -1).starting_group(),
        step_date("Later date", Key::Period, 1),
        menu.item("Light up neighbours", |state| {
            state.settings.lights_neighbours ^= true
        })
        .key(NONE, Key::N)
        .lit_if(|state| state.settings.lights_neighbours)
        .starting_group(),
        menu.item("Outlines only", toggle_outlines)
            .key(NONE, Key::O)
            .when(has_map)
            .lit_if(|state| {
                state
                    .active_raster()
                    .is_some_and(|(_, own)| own.is_outlined)
            }),
        menu.item("Join patches at corners", |state| {
            state.settings.eight_neighbours ^= true
        })
        .key(NONE, Key::Num8)
        .lit_if(|state| state.settings.eight_neighbours),
        menu.item("Bottom panel", State::toggle_bottom_panel)
            .key(CTRL, Key::J)
            .lit_if(|state| state.tab.is_some())
            .starting_group(),
        menu.item("Dark theme", |state| state.settings.is_dark ^= true)
            .lit_if(|state| state.settings.is_dark),
    ]);
    commands
}

fn step_date(label: &str, key: Key, step: isize) -> Command {
    let go = move |state: &mut State| {
        if let Some(place) = state
            .time_line()
            .and_then(|(_, place)| place.checked_add_signed(step))
        {
            state.go_to_date(place);
        }
    };
    Menu::View
        .item(label, go)
        .key(NONE, key)
        .when(|state| state.time_line().is_some())
}

fn toggle_outlines(state: &mut State) {
    if let Some(raster) = state.active_layer_mut().and_then(Layer::raster_mut) {
        raster.is_outlined ^= true;
    }
}

/// Goes to the top layer of zones, or says how to get one.
fn measure_by_zone(state: &mut State) {
    let mut zones = state.layers.iter().filter(|layer| layer.holds_vectors());
    match zones.rfind(|layer| !state.maps_under(layer).is_empty()) {
        Some(layer) => {
            state.activate(layer.id);
            state.tab = Some(Tab::Zones);
        }
        None => state.notices.tell(
            Level::Info,
            "Open polygons or points that lie on the map, or draw some from Edit.",
        ),
    }
}

fn show_subject(subject: Subject, label: &str) -> Command {
    let show = move |state: &mut State| open::show_map(state, subject);
    Menu::View
        .item(format!("Show {}", label.to_lowercase()), show)
        .lit_if(move |state| state.subject == subject)
}

fn tools() -> Vec<Command> {
    let menu = Menu::Tools;
    let mut commands = vec![
        menu.item("Measure by zone", measure_by_zone)
            .when(has_layer),
        menu.page("Landscape metrics", Tab::Metrics).when(has_map),
    ];
    for make in tools::ALL {
        commands.push(open_tool(make().name()));
    }
    commands.extend([
        menu.item("Time the builders", |state| {
            open::show_map(state, state.subject);
            state.tab = Some(Tab::Timings);
        })
        .key(NONE, Key::T)
        .when(|state| {
            state.active_layer().is_some_and(|layer| {
                layer.is_raster() || layer.image().is_some_and(|own| own.file().is_some())
            })
        })
        .starting_group(),
        menu.item("Watch it build", |state| state.is_watching ^= true)
            .key(NONE, Key::W)
            .when(has_map)
            .lit_if(|state| state.is_watching),
        menu.page("Tree diagram", Tab::Tree).when(has_map),
        menu.item("Cancel the work in progress", |state| {
            state.jobs.cancel_all()
        })
        .when(|state| !state.jobs.is_idle())
        .starting_group(),
    ]);
    commands
}

fn open_tool(name: &'static str) -> Command {
    let open = move |state: &mut State| {
        state.requests.push(Request::Tool(name));
        state.tool_input = None;
        state.is_watching = false;
    };
    let command = Menu::Tools
        .item(format!("{name}…"), open)
        .when(|state| state.map_in_hand().is_some());
    Command {
        starts_group: tools::FIRST_OF_GROUPS.contains(&name),
        ..command
    }
}

fn help() -> Vec<Command> {
    let menu = Menu::Help;
    vec![
        menu.dialog("Help: quadtrees and keys", || DialogRequest::Guide)
            .key(NONE, Key::F1),
        menu.dialog("Find a command…", || DialogRequest::Palette)
            .key(FIND_COMMAND.modifiers, FIND_COMMAND.logical_key),
        menu.page("Messages", Tab::Messages),
        menu.dialog("About Quadtree", || DialogRequest::About),
    ]
}
