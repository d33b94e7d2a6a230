use std::path::PathBuf;

use crate::call::Call;
use crate::error::Result;
use crate::map::Map;

/// What a recipe needs of a step.
pub(super) trait Operation {
    fn apply(&self, map: Map) -> Result<Map>;

    /// The one call that does what `before` does and then this, if there is one.
    fn call(&self, before: Call) -> Option<Call>;

    /// Any file that it reads.
    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        None
    }
}
