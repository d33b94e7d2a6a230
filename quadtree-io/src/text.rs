//! Numbers and names as people read them.

use std::borrow::Cow;

/// A whole number with its thousands marked, as `1,234,567`.
pub fn count(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev();
    let groups: Vec<_> = groups.map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A count and the noun for it, as `1 patch` or `2,048 patches`.
pub fn counted(number: u64, one: &str, many: &str) -> String {
    let noun = if number == 1 { one } else { many };
    format!("{} {noun}", count(number))
}

/// A number to three significant digits, or to the nearest whole one from 100 up.
pub fn rounded(number: f64) -> String {
    let size = number.abs();
    if size >= 99.95 {
        let sign = if number < 0.0 { "-" } else { "" };
        return format!("{sign}{}", count(size.round() as u64));
    }
    let decimals = (2.0 - size.log10().floor()).clamp(1.0, 12.0) as usize;
    let digits = format!("{number:.decimals$}");
    without_sign_of_zero(digits.trim_end_matches('0').trim_end_matches('.').into())
}

/// A share from 0 to 1 as a percentage with so many decimals.
pub fn percent(share: f64, decimals: usize) -> String {
    without_sign_of_zero(format!("{:.decimals$}", 100.0 * share)) + "%"
}

/// The share of something that is there, however little, as a percentage.
pub fn share(share: f64) -> String {
    if share < 0.0005 {
        "<0.1%".into()
    } else {
        percent(share, 1)
    }
}

fn without_sign_of_zero(number: String) -> String {
    if number.parse() == Ok(0.0) {
        number.replace('-', "")
    } else {
        number
    }
}

/// The greatest number up to this one that is 1, 2 or 5 times a power of ten.
pub fn round_down(number: f64) -> f64 {
    let decade = 10_f64.powf(number.log10().floor());
    let mut longer = [5.0 * decade, 2.0 * decade].into_iter();
    longer.find(|&round| round <= number).unwrap_or(decade)
}

/// The stem of a file's name as a heading, as `Land use 2020` of `land-use_2020`. The hyphens of a
/// date stay.
pub fn heading(stem: &str) -> String {
    let signs = Vec::from_iter(stem.chars());
    let is_digit = |place: usize| signs.get(place).is_some_and(char::is_ascii_digit);
    let shown = |(place, &sign): (usize, &char)| match sign {
        '-' if place > 0 && is_digit(place - 1) && is_digit(place + 1) => sign,
        '-' | '_' => ' ',
        _ if place == 0 => sign.to_ascii_uppercase(),
        _ => sign,
    };
    signs.iter().enumerate().map(shown).collect()
}

// Each unit's size and name, the largest first.
const AREAS: &[(f64, &str)] = &[
    (1e6, "km²"),
    (1e4, "ha"),
    (1.0, "m²"),
    (1e-6, "mm²"),
    (1e-12, "µm²"),
];
const LENGTHS: &[(f64, &str)] = &[
    (1e3, "km"),
    (1.0, "m"),
    (1e-3, "mm"),
    (1e-6, "µm"),
    (1e-9, "nm"),
];
const MEMORY: &[(f64, &str)] = &[(1e9, "GB"), (1e6, "MB"), (1e3, "kB"), (1.0, "B")];
const TIMES: &[(f64, &str)] = &[(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];

/// Square metres in the unit that suits them, from µm² to km².
pub fn area(square_metres: f64) -> String {
    scaled(square_metres, AREAS)
}

/// An area in the unit that suits `typical`, so that a column has only one.
pub fn area_like(square_metres: f64, typical: f64) -> String {
    scaled_like(square_metres, typical, AREAS)
}

/// Metres in the unit that suits them, from nm to km.
pub fn length(metres: f64) -> String {
    scaled(metres, LENGTHS)
}

/// Memory in decimal units.
pub fn bytes(bytes: u64) -> String {
    scaled(bytes as f64, MEMORY)
}

/// A duration from microseconds to seconds.
pub fn duration(time: std::time::Duration) -> String {
    scaled(time.as_secs_f64(), TIMES)
}

fn scaled(amount: f64, units: &[(f64, &str)]) -> String {
    scaled_like(amount, amount, units)
}

/// The amount in the first of `units` that `typical` is at least one of, or else in the last.
fn scaled_like(amount: f64, typical: f64, units: &[(f64, &str)]) -> String {
    let fits = |&(size, _): &(f64, &str)| typical >= size || (typical == 0.0 && size == 1.0);
    let (size, name) = units[units.iter().position(fits).unwrap_or(units.len() - 1)];
    format!("{} {name}", rounded(amount / size))
}

/// Text with a space for each character that XML forbids.
pub(crate) fn printable(text: &str) -> String {
    let is_forbidden =
        |own: char| (own.is_control() && own != '\n') || "\u{fffe}\u{ffff}".contains(own);
    text.replace(is_forbidden, " ")
}

/// Text that a spreadsheet will not run as a formula. Numbers are left as they are.
pub(crate) fn cell(text: &str) -> Cow<'_, str> {
    let as_number = text.trim().replace(',', ".").parse();
    let is_number = as_number.is_ok_and(f64::is_finite);
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula && !is_number && text != "-" {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_get_three_digits_and_a_unit_that_suits() {
        assert_eq!(
            [count(0), count(1000), count(12_345_678)],
            ["0", "1,000", "12,345,678"]
        );
        assert_eq!(
            [0, 1, 1001].map(|number| counted(number, "leaf", "leaves")),
            ["0 leaves", "1 leaf", "1,001 leaves"]
        );
        assert_eq!(
            [0.0, 0.012_34, 9.996, 10.0, 99.99, -1234.5].map(rounded),
            ["0", "0.0123", "10", "10", "100", "-1,235"]
        );
        assert_eq!(
            [0.0, 900.0, 25_000.0, 3e9, 4.2e-11].map(area),
            ["0 m²", "900 m²", "2.5 ha", "3,000 km²", "42 µm²"]
        );
        assert_eq!(
            [900.0, 3e9].map(|amount| area_like(amount, 9e4)),
            ["0.09 ha", "300,000 ha"]
        );
    }

    #[test]
    fn what_rounds_to_zero_has_no_sign() {
        assert_eq!(
            [-0.0004, -0.0, -0.0006].map(|own| percent(own, 1)),
            ["0.0%", "0.0%", "-0.1%"]
        );
        assert_eq!([-0.0, -1e-15].map(rounded), ["0", "0"]);
    }

    #[test]
    fn a_stem_becomes_a_heading() {
        assert_eq!(heading("land-use_2020-05"), "Land use 2020-05");
    }

    #[test]
    fn text_stays_text() {
        assert_eq!(printable("a\0é\u{ffff}\n"), "a é \n");
        assert_eq!(
            ["=1+1", " @x", "-cmd", "-4.5", "-4,5", "a=b", "-"].map(cell),
            ["'=1+1", "' @x", "'-cmd", "-4.5", "-4,5", "a=b", "-"]
        );
    }
}
