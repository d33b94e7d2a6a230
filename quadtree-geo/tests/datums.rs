//! Points from WGS 84 on other datums. The expected places are PROJ's, without grids.
#![allow(
    clippy::unwrap_used,
    reason = "a helper that fails should fail its test"
)]

use quadtree_geo::{Crs, Position};

/// A system, a longitude and a latitude, and where that lands.
const PLACES: &[(u16, [f64; 2], [f64; 2])] = &[
    (3577, [149.1, -35.3], [1_547_574.6, -3_959_208.3]),
    (2393, [25.0, 62.0], [3_395_385.6, 6_878_678.4]),
    (28992, [5.2, 52.2], [142_201.8, 468_004.1]),
    (31370, [4.4, 50.8], [152_202.9, 165_505.1]),
    (21781, [8.0, 47.0], [642_695.4, 205_590.5]),
    (24879, [-72.9, -41.3], [173_645.8, 5_420_975.3]),
    (27700, [-3.0, 55.0], [336_128.7, 567_727.1]),
    (27572, [2.0, 47.0], [574_407.7, 2_222_292.0]),
    (9311, [-90.0, 35.0], [911_732.0, -1_056_615.6]),
    (3167, [102.35, 3.8], [24_064.0, 20_893.8]),
    // Offshore, Nigeria has a shift of its own.
    (26332, [7.1, 3.1], [288_913.8, 342_722.6]),
    // One datum has a shift for Spain, one for Norway and one for Turkey.
    (23030, [-3.7, 40.4], [440_707.2, 4_472_597.4]),
    (23032, [9.0, 61.0], [500_080.2, 6_762_995.3]),
    (23036, [33.0, 39.0], [500_028.3, 4_316_960.2]),
];

fn moved(from: &Crs, to: &Crs, [x, y]: [f64; 2]) -> [f64; 2] {
    let Position { x, y } = from.to(to).unwrap().apply(Position { x, y }).unwrap();
    [x, y]
}

fn gap(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[test]
fn a_point_lands_where_proj_puts_it_and_comes_back() {
    let world = Crs::epsg(4326);
    for &(code, degrees, right) in PLACES {
        let coded = Crs::epsg(code);
        let in_words = Crs::parse(&coded.wkt().unwrap()).unwrap();
        for crs in [coded, in_words] {
            assert!(gap(moved(&world, &crs, degrees), right) < 0.2, "{code}");
            assert!(gap(moved(&crs, &world, right), degrees) < 2e-5, "{code}");
        }
    }
}

#[test]
fn arcinfos_keywords_give_the_systems_that_they_name() {
    let systems = [
        (
            5070,
            "ALBERS\nDatum NAD83",
            "29 30 0\n45 30 0\n-96 0 0\n23 0 0\n0.0\n0.0",
        ),
        (
            3978,
            "LAMBERT\nDatum NAD83",
            "49 0 0\n77 0 0\n-95 0 0\n49 0 0\n0.0\n0.0",
        ),
        (
            32633,
            "TRANSVERSE\nDatum WGS84",
            "0.9996\n15 0 0\n0 0 0\n500000.0\n0.0",
        ),
        (3413, "POLAR\nDatum WGS84", "-45 0 0\n70 0 0\n0.0\n0.0"),
        (3395, "MERCATOR\nDatum WGS84", "0 0 0\n0 0 0\n0.0\n0.0"),
        (26943, "STATEPLANE\nFipszone 403\nDatum NAD83", ""),
    ];
    for (code, head, parameters) in systems {
        let text = format!("Projection {head}\nUnits METERS\nParameters\n{parameters}\n");
        let at = [400_000.0, 900_000.0];
        assert!(
            gap(moved(&Crs::parse(&text).unwrap(), &Crs::epsg(code), at), at) < 0.01,
            "{code}"
        );
    }
}

#[test]
fn a_name_that_later_datums_share_is_of_the_first() {
    for (name, code) in [("NAD83", 6269), ("ETRS89", 6258)] {
        let crs = Crs::parse(&format!("+proj=longlat +datum={name}")).unwrap();
        assert!(
            crs.wkt().unwrap().contains(&format!("\"{code}\"")),
            "{name}"
        );
    }
}
