//! Choosing files: with the system's dialog, or with our own where there is none.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Button, Key, ScrollArea, TextEdit, Ui};

use super::{Dialog, Outcome, buttons};
use crate::state::State;
use crate::{theme, widgets};

/// Without a portal, the system's dialog reports Cancel at once. No person is this quick.
const TOO_QUICK: Duration = Duration::from_millis(400);
const MAX_ENTRIES: usize = 20_000;

type Chosen = Box<dyn FnOnce(&mut State, Vec<PathBuf>) + Send>;

pub(crate) struct Picker {
    /// What may be written, or nothing for opening.
    extensions: &'static [&'static str],
    text: String,
    listing: Option<(PathBuf, Vec<String>)>,
    is_new: bool,
    chosen: Option<Chosen>,
}

pub(crate) fn open(
    state: &mut State,
    chosen: impl FnOnce(&mut State, Vec<PathBuf>) + Send + 'static,
) {
    ask(state, String::new(), &[], Box::new(chosen));
}

pub(crate) fn save(
    state: &mut State,
    stem: &str,
    extensions: &'static [&'static str],
    chosen: impl FnOnce(&mut State, PathBuf) + Send + 'static,
) {
    let first = move |state: &mut State, paths: Vec<PathBuf>| {
        paths
            .into_iter()
            .next()
            .map_or((), |path| chosen(state, path))
    };
    ask(
        state,
        format!("{stem}.{}", extensions[0]),
        extensions,
        Box::new(first),
    );
}

fn ask(state: &mut State, name: String, extensions: &'static [&'static str], chosen: Chosen) {
    let recent = state
        .settings
        .recent
        .first()
        .and_then(|path| path.parent())
        .filter(|folder| folder.is_dir());
    let folder = recent
        .map(Path::to_owned)
        .or_else(|| std::env::current_dir().ok())
        .unwrap_or_default();
    let text = folder.join(&name).to_string_lossy().into();
    let mut picker = Box::new(Picker {
        extensions,
        text,
        listing: None,
        is_new: true,
        chosen: Some(chosen),
    });
    if !state.settings.has_system_dialogs {
        return state.dialog = Some(Dialog::Picker(picker));
    }
    let jobs = state.jobs.clone();
    std::thread::spawn(move || {
        let (start, dialog) = (Instant::now(), rfd::FileDialog::new().set_directory(folder));
        let paths = match extensions {
            [] => dialog.pick_files(),
            _ => dialog
                .set_file_name(name)
                .add_filter(extensions.join(", "), extensions)
                .save_file()
                .map(|path| vec![path]),
        };
        let is_missing = paths.is_none() && start.elapsed() < TOO_QUICK;
        jobs.post(move |state| match paths {
            // The system did not ask about replacing the name with its extension, so that goes to our own dialog.
            Some(paths) if picker.completed(&paths[0]) != paths[0] => {
                picker.text = picker.completed(&paths[0]).to_string_lossy().into();
                state.dialog = Some(Dialog::Picker(picker));
            }
            Some(paths) => picker.chosen.map_or((), |chosen| chosen(state, paths)),
            None if is_missing => {
                (state.settings.has_system_dialogs, state.dialog) =
                    (false, Some(Dialog::Picker(picker)))
            }
            None => {}
        });
    });
}

impl Picker {
    fn completed(&self, path: &Path) -> PathBuf {
        self.extensions
            .first()
            .filter(|_| path.extension().is_none())
            .map_or(path.into(), |extension| path.with_extension(extension))
    }

    fn typed(&self) -> PathBuf {
        let text = self.text.trim().trim_matches(['"', '\'']);
        text.strip_prefix("~/")
            .zip(std::env::home_dir())
            .map_or(text.into(), |(rest, home)| home.join(rest))
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        let is_saving = !self.extensions.is_empty();
        ui.set_width(560.0);
        ui.horizontal(|ui| {
            ui.heading(if is_saving { "Save as" } else { "Open a file" });
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                self.places(ui)
            });
        });
        let field = ui
            .add(
                TextEdit::singleline(&mut self.text)
                    .desired_width(f32::INFINITY)
                    .margin(6),
            )
            .accessible_name("Path");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if (std::mem::take(&mut self.is_new) && !ui.is_sizing_pass())
            || entered
            || ui.memory(|memory| memory.focused().is_none())
        {
            field.request_focus();
        }
        let opened = self.browse(ui);
        let (is_folder, path) = (self.typed().is_dir(), self.completed(&self.typed()));
        let replaces = is_saving && !is_folder && path.exists();
        if replaces {
            ui.colored_label(
                theme::tokens(ui).warning,
                "A file of this name exists, and will be replaced.",
            );
        } else if is_saving {
            ui.weak(format!(
                "The extension chooses the format: .{}",
                self.extensions.join(", .")
            ));
        }
        buttons(ui, |ui| {
            let verb = if replaces {
                "Replace"
            } else if is_saving {
                "Save"
            } else {
                "Open file"
            };
            let clicked = ui
                .add_enabled_ui(!is_folder, |ui| widgets::primary(ui, verb))
                .inner
                .clicked();
            // Replacing takes a click, so that a hasty Enter loses nothing.
            let Some(chosen) = self
                .chosen
                .take_if(|_| !is_folder && (clicked || ((entered || opened) && !replaces)))
            else {
                return Outcome::Open;
            };
            state.post(|state| chosen(state, vec![path]));
            Outcome::Closed
        })
    }

    /// Buttons for the folders that one is most likely to want.
    fn places(&mut self, ui: &mut Ui) {
        for (label, folder) in [
            ("Working folder", std::env::current_dir().ok()),
            ("Home", std::env::home_dir()),
        ] {
            if let Some(folder) = folder.filter(|_| ui.small_button(label).clicked()) {
                let typed = self.typed();
                let kept = typed
                    .file_name()
                    .filter(|_| !self.extensions.is_empty() && !typed.is_dir());
                self.text = folder
                    .join(kept.unwrap_or_default())
                    .to_string_lossy()
                    .into();
            }
        }
    }

    /// Lists the folder that the text names. True if a file in it was double-clicked.
    fn browse(&mut self, ui: &mut Ui) -> bool {
        let typed = self.typed();
        let (folder, name) = match typed.is_dir() {
            true => (typed.clone(), String::new()),
            false => (
                typed.parent().unwrap_or(&typed).into(),
                typed
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into(),
            ),
        };
        let (_, entries) = self
            .listing
            .take()
            .filter(|(listed, _)| *listed == folder)
            .unwrap_or_else(|| (folder.clone(), list(&folder, self.extensions)));
        let mut opened = false;
        let area = ScrollArea::vertical()
            .id_salt(&folder)
            .min_scrolled_height(260.0)
            .max_height(260.0)
            .auto_shrink(false);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            area.show_rows(ui, theme::ROW_HEIGHT, entries.len(), |ui, rows| {
                for entry in &entries[rows] {
                    let is_folder = entry.ends_with(MAIN_SEPARATOR);
                    let colour = if is_folder {
                        theme::tokens(ui).accent
                    } else {
                        theme::tokens(ui).text
                    };
                    let response = ui.add(
                        Button::selectable(
                            *entry == name,
                            egui::RichText::new(entry).color(colour),
                        )
                        .right_text("")
                        .truncate()
                        .min_size(egui::vec2(ui.available_width(), 0.0)),
                    );
                    if response.clicked() {
                        let target = if entry.starts_with("..") {
                            folder.parent().unwrap_or(&folder).into()
                        } else {
                            folder.join(entry)
                        };
                        let kept = if self.extensions.is_empty() {
                            ""
                        } else {
                            &name
                        };
                        self.text = if is_folder { target.join(kept) } else { target }
                            .to_string_lossy()
                            .into();
                    }
                    opened |= response.double_clicked() && *entry == name;
                }
            });
        });
        self.listing = Some((folder, entries));
        opened
    }
}

/// The way up, then folders, then files, without the hidden ones. If there are `extensions`, files must have one.
fn list(folder: &Path, extensions: &[&str]) -> Vec<String> {
    let is_wanted = |name: &String| {
        extensions.is_empty()
            || extensions
                .iter()
                .any(|own| name.to_lowercase().ends_with(own))
    };
    let entries = folder
        .join(".")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .take(MAX_ENTRIES);
    let named = entries.filter_map(|entry| {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|name| !name.starts_with('.'))?;
        if entry.path().is_dir() {
            Some(format!("{name}{MAIN_SEPARATOR}"))
        } else {
            Some(name).filter(is_wanted)
        }
    });
    let mut names: Vec<String> = named.collect();
    names.sort_by_cached_key(|name| (!name.ends_with(MAIN_SEPARATOR), name.to_lowercase()));
    [vec![format!("..{MAIN_SEPARATOR}")], names].concat()
}
