//! EPSG's prime meridians.

/// Their names and longitudes, from code 8901 on.
const REGISTERED: [(&str, f64); 14] = [
    ("Greenwich", 0.0),
    ("Lisbon", -9.131_906_111),
    ("Paris", 2.337_229_17),
    ("Bogota", -74.080_916_667),
    ("Madrid", -3.687_375),
    ("Rome", 12.452_333_333),
    ("Bern", 7.439_583_333),
    ("Jakarta", 106.807_719_444),
    ("Ferro", -17.666_666_667),
    ("Brussels", 4.367_975),
    ("Stockholm", 18.058_277_778),
    ("Athens", 23.716_337_5),
    ("Oslo", 10.722_916_667),
    ("Paris RGS", 2.337_208_333),
];

pub(crate) fn by_code(code: u16) -> Option<f64> {
    Some(REGISTERED.get(usize::from(code).checked_sub(8901)?)?.1)
}

/// PROJ knows a datum only with its meridian's name.
pub(crate) fn name(longitude: f64) -> &'static str {
    let named = REGISTERED
        .iter()
        .find(|(_, own)| (own - longitude).abs() < 1e-7);
    named.map_or("unknown", |(name, _)| name)
}
