//! The `quadtree` command that does what the app has just done.

use std::path::Path;

/// A command's words, quoted for a POSIX shell when they are shown.
#[derive(Clone, Default)]
pub(crate) struct CommandLine(Vec<String>);

impl CommandLine {
    pub(crate) fn new(command: &str) -> Self {
        Self(
            ["quadtree"]
                .into_iter()
                .chain(command.split(' '))
                .map(Into::into)
                .collect(),
        )
    }

    pub(crate) fn words(mut self, words: impl IntoIterator<Item = impl ToString>) -> Self {
        self.0
            .extend(words.into_iter().map(|word| word.to_string()));
        self
    }

    pub(crate) fn option(self, name: &str, value: impl ToString) -> Self {
        self.words([name.into(), value.to_string()])
    }

    pub(crate) fn flag(self, name: &str, is_set: bool) -> Self {
        self.words(is_set.then_some(name))
    }

    pub(crate) fn output(self, path: impl AsRef<Path>) -> Self {
        self.option("-o", word(path.as_ref()))
    }

    pub(crate) fn rect(self, rect: Option<quadtree_core::Rect>) -> Self {
        match rect {
            Some(quadtree_core::Rect {
                x,
                y,
                width,
                height,
            }) => self.option("--rect", format!("{x},{y},{width},{height}")),
            None => self,
        }
    }
}

/// A path as an argument that cannot be taken for an option.
pub(crate) fn word(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') {
        format!("./{text}")
    } else {
        text.into()
    }
}

impl std::fmt::Display for CommandLine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let quoter = shlex::Quoter::new().allow_nul(true);
        // A list of numbers needs no quotes, though the quoter is wary of commas.
        let is_plain = |word: &str| {
            !word.is_empty()
                && word
                    .chars()
                    .all(|letter| letter.is_ascii_digit() || ",.-".contains(letter))
        };
        let quote = |word: &'_ String| {
            if is_plain(word) {
                word.clone()
            } else {
                quoter.quote(word).unwrap_or_default().into_owned()
            }
        };
        f.write_str(&self.0.iter().map(quote).collect::<Vec<_>>().join(" "))
    }
}
