//! Several results from one reading, against the functions that give each alone.

use proptest::prelude::*;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Error, Extent, Offset, Quadtree, Raster, Rect, Result, Tiles, Value};
use quadtree_dev::strategies::{cases, raster, rasters, tiled_rasters};
use quadtree_dev::tiling::{small_tiles, tilings};
use quadtree_ops::{
    Connectivity, Ground, Labeller, Outputs, PixelSize, changes, crosstab, crosstab_and_changes,
};

/// A stream that notes the top row of each strip that is read.
struct Counted<S> {
    source: S,
    tops: Vec<u32>,
}

impl<S: Tiles> Counted<S> {
    fn new(source: S) -> Self {
        Self {
            source,
            tops: Vec::new(),
        }
    }

    /// Whether the reads were so many passes from top to bottom, in tiles of `level`.
    fn has_had(&self, passes: usize, level: u8) -> bool {
        let pass: Vec<u32> = Strip::all(self.extent(), level)
            .map(|strip| strip.rect().y)
            .collect();
        // A map of one strip may still be at hand for a later pass.
        let was_kept = pass.len() == 1 && (1..passes).contains(&self.tops.len());
        was_kept || self.tops == pass.repeat(passes)
    }
}

impl<S: Tiles> Tiles for Counted<S> {
    type Value = S::Value;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn tile_level(&self) -> u8 {
        self.source.tile_level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<S::Value>>> {
        self.tops.push(strip.rect().y);
        self.source.read(strip)
    }
}

/// How a stream that is handed out gets read.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Reading {
    Once,
    OnceInSmallTiles,
    Twice,
    BottomUp,
    TopOnly,
    Never,
}

impl Reading {
    const ALL: [Self; 6] = [
        Self::Once,
        Self::OnceInSmallTiles,
        Self::Twice,
        Self::BottomUp,
        Self::TopOnly,
        Self::Never,
    ];

    fn goes_back(self) -> bool {
        matches!(self, Self::Twice | Self::BottomUp)
    }

    /// Reads `stream`, and asserts that whatever it reads is as in `expected`.
    fn check<T: Value>(
        self,
        stream: &mut dyn Tiles<Value = T>,
        mut expected: &Quadtree<T>,
    ) -> Result<()> {
        assert_eq!(stream.extent(), expected.extent());
        let mut strips: Vec<Strip> = Strip::all(stream.extent(), TILE_LEVEL).collect();
        match self {
            Self::Once => {
                assert!(Quadtree::from_tiles(stream)? == *expected);
                return Ok(());
            }
            Self::OnceInSmallTiles => {}
            Self::Twice => strips = strips.repeat(2),
            Self::BottomUp => strips.reverse(),
            Self::TopOnly => strips.truncate(1),
            Self::Never => strips.clear(),
        }
        for strip in strips {
            assert!(stream.read(strip)? == Tiles::read(&mut expected, strip)?);
        }
        Ok(())
    }
}

fn ground_by_row(extent: Extent) -> Ground {
    Ground::by_row(extent, |y| PixelSize::new(f64::from(2000 - y), 3.0))
}

/// Holds `run` against the separate methods, for each choice of outputs.
fn check_run(
    source: impl Tiles<Value = u8> + Copy,
    connectivity: Connectivity,
    reading: Reading,
) -> Result<(), TestCaseError> {
    let labeller = Labeller::new(connectivity).on(ground_by_row(source.extent()));
    let expected_patches = labeller.patches(source)?;
    let ids = Quadtree::from_tiles(labeller.ids(source)?)?;
    let expected_ids = ids.map(|id| Class::nonzero(id as u32));
    let mut expected_outlines = Vec::new();
    let expected_summary = labeller.outlines(source, |batch| {
        expected_outlines.push(batch);
        Ok(())
    })?;

    for choice in 0..8 {
        let wants_patches = choice & 1 != 0;
        let wants_outlines = choice & 2 != 0;
        let wants_ids = choice & 4 != 0;
        let mut patches = Vec::new();
        let mut outlines = Vec::new();
        let mut summary_with_ids = None;
        let mut outputs = Outputs::default();
        if wants_patches {
            outputs = outputs.patches(|batch| {
                patches.extend_from_slice(batch);
                Ok(())
            });
        }
        if wants_outlines {
            outputs = outputs.outlines(|batch| {
                outlines.push(batch);
                Ok(())
            });
        }
        if wants_ids {
            outputs = outputs.ids(|summary, ids| {
                summary_with_ids = Some(summary.clone());
                reading.check(ids, &expected_ids)
            });
        }
        let mut counted = Counted::new(source);
        let summary = labeller.run(&mut counted, outputs)?;

        prop_assert_eq!(&summary, &expected_summary);
        prop_assert!(!wants_patches || patches == expected_patches);
        prop_assert!(!wants_outlines || outlines == expected_outlines);
        prop_assert!(!wants_ids || summary_with_ids == Some(summary));
        if wants_ids && !matches!(reading, Reading::Once | Reading::OnceInSmallTiles) {
            continue;
        }
        let passes = (2 * (usize::from(wants_ids) + usize::from(wants_outlines))).max(1);
        let level = source.tile_level();
        prop_assert!(counted.has_had(passes, level), "{:?}", counted.tops);
    }
    Ok(())
}

fn check_crosstab(a: &Raster<u8>, b: &Raster<u8>, offset: Offset) -> Result<(), TestCaseError> {
    let a = Quadtree::from_raster(a);
    let b = Quadtree::from_raster(b);
    let expected_changes = Quadtree::from_tiles(changes(&a, &b, offset))?;
    let by_row = ground_by_row(Extent::new(1900, 1900));
    for ground in [None, Some(&by_row)] {
        let expected_table = crosstab(&a, &b, offset, ground)?;
        for (a, b) in tilings(&a).zip(tilings(&b)) {
            let level = a.tile_level().min(b.tile_level());
            for reading in Reading::ALL {
                let mut a = Counted::new(a);
                let mut b = Counted::new(b);
                let table = crosstab_and_changes(&mut a, &mut b, offset, ground, |changes| {
                    reading.check(changes, &expected_changes)
                })?;
                prop_assert_eq!(&table, &expected_table);
                if !reading.goes_back() {
                    prop_assert!(a.has_had(1, level), "{:?}", a.tops);
                    prop_assert!(b.has_had(1, level), "{:?}", b.tops);
                }
            }
        }
    }
    Ok(())
}

fn connectivities() -> impl Strategy<Value = Connectivity> {
    prop_oneof![Just(Connectivity::Four), Just(Connectivity::Eight)]
}

fn readings() -> impl Strategy<Value = Reading> {
    proptest::sample::select(Reading::ALL.to_vec())
}

fn offsets(limit: i64) -> impl Strategy<Value = Offset> {
    let distance = || prop_oneof![4 => -limit..limit, 1 => Just(0), 1 => Just(-256)];
    (distance(), distance()).prop_map(|(dx, dy)| Offset::new(dx, dy))
}

fn stripes() -> Quadtree<bool> {
    Quadtree::from_fn(300, 600, |_, y| y % 100 < 50)
}

#[test]
fn the_spare_row_is_traced_when_it_is_a_strip_of_its_own() {
    let mut map = Quadtree::from_raster(&raster(256, 512, 7));
    map.paint(Rect::new(200, 200, 56, 312), 9);
    for reading in Reading::ALL {
        check_run(small_tiles(&map), Connectivity::Eight, reading).unwrap();
    }
}

#[test]
fn refusing_the_summary_stops_before_any_patch_or_outline() {
    let outputs = Outputs::default()
        .patches(|_| panic!("a patch was handed out"))
        .outlines(|_| panic!("an outline was handed out"))
        .ids(|_, _| Err(Error::Cancelled));
    let result = Labeller::default().run(stripes(), outputs);
    assert!(matches!(result, Err(Error::Cancelled)));
}

#[test]
fn a_failure_to_take_the_changes_is_passed_on() {
    let refuse = |_: &mut dyn Tiles<Value = bool>| Err(Error::Cancelled);
    let result = crosstab_and_changes(stripes(), stripes(), Offset::ZERO, None, refuse);
    assert!(matches!(result, Err(Error::Cancelled)));
}

#[test]
fn a_map_far_from_the_other_has_changed_everywhere() {
    let map = stripes();
    let far = Offset::new(i64::MIN, i64::MAX);
    let table = crosstab_and_changes(&map, &map, far, None, |changes| {
        Reading::Once.check(changes, &map)
    });
    assert_eq!(table.unwrap(), crosstab(&map, &map, far, None).unwrap());
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn one_labelling_gives_every_output(
        raster in rasters(40),
        connectivity in connectivities(),
        reading in readings(),
    ) {
        check_run(&Quadtree::from_raster(&raster), connectivity, reading)?;
    }

    #[test]
    fn one_reading_gives_the_table_and_the_changes(
        a in rasters(40),
        b in rasters(40),
        offset in offsets(50),
    ) {
        check_crosstab(&a, &b, offset)?;
    }
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn one_labelling_gives_every_output_across_seams(
        raster in tiled_rasters(),
        connectivity in connectivities(),
        reading in readings(),
    ) {
        let tree = Quadtree::from_raster(&raster);
        for source in tilings(&tree) {
            check_run(source, connectivity, reading)?;
        }
    }

    #[test]
    fn one_reading_gives_the_table_and_the_changes_across_seams(
        a in tiled_rasters(),
        b in tiled_rasters(),
        offset in offsets(400),
    ) {
        check_crosstab(&a, &b, offset)?;
    }
}
