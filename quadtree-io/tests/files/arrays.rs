//! Arrays in memory, in and out.

use proptest::prelude::*;
use quadtree_core::{Class, Extent, Progress, Raster, tiles};
use quadtree_dev::strategies::{cases, raster, tiled_rasters};
use quadtree_io::{Array, Map, Metadata, NumberType, ReadOptions};

fn read(array: &Array<'_>) -> quadtree_core::Result<Map> {
    Map::from_array(
        array,
        Metadata::default(),
        &ReadOptions::default(),
        &Progress::default(),
    )
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn a_masked_array_with_padded_rows_goes_in_and_comes_out(
        classes in tiled_rasters(),
        padding in 0..9_u32,
        seed: u64,
    ) {
        let extent = classes.extent();
        let mask = raster(extent.width(), extent.height(), seed);
        // Neither what is masked nor the padding is a class.
        let is_shown = |x, y| x < extent.width() && mask[(x, y)] == 0;
        let number = |x, y| if is_shown(x, y) { f32::from(classes[(x, y)]) } else { 0.5 };
        let stride = extent.width() + padding;
        let bits = Raster::from_fn(stride, extent.height(), |x, y| number(x, y).to_bits());
        let bytes = bytemuck::cast_slice(bits.pixels());
        let array = Array::new(bytes, NumberType::Float(32), extent, stride as usize)?;
        let map = read(&array.masked(mask.pixels())?)?;

        let mut drawn = vec![Class::EMPTY; extent.area() as usize];
        tiles::draw(&map.tree, &mut drawn, |class| class)?;
        let pixels = classes.pixels().iter().zip(mask.pixels());
        let right = pixels.map(|(&class, &masked)| (masked == 0).then_some(i64::from(class)));
        prop_assert!(drawn.into_iter().map(Class::number).eq(right));
    }
}

#[test]
fn bytes_that_do_not_fit_are_refused() {
    let words = [0_u16; 5];
    let bytes = bytemuck::cast_slice(&words);
    let array = |bytes, bits, stride| {
        Array::new(bytes, NumberType::Signed(bits), Extent::new(2, 2), stride)
    };
    assert!(array(bytes, 16, 3).is_ok());
    assert!(array(bytes, 16, 4).is_err());
    assert!(array(&bytes[1..], 16, 2).is_err());
    assert!(array(bytes, 12, 2).is_err());
    assert!(array(bytes, 16, 2).unwrap().masked(&[0; 3]).is_err());
}

#[test]
fn empty_gets_a_number_that_is_no_class() {
    let all: Vec<u8> = (0..=255).chain([0]).collect();
    let mask = Vec::from_iter((0..=256).map(|index| u8::from(index == 256)));
    let array = Array::new(&all, NumberType::Unsigned(8), Extent::new(257, 1), 257).unwrap();
    let form = read(&array.masked(&mask).unwrap())
        .unwrap()
        .array_form()
        .unwrap();
    assert_eq!(
        (form.number, form.empty),
        (NumberType::Unsigned(16), Some(65535))
    );
}
