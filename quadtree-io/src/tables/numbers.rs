//! Numbers as text, fast enough for tables of millions of rows.

/// Those that a double holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];
const WHOLE_POWERS: [u64; MOST_GROUPS * GROUP_DIGITS + 1] = {
    let (mut all, mut power) = ([1; _], 0);
    while power < all.len() {
        all[power] = POWERS_OF_TEN[power] as u64;
        power += 1;
    }
    all
};
/// Up to 15 digits come back from a double as they went in.
const EXACT_BELOW: f64 = 1e15;
/// Past about 2^53 a double has no fraction to round away.
const WHOLE_FROM: f64 = 9e15;
/// Smaller numbers are written with an exponent.
const PLAIN_FROM: f64 = 1e-4;
/// Digits are written so many at a time, from tables.
const GROUP_DIGITS: usize = 4;
const GROUP: u64 = 10_000;
const MOST_GROUPS: usize = 3;

/// A number is written at the start of this, and the rest of it may be spoilt.
pub(super) type Room = [u8; 40];

/// Up to four digits as text, with one less than their count in the two highest bits.
#[derive(Clone, Copy)]
struct Group(u32);

/// Each number with no zeros before it.
static LEADING: [Group; GROUP as usize] = Group::all(true);
/// Each number with zeros before it. Those after it are there, but are not counted.
static PADDED: [Group; GROUP as usize] = Group::all(false);

impl Group {
    const fn all(is_leading: bool) -> [Self; GROUP as usize] {
        let (mut all, mut number) = ([Self(0); GROUP as usize], 0_u32);
        while number < GROUP as u32 {
            let digits = (number / 1000)
                | (number / 100 % 10) << 8
                | (number / 10 % 10) << 16
                | (number % 10) << 24;
            let text = digits | u32::from_le_bytes([b'0'; GROUP_DIGITS]);
            let [before, after] = [
                (digits | 1 << 24).trailing_zeros() / 8,
                (digits | 1).leading_zeros() / 8,
            ];
            all[number as usize] = Self(if is_leading {
                text >> (8 * before) | (3 - before) << 30
            } else {
                text | (3 - after) << 30
            });
            number += 1;
        }
        all
    }

    /// Returns where what counts of it ends.
    #[inline(always)]
    fn write(self, room: &mut Room, at: usize) -> usize {
        room[at..at + GROUP_DIGITS].copy_from_slice(&(self.0 << 2 >> 2).to_le_bytes());
        at + (self.0 >> 30) as usize + 1
    }
}

/// Returns where it ends, as the other writers do.
#[inline(always)]
pub(super) fn write_integer(room: &mut Room, at: usize, number: i64) -> usize {
    match number.cast_unsigned() {
        short @ ..GROUP => LEADING[short as usize].write(room, at),
        long if long < GROUP * GROUP => {
            let middle = LEADING[(long / GROUP) as usize].write(room, at);
            PADDED[(long % GROUP) as usize].write(room, middle);
            middle + GROUP_DIGITS
        }
        _ => write_long(room, at, number),
    }
}

#[inline(never)]
fn write_long(room: &mut Room, at: usize, number: i64) -> usize {
    write_text(room, at, itoa::Buffer::new().format(number))
}

fn write_text(room: &mut Room, at: usize, text: &str) -> usize {
    room[at..at + text.len()].copy_from_slice(text.as_bytes());
    at + text.len()
}

/// Writes `number` to at most `decimals` places.
#[inline(always)]
pub(super) fn write_decimal(room: &mut Room, number: f64, decimals: i32) -> usize {
    if decimals <= GROUP_DIGITS as i32 {
        write_in_groups::<1>(room, number, decimals)
    } else {
        write_in_groups::<MOST_GROUPS>(room, number, decimals)
    }
}

/// Writes about ten significant digits.
#[inline(always)]
pub(super) fn write_measure(room: &mut Room, number: f64) -> usize {
    write_in_groups::<MOST_GROUPS>(room, number, decimals_of_measure(number))
}

/// The fraction always fills so many groups and is then cut, since a branch on its length is a coin toss.
#[inline(always)]
fn write_in_groups<const GROUPS: usize>(room: &mut Room, number: f64, decimals: i32) -> usize {
    let (size, places) = (number.abs(), decimals.max(0) as usize);
    let scale = POWERS_OF_TEN.get(places).copied().unwrap_or(f64::INFINITY);
    let scaled = size * scale;
    let is_plain = ((scaled >= 1.0) & (size >= PLAIN_FROM)) | (number == 0.0);
    if !(is_plain & (scaled < EXACT_BELOW) & (places <= GROUPS * GROUP_DIGITS)) {
        return write_rounded(room, number, scale);
    }
    let (mut whole, scale) = (size as i64, WHOLE_POWERS[places]);
    let mut fraction = ((scaled + 0.5) as i64).cast_unsigned() - whole.cast_unsigned() * scale;
    if fraction == scale {
        (whole, fraction) = (whole + 1, 0);
    }
    room[0] = b'-';
    let point = write_integer(room, number.is_sign_negative().into(), whole);
    room[point] = b'.';
    fraction *= WHOLE_POWERS[GROUPS * GROUP_DIGITS - places];
    let mut end = 0;
    for group in (1..GROUPS).rev() {
        let own = (fraction % GROUP) as usize;
        end = end
            .max(usize::from(own > 0) * PADDED[own].write(room, point + 1 + group * GROUP_DIGITS));
        fraction /= GROUP;
    }
    end.max(PADDED[fraction as usize].write(room, point + 1))
}

/// The same text for a number of any size, but slower.
#[inline(never)]
fn write_rounded(room: &mut Room, number: f64, scale: f64) -> usize {
    let scaled = number * scale;
    let rounded = if scaled.abs() < WHOLE_FROM {
        scaled.round() / scale
    } else {
        number
    };
    write_text(room, 0, zmij::Buffer::new().format(rounded))
}

/// Writes all the digits that tell `number` from any other, unless that would take an exponent.
#[inline]
pub(super) fn write_exact(room: &mut Room, number: f64) -> Option<usize> {
    let size = number.abs();
    if size < EXACT_BELOW && (number as i64 as f64).to_bits() == number.to_bits() {
        return Some(write_integer(room, 0, number as i64));
    }
    let is_plain = (PLAIN_FROM..EXACT_BELOW).contains(&size);
    is_plain.then(|| write_text(room, 0, zmij::Buffer::new().format_finite(number)))
}

pub(crate) fn push_decimal(text: &mut Vec<u8>, number: f64, decimals: i32) {
    push(text, |room| write_decimal(room, number, decimals));
}

#[inline(always)]
pub(super) fn push(text: &mut Vec<u8>, write: impl FnOnce(&mut Room) -> usize) {
    let start = text.len();
    text.extend_from_slice(&[0; size_of::<Room>()]);
    let length = text.last_chunk_mut().map_or(0, write);
    text.truncate(start + length);
}

/// The places that give `number` about ten significant digits.
#[inline]
fn decimals_of_measure(number: f64) -> i32 {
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
            push(&mut text, |room| write_integer(room, 0, number));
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
            push(&mut slow, |room| write_rounded(room, number, POWERS_OF_TEN[places]));
            prop_assert_eq!(String::from_utf8(quick), String::from_utf8(slow));

            let mut room = [0; _];
            if let Some(length) = write_exact(&mut room, number) {
                let exact = str::from_utf8(&room[..length]).unwrap();
                prop_assert_eq!((exact.parse(), length), (Ok(number), number.to_string().len()));
            }
        }
    }
}
