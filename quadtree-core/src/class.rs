use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The pixel of a map read from a file: a whole number that fits `i32` or `u32`, or empty.
///
/// Classes order by number, with empty first.
///
/// ```
/// use quadtree_core::Class;
///
/// assert_eq!(Class::new(-7).and_then(Class::number), Some(-7));
/// assert_eq!(Class::default(), Class::EMPTY);
/// assert_ne!(Class::from(0), Class::EMPTY);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(into = "Option<i64>", try_from = "Stored"))]
pub struct Class(
    /// 0 for empty, and from 1 up for the numbers from `LOWEST` up.
    u64,
);

const LOWEST: i64 = i32::MIN as i64;
const HIGHEST: i64 = u32::MAX as i64;

impl Class {
    /// No class.
    pub const EMPTY: Self = Self(0);
    /// The one class of a mask.
    pub const ONE: Self = Self::in_range(1);

    /// Stands for pixels that are known and are not what was asked for, in a stream that tells
    /// those from pixels with no data. No file has this class.
    #[doc(hidden)]
    pub const BACKGROUND: Self = Self::in_range(HIGHEST + 1);

    /// The class of a number that is known to lie from `LOWEST` to `HIGHEST`.
    #[inline]
    const fn in_range(number: i64) -> Self {
        Self((number - LOWEST + 1) as u64)
    }

    /// The class with this number, if it lies from -2^31 to 2^32 - 1.
    #[inline]
    pub fn new(number: i64) -> Option<Self> {
        (LOWEST..=HIGHEST)
            .contains(&number)
            .then(|| Self::in_range(number))
    }

    /// The class with this number, or empty for 0, as in a map of ids or distances.
    #[inline]
    pub fn nonzero(number: u32) -> Self {
        if number == 0 {
            Self::EMPTY
        } else {
            number.into()
        }
    }

    /// Itself, or empty if it is [background](Self::BACKGROUND).
    #[doc(hidden)]
    #[must_use]
    pub fn foreground(self) -> Self {
        if self == Self::BACKGROUND {
            Self::EMPTY
        } else {
            self
        }
    }

    /// The number, unless this is empty.
    #[inline]
    pub fn number(self) -> Option<i64> {
        self.0.checked_sub(1).map(|code| code as i64 + LOWEST)
    }
}

impl From<u32> for Class {
    #[inline]
    fn from(number: u32) -> Self {
        Self::in_range(number.into())
    }
}

impl From<bool> for Class {
    /// The pixel of a mask: class 1 or empty.
    #[inline]
    fn from(set: bool) -> Self {
        if set { Self::ONE } else { Self::EMPTY }
    }
}

impl From<Class> for Option<i64> {
    fn from(class: Class) -> Self {
        class.number()
    }
}

impl TryFrom<Option<i64>> for Class {
    type Error = Error;

    fn try_from(number: Option<i64>) -> Result<Self, Error> {
        let Some(number) = number else {
            return Ok(Self::EMPTY);
        };
        Self::new(number).ok_or_else(|| {
            Error::Invalid(format!("class {number} is not from {LOWEST} to {HIGHEST}"))
        })
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(transparent)]
struct Stored(Option<i64>);

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Class {
    type Error = Error;

    fn try_from(Stored(number): Stored) -> Result<Self, Error> {
        if number == Self::BACKGROUND.number() {
            Ok(Self::BACKGROUND)
        } else {
            number.try_into()
        }
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        if text == "empty" {
            return Ok(Self::EMPTY);
        }
        let Ok(number) = text.parse() else {
            let cause = format!("'{text}' is neither a whole number nor 'empty'");
            return Err(Error::Invalid(cause));
        };
        Self::try_from(Some(number))
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number() {
            Some(number) => fmt::Display::fmt(&number, f),
            None => f.pad("empty"),
        }
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
