//! The values of the tags that say what an image's samples mean.

// Of `SampleFormat`.
pub(super) const UNSIGNED: u64 = 1;
pub(super) const SIGNED: u64 = 2;
pub(super) const FLOAT: u64 = 3;
pub(super) const UNTYPED: u64 = 4;
pub(super) const COMPLEX_INTEGER: u64 = 5;
pub(super) const COMPLEX_FLOAT: u64 = 6;

// Of `PhotometricInterpretation`.
pub(super) const MIN_IS_WHITE: u64 = 0;
pub(super) const MIN_IS_BLACK: u64 = 1;
pub(super) const RGB: u64 = 2;
pub(super) const PALETTE: u64 = 3;
pub(super) const Y_CB_CR: u64 = 6;
