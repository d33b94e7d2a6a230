//! An operation's settings, declared once.
//!
//! [`settings!`](crate::settings!) declares a struct whose fields are the operation's flags, its
//! Python keywords, its stored form and the words of the command that the app shows.

use std::path::PathBuf;

use quadtree_core::{Class, Error, Extent, Offset, Result};
use quadtree_linear::Builder;
use quadtree_ops::{Area, Connectivity, Frame, Level, Method, Metric, PixelScale, Radius};

/// Declares a struct of settings, with the heading that its flags have in the help.
///
/// A field's doc is its help, `= VALUE` is its default, and `#[arg(..)]` makes it a long flag with
/// any more of clap's attributes. `#[setters]` adds a method to set each field.
#[macro_export]
#[doc(hidden)]
macro_rules! settings {
    (
        #[setters] $(#[$meta:meta])*
        pub struct $name:ident under $heading:tt {
            $($(#[$($attribute:tt)*])* pub $field:ident: $kind:ty $(= $default:expr)?,)*
        }
    ) => {
        $crate::settings! {
            $(#[$meta])*
            pub struct $name under $heading {
                $($(#[$($attribute)*])* pub $field: $kind $(= $default)?,)*
            }
        }

        impl $name {$(
            #[doc = concat!("Sets `", stringify!($field), "`.")]
            #[must_use]
            pub fn $field(mut self, $field: $kind) -> Self {
                self.$field = $field;
                self
            }
        )*}
    };
    (
        $(#[$meta:meta])*
        pub struct $name:ident under $heading:tt {$(
            $(#[doc = $doc:literal])*
            $(#[serde($($serde:tt)*)])*
            $(#[clap($($clap:tt)*)])*
            $(#[arg($($arg:tt)*)])*
            pub $field:ident: $kind:ty $(= $default:expr)?,
        )*}
    ) => {
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None))]
        #[non_exhaustive]
        $(#[$meta])*
        pub struct $name {$(
            $(#[doc = $doc])*
            $(#[serde($($serde)*)])*
            $(#[cfg_attr(feature = "clap", clap($($clap)*))])*
            $(#[cfg_attr(feature = "clap", arg(long, help_heading = $heading, $($arg)*))])*
            $(#[cfg_attr(feature = "clap", arg(default_value = {
                let default: $kind = $default;
                $crate::settings::Spelt::spelt(&default).unwrap_or_default()
            }))])?
            pub $field: $kind,
        )*}

        impl Default for $name {
            fn default() -> Self {
                Self {$($field: None$(.or(Some($default)))?.unwrap_or_default(),)*}
            }
        }

        impl $crate::settings::Setting for $name {
            fn spell(&self, _: &str, words: &mut Vec<String>) -> Option<()> {
                $(if true $(&& self.$field != $default)? {
                    $crate::settings::Setting::spell(&self.$field, stringify!($field), words)?;
                })*
                Some(())
            }
        }
    };
}

/// One setting, or a struct of them.
pub trait Setting {
    /// Adds the flags that give it, as the setting `name`. It fails if no flag can.
    fn spell(&self, name: &str, words: &mut Vec<String>) -> Option<()>;

    /// The flags that give a struct of settings, if some do.
    fn words(&self) -> Option<Vec<String>> {
        let mut words = Vec::new();
        self.spell("", &mut words).map(|()| words)
    }
}

/// A value that is typed as one word.
pub trait Spelt {
    /// The word that is read as this value, if there is one.
    fn spelt(&self) -> Option<String>;
}

fn flag(name: &str) -> String {
    format!("--{}", name.trim_start_matches("r#").replace('_', "-"))
}

impl<T: Spelt> Setting for T {
    fn spell(&self, name: &str, words: &mut Vec<String>) -> Option<()> {
        match self.spelt()? {
            value if value.starts_with('-') => words.push(format!("{}={value}", flag(name))),
            value => words.extend([flag(name), value]),
        }
        Some(())
    }
}

impl Setting for bool {
    fn spell(&self, name: &str, words: &mut Vec<String>) -> Option<()> {
        words.extend(self.then(|| flag(name)));
        Some(())
    }
}

impl<T: Setting> Setting for Option<T> {
    fn spell(&self, name: &str, words: &mut Vec<String>) -> Option<()> {
        self.iter().try_for_each(|value| value.spell(name, words))
    }
}

impl<T: Spelt> Setting for Vec<T> {
    fn spell(&self, name: &str, words: &mut Vec<String>) -> Option<()> {
        let list = self
            .iter()
            .map(T::spelt)
            .collect::<Option<Vec<_>>>()
            .filter(|all| !all.iter().any(|own| own.contains(',')))?
            .join(",");
        (!self.is_empty()).then_some(list).spell(name, words)
    }
}

/// Says how the values of some types are typed.
#[macro_export]
#[doc(hidden)]
macro_rules! spelt {
    ($($($kind:ty),+ => $spell:expr;)*) => {$($(
        impl $crate::settings::Spelt for $kind {
            fn spelt(&self) -> Option<String> {
                let spell: fn(&Self) -> String = $spell;
                Some(spell(self))
            }
        }
    )+)*};
}

spelt! {
    u8, u16, u32, u64, f64, String => ToString::to_string;
    Area, Builder, Class, Connectivity, Level, Method, Metric => ToString::to_string;
    PixelScale, Radius => ToString::to_string;
    PathBuf => |path| path.display().to_string();
    Offset => |Offset { dx, dy }| format!("{dx},{dy}");
    Frame => |Frame { origin: Offset { dx, dy }, extent }| {
        format!("{dx},{dy},{},{}", extent.width(), extent.height())
    };
}

/// Reads one of some choices by its name, and lists them all in the help.
#[cfg(feature = "clap")]
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl clap::builder::TypedValueParser<Value = T> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};

    let choices = move || all.iter().copied();
    let find = move |text: String| choices().find(|&choice| name(choice) == text);
    PossibleValuesParser::new(choices().map(name))
        .try_map(move |text| find(text).ok_or("no choice"))
}

/// Reads exactly `N` numbers with commas between them.
pub fn numbers<T: std::str::FromStr, const N: usize>(text: &str) -> Result<[T; N]> {
    let all = text.split(',').map(|field| field.trim().parse().ok());
    let numbers = all
        .collect::<Option<Vec<T>>>()
        .and_then(|all| all.try_into().ok());
    numbers.ok_or_else(|| Error::Invalid(format!("expected {N} numbers with commas between them")))
}

/// Reads `DX,DY`.
pub fn offset(text: &str) -> Result<Offset> {
    numbers(text).map(|[dx, dy]| Offset::new(dx, dy))
}

/// Reads `X,Y,W,H`, which may start outside the map.
pub fn frame(text: &str) -> Result<Frame> {
    let [x, y, width, height]: [i64; 4] = numbers(text)?;
    let extent = Extent::try_new(width.max(0).cast_unsigned(), height.max(0).cast_unsigned())?;
    Ok(Frame::new(Offset::new(x, y), extent))
}
