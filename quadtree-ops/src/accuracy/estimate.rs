//! The stratified estimators of Olofsson and others 2014, whose equations are cited by number.

use std::collections::{BTreeMap, BTreeSet};

/// A 95% interval reaches so many standard errors each way.
const Z: f64 = 1.96;
/// No proportion has more variance than this. It stands in where a stratum has too few points to say.
const MOST_VARIANCE: f64 = 0.25;

/// A number that is estimated from a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The estimate.
    pub value: f64,
    /// Half the width of its 95% confidence interval, if there are points enough.
    pub margin: Option<f64>,
}

/// What a sample says of one class.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClassEstimate<T> {
    /// The class.
    pub class: T,
    /// Its area on the map.
    pub mapped: f64,
    /// How many points lie in that.
    pub points: u64,
    /// The user's accuracy: the share of what is mapped as it that truly is.
    pub users: Option<Estimate>,
    /// The producer's accuracy: the share of what truly is it that is mapped so.
    pub producers: Option<Estimate>,
    /// Its true area.
    pub area: Option<Estimate>,
}

/// What a sample says of a map.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimates<T> {
    /// The share of the map that is right.
    pub overall: Option<Estimate>,
    /// Each class of the map or of the reference, in order.
    pub classes: Vec<ClassEstimate<T>>,
}

/// One class of the map, from which points were drawn.
struct Stratum<T> {
    class: T,
    area: f64,
    points: u64,
}

/// Estimates accuracies and areas, given the area that is `mapped` as each class and how many
/// `points` have each class on the map and in the reference.
///
/// A class of the map with one point has no intervals, and with none no estimates. It widens the
/// other intervals by as much as it could.
///
/// ```
/// let mapped = [("forest", 100.0), ("other", 900.0)].into();
/// let points = [(["forest", "forest"], 50), (["other", "other"], 45), (["other", "forest"], 5)];
/// let forest = quadtree_ops::estimate(&mapped, &points.into()).classes[0];
/// assert_eq!(forest.area.unwrap().value, 190.0);
/// ```
pub fn estimate<T: Copy + Ord>(
    mapped: &BTreeMap<T, f64>,
    points: &BTreeMap<[T; 2], u64>,
) -> Estimates<T> {
    let mut counts = BTreeMap::<T, u64>::new();
    for (&[class, _], count) in points {
        *counts.entry(class).or_default() += count;
    }
    let stratum_of = |class: T| Stratum {
        class,
        area: mapped.get(&class).copied().unwrap_or(0.0),
        points: counts.get(&class).copied().unwrap_or(0),
    };
    let strata = Vec::from_iter(mapped.keys().copied().map(stratum_of));
    // The share of a stratum that truly is a class, with the variance of that: equation 6.
    let share = |stratum: &Stratum<T>, class: T| {
        let count = points.get(&[stratum.class, class]).copied().unwrap_or(0);
        let share = count as f64 / stratum.points.max(1) as f64;
        let variance = match stratum.points {
            0 | 1 => MOST_VARIANCE,
            points => share * (1.0 - share) / (points - 1) as f64,
        };
        [share, variance]
    };
    // That part's area, with its variance: the terms of equations 9 and 10.
    let part = |stratum: &Stratum<T>, class: T| {
        let [share, variance] = share(stratum, class);
        [stratum.area * share, stratum.area * stratum.area * variance]
    };
    let add = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a + c, b + d];

    let of_class = |class: T| {
        let own = stratum_of(class);
        let is_thin = own.area > 0.0 && own.points < 2;
        let known = |[value, variance]: [f64; 2]| {
            let margin = (!is_thin).then(|| Z * variance.sqrt());
            (value.is_finite() && (own.points > 0 || !is_thin))
                .then_some(Estimate { value, margin })
        };
        let right = part(&own, class);
        let others = strata.iter().filter(|other| other.class != class);
        let missed = others.map(|other| part(other, class)).fold([0.0; 2], add);
        let area = add(right, missed);
        let found = right[0] / area[0];
        // Equation 7.
        let variance =
            ((1.0 - found).powi(2) * right[1] + found * found * missed[1]) / area[0].powi(2);
        ClassEstimate {
            class,
            mapped: own.area,
            points: own.points,
            users: known(share(&own, class)).filter(|_| own.points > 0),
            producers: known([found, variance]),
            area: known(area),
        }
    };
    let classes = BTreeSet::from_iter(mapped.keys().chain(points.keys().flatten()).copied());

    // Equations 1 and 5.
    let [right, variance] = strata
        .iter()
        .map(|own| part(own, own.class))
        .fold([0.0; 2], add);
    let sampled: f64 = strata
        .iter()
        .filter(|own| own.points > 0)
        .map(|own| own.area)
        .sum();
    let has_interval = strata.iter().any(|own| own.points > 1);
    let margin = has_interval.then(|| Z * variance.sqrt() / sampled);
    Estimates {
        overall: (sampled > 0.0).then(|| Estimate {
            value: right / sampled,
            margin,
        }),
        classes: classes.into_iter().map(of_class).collect(),
    }
}
