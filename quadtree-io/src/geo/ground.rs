//! The size of pixels in metres.

use std::f64::consts::FRAC_PI_2;
use std::fmt;
use std::str::FromStr;

use quadtree_core::{Error, Extent, Result};
use quadtree_ops::{Ground, PixelSize, Reach};

use super::crs::Ellipsoid;
use super::{Georef, Transform};
use crate::Metadata;
use crate::error::{invalid, refuse};

impl Georef {
    pub(crate) fn ground(&self, extent: Extent) -> Result<Ground> {
        let crs = self
            .crs
            .as_ref()
            .ok_or_else(|| invalid("the map has coordinates but no CRS to give their unit"))?;
        let unit = crs
            .unit()
            .ok_or_else(|| invalid(format!("the unit of {crs} is not known")))?;
        let Transform {
            origin,
            column,
            row,
        } = self.transform;
        if !crs.is_geographic() && !crs.is_web_mercator() {
            let area = self.transform.determinant().abs() * unit * unit;
            return Ok(Ground::uniform(PixelSize {
                width: column.length() * unit,
                height: row.length() * unit,
                area,
            }));
        }
        if self.transform.is_rotated() {
            refuse!("the grid is rotated, so its pixels differ in size along each row");
        }
        let northing = |y: u32| (origin.y + f64::from(y) * row.y) * unit;
        if !crs.is_geographic() {
            // Web Mercator stretches by the latitude, so it is measured on the ellipsoid too.
            let (shape, radius) = (Ellipsoid::WGS_84, Ellipsoid::WGS_84.semi_major);
            let latitude = |y| (northing(y) / radius).sinh().atan();
            return Ok(Ground::by_row(extent, |y| {
                shape.cell(column.x * unit / radius, latitude(y), latitude(y + 1))
            }));
        }
        let shape = crs
            .ellipsoid()
            .ok_or_else(|| invalid(format!("the ellipsoid of {crs} is not known")))?;
        if northing(0).abs().max(northing(extent.height()).abs()) > FRAC_PI_2 + (row.y * unit).abs()
        {
            refuse!("the CRS is longitude and latitude, but the map's latitudes pass 90 degrees");
        }
        let latitude = |y| northing(y).clamp(-FRAC_PI_2, FRAC_PI_2);
        Ok(Ground::by_row(extent, |y| {
            shape.cell(column.x * unit, latitude(y), latitude(y + 1))
        }))
    }
}

impl Ellipsoid {
    /// The cell that spans an angle of longitude between two latitudes, all in radians.
    fn cell(self, longitude: f64, top: f64, bottom: f64) -> PixelSize {
        let flattening = if self.inverse_flattening > 1.0 {
            self.inverse_flattening.recip()
        } else {
            0.0
        };
        let eccentricity_squared = flattening * (2.0 - flattening);
        // The metres in the cell's width and in its height, if all of it lay at one latitude.
        let at = |latitude: f64| {
            let (sin, cos) = latitude.sin_cos();
            let stretch = (1.0 - eccentricity_squared * sin * sin).sqrt().recip();
            let width = self.semi_major * stretch * cos * longitude.abs();
            PixelSize::new(
                width,
                self.semi_major
                    * (1.0 - eccentricity_squared)
                    * stretch.powi(3)
                    * (top - bottom).abs(),
            )
        };
        // Simpson's rule is within a part in a million for cells of up to 10 degrees.
        let [upper, middle, lower] = [top, top.midpoint(bottom), bottom].map(at);
        let mean = |of: fn(PixelSize) -> f64| (of(upper) + 4.0 * of(middle) + of(lower)) / 6.0;
        PixelSize {
            width: upper.width,
            height: mean(|size| size.height),
            area: mean(|size| size.area),
        }
    }
}

/// A distance as people give one: `12` for pixels, or `500m` or `2km`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Radius {
    /// In pixels, or in whatever unit the coordinates have.
    Plain(f64),
    /// On the ground.
    Metres(f64),
}

impl Radius {
    /// The number, in whichever unit it is.
    pub fn amount(self) -> f64 {
        let (Self::Plain(amount) | Self::Metres(amount)) = self;
        amount
    }

    /// The disc of this radius on a map. Metres fail if the size of its pixels is not known.
    pub fn reach(self, metadata: &Metadata, extent: Extent) -> Result<Reach> {
        match self {
            Self::Plain(pixels) => Ok(Reach::pixels(pixels)),
            Self::Metres(metres) => match metadata.ground(extent) {
                Ok(ground) => Ok(Reach::metres(metres, ground)),
                Err(reason) => {
                    refuse!("a radius in metres needs the size of the pixels, but {reason}")
                }
            },
        }
    }
}

const UNITS: [(&str, f64); 8] = [
    ("m", 1.0),
    ("km", 1e3),
    ("mm", 1e-3),
    ("um", 1e-6),
    ("µm", 1e-6),
    ("nm", 1e-9),
    ("ft", 0.3048),
    ("mi", 1609.344),
];

impl FromStr for Radius {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text.trim().trim_end_matches(char::is_alphabetic);
        let number = digits
            .trim()
            .parse()
            .ok()
            .filter(|number| (0.0..f64::INFINITY).contains(number));
        match (number, &text.trim()[digits.len()..]) {
            (Some(number), "" | "px") => Ok(Self::Plain(number)),
            (Some(number), unit)
                if let Some((_, metres)) = UNITS.iter().find(|(name, _)| *name == unit) =>
            {
                Ok(Self::Metres(number * metres))
            }
            _ => refuse!("'{text}' is not a distance such as 12, 500m, 2km, 100ft or 5um"),
        }
    }
}

impl fmt::Display for Radius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(number) => write!(f, "{number}"),
            Self::Metres(metres) => write!(f, "{metres}m"),
        }
    }
}
