//! The small files beside a map, which hold what its own format cannot.
//!
//! | File | Holds | Counts |
//! | --- | --- | --- |
//! | A world file, such as `a.pgw` | the place | where the map is silent |
//! | Esri's `a.prj` | the CRS | where the map is silent |
//! | GDAL's `a.png.aux.xml` | those, nodata, colours and names | over the map, as in GDAL |

pub(super) mod legend;
mod paths;
mod read;
mod write;

pub(crate) use read::Sidecars;
pub(crate) use write::plan;
