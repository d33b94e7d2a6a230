use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::definition::datum::WGS_84;
use crate::definition::projection::Role;
use crate::definition::system::{Kind, System};
use crate::formats::keys::{GeoKey, Keys};
use crate::formats::tree::Node;
use crate::formats::{arcinfo, json, proj, registry, write};
use crate::projector::{LonLat, Projector, Uncomputable, turn_in};
use crate::transform::Position;
use crate::transformer::Transformer;

/// With no pixel to go by, two systems are one if they agree to this many metres.
const SAME_PLACE: f64 = 0.01;

/// A coordinate reference system.
///
/// It keeps its file's own definition, as GeoTIFF keys or as the text that they quote, so that any
/// system passes through unchanged. That is interpreted only to move points.
#[derive(Clone, Serialize, Deserialize, derive_more::Debug)]
#[debug("Crs({:?})", keys.0)]
#[serde(transparent)]
pub struct Crs {
    keys: Keys,
    #[serde(skip)]
    system: Arc<OnceLock<Option<System>>>,
}

impl Crs {
    fn new(keys: Keys) -> Self {
        Self {
            keys,
            system: Arc::default(),
        }
    }

    /// The system with this EPSG code.
    pub fn epsg(code: u16) -> Self {
        let is_geographic = match registry::system(code) {
            Some(system) => system.kind == Kind::Geographic,
            None => (4000..5000).contains(&code),
        };
        Self::new(Keys::coded(code, is_geographic))
    }

    /// Reads well-known text of any dialect, a name such as `EPSG:32633`, a PROJ string, PROJJSON,
    /// or the `.prj` of ArcInfo.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_start_matches('\u{feff}');
        if let Some(node) = Node::parse(text) {
            return Some(Self::of_wkt(text, &node));
        }

        let object = serde_json::from_str(text)
            .ok()
            .filter(serde_json::Value::is_object);
        if let Some(code) = object.as_ref().map_or_else(|| named_code(text), json::code) {
            return Some(Self::epsg(code));
        }
        let system = if let Some(object) = &object {
            json::system(object)?
        } else if text.contains("+proj=") {
            proj::system(text, None)?
        } else {
            arcinfo::system(text)?
        };
        let text = write::wkt(&system, None)?;
        Some(Self::of_wkt(&text, &Node::parse(&text)?))
    }

    /// A code is understood by more programs than a text is, so it stands for one that it fits.
    fn of_wkt(text: &str, node: &Node) -> Self {
        let quoted = Self::new(Keys::quoting(text));
        let Some(system) = quoted.system() else {
            return quoted;
        };
        let Some(coded) = node
            .epsg_code()
            .or_else(|| usual_code(system))
            .map(Self::epsg)
        else {
            return quoted;
        };
        let has_own_shift = system
            .datum
            .as_ref()
            .is_some_and(|datum| datum.stated_shift.is_some());
        let is_registrys = || coded.code().and_then(registry::text) == Some(text);
        let is_abridged = coded
            .system()
            .is_some_and(|whole| system.abridges(whole, node.child(&["AXIS"]).is_some()));
        if (is_abridged || coded.is_same_as(&quoted)) && (!has_own_shift || is_registrys()) {
            coded
        } else {
            quoted
        }
    }

    /// The system that some GeoTIFF keys describe, by their numbers.
    pub fn from_geo_keys(keys: BTreeMap<u16, GeoKey>) -> Self {
        Self::new(Keys(keys))
    }

    /// The GeoTIFF keys that describe it.
    pub fn to_geo_keys(&self) -> BTreeMap<u16, GeoKey> {
        self.keys.0.clone()
    }

    /// The system as well-known text: its own, the registry's, or else written from what it says.
    ///
    /// There is none if it has no text of its own, and some of what it says is not understood.
    pub fn wkt(&self) -> Option<Cow<'_, str>> {
        let code = self.code();
        code.and_then(registry::text_without_shift)
            .map(Cow::Owned)
            .or(self.keys.quoted_wkt().map(Cow::Borrowed))
            .or_else(|| write::wkt(self.system()?, code).map(Cow::Owned))
    }

    /// The system as PROJJSON, unless some of it is not understood.
    pub fn projjson(&self) -> Option<serde_json::Value> {
        json::write(self.system()?, self.code())
    }

    /// A text that other programs read it from: its [own](Self::wkt), or else `EPSG:` and its code.
    pub fn definition(&self) -> Option<String> {
        let by_code = || Some(format!("EPSG:{}", self.code()?));
        self.wkt().map(Into::into).or_else(by_code)
    }

    /// The EPSG code, unless the system is user-defined or has another unit than its code's.
    pub fn code(&self) -> Option<u16> {
        self.keys.code().filter(|_| !self.keys.override_unit())
    }

    /// Whether coordinates are longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        match self.system() {
            Some(system) => system.kind == Kind::Geographic,
            None => self.keys.say_geographic(),
        }
    }

    /// Whether it is a projection that keeps areas true.
    pub fn is_equal_area(&self) -> bool {
        let method = self.system().and_then(|system| system.projection()?.method);
        method.is_some_and(|method| method.is_equal_area)
    }

    /// How far x goes once round the Earth, if it can go on from there: 360 in degrees, and the
    /// equator's length on a cylinder.
    pub fn turn(&self) -> Option<f64> {
        let system = self.system()?;
        match system.kind {
            Kind::Geographic => system.unit.map(turn_in),
            _ => Projector::new(system).ok()?.turn(),
        }
    }

    /// Longitude and latitude on its own datum, if it has one.
    pub fn globe(&self) -> Option<Self> {
        let globe = System::geographic(self.system()?.datum.clone());
        Some(Self::new(Keys::quoting(&write::wkt(&globe, None)?)))
    }

    /// What moves points from this system to another.
    ///
    /// # Errors
    /// Fails if either cannot be computed, with the reason.
    pub fn to(&self, other: &Self) -> Result<Transformer, Uncomputable> {
        let (Some(from), Some(to)) = (self.system(), other.system()) else {
            return Err(Uncomputable::Definition);
        };
        Transformer::new(from, to)
    }

    /// Whether both put points in the same places, whatever their format.
    ///
    /// It tries points round the origin, to a centimetre. [`Georef::locate`](crate::Georef::locate)
    /// tries those of a map, to a part of its pixel.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.is_same_by(other, |transformer| {
            let mut places = self.system().map(places_near_origin).unwrap_or_default();
            // Longitude and latitude are used anywhere, and datums may differ in one area alone.
            if self.is_geographic() {
                places.extend(transformer.shifted_places());
            }
            let positions = places
                .into_iter()
                .filter_map(|at| transformer.source().to_map(at));
            positions.map(|at| (at, SAME_PLACE)).collect()
        })
    }

    /// `trials` gives the points to try, each with the metres that it may land from itself.
    pub(crate) fn is_same_by(
        &self,
        other: &Self,
        trials: impl FnOnce(&Transformer) -> Vec<(Position, f64)>,
    ) -> bool {
        if self == other {
            return true;
        }
        let (Some(own), Some(theirs)) = (self.system(), other.system()) else {
            let is_coded = self.keys.code().is_some();
            return is_coded && self.keys.numbers().eq(other.keys.numbers());
        };
        if own.agrees_with(theirs) {
            return true;
        }
        match Transformer::new(own, theirs) {
            Ok(transformer) if !transformer.lacks_datum_shift() => {
                let trials = trials(&transformer);
                let stays =
                    |&(at, limit): &_| transformer.drift(at).is_some_and(|drift| drift <= limit);
                !trials.is_empty() && trials.iter().all(stays)
            }
            _ => false,
        }
    }

    pub(crate) fn system(&self) -> Option<&System> {
        self.system.get_or_init(|| self.keys.system()).as_ref()
    }

    fn name(&self) -> Option<&str> {
        let name = self
            .system()
            .map(|system| system.name.as_str())
            .or(self.keys.citation())?;
        (!["", "unnamed", "unknown"].contains(&name)).then_some(name)
    }
}

/// The code in `EPSG:32633`, `urn:ogc:def:crs:EPSG::32633`, `.../EPSG/0/32633` or `OGC:CRS84`. Of a
/// compound system it is the first, which is the horizontal one.
fn named_code(text: &str) -> Option<u16> {
    const OGCS: [(&str, u16); 4] = [
        ("CRS84", 4326),
        ("CRS84H", 4326),
        ("CRS83", 4269),
        ("CRS27", 4267),
    ];
    let text = text.to_ascii_uppercase();
    let is_named =
        |part: &&str| part.contains("EPSG") || part.contains("CRS8") || part.contains("CRS2");
    let name = text.split([',', '+', '&']).find(is_named)?;
    let last = name.rsplit([':', '/', '#']).next()?.trim();
    match OGCS.iter().find(|(own, _)| *own == last) {
        Some(&(_, code)) => Some(code),
        None => last.parse().ok(),
    }
}

/// Esri's texts have no code. This is the one to try for the commonest of them.
fn usual_code(system: &System) -> Option<u16> {
    // Only its code tells other programs that the US National Atlas is spherical.
    if system
        .projection()
        .is_some_and(|own| own.id() == "laea authalic")
    {
        return Some(9311);
    }
    if system.datum.as_ref()?.entry?.code != WGS_84 {
        return None;
    }
    let Some(projection) = system.projection() else {
        return Some(4326);
    };
    let zone = (projection.get(Role::Longitude) + 183.0) / 6.0;
    let hemisphere = if projection.get(Role::Northing) == 0.0 {
        32600
    } else {
        32700
    };
    match projection.id() {
        "webmerc" => Some(3857),
        "tmerc" if (1.0..=60.0).contains(&zone) => Some(hemisphere + zone as u16),
        _ => None,
    }
}

/// Nine places, two degrees apart, round where a system is meant to be used.
fn places_near_origin(system: &System) -> Vec<LonLat> {
    let parameter = |role| {
        system
            .projection()
            .and_then(|projection| projection.stated(role))
    };
    let longitude = parameter(Role::Longitude).unwrap_or(0.0) + system.prime_meridian;
    let latitude = parameter(Role::FirstParallel).or(parameter(Role::Latitude));
    let latitude = latitude.unwrap_or(0.0).clamp(-85.0, 85.0);
    let mut places = Vec::new();
    for north in [-2.0, 0.0, 2.0] {
        for east in [-2.0, 0.0, 2.0] {
            places.push(LonLat {
                longitude: (longitude + east).to_radians(),
                latitude: (latitude + north).to_radians(),
            });
        }
    }
    places
}

impl PartialEq for Crs {
    /// Whether the format is the same. See [`is_same_as`](Self::is_same_as) for the meaning.
    fn eq(&self, other: &Self) -> bool {
        self.keys == other.keys
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.keys.code(), self.name()) {
            (Some(code), _) if self.keys.override_unit() => {
                write!(f, "EPSG:{code} in another unit")
            }
            (Some(code), _) => write!(f, "EPSG:{code}"),
            (None, Some(name)) => f.write_str(&name.replace(char::is_control, " ")),
            (None, None) => f.write_str("a user-defined system"),
        }
    }
}
