use std::fmt;
use std::str::FromStr;

use quadtree_core::{Class, Error, Result};

use crate::error::refuse;

/// One class or a run of them, written `11`, `21-24` or `-9--5`. A colour may be written `#rrggbb`
/// or `0xrrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct ClassRange {
    pub(super) first: Class,
    pub(super) last: Class,
}

impl ClassRange {
    /// The classes from one to the other, whichever is lower.
    pub fn new(first: Class, last: Class) -> Self {
        Self {
            first: first.min(last),
            last: first.max(last),
        }
    }

    /// Whether the class is in the run.
    pub fn contains(self, class: Class) -> bool {
        (self.first..=self.last).contains(&class)
    }
}

impl From<Class> for ClassRange {
    fn from(class: Class) -> Self {
        Self {
            first: class,
            last: class,
        }
    }
}

impl FromStr for ClassRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        // A minus at the very start is a sign.
        let Some((dash, _)) = text.match_indices('-').find(|&(at, _)| at > 0) else {
            return class_or_colour(text).map(Self::from);
        };
        let first = class_or_colour(&text[..dash])?;
        let last = class_or_colour(&text[dash + 1..])?;
        if first > last {
            refuse!("the range '{text}' runs backwards");
        }
        Ok(Self { first, last })
    }
}

fn class_or_colour(text: &str) -> Result<Class> {
    if let Some(digits) = text.strip_prefix('#').or(text.strip_prefix("0x"))
        && let Ok(rgb) = u32::from_str_radix(digits, 16)
    {
        return Ok(rgb.into());
    }
    text.parse()
}

impl fmt::Display for ClassRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else {
            write!(f, "{}-{}", self.first, self.last)
        }
    }
}
