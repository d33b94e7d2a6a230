//! The date in a file's name.

use std::ops::RangeInclusive;
use std::path::Path;

const YEARS: RangeInclusive<u32> = 1800..=2100;
/// It is added to a day of the year, to tell that from a month.
const DAY_MARK: u32 = 1000;

/// When a map is of, as far as its name and its folders say.
///
/// ```
/// use quadtree_analysis::Date;
///
/// assert!(Date::of("b/cover-2013.tif") < Date::of("a/cover-2022.tif"));
/// assert_eq!(Date::of("cover-30m.tif"), None);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date(Vec<Vec<u32>>);

impl Date {
    /// Each year with any month and day: first those of the name, and then those of each folder.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let names = path.as_ref().iter().rev();
        let dates = Vec::from_iter(names.flat_map(|name| dates_in(&name.to_string_lossy())));
        (!dates.is_empty()).then_some(Self(dates))
    }

    /// Puts some things in the order of the dates in their paths, if each has one.
    pub fn sort<T>(things: &mut [T], path: impl Fn(&T) -> Option<&Path>) {
        let date = |thing: &T| Self::of(path(thing)?);
        if things.iter().all(|thing| date(thing).is_some()) {
            things.sort_by_cached_key(date);
        }
    }

    /// Whether two names differ only in their digits, as those of two dates of one product do.
    pub fn are_alike(a: &str, b: &str) -> bool {
        let letters = |name: &str| name.replace(|sign: char| sign.is_ascii_digit(), "");
        letters(a) == letters(b)
    }

    /// The year of each of some dates, with a fraction for any month and day.
    ///
    /// A name may have a product's year too, so this takes the first in which the names differ.
    pub(crate) fn years(dates: &[Self]) -> Option<Vec<f64>> {
        let nth = |place: usize| {
            dates
                .iter()
                .map(|date| date.0.get(place))
                .collect::<Option<Vec<_>>>()
        };
        let mut all = (0..dates.first()?.0.len()).map_while(nth);
        let differing = all.find(|own| own.iter().any(|date| *date != own[0]))?;
        Some(differing.into_iter().map(|date| as_years(date)).collect())
    }
}

/// Those such as `2020`, `2020-05-31`, `20200531` and `2020152`, which is a day of the year.
fn dates_in(name: &str) -> Vec<Vec<u32>> {
    let mut dates: Vec<Vec<u32>> = Vec::new();
    let mut may_go_on = false;
    for digits in name.split(|letter: char| !letter.is_ascii_digit()) {
        let parts = match digits.len() {
            2 if may_go_on && let Some(date) = dates.last_mut() => {
                date.extend(digits.parse::<u32>());
                continue;
            }
            4 | 6 | 7 => vec![&digits[..4], &digits[4..]],
            8 | 12 | 14 => vec![&digits[..4], &digits[4..6], &digits[6..8], &digits[8..]],
            _ => Vec::new(),
        };
        let mut date = Vec::from_iter(parts.iter().filter_map(|part| part.parse().ok()));
        if let (7, [_, day]) = (digits.len(), &mut date[..]) {
            *day += DAY_MARK;
        }
        may_go_on = date.first().is_some_and(|year| YEARS.contains(year));
        dates.extend(may_go_on.then_some(date));
    }
    dates
}

fn as_years(date: &[u32]) -> f64 {
    const DAYS: f64 = 365.25;
    let day_of_year = match date[1..] {
        [] => 1.0,
        [day] if day >= DAY_MARK => f64::from(day - DAY_MARK),
        [month] => f64::from(month.saturating_sub(1)) * DAYS / 12.0 + 1.0,
        [month, day, ..] => f64::from(month.saturating_sub(1)) * DAYS / 12.0 + f64::from(day),
    };
    f64::from(date[0]) + (day_of_year - 1.0) / DAYS
}
