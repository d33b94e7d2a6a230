//! A method with its parameters.

use std::collections::BTreeMap;

use super::method::Method;
use super::names::plain;

/// What a parameter is for. Each dialect has several names for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Latitude,
    Longitude,
    FirstParallel,
    SecondParallel,
    Azimuth,
    /// From an oblique projection's own axes to the grid's.
    GridAngle,
    Scale,
    Easting,
    Northing,
    /// A satellite's.
    Height,
}

impl Role {
    pub(crate) fn is_angle(self) -> bool {
        self < Self::Scale
    }

    pub(crate) fn is_length(self) -> bool {
        self > Self::Scale
    }
}

/// Which way a map's x and y run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Axes {
    #[default]
    EastNorth,
    WestSouth,
    SouthWest,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Projection {
    /// Nothing if it is not one that we know.
    pub(crate) method: Option<&'static Method>,
    /// In degrees and metres.
    pub(crate) parameters: BTreeMap<Role, f64>,
    pub(crate) axes: Axes,
    /// Whatever its definition says that we do not understand, an unknown method's name first.
    /// With any, it cannot be computed.
    pub(crate) unknown: Vec<String>,
}

impl Projection {
    /// `name` is what the definition calls the method.
    pub(crate) fn new(method: Option<&'static Method>, name: &str) -> Self {
        let mut projection = Self {
            method,
            ..Self::default()
        };
        match method {
            None => projection.unknown.push(name.into()),
            Some(method) if method.id == "tmerc south" => projection.axes = Axes::WestSouth,
            Some(_) => {}
        }
        projection
    }

    pub(crate) fn utm(zone: u16, is_south: bool) -> Self {
        let parameters = [
            (Role::Longitude, f64::from(zone) * 6.0 - 183.0),
            (Role::Scale, 0.9996),
            (Role::Easting, 500_000.0),
            (Role::Northing, if is_south { 10_000_000.0 } else { 0.0 }),
        ];
        Self {
            method: Method::by_id("tmerc"),
            parameters: parameters.into(),
            ..Self::default()
        }
    }

    pub(crate) fn id(&self) -> &'static str {
        self.method.map_or("", |method| method.id)
    }

    /// What to call it in a message.
    pub(crate) fn name(&self) -> String {
        let names = self.method.map(Method::wkt_name).into_iter();
        let names: Vec<_> = names
            .chain(self.unknown.iter().map(String::as_str))
            .collect();
        names.join(" with ").replace(char::is_control, " ")
    }

    pub(crate) fn stated(&self, role: Role) -> Option<f64> {
        self.parameters.get(&role).copied()
    }

    /// A parameter, or what it is where a definition leaves it out.
    pub(crate) fn get(&self, role: Role) -> f64 {
        self.stated(role).unwrap_or_else(|| match role {
            Role::Scale => 1.0,
            Role::GridAngle => self.get(Role::Azimuth),
            // A cone with one standard parallel touches at its origin.
            Role::FirstParallel if self.id() == "lcc" => self.get(Role::Latitude),
            Role::SecondParallel if self.id() == "lcc" => self.get(Role::FirstParallel),
            _ => 0.0,
        })
    }

    /// A polar projection's latitude of true scale, or its pole if a scale is given instead.
    pub(crate) fn polar_latitude(&self) -> f64 {
        self.stated(Role::FirstParallel)
            .unwrap_or(self.get(Role::Latitude))
    }

    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        let is_alike = |&role: &Role| {
            let tolerance = match role {
                Role::Scale => 1e-10,
                // Half a centimetre, by which editions of the registry differ.
                _ if role.is_angle() => 5e-8,
                _ => 1e-4,
            };
            (self.get(role) - other.get(role)).abs() < tolerance
        };
        let words = |own: &Self| {
            own.unknown
                .iter()
                .map(|word| plain(word))
                .collect::<Vec<_>>()
        };
        self.id() == other.id()
            && self.axes == other.axes
            && words(self) == words(other)
            && self
                .parameters
                .keys()
                .chain(other.parameters.keys())
                .all(is_alike)
    }
}
