//! What the user is told: errors, warnings and news.

use std::time::{Duration, Instant};

use quadtree_analysis::FileWarning;

use crate::advice;

/// How long a notice stays if it needs no answer.
const GLANCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Info,
    Warning,
    Error,
}

/// Something to tell the user about a file that has opened.
pub(super) struct Remark {
    pub(super) level: Level,
    pub(super) text: String,
}

impl Remark {
    pub(super) fn info(text: String) -> Self {
        Self {
            level: Level::Info,
            text,
        }
    }

    pub(super) fn warning(warning: &FileWarning) -> Self {
        Self {
            level: Level::Warning,
            text: advice::on_file_warning(warning),
        }
    }
}

pub(crate) struct Notice {
    pub(crate) level: Level,
    pub(crate) text: String,
    /// Whether it has left the canvas. It stays under Messages.
    is_dismissed: bool,
    /// When it leaves by itself, if it needs no answer.
    pub(crate) expires: Option<Instant>,
}

impl Notice {
    pub(crate) fn is_on_canvas(&self, now: Instant) -> bool {
        !self.is_dismissed && self.expires.is_none_or(|end| end > now)
    }
}

#[derive(Default)]
pub(crate) struct Notices(Vec<Notice>);

impl Notices {
    /// The oldest first.
    pub(crate) fn all(&self) -> &[Notice] {
        &self.0
    }

    /// Fails with the first error that was told.
    pub(crate) fn check(&self) -> anyhow::Result<()> {
        match self.0.iter().find(|own| own.level == Level::Error) {
            Some(error) => anyhow::bail!("{}", error.text),
            None => Ok(()),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn tell(&mut self, level: Level, text: impl Into<String>) {
        self.push(level, text.into(), None);
    }

    /// Says for a moment that something has been done.
    pub(crate) fn confirm(&mut self, text: impl Into<String>) {
        self.push(Level::Info, text.into(), Some(Instant::now() + GLANCE));
    }

    fn push(&mut self, level: Level, text: String, expires: Option<Instant>) {
        self.dismiss_info();
        self.0.push(Notice {
            level,
            text,
            is_dismissed: false,
            expires,
        });
    }

    pub(crate) fn dismiss(&mut self, index: usize) {
        if let Some(notice) = self.0.get_mut(index) {
            notice.is_dismissed = true;
        }
    }

    /// Leaves only warnings and errors on the canvas.
    pub(super) fn dismiss_info(&mut self) {
        for notice in &mut self.0 {
            if notice.level == Level::Info {
                notice.is_dismissed = true;
            }
        }
    }

    /// Clears the canvas of notices, as the user has moved on.
    pub(crate) fn dismiss_all(&mut self) {
        for notice in &mut self.0 {
            notice.is_dismissed = true;
        }
    }
}
