//! Between the pixels of any format and tiles.
//!
//! ```text
//! in:   rows of a file -> words -> tiles, and each distinct word -> a sample -> a class
//! out:  tiles -> a survey of their classes -> the band that holds them -> rows of a file
//! ```
//!
//! A *word* is a stored pixel in 1, 2, 4 or 8 bytes. A *sample* is what it means: a number, a
//! colour or nothing. Tiles are built from the words as they are, so only each distinct word is
//! ever interpreted.

pub(crate) mod array;
pub(crate) mod band;
pub(crate) mod banded;
pub(crate) mod canvas;
pub(crate) mod chunked;
pub(crate) mod decoder;
pub(crate) mod layered;
pub(crate) mod resampled;
pub(crate) mod sample;
pub(crate) mod words;
