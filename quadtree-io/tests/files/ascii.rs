use quadtree_io::Transform;

use crate::{assert_refused, listed, read};

pub(crate) const GRID: &str = "\
ncols 3
nrows 2
xllcorner 100.5
yllcorner 200
cellsize 10
NODATA_value -9999
1 -9999 3
-4 5.0 6e1
";

#[test]
fn a_grid_is_the_same_however_it_was_saved() {
    let marked = format!("\u{feff}{GRID}");
    let texts = [
        GRID.into(),
        GRID.to_uppercase(),
        GRID.replace('\n', "\r\n") + "\x1a",
        GRID.replace('\n', "\r"),
        GRID.replace(' ', "\t  "),
        GRID.replace('.', ","),
        GRID.replace("3\n-4 ", "3 -4\n"),
        GRID.replace(
            "xllcorner 100.5\nyllcorner 200",
            "yllcenter 205\nxllcenter 105.5",
        ),
        GRID.replace("cellsize 10", "dx 10\ndy 10"),
        marked.clone(),
    ];
    let wide = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|bytes| marked.encode_utf16().flat_map(bytes).collect());
    for bytes in texts.map(String::into_bytes).into_iter().chain(wide) {
        let map = read(bytes).unwrap();
        assert_eq!(listed(&map), "1 . 3 / -4 5 60");
        assert_eq!(
            map.metadata.georef.unwrap().transform,
            Transform::from_gdal([100.5, 10.0, 0.0, 220.0, 0.0, -10.0])
        );
    }
}

#[test]
fn a_faulty_grid_is_refused_with_its_fault() {
    for (sound, faulty, cause) in [
        (" 6e1", "", "5 of the 6 values"),
        ("6e1", "6 7", "line 8: there are more values"),
        ("5.0", "five", "line 8: 'five' is not a number"),
        ("5.0", "5.5", "not a whole number"),
        ("5.0", "5e12", "outside"),
        ("nrows 2", "ncols 3", "ncols is given twice"),
        ("nrows 2", "nrows 2.5", "not a number of cells"),
        ("cellsize 10", "cellsize 0", "not usable"),
        ("cellsize 10\n", "", "no cellsize"),
    ] {
        assert_refused(read(GRID.replace(sound, faulty)), cause);
    }
}
