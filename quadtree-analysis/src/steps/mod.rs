//! The operations that make a map of a map.
//!
//! Each is one file, with its settings, its method on [`Map`] and its [`Operation`]. That file
//! says all that the operation does to names, colours and place, warns of and refuses. A new one
//! also needs its line in the list below.

mod background;
mod buffer;
mod clip;
mod complement;
mod distance;
mod like;
mod normalize;
mod operation;
mod sieve;
mod window;

pub use background::Background;
pub use buffer::Buffer;
pub use clip::{Clip, Condition};
pub use complement::Complement;
pub use distance::{Blocks, Distance};
pub use like::Like;
pub use normalize::{Normalize, Normalized};
use serde::{Deserialize, Serialize};
pub use sieve::Sieve;
pub use window::{Shift, Window};

use self::operation::Operation;
use crate::call::Call;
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

            pub(crate) fn call(&self, before: Call) -> Option<Call> {
                match self {
                    $(Self::$name(step) => step.call(before),)*
                }
            }
        }
    };
}

steps!(
    Background, Buffer, Clip, Complement, Distance, Like, Normalize, Shift, Sieve, Window
);
