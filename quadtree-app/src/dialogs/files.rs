//! Choosing files: where to start, the system's dialog, and what is done with the answer.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use quadtree_analysis::{Legend, LegendSource};

use crate::model::{DialogRequest, FileRequest, Level, State, open, project, save};

/// Without a portal, the system's dialog reports Cancel at once. No person is this quick.
const TOO_QUICK: Duration = Duration::from_millis(400);

/// That of the latest file, or else the working folder.
fn first_folder(state: &State) -> PathBuf {
    if let Some(latest) = state.settings.recent.first()
        && let Some(folder) = latest.parent()
        && folder.is_dir()
    {
        return folder.into();
    }
    std::env::current_dir().unwrap_or_default()
}

pub(super) fn suggested_path(state: &State, request: &FileRequest) -> String {
    let path = first_folder(state).join(request.suggested_name());
    path.to_string_lossy().into()
}

/// A path with the first of `extensions`, if it has none of its own.
pub(super) fn completed(path: &Path, extensions: &[&str]) -> PathBuf {
    match extensions.first() {
        Some(extension) if path.extension().is_none() => path.with_extension(extension),
        _ => path.into(),
    }
}

/// Does what the files were picked for.
pub(super) fn answer(state: &mut State, request: FileRequest, paths: Vec<PathBuf>) {
    let Some(first) = paths.first().cloned() else {
        return;
    };
    match request {
        FileRequest::Open | FileRequest::Folder => open::paths(state, paths),
        FileRequest::Save(export) => save::write(state, export, first),
        FileRequest::Moved(mut own, old) => {
            own.relocate(&old, &first);
            project::resume(state, *own);
        }
        FileRequest::Legend(layers) => {
            let source = LegendSource::File(first);
            match Legend::open(&source) {
                Ok(_) => {
                    state.edit_maps(&layers, |edits| edits.adjust.legend = Some(source.clone()))
                }
                Err(error) => state.notices.tell(Level::Error, error.to_string()),
            }
        }
    }
}

/// Shows the system's dialog on a thread of its own, and falls back on ours.
pub(super) fn ask_the_system(state: &State, request: FileRequest) {
    let folder = first_folder(state);
    let suggested = suggested_path(state, &request);
    let mail = state.mail.clone();
    std::thread::spawn(move || {
        let start = Instant::now();
        match system_dialog(&request, &folder) {
            Some(paths) => mail.post(|state| accept(state, request, paths)),
            None if start.elapsed() < TOO_QUICK => mail.post(|state| {
                state.settings.has_system_dialogs = false;
                state.ask(DialogRequest::FileAt(request, suggested));
            }),
            None => {}
        }
    });
}

fn system_dialog(request: &FileRequest, folder: &Path) -> Option<Vec<PathBuf>> {
    let dialog = rfd::FileDialog::new().set_directory(folder);
    match request {
        FileRequest::Save(_) => {}
        FileRequest::Folder => return dialog.pick_folders(),
        FileRequest::Moved(_, old) if old.extension().is_none() => return dialog.pick_folders(),
        _ => return dialog.pick_files(),
    }
    let extensions = request.extensions();
    let path = dialog
        .set_file_name(request.suggested_name())
        .add_filter(extensions.join(", "), extensions)
        .save_file()?;
    Some(vec![path])
}

fn accept(state: &mut State, request: FileRequest, paths: Vec<PathBuf>) {
    let Some(first) = paths.first() else { return };
    let whole = completed(first, request.extensions());
    if whole == *first {
        answer(state, request, paths);
    } else {
        // The system did not ask about replacing the name with its extension, so our dialog does.
        let path = whole.to_string_lossy().into();
        state.ask(DialogRequest::FileAt(request, path));
    }
}
