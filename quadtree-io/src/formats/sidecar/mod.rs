//! The small files beside a map, which hold what its own format cannot.
//!
//! | File | Holds | Counts |
//! | --- | --- | --- |
//! | A world file, such as `a.pgw` | the place | where the map is silent |
//! | Esri's `a.prj` | the CRS | where the map is silent |
//! | ArcGIS's `a.tif.vat.dbf` | names and colours | where the map is silent |
//! | GDAL's `a.png.aux.xml` | all those, and nodata | over the map, as in GDAL |
//! | GDAL's `a.tif.msk` | which pixels have data | as well as the map's own nodata |

mod attributes;
mod auxiliary;
pub(super) mod legend;
mod paths;
mod read;
mod world;
mod write;

pub(crate) use attributes::Attributes;
pub(crate) use auxiliary::Auxiliary;
pub(crate) use paths::mask_beside;
pub(crate) use read::Sidecars;
pub(crate) use world::parse_gdals;
pub(crate) use write::plan;
