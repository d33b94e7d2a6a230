//! The operations that make a map of a map.
//!
//! Each is one file, with its settings, its method on [`Map`] and its [`Operation`]. That file
//! says all that the operation does to names, colours and place, warns of and refuses. A new one
//! also needs its line in the list below.

mod buffer;
mod classes;
mod clip;
mod coarsen;
mod cores;
mod distance;
mod like;
mod moving_window;
mod mspa;
mod name;
mod normalize;
mod paint;
mod sieve;
mod window;

use std::path::PathBuf;

pub use buffer::Buffer;
pub use classes::{Adjust, Background, Complement, Select};
pub use clip::Clip;
pub use coarsen::Coarsen;
pub use cores::Cores;
pub use distance::{Blocks, Distance};
pub use like::Like;
pub use moving_window::MovingWindow;
pub(crate) use moving_window::Windowing;
pub use mspa::{Mspa, Pattern};
pub use name::{Band, Name};
pub use normalize::{Normalize, Normalized};
pub use paint::Paint;

use serde::{Deserialize, Serialize};
pub use sieve::Sieve;
pub use window::{Shift, Window};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;

macro_rules! steps {
    ($($name:ident),*) => {
        /// A step of a [`Recipe`](crate::Recipe). Each kind converts into it.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Step {
            $(#[doc = concat!("See [`", stringify!($name), "`].")] $name($name),)*
        }

        $(impl From<$name> for Step {
            fn from(step: $name) -> Self {
                Self::$name(step)
            }
        })*

        impl Step {
            pub(crate) fn apply(&self, map: Map) -> Result<Map> {
                match self {
                    $(Self::$name(step) => step.apply(map),)*
                }
            }

            /// Any file that it reads, to be found again if it has moved.
            pub fn path_mut(&mut self) -> Option<&mut PathBuf> {
                match self {
                    $(Self::$name(step) => step.path_mut(),)*
                }
            }

            pub(crate) fn spell(&self, command: &mut Command) -> Option<()> {
                match self {
                    $(Self::$name(step) => step.spell(command),)*
                }
            }
        }
    };
}

steps!(
    Adjust,
    Background,
    Band,
    Buffer,
    Clip,
    Coarsen,
    Complement,
    Cores,
    Distance,
    Like,
    MovingWindow,
    Mspa,
    Name,
    Normalize,
    Paint,
    Select,
    Shift,
    Sieve,
    Window
);
