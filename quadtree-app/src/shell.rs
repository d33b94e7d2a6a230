//! The `quadtree` command that does what the app has just done.

use std::fmt;
use std::path::Path;

use quadtree_analysis::Call;
use quadtree_core::Rect;

/// A command's words, quoted for a POSIX shell when they are shown.
#[derive(Clone, Default)]
pub(crate) struct CommandLine(Vec<String>);

impl CommandLine {
    pub(crate) fn new(command: &str) -> Self {
        Self(vec!["quadtree".into()]).words(command.split(' '))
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
        if is_set { self.words([name]) } else { self }
    }

    pub(crate) fn output(self, path: impl AsRef<Path>) -> Self {
        self.option("-o", word(path.as_ref()))
    }

    pub(crate) fn rect(self, rect: Option<Rect>) -> Self {
        let Some(rect) = rect else { return self };
        let value = format!("{},{},{},{}", rect.x, rect.y, rect.width, rect.height);
        self.option("--rect", value)
    }
}

impl From<Call> for CommandLine {
    fn from(call: Call) -> Self {
        let mut command = Self::new(&call.verb)
            .words(call.maps.iter().map(|map| word(map)))
            .words(call.reading.to_arguments());
        for setting in call.settings {
            let flag = format!("--{}", setting.name.replace('_', "-"));
            command = command.words([flag]).words(setting.value);
        }
        command
    }
}

impl fmt::Display for CommandLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<_> = self.0.iter().map(|word| quoted(word)).collect();
        f.write_str(&words.join(" "))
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

fn quoted(word: &str) -> String {
    // A list of numbers needs no quotes, though the quoter is wary of commas.
    let is_numeric = |letter: char| letter.is_ascii_digit() || ",.-".contains(letter);
    if !word.is_empty() && word.chars().all(is_numeric) {
        return word.into();
    }
    let quoter = shlex::Quoter::new().allow_nul(true);
    quoter.quote(word).unwrap_or_default().into_owned()
}
