//! The methods of projection, and what each dialect calls them.

use super::names::plain;

/// A way to flatten the Earth.
#[derive(Debug, PartialEq)]
pub(crate) struct Method {
    /// PROJ's name for it, or for a variant that name with what tells it apart.
    pub(crate) id: &'static str,
    /// Its name in WKT 1, then EPSG's and Esri's.
    names: &'static [&'static str],
    /// GeoTIFF's numbers for it.
    codes: &'static [u16],
    /// Whether it keeps areas true, so that they need no computing.
    pub(crate) is_equal_area: bool,
}

const fn stretching(
    id: &'static str,
    codes: &'static [u16],
    names: &'static [&'static str],
) -> Method {
    Method {
        id,
        names,
        codes,
        is_equal_area: false,
    }
}

const fn equal_area(
    id: &'static str,
    codes: &'static [u16],
    names: &'static [&'static str],
) -> Method {
    Method {
        id,
        names,
        codes,
        is_equal_area: true,
    }
}

#[rustfmt::skip]
const METHODS: &[Method] = &[
    stretching("tmerc", &[1], &["Transverse_Mercator", "Gauss_Kruger"]),
    stretching("tmerc south", &[27], &["Transverse_Mercator_South_Orientated"]),
    stretching("merc", &[7], &[
        "Mercator_1SP", "Mercator_2SP", "Mercator", "Mercator (variant A)", "Mercator (variant B)",
    ]),
    stretching("webmerc", &[], &[
        "Mercator_Auxiliary_Sphere", "Popular Visualisation Pseudo Mercator",
    ]),
    stretching("lcc", &[8, 9], &[
        "Lambert_Conformal_Conic", "Lambert_Conformal_Conic_1SP", "Lambert_Conformal_Conic_2SP",
        "Lambert Conic Conformal (1SP)", "Lambert Conic Conformal (2SP)",
    ]),
    stretching("omerc", &[9815, 5, 6], &[
        "Hotine_Oblique_Mercator_Azimuth_Center", "Hotine Oblique Mercator (variant B)",
        "Oblique_Mercator", "Rectified_Skew_Orthomorphic_Center", "Swiss_Oblique_Cylindrical",
    ]),
    stretching("omerc natural", &[3], &[
        "Hotine_Oblique_Mercator", "Hotine Oblique Mercator (variant A)",
        "Hotine_Oblique_Mercator_Azimuth_Natural_Origin",
        "Rectified_Skew_Orthomorphic_Natural_Origin",
    ]),
    stretching("stere", &[14], &["Stereographic"]),
    stretching("stere polar", &[15], &[
        "Polar_Stereographic", "Polar Stereographic (variant A)", "Polar Stereographic (variant B)",
        "Stereographic_North_Pole", "Stereographic_South_Pole",
    ]),
    stretching("sterea", &[16], &["Oblique_Stereographic", "Double_Stereographic"]),
    stretching("krovak", &[], &["Krovak", "Krovak (North Orientated)"]),
    stretching("cass", &[18], &["Cassini_Soldner", "Cassini"]),
    stretching("poly", &[22], &["Polyconic", "American Polyconic"]),
    stretching("eqc", &[17], &[
        "Equirectangular", "Equidistant_Cylindrical", "Equidistant Cylindrical (Spherical)",
        "Plate_Carree",
    ]),
    stretching("eqdc", &[13], &["Equidistant_Conic"]),
    stretching("aeqd", &[12], &["Azimuthal_Equidistant", "Modified Azimuthal Equidistant"]),
    stretching("gnom", &[19], &["Gnomonic"]),
    stretching("mill", &[20], &["Miller_Cylindrical"]),
    stretching("ortho", &[21], &["Orthographic"]),
    stretching("robin", &[23], &["Robinson"]),
    stretching("geos", &[], &["Geostationary_Satellite", "Geostationary Satellite (Sweep Y)"]),
    stretching("geos x", &[], &["Geostationary Satellite (Sweep X)"]),
    equal_area("aea", &[11], &["Albers_Conic_Equal_Area", "Albers", "Albers Equal Area"]),
    equal_area("laea", &[10], &[
        "Lambert_Azimuthal_Equal_Area", "Lambert Azimuthal Equal Area (Spherical)",
    ]),
    // The formulas of a sphere, with the area of the datum's ellipsoid.
    equal_area("laea authalic", &[], &["Lambert_Azimuthal_Equal_Area"]),
    equal_area("cea", &[28], &[
        "Cylindrical_Equal_Area", "Lambert Cylindrical Equal Area",
        "Lambert Cylindrical Equal Area (Spherical)", "Behrmann",
    ]),
    equal_area("sinu", &[24], &["Sinusoidal"]),
    equal_area("moll", &[], &["Mollweide"]),
    equal_area("eqearth", &[], &["Equal_Earth"]),
    equal_area("igh", &[], &["Interrupted_Goode_Homolosine"]),
    // Points cannot be moved in or out of the rest, but their areas are right in the plane.
    equal_area("goode", &[], &["Goode_Homolosine"]),
    equal_area("eck2", &[], &["Eckert_II"]),
    equal_area("eck4", &[], &["Eckert_IV"]),
    equal_area("eck6", &[], &["Eckert_VI"]),
    equal_area("bonne", &[], &["Bonne"]),
    equal_area("hammer", &[], &["Hammer_Aitoff"]),
    equal_area("crast", &[], &["Craster_Parabolic"]),
    equal_area("qua_aut", &[], &["Quartic_Authalic"]),
    equal_area("wag4", &[], &["Wagner_IV"]),
    equal_area("wag7", &[], &["Wagner_VII"]),
    equal_area("tcea", &[], &["Transverse_Cylindrical_Equal_Area"]),
];

impl Method {
    pub(crate) fn by_id(id: &str) -> Option<&'static Self> {
        METHODS.iter().find(|method| method.id == id)
    }

    pub(crate) fn by_name(name: &str) -> Option<&'static Self> {
        let name = plain(name);
        METHODS
            .iter()
            .find(|method| method.names.iter().any(|own| plain(own) == name))
    }

    pub(crate) fn by_geotiff_code(code: u16) -> Option<&'static Self> {
        METHODS.iter().find(|method| method.codes.contains(&code))
    }

    pub(crate) fn wkt_name(&self) -> &'static str {
        self.names[0]
    }

    /// Whether it is torn along the meridian opposite its centre.
    pub(crate) fn has_cut(&self) -> bool {
        !["aeqd", "gnom", "laea", "ortho", "stere"].contains(&self.proj_name())
    }

    /// Whether it can go on past its cut, and show the Earth again.
    pub(crate) fn is_cylindrical(&self) -> bool {
        ["cea", "eqc", "merc", "mill", "webmerc"].contains(&self.id)
    }

    /// Whether its parallels are straight, and evenly divided out to a curved rim.
    pub(crate) fn is_pseudocylindrical(&self) -> bool {
        ["eqearth", "moll", "robin", "sinu"].contains(&self.id)
    }

    /// PROJ's name, without what tells a variant apart.
    pub(crate) fn proj_name(&self) -> &'static str {
        self.id.split(' ').next().unwrap_or(self.id)
    }
}
