//! Where a view lies on the Earth: its graticule, and the way north.

use quadtree_geo::{Crs, Position, Transform, Transformer};

/// A view is sampled, and a line is traced, in so many steps.
const STEPS: u32 = 48;
/// The steps between lines that people know, in seconds of arc.
const ROUND_SECONDS: [i64; 21] = [
    1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 18_000, 36_000, 54_000, 72_000,
    108_000, 216_000, 324_000,
];
/// With north turning by more radians than this across a view, no one arrow is true.
const MOST_TURN: f64 = 0.26;

/// Where a view lies.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    /// To the ground from the view, in which 0, 0 is the top left and 1, 1 the bottom right.
    pub transform: Transform,
    /// That of the ground.
    pub crs: Crs,
}

/// A meridian or a parallel.
pub(super) struct Line {
    pub(super) name: String,
    /// Its unbroken pieces, in the coordinates of the view.
    pub(super) pieces: Vec<Vec<Position>>,
}

pub(super) struct Globe {
    transform: Transform,
    /// To longitude and latitude and back, unless the ground is in those.
    ways: Option<[Transformer; 2]>,
    /// The least and the greatest longitude and latitude in view.
    pub(super) bounds: [[f64; 2]; 2],
}

impl Globe {
    /// There is none if the CRS cannot be computed.
    pub(super) fn of(Place { transform, crs }: &Place) -> Option<Self> {
        let mut ways = None;
        if !(crs.is_geographic() && crs.turn() == Some(360.0)) {
            let globe = crs.globe()?;
            ways = Some([crs.to(&globe).ok()?, globe.to(crs).ok()?]);
        }
        let mut globe = Self {
            transform: *transform,
            ways,
            bounds: Default::default(),
        };
        let middle = globe.to_degrees(Position { x: 0.5, y: 0.5 })?;
        let mut bounds = [[middle.x; 2], [middle.y; 2]];
        let samples = shares().flat_map(|y| shares().map(move |x| Position { x, y }));
        for at in samples.filter_map(|at| globe.to_degrees(at)) {
            // Longitudes go on across the date line.
            let turns = if globe.ways.is_some() {
                ((at.x - middle.x) / 360.0).round()
            } else {
                0.0
            };
            for ([least, greatest], degrees) in bounds.iter_mut().zip([at.x - 360.0 * turns, at.y])
            {
                [*least, *greatest] = [least.min(degrees), greatest.max(degrees)];
            }
        }
        globe.bounds = bounds;
        Some(globe)
    }

    fn to_degrees(&self, at: Position) -> Option<Position> {
        let ground = self.transform.to_ground(at);
        let degrees = self
            .ways
            .as_ref()
            .map_or(Some(ground), |[forth, _]| forth.apply(ground));
        degrees.filter(|own| own.y.abs() <= 90.0)
    }

    fn to_view(&self, degrees: Position) -> Option<Position> {
        let ground = self
            .ways
            .as_ref()
            .map_or(Some(degrees), |[_, back]| back.apply(degrees));
        Some(self.transform.to_pixel(ground?))
    }

    /// At most about `count` meridians if `axis` is 0, or parallels if it is 1.
    pub(super) fn lines(&self, axis: usize, count: f64) -> Vec<Line> {
        let [least, greatest] = self.bounds[axis].map(|degrees| degrees * 3600.0);
        let mut steps = ROUND_SECONDS.into_iter();
        let Some(step) = steps
            .find(|&step| step as f64 * count >= greatest - least)
            .or(Some(324_000).filter(|_| greatest - least < 3e6))
        else {
            return Vec::new();
        };
        let [from, to] = self.bounds[1 - axis];
        let line = |index: i64| {
            let degrees = (index * step) as f64 / 3600.0;
            let point = |share: f64| {
                // It starts and ends a little outside, so that it crosses the frame.
                let along = from + (to - from) * (1.2 * share - 0.1);
                self.to_view(
                    if axis == 0 {
                        (degrees, along.clamp(-90.0, 90.0))
                    } else {
                        (along, degrees)
                    }
                    .into(),
                )
            };
            let points = Vec::from_iter(shares().map(point));
            let is_joined = |a: &Option<Position>, b: &Option<Position>| {
                a.zip(*b)
                    .is_some_and(|(a, b)| (a.x - b.x).hypot(a.y - b.y) < 0.3)
            };
            let pieces = points.chunk_by(is_joined).filter(|piece| piece.len() > 1);
            Line {
                name: angle(index * step, step, axis),
                pieces: pieces
                    .map(|piece| piece.iter().flatten().copied().collect())
                    .collect(),
            }
        };
        ((least / step as f64).ceil() as i64..=(greatest / step as f64).floor() as i64)
            .map(line)
            .collect()
    }

    /// The radians from up to north, clockwise, in a view whose height is `aspect` times its width.
    pub(super) fn north(&self, aspect: f64) -> Option<f64> {
        let at = |x: f64, y: f64| {
            let degrees = self.to_degrees(Position { x, y })?;
            let south = self.to_view(degrees - Position { x: 0.0, y: 1e-4 })?;
            Some((x - south.x).atan2((south.y - y) * aspect))
        };
        let middle = at(0.5, 0.5)?;
        let agrees =
            |[x, y]: [f64; 2]| at(x, y).is_some_and(|own| (own - middle).cos() > MOST_TURN.cos());
        [[0.1, 0.1], [0.9, 0.1], [0.1, 0.9], [0.9, 0.9]]
            .into_iter()
            .all(agrees)
            .then_some(middle)
    }
}

fn shares() -> impl Iterator<Item = f64> {
    (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS))
}

/// As `15°10′W`, with the parts that lines `step` seconds apart need.
fn angle(seconds: i64, step: i64, axis: usize) -> String {
    const HALF_TURN: i64 = 180 * 3600;
    let seconds = (seconds + HALF_TURN).rem_euclid(2 * HALF_TURN) - HALF_TURN;
    let side = match seconds % HALF_TURN {
        0 => "",
        own => [["W", "E"], ["S", "N"]][axis][usize::from(own > 0)],
    };
    let [degrees, minutes, seconds] =
        [seconds / 3600, seconds / 60 % 60, seconds % 60].map(i64::abs);
    match step {
        3600.. => format!("{degrees}°{side}"),
        60.. => format!("{degrees}°{minutes:02}′{side}"),
        _ => format!("{degrees}°{minutes:02}′{seconds:02}″{side}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn globe(code: u16, corner: (f64, f64), side: f64) -> Globe {
        let transform = Transform::north_up(corner.into(), side, side);
        Globe::of(&Place {
            transform,
            crs: Crs::epsg(code),
        })
        .unwrap()
    }

    fn names(lines: Vec<Line>) -> String {
        Vec::from_iter(lines.into_iter().map(|line| line.name)).join(" ")
    }

    #[test]
    fn lines_are_at_round_angles_and_go_on_across_the_date_line() {
        let pacific = globe(4326, (178.5, 0.6), 3.0);
        assert_eq!(names(pacific.lines(0, 4.0)), "179°E 180° 179°W");
        assert_eq!(
            names(pacific.lines(1, 7.0)),
            "2°00′S 1°30′S 1°00′S 0°30′S 0°00′ 0°30′N"
        );
        // The middle of zone 60 is 177° east.
        assert_eq!(
            names(globe(32660, (6e5, 5e5), 4e5).lines(0, 4.0)),
            "178°E 179°E 180° 179°W"
        );
    }

    #[test]
    fn north_leans_towards_the_central_meridian_and_has_no_arrow_at_a_pole() {
        // Three degrees east of it at 45° north, that is by 3° × sin 45°.
        let north = globe(32632, (735_000.0, 4_988_000.0), 1000.0)
            .north(1.0)
            .unwrap();
        assert!((north.to_degrees() + 2.12).abs() < 0.03, "{north}");
        assert_eq!(globe(3031, (-1e6, 1e6), 2e6).north(1.0), None);
    }
}
