//! Numbers as spreadsheets write them in any country.
//!
//! A number's *mark* is the point or comma before its decimals. Either may also part its *groups*
//! of thousands, as may a space or an apostrophe.
//!
//! ```text
//! 1.234,5   1,5   0,123     the comma is certainly the mark
//! 1,234                     it may be the mark, or it may part two groups
//! ```

use quadtree_core::Result;

use crate::error::refuse;

const MARKS: [char; 2] = ['.', ','];

/// Reads numbers, and gathers the evidence of whether a point or a comma marks their decimals.
///
/// A value such as `1,234` is read with a decimal comma. [`check`](Self::check) then fails if the
/// rest of the file says that it may be a thousand and more.
#[derive(Default)]
pub(super) struct Decimals {
    point: Evidence,
    comma: Evidence,
}

#[derive(Default)]
struct Evidence {
    /// Whether it has marked decimals in a value where it could mean nothing else.
    is_certain: bool,
    /// The first line and value where it could also have marked thousands.
    doubt: Option<(u64, String)>,
}

impl Decimals {
    pub(super) fn parse(&mut self, field: &str, line: u64) -> Option<f64> {
        // Most files are plain, and have nothing more to tell after their first few numbers.
        if self.point.is_certain
            && !self.comma.is_certain
            && let Ok(number) = field.parse()
        {
            return Some(number);
        }
        let text = field.trim_matches(is_ignored).replace('−', "-");
        let Some(mark) = find_mark(&text) else {
            return without_groups(&text)?.parse().ok();
        };
        let whole = &text[..mark];
        let fraction = &text[mark + 1..];
        let number = format!("{}.{fraction}", without_groups(whole)?)
            .parse()
            .ok()?;

        let evidence = if text[mark..].starts_with('.') {
            &mut self.point
        } else {
            &mut self.comma
        };
        let is_one_group = !whole.contains(parts_groups);
        if is_one_group && is_first_group(whole) && is_later_group(fraction) {
            evidence.doubt.get_or_insert((line, text));
        } else {
            evidence.is_certain = true;
        }
        Some(number)
    }

    /// Fails if a value that was read with decimals may have had thousands.
    ///
    /// `commas_are_unusual` holds for a file with commas between its fields, unless its numbers are
    /// degrees.
    pub(super) fn check(&self, commas_are_unusual: bool) -> Result<()> {
        let Self { point, comma } = self;
        let point_is_likely = commas_are_unusual || point.doubt.is_some();
        if point.is_certain || (point_is_likely && !comma.is_certain) {
            comma.require_no_doubt()?;
        }
        if comma.is_certain {
            point.require_no_doubt()?;
        }
        Ok(())
    }
}

impl Evidence {
    fn require_no_doubt(&self) -> Result<()> {
        if let Some((line, value)) = &self.doubt {
            refuse!(
                "line {line}: '{value}' may have decimals or thousands: save it without \
                 thousands separators"
            );
        }
        Ok(())
    }
}

/// Where the last point or comma is, unless there are more of it, which must then part groups.
fn find_mark(text: &str) -> Option<usize> {
    let last = text.rfind(MARKS)?;
    let is_alone = text.matches(&text[last..=last]).count() == 1;
    is_alone.then_some(last)
}

/// A whole number with its groups joined, unless they are not thousands.
fn without_groups(whole: &str) -> Option<String> {
    let groups: Vec<&str> = whole.split(parts_groups).collect();
    let is_sound = match groups[..] {
        [] | [_] => true,
        [first, ref later @ ..] => {
            is_first_group(first) && later.iter().copied().all(is_later_group)
        }
    };
    is_sound.then(|| groups.concat())
}

fn is_ignored(letter: char) -> bool {
    letter.is_whitespace() || "'’°".contains(letter)
}

fn parts_groups(letter: char) -> bool {
    is_ignored(letter) || MARKS.contains(&letter)
}

fn is_first_group(group: &str) -> bool {
    let digits = group.trim_start_matches(['-', '+']);
    digits.len() <= 3 && matches!(digits.as_bytes(), [b'1'..=b'9', ..])
}

fn is_later_group(group: &str) -> bool {
    group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit())
}
