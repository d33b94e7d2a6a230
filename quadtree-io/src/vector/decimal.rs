//! Numbers as spreadsheets write them in any country.

use quadtree_core::Result;

use crate::error::refuse;

/// Reads numbers, and gathers the evidence of whether a point or a comma marks their decimals.
///
/// A value such as `1,234` is read with a decimal comma. [`check`](Self::check) then fails if the rest of the file
/// says that it may be a thousand and more.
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
        if self.point.is_certain
            && !self.comma.is_certain
            && let Ok(number) = field.parse()
        {
            return Some(number);
        }
        let ignored = |letter: char| letter.is_whitespace() || "'’°".contains(letter);
        let text = field.trim_matches(ignored).replace('−', "-");
        let last = text
            .rfind(['.', ','])
            .filter(|&at| text.matches(&text[at..=at]).count() == 1);
        let (whole, fraction) = last.map_or((&text[..], ""), |at| (&text[..at], &text[at + 1..]));
        let groups: Vec<&str> = whole
            .split(|letter| ignored(letter) || ".,".contains(letter))
            .collect();
        let could_lead = |group: &str| {
            matches!(
                group.trim_start_matches(['-', '+']).as_bytes(),
                [b'1'..=b'9'] | [b'1'..=b'9', _] | [b'1'..=b'9', _, _]
            )
        };
        let is_group =
            |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
        if groups.len() > 1 && !(could_lead(groups[0]) && groups[1..].iter().all(is_group)) {
            return None;
        }
        let number = if last.is_some() {
            format!("{}.{fraction}", groups.concat())
        } else {
            groups.concat()
        }
        .parse()
        .ok()?;
        if let Some(at) = last {
            let evidence = if text[at..].starts_with('.') {
                &mut self.point
            } else {
                &mut self.comma
            };
            if groups.len() == 1 && could_lead(whole) && is_group(&fraction) {
                evidence.doubt.get_or_insert_with(|| (line, text.clone()));
            } else {
                evidence.is_certain = true;
            }
        }
        Some(number)
    }

    /// `commas_are_unusual` holds for a file with commas between its fields, unless its numbers are degrees.
    pub(super) fn check(&self, commas_are_unusual: bool) -> Result<()> {
        let comma_is_doubtful = self.point.is_certain
            || (!self.comma.is_certain && (commas_are_unusual || self.point.doubt.is_some()));
        let comma = self.comma.doubt.as_ref().filter(|_| comma_is_doubtful);
        match comma.or(self.point.doubt.as_ref().filter(|_| self.comma.is_certain)) {
            Some((line, value)) => {
                refuse!(
                    "line {line}: '{value}' may have decimals or thousands: save it without thousands separators"
                )
            }
            None => Ok(()),
        }
    }
}
