//! Numbers as text, fast enough for tables of millions of rows.

pub(crate) fn push_integer(text: &mut Vec<u8>, number: impl itoa::Integer) {
    text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Writes `number` to at most `decimals` places.
pub(crate) fn push_decimal(text: &mut Vec<u8>, number: f64, decimals: i32) {
    let scale = 10_f64.powi(decimals.clamp(0, 22));
    // Past 2^53 a double has no fraction to round away.
    let rounded = if decimals <= 22 && (number * scale).abs() < 9e15 {
        (number * scale).round() / scale
    } else {
        number
    };
    let mut buffer = zmij::Buffer::new();
    text.extend_from_slice(buffer.format(rounded).as_bytes());
}

/// Writes `number` to about ten significant digits.
pub(crate) fn push_measure(text: &mut Vec<u8>, number: f64) {
    let binary_exponent = (number.to_bits() >> 52 & 0x7ff) as i32 - 1023;
    push_decimal(text, number, 9 - binary_exponent * 3 / 10);
}
