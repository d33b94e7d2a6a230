//! Numbers as text, fast enough for tables of millions of rows.

/// The highest power of ten that a double holds exactly.
const MAX_DECIMALS: i32 = 22;
/// Past about 2^53 a double has no fraction to round away.
const WHOLE_FROM: f64 = 9e15;

pub(crate) fn push_integer(text: &mut Vec<u8>, number: i64) {
    text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Writes `number` to at most `decimals` places.
pub(crate) fn push_decimal(text: &mut Vec<u8>, number: f64, decimals: i32) {
    let scale = 10_f64.powi(decimals.clamp(0, MAX_DECIMALS));
    let scaled = number * scale;
    let rounded = if decimals <= MAX_DECIMALS && scaled.abs() < WHOLE_FROM {
        scaled.round() / scale
    } else {
        number
    };
    text.extend_from_slice(zmij::Buffer::new().format(rounded).as_bytes());
}

/// Writes `number` to about ten significant digits.
pub(crate) fn push_measure(text: &mut Vec<u8>, number: f64) {
    let binary_exponent = (number.to_bits() >> 52 & 0x7ff) as i32 - 1023;
    let decimal_exponent = binary_exponent * 3 / 10;
    push_decimal(text, number, 9 - decimal_exponent);
}
