//! The JPEG decoder, for whole files and for the chunks of a TIFF.

use std::fmt::Display;

use quadtree_core::{Error, Result};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::error::{Fault, invalid};

const START_OF_SCAN: [u8; 2] = [0xff, 0xda];
pub(super) const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
const MAX_SIDE: usize = 65535;

/// A decoder that has read the headers. It is strict, since a lenient one paints whatever is
/// missing grey.
pub(super) fn decoder(bytes: &[u8]) -> Result<JpegDecoder<ZCursor<&[u8]>>> {
    if is_cut_short(bytes) {
        return Err(Fault::CutShort(None).into());
    }
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(MAX_SIDE)
        .set_max_height(MAX_SIDE);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    Ok(decoder)
}

fn is_cut_short(bytes: &[u8]) -> bool {
    let last = |marker: [u8; 2]| bytes.windows(2).rposition(|pair| pair == marker);
    let Some(end) = last(END_OF_IMAGE) else {
        return true;
    };
    // An end that has more markers and a scan after it is only that of a thumbnail.
    let marker_follows = bytes.get(end + 2) == Some(&0xff);
    marker_follows && last(START_OF_SCAN) > Some(end)
}

pub(super) fn damaged(cause: impl Display) -> Error {
    invalid(format!(
        "the JPEG is damaged or of a kind that is not supported: {cause}"
    ))
}
