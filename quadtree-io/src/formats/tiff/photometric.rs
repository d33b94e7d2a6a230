//! The values of `PhotometricInterpretation`, which says what an image's samples mean.

pub(super) const MIN_IS_WHITE: u64 = 0;
pub(super) const MIN_IS_BLACK: u64 = 1;
pub(super) const RGB: u64 = 2;
pub(super) const PALETTE: u64 = 3;
pub(super) const Y_CB_CR: u64 = 6;
