//! The table of patches of one image, for all the images of a folder.

use std::path::Path;

use egui::{TextEdit, Ui};

use super::input::Input;
use super::plan::Plan;
use super::tool::Tool;
use crate::model::report::Inquiry;
use crate::widgets;

#[derive(Default)]
pub(super) struct BatchTool {
    /// The pattern of the masks and that of their images, where one has been typed.
    typed: [Option<String>; 2],
}

/// The files like `file`. Beside an `other` of another kind, that is those whose names have the words
/// that the other's lacks.
fn pattern(file: &Path, other: Option<&Path>) -> String {
    let is_gap = |sign: char| !sign.is_alphanumeric();
    let stem = |path: &Path| {
        path.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let mut name = String::new();
    if let Some(other) = other
        .filter(|other| other.parent() == file.parent())
        .map(stem)
    {
        for word in stem(file).split(is_gap) {
            let is_own = !other.split(is_gap).any(|theirs| theirs == word);
            name += if is_own {
                word.trim_matches(|sign: char| sign.is_ascii_digit())
            } else {
                ""
            };
            name += if name.ends_with('*') { "" } else { "*" };
        }
    }
    let name = if name.starts_with('*') {
        name
    } else {
        format!("*{name}")
    };
    let extension = file.extension().unwrap_or_default().to_string_lossy();
    file.with_file_name(format!("{name}.{extension}"))
        .to_string_lossy()
        .into()
}

impl BatchTool {
    fn patterns(&self, input: Input<'_>) -> [Option<String>; 2] {
        let mask = input.raster.source().map(|own| own.path.as_path());
        let image = input.raster.patches.choice.values.as_deref();
        let guesses = [
            mask.map(|own| pattern(own, image)),
            image.map(|own| pattern(own, mask)),
        ];
        let mut typed = self.typed.clone().into_iter();
        guesses.map(|guess| guess.map(|own| typed.next().flatten().unwrap_or(own)))
    }
}

impl Tool for BatchTool {
    fn name(&self) -> &'static str {
        "Run on a folder"
    }

    fn about(&self) -> &'static str {
        "Measures every image like this one into one table, with this layer's threshold, background, pixel \
         size and filters."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        let fields = ["Masks or labels", "Their images"]
            .into_iter()
            .zip(self.patterns(input));
        for ((name, text), typed) in fields.zip(&mut self.typed) {
            let Some(mut text) = text else { continue };
            let label = ui.weak(name);
            let field = TextEdit::multiline(&mut text)
                .desired_rows(1)
                .desired_width(f32::INFINITY);
            if ui.add(field).labelled_by(label.id).changed() {
                *typed = Some(text.replace('\n', ""));
            }
        }
        widgets::note(
            ui,
            "Give a folder, or names in which * stands for anything. Masks and images are paired by their names.",
        );
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let [masks, images] = self.patterns(input);
        let reading = input
            .raster
            .pipeline()
            .recipe()
            .reading()
            .filter(|own| own.clip.is_none());
        let (masks, reading) = masks
            .zip(reading)
            .ok_or("It needs a layer that comes from a file, with no paint and no study area.")?;
        let mut options = input.raster.patches.options(input.state.connectivity());
        options.values = images
            .as_deref()
            .map(str::trim)
            .filter(|own| !own.is_empty())
            .map(Into::into);
        let maps = vec![reading.recipe(masks.trim()).into()];
        Ok(Plan::report(
            input,
            Inquiry::Batch(options.into()),
            maps,
            None,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn masks_and_images_in_one_folder_are_told_apart_by_their_own_words() {
        let of = |file: &str, other: &str| pattern(file.as_ref(), Some(other.as_ref()));
        assert_eq!(of("p/A01_mask.tif", "p/A01_dapi.tif"), "p/*mask*.tif");
        assert_eq!(of("p/A01.tif", "p/A01_mask.tif"), "p/*.tif");
        assert_eq!(of("p/mask7.png", "p/img7.tif"), "p/*mask*.png");
        assert_eq!(of("masks/A01_m.tif", "images/A01.tif"), "masks/*.tif");
    }
}
