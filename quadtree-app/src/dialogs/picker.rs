//! Our own file dialog, for where the system has none.
//!
//! Unlike `egui_file`, it opens a file or a folder of tiles from one typed path.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use egui::{Button, Key, Response, RichText, ScrollArea, TextEdit, Ui, vec2};

use super::files::{answer, completed};
use super::outcome::{Outcome, buttons};
use crate::model::{FileRequest, State};
use crate::{theme, widgets};

const MAX_ENTRIES: usize = 20_000;
const LIST_HEIGHT: f32 = 260.0;

pub(super) struct Picker {
    /// Taken when it is answered.
    request: Option<FileRequest>,
    /// What may be written, or nothing for opening.
    extensions: &'static [&'static str],
    text: String,
    listing: Option<Listing>,
    is_new: bool,
}

/// The names in a folder. Those of folders end in a separator.
struct Listing {
    folder: PathBuf,
    entries: Vec<String>,
}

impl Picker {
    pub(super) fn new(request: FileRequest, text: String) -> Self {
        Self {
            extensions: request.extensions(),
            request: Some(request),
            text,
            listing: None,
            is_new: true,
        }
    }

    fn is_saving(&self) -> bool {
        !self.extensions.is_empty()
    }

    /// The text as a path, without the quotes that pasting may bring, and with `~` filled in.
    fn typed(&self) -> PathBuf {
        let text = self.text.trim().trim_matches(['"', '\'']);
        if let Some(rest) = text.strip_prefix("~/")
            && let Some(home) = std::env::home_dir()
        {
            return home.join(rest);
        }
        text.into()
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        let is_saving = self.is_saving();
        ui.set_width(560.0);
        ui.horizontal(|ui| {
            ui.heading(if is_saving { "Save as" } else { "Open a file" });
            widgets::flush_right(ui, |ui| self.places(ui));
        });
        let is_entered = self.path_field(ui);
        let is_double_clicked = self.browse(ui);

        let is_folder = self.typed().is_dir();
        let path = completed(&self.typed(), self.extensions);
        let replaces = is_saving && !is_folder && path.exists();
        let verb = if replaces {
            widgets::warning(ui, "A file of this name exists, and will be replaced.");
            "Replace"
        } else if is_saving {
            let extensions = self.extensions.join(", .");
            ui.weak(format!("The extension chooses the format: .{extensions}"));
            "Save"
        } else if is_folder {
            ui.weak("A folder of tiles opens as one map, and one of dates as a series.");
            "Open folder"
        } else {
            "Open file"
        };
        // Replacing takes a click, so that a hasty Enter loses nothing.
        let is_hastened = (is_entered || is_double_clicked) && !replaces;
        buttons(ui, |ui| {
            let button =
                ui.add_enabled_ui(!is_folder || !is_saving, |ui| widgets::primary(ui, verb));
            let is_chosen = button.inner.clicked() || (is_hastened && !(is_folder && is_saving));
            if is_chosen && let Some(request) = self.request.take() {
                state.post(|state| answer(state, request, vec![path]));
            }
            Outcome::closed_if(is_chosen)
        })
    }

    /// True if Enter was pressed in it.
    fn path_field(&mut self, ui: &mut Ui) -> bool {
        let field = TextEdit::singleline(&mut self.text)
            .desired_width(f32::INFINITY)
            .margin(6);
        let field = ui.add(field).accessible_name("Path");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let has_just_opened = std::mem::take(&mut self.is_new) && !ui.is_sizing_pass();
        if has_just_opened || is_entered || ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        is_entered
    }

    /// Buttons for the folders that one is most likely to want.
    fn places(&mut self, ui: &mut Ui) {
        let places = [
            ("Working folder", std::env::current_dir().ok()),
            ("Home", std::env::home_dir()),
        ];
        for (label, folder) in places {
            if let Some(folder) = folder
                && ui.small_button(label).clicked()
            {
                self.go_to(&folder);
            }
        }
    }

    /// Changes the folder. A name to save under comes along.
    fn go_to(&mut self, folder: &Path) {
        let mut name = String::new();
        if self.is_saving() {
            name = self.typed_name();
        }
        self.text = folder.join(name).to_string_lossy().into();
    }

    fn typed_folder(&self) -> PathBuf {
        let typed = self.typed();
        match typed.parent() {
            Some(parent) if !typed.is_dir() => parent.into(),
            _ => typed,
        }
    }

    /// Empty if the text names a folder.
    fn typed_name(&self) -> String {
        let typed = self.typed();
        match typed.file_name() {
            Some(name) if !typed.is_dir() => name.to_string_lossy().into(),
            _ => String::new(),
        }
    }

    /// Lists the folder that the text names. True if a file in it was double-clicked.
    fn browse(&mut self, ui: &mut Ui) -> bool {
        let folder = self.typed_folder();
        let name = self.typed_name();
        let listing = match self.listing.take() {
            Some(listing) if listing.folder == folder => listing,
            _ => Listing::of(folder, self.extensions),
        };
        let mut is_double_clicked = false;
        let area = ScrollArea::vertical()
            .id_salt(&listing.folder)
            .min_scrolled_height(LIST_HEIGHT)
            .max_height(LIST_HEIGHT)
            .auto_shrink(false);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            area.show_rows(ui, theme::ROW_HEIGHT, listing.entries.len(), |ui, rows| {
                for entry in &listing.entries[rows] {
                    let response = entry_button(ui, entry, *entry == name);
                    if response.clicked() {
                        self.pick(&listing.folder, entry);
                    }
                    is_double_clicked |= response.double_clicked() && *entry == name;
                }
            });
        });
        self.listing = Some(listing);
        is_double_clicked
    }

    fn pick(&mut self, folder: &Path, entry: &str) {
        if entry.starts_with("..") {
            self.go_to(folder.parent().unwrap_or(folder));
        } else if names_folder(entry) {
            self.go_to(&folder.join(entry));
        } else {
            self.text = folder.join(entry).to_string_lossy().into();
        }
    }
}

fn names_folder(entry: &str) -> bool {
    entry.ends_with(MAIN_SEPARATOR)
}

fn entry_button(ui: &mut Ui, entry: &str, is_chosen: bool) -> Response {
    let tokens = theme::tokens(ui);
    let ink = if names_folder(entry) {
        tokens.accent
    } else {
        tokens.text
    };
    let button = Button::selectable(is_chosen, RichText::new(entry).color(ink))
        .right_text("")
        .truncate()
        .min_size(vec2(ui.available_width(), 0.0));
    ui.add(button)
}

impl Listing {
    /// The way up, then folders, then files, without the hidden ones. If there are `extensions`,
    /// files must have one.
    fn of(folder: PathBuf, extensions: &[&str]) -> Self {
        let is_wanted = |name: &str| {
            let name = name.to_lowercase();
            extensions.is_empty() || extensions.iter().any(|own| name.ends_with(own))
        };
        let mut entries = Vec::new();
        // The dot makes an empty path the working folder.
        if let Ok(found) = folder.join(".").read_dir() {
            for entry in found.flatten().take(MAX_ENTRIES) {
                let Ok(name) = entry.file_name().into_string() else {
                    continue;
                };
                if name.starts_with('.') {
                    continue;
                }
                if entry.path().is_dir() {
                    entries.push(format!("{name}{MAIN_SEPARATOR}"));
                } else if is_wanted(&name) {
                    entries.push(name);
                }
            }
        }
        entries.sort_by_cached_key(|name| (!names_folder(name), name.to_lowercase()));
        entries.insert(0, format!("..{MAIN_SEPARATOR}"));
        Self { folder, entries }
    }
}
