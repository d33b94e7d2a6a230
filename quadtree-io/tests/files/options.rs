use quadtree_io::ReadOptions;

use crate::{assert_refused, listed, read_with};

const GRID: &str = "ncols 7 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 nodata_value 99 -5 1 2 21 22 24 99";

fn with(change: impl FnOnce(&mut ReadOptions)) -> quadtree_core::Result<String> {
    let mut options = ReadOptions::default();
    change(&mut options);
    read_with(GRID, &options).map(|map| listed(&map))
}

fn list<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> Vec<T> {
    text.split(',').map(|item| item.parse().unwrap()).collect()
}

#[test]
fn each_option_does_as_it_says() {
    assert_eq!(with(|options| options.threshold = "2".parse().ok()).unwrap(), ". . 1 1 1 1 .");
    assert_eq!(with(|options| options.threshold = "otsu".parse().ok()).unwrap(), ". . . 1 1 1 .");
    assert_eq!(with(|options| options.breaks = list("22,1")).unwrap(), "0 1 1 1 2 2 .");
    assert_eq!(with(|options| options.background = list("-9--5,22")).unwrap(), ". 1 2 21 . 24 .");
    assert_eq!(with(|options| options.select = list("1,21-23")).unwrap(), ". 1 . 1 1 . .");
    assert_eq!(with(|options| options.invert = true).unwrap(), ". . . . . . 1");
    assert_refused(with(|options| options.band = Some(2)), "no band 2");
}

#[test]
fn options_apply_in_their_order() {
    let all = |options: &mut ReadOptions| {
        (options.breaks, options.background, options.select) = (list("0,10,23"), list("1"), list("0-2"));
        options.invert = true;
    };
    assert_eq!(with(all).unwrap(), ". 1 1 . . 1 1");
}
