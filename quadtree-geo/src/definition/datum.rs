//! What ties a system to the Earth.

use super::ellipsoid::Ellipsoid;
use super::names::plain;
use super::shift::{DatumShift, Helmert, Tie};

pub(crate) const WGS_84: u16 = 6326;
/// EPSG's datums. `scripts/crs_tables.py` writes it, and says what the fields are.
const REGISTERED: &str = include_str!("../../data/datums.tsv");
/// The old and the new codes of the datums of NSIDC's polar and EASE grids.
const RENUMBERED: [[u16; 2]; 2] = [[6054, 1359], [6053, 1360]];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Datum {
    pub(crate) name: String,
    pub(crate) ellipsoid: Ellipsoid,
    /// The shift to WGS 84 that its own definition gives.
    pub(crate) stated_shift: Option<Helmert>,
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
        let [code, family, axis, flattening, meridian, name, _aliases] = fields[..] else {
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

    pub(crate) fn registered_name(&self) -> Option<&'static str> {
        Some(self.entry?.name)
    }

    pub(crate) fn with_shift(self, stated_shift: Option<Helmert>) -> Self {
        Self {
            stated_shift,
            ..self
        }
    }

    /// The way to another datum, if one is known: EPSG's between the two, or else by WGS 84.
    ///
    /// The shift may depend on the names of the two `systems` that are on them.
    pub(crate) fn shift_to(&self, other: &Self, systems: [&str; 2]) -> Option<DatumShift> {
        let code = |datum: &Self| {
            let code = datum.entry?.code;
            (datum.stated_shift.is_none() && code != WGS_84).then_some(code)
        };
        let ties = match code(self)
            .zip(code(other))
            .and_then(|(a, b)| Tie::registered(a, b))
        {
            Some(direct) => vec![direct],
            None => vec![
                self.tie_to_wgs_84(systems[0])?,
                other.tie_to_wgs_84(systems[1])?.reversed(),
            ],
        };
        Some(DatumShift {
            from: self.ellipsoid,
            ties,
            to: other.ellipsoid,
        })
    }

    fn tie_to_wgs_84(&self, system: &str) -> Option<Tie> {
        let code = self.entry.map(|entry| entry.code);
        // Whoever names only that ellipsoid, or GRS 80, means the Earth's centre as its centre.
        let is_geocentric = self.is_anonymous() && self.ellipsoid.is_like(Ellipsoid::WGS_84);
        let none = (is_geocentric || code == Some(WGS_84)).then(Helmert::default);
        match self.stated_shift.or(none) {
            Some(shift) => Some(Tie::everywhere(shift)),
            None => {
                Tie::of_system(system, code?, WGS_84).or_else(|| Tie::registered(code?, WGS_84))
            }
        }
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

/// Esri puts `D_` before a datum's name, and WKT 2 `ensemble` after some.
fn plain_name(name: &str) -> String {
    // CH1903+ is not CH1903.
    let name = plain(&name.strip_prefix("D_").unwrap_or(name).replace('+', "plus"));
    name.trim_end_matches("ensemble").into()
}
