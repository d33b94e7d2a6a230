//! Moving windows, against the metrics of each window cut out as a map of its own.

use proptest::collection::vec;
use proptest::prelude::*;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Error, Extent, Progress, Quadtree, Raster, Rect};
use quadtree_dev::strategies::{cases, raster, rasters};
use quadtree_dev::tiling::with_bricks;
use quadtree_ops::{
    Connectivity, EdgeDepth, Ground, Image, ImageTile, Level, Metric, Metrics, PixelSize, Radius,
    WindowShape,
};

const EARTH: f64 = 6_371_000.0;

type Pixel = [u32; 2];

struct Case {
    map: Quadtree<u16>,
    ground: Ground,
    shape: WindowShape,
    class: Option<u16>,
    metrics: Metrics,
}

impl Case {
    /// On pixels of 30 by 20 m, with these metrics or with none all.
    fn new(map: Quadtree<u16>, shape: WindowShape, class: Option<u16>, names: &str) -> Self {
        let level = class.map_or(Level::Landscape, |_| Level::Class);
        let is_named =
            |own: &Metric| names.is_empty() || names.split(' ').any(|name| name == own.to_string());
        let mut metrics = Metrics::new(level, Metric::of_level(level).filter(is_named).collect())
            .expect("they are of it");
        metrics.search_radius = Some(70.0);
        let ground = Ground::uniform(PixelSize::new(30.0, 20.0));
        Self {
            map,
            ground,
            shape,
            class,
            metrics,
        }
    }

    fn bands(&self, progress: &Progress) -> Vec<Box<dyn Image>> {
        let (map, ground) = (with_bricks(&self.map), self.ground.clone());
        let bands = self
            .metrics
            .in_windows(map, ground, self.shape, self.class, progress);
        bands.expect("the level is right")
    }

    /// Compares the windows of some pixels, given the metres between two.
    fn check(
        &self,
        pixels: &[Pixel],
        metres: impl Fn(Pixel, Pixel) -> f64,
    ) -> Result<(), TestCaseError> {
        let extent = self.map.extent();
        let mut drawn = Vec::new();
        for band in &mut self.bands(&Progress::default()) {
            drawn.push(Vec::new());
            band.read(extent.rect(), drawn.last_mut().expect("it was just added"))?;
        }
        let all = self.map.to_raster();
        for middle @ [x, y] in pixels
            .iter()
            .map(|&[x, y]| [x % extent.width(), y % extent.height()])
        {
            let holds = |other: Pixel| {
                let [across, down] = [0, 1].map(|axis| middle[axis].abs_diff(other[axis]));
                match self.shape {
                    WindowShape::Square(reach) => across.max(down) <= reach,
                    WindowShape::Circle(Radius::Plain(radius)) => {
                        f64::from(across).hypot(down.into()) <= radius
                    }
                    WindowShape::Circle(Radius::Metres(radius)) => metres(middle, other) <= radius,
                }
            };
            let window = Raster::from_fn(extent.width(), extent.height(), |x, y| {
                if holds([x, y]) { all[(x, y)] } else { 0 }
            });
            let rows = self
                .metrics
                .of(Quadtree::from_raster(&window), &self.ground)?;
            let row = rows
                .flatten()
                .find(|row| row.class == self.class.unwrap_or(0));
            for (index, &metric) in self.metrics.wanted().iter().enumerate() {
                let right = row
                    .as_ref()
                    .map_or(metric.when_absent(), |row| row.values[index]);
                let right = right.filter(|_| all[(x, y)] != 0).unwrap_or(f64::NAN);
                let found = drawn[index][(y * extent.width() + x) as usize];
                let is_near = (found - right).abs() <= 1e-4 * right.abs().max(1.0);
                prop_assert!(
                    is_near || (found.is_nan() && right.is_nan()),
                    "{metric} at {middle:?} is {found} for {right}"
                );
            }
        }
        Ok(())
    }

    fn check_in_plane(&self, pixels: &[Pixel]) -> Result<(), TestCaseError> {
        self.check(pixels, |a, b| {
            let PixelSize {
                width,
                height,
                skew,
                ..
            } = self.ground.pixel_at(a[0], a[1]);
            let [across, down] = [(0, width), (1, height)]
                .map(|(axis, side)| (f64::from(b[axis]) - f64::from(a[axis])) * side);
            (across * across + down * down + 2.0 * across * down * skew).sqrt()
        })
    }
}

fn tree(map: &Raster<u8>) -> Quadtree<u16> {
    Quadtree::from_raster(map).map(u16::from)
}

fn shapes(most: u32) -> impl Strategy<Value = WindowShape> {
    prop_oneof![
        (0..most).prop_map(WindowShape::Square),
        (0.0..f64::from(most)).prop_map(|own| WindowShape::Circle(Radius::Plain(own))),
        (0.0..20.0 * f64::from(most)).prop_map(|own| WindowShape::Circle(Radius::Metres(own))),
    ]
}

fn classes() -> impl Strategy<Value = Option<u16>> {
    prop::option::of(1..3_u16)
}

/// Some are at the seams of tiles.
fn pixels() -> impl Strategy<Value = Vec<Pixel>> {
    vec(
        [
            prop_oneof![0..1000_u32, 254..258_u32],
            prop_oneof![0..1000_u32, 254..258_u32],
        ],
        12,
    )
}

proptest! {
    #![proptest_config(cases(48))]

    #[test]
    fn every_metric_is_that_of_the_window_alone(
        map in rasters(24),
        shape in shapes(7),
        class in classes(),
        by_corners: bool,
        in_metres: bool,
        pixels in pixels(),
    ) {
        let mut case = Case::new(tree(&map), shape, class, "");
        case.metrics.connectivity = if by_corners { Connectivity::Eight } else { Connectivity::Four };
        case.metrics.edge_depth = if in_metres { EdgeDepth::Metres(35.0) } else { EdgeDepth::Pixels(1) };
        case.check_in_plane(&pixels)?;
    }

    #[test]
    fn a_metric_alone_is_right_across_seams(
        size in prop_oneof![(260..540_u32, 1..12_u32), (1..12_u32, 260..800_u32)],
        seed: u64,
        shape in prop_oneof![shapes(40), (100..900_u32).prop_map(WindowShape::Square)],
        class in classes(),
        names in prop::sample::select(&["pland shdi", "ed", "ai", "iji contag lsi", "np lpi cohesion para_mn"][..]),
        pixels in pixels(),
    ) {
        Case::new(tree(&raster(size.0, size.1, seed)), shape, class, names).check_in_plane(&pixels)?;
    }

    #[test]
    fn pixels_may_lean_or_differ(map in rasters(30), shape in shapes(7), class in classes(), kind in 0..3, pixels in pixels()) {
        let mut case = Case::new(tree(&map), shape, class, "ca ta pland te lpi para_mn tca shdi");
        case.ground = match kind {
            0 => Ground::uniform(PixelSize::of_sides([30.0, 0.0, 0.0], [41.0, 9.0, 0.0])),
            1 => Ground::by_row(map.extent(), |y| PixelSize::new(10.0 + f64::from(y), 20.0)),
            _ => Ground::by_position(map.extent(), |x, y| Some(PixelSize::new(20.0 + x, 20.0 + y))).expect("it has sizes"),
        };
        case.check_in_plane(&pixels)?;
    }

    #[test]
    fn a_radius_is_true_at_every_latitude(seed: u64, radius in 2e5..2.5e6, pixels in pixels()) {
        let step = 3_f64.to_radians();
        let in_space = move |x: f64, y: f64| {
            let ((sin, cos), from_pole) = ((x * step).sin_cos(), y * step);
            [cos * from_pole.sin(), sin * from_pole.sin(), from_pole.cos()]
        };
        let shape = WindowShape::Circle(Radius::Metres(radius));
        let mut case = Case::new(tree(&raster(50, 60, seed)), shape, None, "ta np shdi");
        let width = |y| EARTH * step * ((f64::from(y) + 0.5) * step).sin().abs();
        case.ground = Ground::by_row(case.map.extent(), |y| PixelSize::new(width(y), EARTH * step))
            .on_globe(move |x, y| Some(in_space(x, y).map(|own| own * EARTH)));
        case.check(&pixels, |a, b| {
            let [a, b] = [a, b].map(|[x, y]| in_space(f64::from(x) + 0.5, f64::from(y) + 0.5));
            EARTH * (0..3).map(|axis| a[axis] * b[axis]).sum::<f64>().min(1.0).acos()
        })?;
    }
}

#[test]
fn thousands_of_labels_are_counted_too() -> Result<(), TestCaseError> {
    let labels = Quadtree::from_fn(120, 40, |x, y| (1 + x / 2 + 60 * y) as u16);
    Case::new(labels, WindowShape::Square(2), None, "pr ed contag").check_in_plane(&[
        [0, 0],
        [61, 39],
        [7, 20],
    ])
}

#[test]
fn even_ground_has_one_value_for_each_row() -> Result<(), TestCaseError> {
    let map = Quadtree::from_fn(1536, 300, |x, y| {
        u16::from(x < 1280) + u16::from([x, y] == [1000, 9])
    });
    let mut case = Case::new(map, WindowShape::Square(20), None, "ta np");
    case.ground = Ground::by_row(case.map.extent(), |y| {
        PixelSize::new(10.0 + f64::from(y), 20.0)
    });
    let top = Strip::all(case.map.extent(), TILE_LEVEL)
        .next()
        .expect("there are two");
    let tiles = case.bands(&Progress::default())[0].tiles(top)?;
    let are_even = Vec::from_iter(tiles.iter().map(|tile| matches!(tile, ImageTile::Rows(_))));
    assert_eq!(are_even, [false, true, false, false, false, true]);
    case.check_in_plane(&[
        [3, 3],
        [300, 0],
        [300, 255],
        [600, 299],
        [990, 20],
        [1270, 256],
        [1400, 5],
    ])
}

#[test]
fn even_ground_whose_pixels_differ_is_measured_in_parts() -> Result<(), TestCaseError> {
    let shape = WindowShape::Circle(Radius::Metres(90.0));
    let mut case = Case::new(Quadtree::from_fn(20, 9, |_, _| 1), shape, None, "ta");
    let size = |x, y| Some(PixelSize::new(20.0 + x, 20.0 + y));
    case.ground = Ground::by_position(case.map.extent(), size).expect("it has sizes");
    case.check_in_plane(&[[0, 0], [10, 4], [19, 8]])
}

#[test]
fn rectangles_may_be_drawn_in_any_order() -> Result<(), Error> {
    let case = Case::new(
        tree(&raster(300, 700, 5)),
        WindowShape::Square(30),
        None,
        "ed",
    );
    let (mut whole, mut part) = (Vec::new(), Vec::new());
    let mut band = case.bands(&Progress::default()).remove(0);
    band.read(Extent::new(300, 700).rect(), &mut whole)?;
    for rect in [
        Rect::new(0, 600, 256, 9),
        Rect::new(0, 20, 256, 9),
        Rect::new(0, 29, 256, 9),
        Rect::new(250, 250, 9, 9),
    ] {
        band.read(rect, &mut part)?;
        let right = quadtree_dev::strategies::pixels(rect)
            .map(|(x, y)| whole[(300 * y + x) as usize].to_bits());
        assert!(part.iter().map(|own| own.to_bits()).eq(right));
    }
    Ok(())
}

#[test]
fn it_can_be_cancelled() {
    for names in ["shdi", "np"] {
        let progress = Progress::default();
        let mut bands = Case::new(
            tree(&raster(20, 20, 1)),
            WindowShape::Square(1),
            None,
            names,
        )
        .bands(&progress);
        progress.cancel();
        let drawn = bands[0].read(Rect::new(0, 0, 20, 20), &mut Vec::new());
        assert!(matches!(drawn, Err(Error::Cancelled)));
    }
}
