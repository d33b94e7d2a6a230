//! A VRT that makes one raster of some tiles of real numbers.

use std::path::{Path, PathBuf};

use maud::html;
use quadtree_core::{Extent, Rect, Result};
use quadtree_geo::{Crs, Transform};

use crate::files::staged::write_whole;
use crate::metadata::Metadata;
use crate::text::printable;

/// Writes the VRT of some files that [`write_bands`](crate::write_bands) has made, each under its
/// rectangle and with these `bands`. Those in its own folder or below it may move with it.
pub fn write_mosaic(
    path: &Path,
    extent: Extent,
    bands: &[String],
    metadata: &Metadata,
    tiles: &[(PathBuf, Rect)],
) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let source = |tile: &Path,
                  Rect {
                      x,
                      y,
                      width,
                      height,
                  },
                  band: usize| {
        let near = tile.strip_prefix(folder);
        html! {
            SimpleSource {
                SourceFilename relativeToVRT=(u8::from(near.is_ok())) { (near.unwrap_or(tile).display()) }
                SourceBand { (band) }
                SrcRect xOff="0" yOff="0" xSize=(width) ySize=(height) {}
                DstRect xOff=(x) yOff=(y) xSize=(width) ySize=(height) {}
            }
        }
    };
    let transform = metadata.georef.as_ref().map(|own| {
        let Transform {
            origin,
            column,
            row,
        } = own.transform;
        [origin.x, column.x, row.x, origin.y, column.y, row.y].map(|term| term.to_string())
    });
    let document = html! {
        VRTDataset rasterXSize=(extent.width()) rasterYSize=(extent.height()) {
            @if let Some(crs) = metadata.crs().and_then(Crs::definition) { "\n" SRS { (printable(&crs)) } }
            @if let Some(terms) = transform { "\n" GeoTransform { (terms.join(", ")) } }
            @for (band, name) in (1..).zip(bands) {
                "\n" VRTRasterBand dataType="Float32" band=(band) {
                    Description { (printable(name)) }
                    NoDataValue { "nan" }
                    @for (tile, rect) in tiles { "\n" (source(tile, *rect, band)) }
                }
            }
        }
        "\n"
    };
    write_whole(path, |file| Ok(file.write_all(document.0.as_bytes())?))
}
