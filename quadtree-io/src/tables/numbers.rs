//! Numbers as text, fast enough for tables of millions of rows.

/// Those that a double holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];
/// Up to 15 digits come back from a double as they went in.
const EXACT_BELOW: f64 = 1e15;
/// Past about 2^53 a double has no fraction to round away.
const WHOLE_FROM: f64 = 9e15;

#[inline]
pub(crate) fn push_integer(text: &mut Vec<u8>, number: i64) {
    match number {
        0..10_000 => push_short(text, number as u32),
        _ => text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
    }
}

/// Writes up to four digits. Most numbers in a table of patches have no more, and this takes no
/// branch on how many.
#[inline]
fn push_short(text: &mut Vec<u8>, number: u32) {
    let digits = [1000, 100, 10, 1].map(|place| b'0' + (number / place % 10) as u8);
    let leading_zeros: u32 = [1000, 100, 10]
        .map(|place| u32::from(number < place))
        .iter()
        .sum();
    let end = text.len() + digits.len() - leading_zeros as usize;
    text.extend_from_slice(&(u32::from_be_bytes(digits) << (8 * leading_zeros)).to_be_bytes());
    text.truncate(end);
}

/// Writes `number` to at most `decimals` places.
pub(crate) fn push_decimal(text: &mut Vec<u8>, number: f64, decimals: i32) {
    let places = decimals.max(0) as usize;
    let scale = POWERS_OF_TEN.get(places).copied().unwrap_or(f64::INFINITY);
    let scaled = number.abs() * scale;
    if (scale..EXACT_BELOW).contains(&scaled) {
        text.extend(number.is_sign_negative().then_some(b'-'));
        push_with_point(text, (scaled + 0.5) as i64, places);
    } else {
        push_rounded(text, number, scale);
    }
}

/// Writes a whole number with a point before its last `places` digits, and no needless zeros.
fn push_with_point(text: &mut Vec<u8>, scaled: i64, places: usize) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(scaled).as_bytes();
    let (whole, mut fraction) = digits.split_at(digits.len() - places);
    while let [rest @ .., b'0'] = fraction {
        fraction = rest;
    }
    text.extend_from_slice(whole);
    if fraction.is_empty() {
        text.extend_from_slice(b".0");
    } else {
        text.push(b'.');
        text.extend_from_slice(fraction);
    }
}

/// The same text for a number of any size, but slower.
fn push_rounded(text: &mut Vec<u8>, number: f64, scale: f64) {
    let scaled = number * scale;
    let rounded = if scaled.abs() < WHOLE_FROM {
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use quadtree_dev::strategies::cases;

    use super::*;

    #[test]
    fn short_and_long_integers_are_written_alike() {
        for number in -10..10_010 {
            let mut text = b"x".to_vec();
            push_integer(&mut text, number);
            assert_eq!(text, format!("x{number}").as_bytes());
        }
    }

    proptest! {
        #![proptest_config(cases(20_000))]

        #[test]
        fn both_ways_give_the_same_text(
            digits in prop_oneof![-99_999..99_999_i64, any::<i64>()],
            shift in 0..23_usize,
            places in 0..18_usize,
        ) {
            let number = digits as f64 / POWERS_OF_TEN[shift];
            let [mut quick, mut slow] = [Vec::new(), Vec::new()];
            push_decimal(&mut quick, number, places as i32);
            push_rounded(&mut slow, number, POWERS_OF_TEN[places]);
            prop_assert_eq!(String::from_utf8(quick), String::from_utf8(slow));
        }
    }
}
