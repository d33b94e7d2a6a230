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
/// Smaller numbers are written with an exponent.
const PLAIN_FROM: f64 = 1e-4;
/// So many digits fit a word.
const WORD_DIGITS: usize = 8;
const WORD: u64 = 10_u64.pow(WORD_DIGITS as u32);
const ZEROS: u64 = u64::from_le_bytes([b'0'; WORD_DIGITS]);

/// The eight digits of a number, one to a byte from the lowest. Each step halves every group of them.
#[inline(always)]
fn digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let high = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let pairs = high | (fours - 100 * high) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (pairs - 10 * tens) << 8
}

/// Writes the first `count` of some digits. This takes no branch on how many.
#[inline(always)]
fn push_digits(text: &mut Vec<u8>, digits: u64, count: usize) {
    let end = text.len() + count;
    text.extend_from_slice(&(digits | ZEROS).to_le_bytes());
    text.truncate(end);
}

#[inline(always)]
pub(crate) fn push_integer(text: &mut Vec<u8>, number: i64) {
    if number.cast_unsigned() >= WORD {
        return push_long(text, number);
    }
    let digits = digits(number.cast_unsigned());
    let leading_zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    push_digits(
        text,
        digits >> (8 * leading_zeros),
        WORD_DIGITS - leading_zeros,
    );
}

#[inline(never)]
fn push_long(text: &mut Vec<u8>, number: i64) {
    text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Writes `number` to at most `decimals` places.
#[inline(always)]
pub(crate) fn push_decimal(text: &mut Vec<u8>, number: f64, decimals: i32) {
    let places = decimals.max(0) as usize;
    let scale = POWERS_OF_TEN.get(places).copied().unwrap_or(f64::INFINITY);
    let scaled = number.abs() * scale;
    let is_plain = (scaled >= 1.0) & (number.abs() >= PLAIN_FROM) | (number == 0.0);
    if !(is_plain && scaled < EXACT_BELOW && places <= 2 * WORD_DIGITS) {
        return push_rounded(text, number, scale);
    } else if number.is_sign_negative() {
        text.push(b'-');
    }
    let [scaled, scale] = [scaled + 0.5, scale].map(|own| (own as i64).cast_unsigned());
    push_integer(text, (scaled / scale).cast_signed());
    text.push(b'.');
    // With sixteen places, of which those after the last that is not 0 are left out.
    let fraction =
        scaled % scale * (POWERS_OF_TEN[2 * WORD_DIGITS - places] as i64).cast_unsigned();
    let mut last = digits(fraction / WORD);
    if !fraction.is_multiple_of(WORD) {
        push_digits(text, last, WORD_DIGITS);
        last = digits(fraction % WORD);
    }
    push_digits(
        text,
        last,
        WORD_DIGITS - (last | 1).leading_zeros() as usize / 8,
    );
}

/// Writes all the digits that tell `number` from any other, with no exponent.
pub(crate) fn push_exact(text: &mut Vec<u8>, number: f64) {
    let size = number.abs();
    if size < EXACT_BELOW && (number as i64 as f64).to_bits() == number.to_bits() {
        push_integer(text, number as i64);
    } else if (PLAIN_FROM..EXACT_BELOW).contains(&size) {
        text.extend_from_slice(zmij::Buffer::new().format_finite(number).as_bytes());
    } else {
        text.extend(number.to_string().bytes());
    }
}

/// The same text for a number of any size, but slower.
#[inline(never)]
fn push_rounded(text: &mut Vec<u8>, number: f64, scale: f64) {
    let scaled = number * scale;
    let rounded = if scaled.abs() < WHOLE_FROM {
        scaled.round() / scale
    } else {
        number
    };
    text.extend_from_slice(zmij::Buffer::new().format(rounded).as_bytes());
}

/// The places that give `number` about ten significant digits.
#[inline]
pub(crate) fn decimals_of_measure(number: f64) -> i32 {
    let binary_exponent = (number.to_bits() >> 52 & 0x7ff) as i32 - 1023;
    if number == 0.0 {
        0
    } else {
        9 - binary_exponent * 3 / 10
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use quadtree_dev::strategies::cases;

    use super::*;

    #[test]
    fn short_and_long_integers_are_written_alike() {
        for number in (-10..100_010)
            .chain((0..200_000_000).step_by(9973))
            .chain(99_999_990..100_000_010)
        {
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

            let mut exact = Vec::new();
            push_exact(&mut exact, number);
            let exact = String::from_utf8(exact).unwrap();
            prop_assert_eq!((exact.parse(), exact.len()), (Ok(number), number.to_string().len()));
        }
    }
}
