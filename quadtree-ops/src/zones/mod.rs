//! Polygons on a map: cutting it to one, and adding up its classes in many.
//!
//! A [`Shape`] is never drawn as pixels. For the rows of one strip it is turned into a *cover*: for
//! each row, the few columns at which the share of a pixel that it covers changes.
//!
//! ```text
//!   . . ▗ █ █ █ █ █ ▖ . .      steps: 0.3 from column 2, 1 from 3, 0.4 from 8, 0 from 9
//! ```
//!
//! A walk down a tile then asks the cover about each block, and splits only those on the outline.
//! So an interior costs what the map's leaves there cost.
//!
//! | File | Job |
//! | --- | --- |
//! | `shape` | Polygons and ellipses, in pixels |
//! | `scan` | From an edge to the steps that it makes in each row |
//! | `cover` | Adds those up, and answers for blocks |
//! | `clip`, `zonal` | The two walks |
//! | `statistics`, `sums` | The values of an image under the covers |
//! | `visits` | Which zones each strip has |
//! | `each` | Clips to each of many shapes, for any other work |

mod clip;
mod cover;
mod each;
mod scan;
mod shape;
mod statistics;
mod sums;
mod visits;
mod zonal;

pub use clip::clip;
pub use each::for_each_zone;
pub use scan::Sampling;
pub use shape::{Shape, Vertex};
pub use statistics::{ZoneSums, zonal_statistics};
pub use sums::Sums;
pub use zonal::{ZoneArea, add_zonal, zonal, zonal_within};
