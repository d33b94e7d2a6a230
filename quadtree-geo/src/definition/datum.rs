//! What ties a system to the Earth.

use super::ellipsoid::Ellipsoid;
use super::names::plain;

/// The seven numbers that take a datum to WGS 84, as `TOWGS84` has them: metres along the three
/// axes, seconds of arc round them, and a scale in parts per million.
pub(crate) type Shift = [f64; 7];

/// EPSG's datums. `scripts/crs_tables.py` writes it, and says what the fields are.
const REGISTERED: &str = include_str!("../../data/datums.tsv");
/// The old and the new codes of the datums of NSIDC's polar and EASE grids.
const RENUMBERED: [[u16; 2]; 2] = [[6054, 1359], [6053, 1360]];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Datum {
    pub(crate) name: String,
    pub(crate) ellipsoid: Ellipsoid,
    /// The shift that its own definition gives.
    pub(crate) stated_shift: Option<Shift>,
    pub(crate) entry: Option<Entry>,
}

/// What EPSG says of a datum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) code: u16,
    /// The code of the same datum on the meridian of Greenwich.
    family: u16,
    ellipsoid: Ellipsoid,
    pub(crate) prime_meridian: f64,
    shift: Option<Shift>,
    name: &'static str,
}

impl Entry {
    fn by_code(code: u16) -> Option<Self> {
        Self::on_line_of(REGISTERED.find(&format!("\n{code}\t"))? + 1)
    }

    fn by_name(name: &str) -> Option<Self> {
        Self::on_line_of(REGISTERED.find(&format!("|{}|", plain_name(name)))?)
    }

    fn on_line_of(position: usize) -> Option<Self> {
        let start = REGISTERED[..position].rfind('\n')? + 1;
        let fields: Vec<_> = REGISTERED[start..].lines().next()?.split('\t').collect();
        let [
            code,
            family,
            axis,
            flattening,
            meridian,
            shift,
            name,
            _aliases,
        ] = fields[..]
        else {
            return None;
        };
        Some(Self {
            code: code.parse().ok()?,
            family: family.parse().ok()?,
            ellipsoid: Ellipsoid {
                semi_major: axis.parse().ok()?,
                inverse_flattening: flattening.parse().ok()?,
            },
            prime_meridian: meridian.parse().ok()?,
            shift: parse_shift(shift),
            name,
        })
    }
}

impl Datum {
    /// A datum as a text gives it. It is looked up by its code, or else by its name.
    pub(crate) fn new(name: &str, code: Option<u16>, ellipsoid: Ellipsoid) -> Self {
        let entry = code
            .and_then(Entry::by_code)
            .or_else(|| Entry::by_name(name));
        Self {
            name: name.into(),
            ellipsoid,
            stated_shift: None,
            // A known name on another ellipsoid is some other datum.
            entry: entry.filter(|entry| entry.ellipsoid.is_like(ellipsoid)),
        }
    }

    pub(crate) fn by_code(code: u16) -> Option<Self> {
        Entry::by_code(code).map(Self::of_entry)
    }

    pub(crate) fn by_name(name: &str) -> Option<Self> {
        Entry::by_name(name).map(Self::of_entry)
    }

    fn of_entry(entry: Entry) -> Self {
        Self {
            name: entry.name.into(),
            ellipsoid: entry.ellipsoid,
            stated_shift: None,
            entry: Some(entry),
        }
    }

    pub(crate) fn with_shift(self, stated_shift: Option<Shift>) -> Self {
        Self {
            stated_shift,
            ..self
        }
    }

    /// How to get from it to WGS 84, if that is known.
    pub(crate) fn shift(&self) -> Option<Shift> {
        let registered = self.entry.and_then(|entry| entry.shift);
        // Whoever names only that ellipsoid, or GRS 80, means the Earth's centre as its centre.
        let is_geocentric = self.is_anonymous() && self.ellipsoid.is_like(Ellipsoid::WGS_84);
        self.stated_shift
            .or(registered)
            .or(is_geocentric.then_some([0.0; 7]))
    }

    /// Whether both are one datum, so that no shift lies between them.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        if !self.ellipsoid.is_like(other.ellipsoid) {
            return false;
        }
        let codes = [self, other].map(|datum| datum.entry.map_or(0, |entry| entry.code));
        if RENUMBERED.contains(&codes) || RENUMBERED.contains(&[codes[1], codes[0]]) {
            return true;
        }
        if self.is_anonymous() || other.is_anonymous() {
            let is_registered = |datum: &Self| datum.entry.is_some() && !datum.is_anonymous();
            return self.stated_shift == other.stated_shift
                && !is_registered(self)
                && !is_registered(other);
        }
        match (self.entry, other.entry) {
            (Some(own), Some(other)) => own.family == other.family,
            _ => {
                let contradict = self
                    .stated_shift
                    .zip(other.stated_shift)
                    .is_some_and(|(a, b)| a != b);
                plain_name(&self.name) == plain_name(&other.name) && !contradict
            }
        }
    }

    /// Whether its name only says that it has none.
    fn is_anonymous(&self) -> bool {
        const WORDS: [&str; 6] = [
            "unknown",
            "unnamed",
            "notspecified",
            "custom",
            "userdefined",
            "sphere",
        ];
        let name = plain(&self.name);
        name.is_empty() || WORDS.iter().any(|word| name.contains(word))
    }
}

/// Three or seven numbers with commas between them.
pub(crate) fn parse_shift(text: &str) -> Option<Shift> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(str::parse).collect();
    shift_of(&numbers.ok()?)
}

pub(crate) fn shift_of(numbers: &[f64]) -> Option<Shift> {
    match *numbers {
        [x, y, z] => Some([x, y, z, 0.0, 0.0, 0.0, 0.0]),
        _ => numbers.try_into().ok(),
    }
}

/// Esri puts `D_` before a datum's name, and WKT 2 `ensemble` after some.
fn plain_name(name: &str) -> String {
    // CH1903+ is not CH1903.
    let name = plain(&name.strip_prefix("D_").unwrap_or(name).replace('+', "plus"));
    name.trim_end_matches("ensemble").into()
}
