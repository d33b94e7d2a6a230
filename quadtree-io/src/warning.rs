//! What the user should know about a file that could be read.

use std::path::PathBuf;

/// Something about how a file was read that may not be what the user expects.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(
    missing_docs,
    reason = "a variant's fields are the parts of its message"
)]
pub enum FileWarning {
    /// It is compressed with loss, and each value became a class.
    #[error("it is lossy, so no two pixels need be alike, {EACH_A_CLASS}")]
    Lossy,
    /// It looks like a photograph or a measurement, and each value became a class.
    #[error("it looks like a photograph or a measurement, {EACH_A_CLASS}")]
    Continuous,
    /// It has a palette, and a threshold or breaks went by its class numbers.
    #[error("it has a palette, and is split by its class numbers, not by how bright they are")]
    SplitByNumber,
    /// It has more bands than were read, and none was chosen.
    #[error(
        "it has {bands} bands, and only {} read",
        if *.is_colour { "the colour bands were" } else { "band 1 was" }
    )]
    UnreadBands { bands: usize, is_colour: bool },
    /// It has these variables on a grid, and none was chosen.
    #[error("of its variables {}, only {read} was read", .all.join(", "))]
    UnreadVariables { read: String, all: Vec<String> },
    /// Its coordinates are in a system of this name, which is not known.
    #[error("its projection, {0}, is not known, so nothing can be put on it from another CRS")]
    UnreadCrs(String),
    /// This file of a mosaic is on a datum from which no shift is known.
    #[error("no shift is known from the datum of {0}, so it may lie hundreds of metres off")]
    NoDatumShift(PathBuf),
    /// Only the first of its pages was read.
    #[error("it has several pages, and only the first was read")]
    UnreadPages,
    /// Only the first frame of an animation was read.
    #[error("only the first frame of the animation was read")]
    UnreadFrames,
    /// This folder within a mosaic's holds maps, which are not part of it.
    #[error("the maps in {0} are not part of it, as they would be of a pattern such as **/*.tif")]
    UnreadFolder(PathBuf),
    /// A file beside it could not be understood, and was passed over.
    #[error(
        "{} beside it was passed over, as {reason}",
        .path.file_name().unwrap_or_default().display()
    )]
    UnreadSidecar { path: PathBuf, reason: String },
    /// It has samples of 24 bits, whose order of bytes programs disagree on.
    #[error("its 24-bit samples are read in GDAL's order of bytes, which some programs reverse")]
    ThreeByteSamples,
    /// It gives its pixels a negative height, which was taken for a mistake.
    #[error("its ScaleY is negative, which is taken for a mistake as in GDAL, so north is up")]
    NegativeScale,
    /// Its orientation tag was not applied.
    #[error("its orientation tag was not applied, so rows are in the order that they are stored")]
    UnreadOrientation,
    /// Its scale and offset were not applied.
    #[error("its values are read as they are stored, without its scale and offset")]
    UnreadScale,
    /// It has a calibration of ImageJ's that is no straight line.
    #[error("its values are read as they are stored, since its calibration is not linear")]
    UnreadCalibration,
    /// It has a place on the ground, and its first three bands were read as a colour.
    #[error("its first three bands were read as the red, green and blue of a picture")]
    ReadAsColour,
    /// Its control points or its coordinates make no regular grid, so it has no place.
    #[error(
        "its control points or coordinates do not describe a regular grid, so it is read without its place"
    )]
    IrregularGrid,
    /// Points whose text is not Unicode, and whose encoding was not named, with the guess.
    #[error("{GUESSED} {0}")]
    GuessedEncoding(&'static str),
    /// Polygons whose text is not Unicode, with the encoding that was guessed.
    #[error("{GUESSED} {0}: save it as UTF-8")]
    NotUnicode(&'static str),
    /// The rows at these lines, counted from 1, have no usable coordinates.
    #[error("rows without usable coordinates were left out: {}", some("at line", .0))]
    SkippedRows(Vec<u64>),
    /// These features, counted from 0, are not single points.
    #[error("features that are not single points were left out: {}", some("numbered", .0))]
    NotPoints(Vec<u64>),
    /// These features, counted from 0, are not polygons.
    #[error("features that are not polygons cover nothing: {}", some("numbered", .0))]
    NotPolygons(Vec<u64>),
}

const EACH_A_CLASS: &str = "and each value became a class";
const GUESSED: &str = "it is not Unicode, so its text was read as";

/// As `7, at line 2, 3, 5, 8, 13 and more`.
fn some(which: &str, numbers: &[u64]) -> String {
    let shown: Vec<_> = numbers.iter().take(5).map(u64::to_string).collect();
    let more = if numbers.len() > shown.len() {
        " and more"
    } else {
        ""
    };
    format!("{}, {which} {}{more}", numbers.len(), shown.join(", "))
}
