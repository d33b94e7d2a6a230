//! A map against a true one, pixel by pixel or object by object.

use std::collections::BTreeMap;

use quadtree_core::Class;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_ops::{Matches, Scores, crosstab, match_objects};

use super::answer::Accuracy;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::pairs::Pair;

/// Images with no place must be of one size.
pub(super) fn lined_up(map: Map, truth: Map) -> Result<Pair> {
    let are_placed = [&map, &truth]
        .iter()
        .all(|own| own.metadata().georef.is_some());
    if !are_placed && map.extent() != truth.extent() {
        return Err(Error::Unlike {
            file: truth.file().into(),
            image: truth.extent(),
            map: map.extent(),
        });
    }
    map.with(truth, None)
}

/// Over the pixels that have data in both.
pub(super) fn by_pixel(mut pair: Pair) -> Result<Accuracy> {
    pair.warn_if_legends_differ();
    let legend = pair.joint_metadata();
    let matrix = crosstab(pair.a.observed()?, pair.b.observed()?, pair.offset, None)?;
    let mut scores = BTreeMap::<Class, Scores>::new();
    let [mut right, mut all] = [0, 0];
    for cell in matrix
        .cells
        .iter()
        .filter(|cell| ![cell.a, cell.b].contains(&Class::EMPTY))
    {
        all += cell.area;
        if cell.a == cell.b {
            right += cell.area;
            scores.entry(cell.a).or_default().true_positives += cell.area;
        } else {
            scores.entry(cell.a).or_default().false_positives += cell.area;
            scores.entry(cell.b).or_default().false_negatives += cell.area;
        }
    }
    scores.remove(&Class::BACKGROUND);
    let scores_of = || scores.values().copied();
    let mut rows = Table::from_iter([
        Column::classes("class", scores.keys().copied())
            .named_by(&legend)
            .titled("class"),
        Column::text("name", scores.keys().map(|&class| legend.name(class))),
    ]);
    rows.extend(columns(scores_of()));
    rows.extend([
        ratios("iou", scores_of().map(Scores::iou)),
        ratios("dice", scores_of().map(Scores::f1)),
    ]);
    Ok(Accuracy {
        overall: (all > 0).then(|| right as f64 / all as f64),
        overall_ci95: None,
        cells: None,
        rows,
    })
}

/// Each class is an object, and every empty pixel is outside them all, as in a label image.
pub(super) fn by_object(mut pair: Pair, thresholds: &[f64]) -> Result<Accuracy> {
    if let Some(wrong) = thresholds.iter().find(|&&own| !(own > 0.0 && own <= 1.0)) {
        return Err(Error::invalid(format!(
            "an IoU is over 0 and at most 1, unlike {wrong}"
        )));
    }
    let overlaps = crosstab(&mut pair.a.pixels, &mut pair.b.pixels, pair.offset, None)?;
    let zero = Class::from(0);
    if overlaps
        .cells
        .iter()
        .any(|cell| cell.a == zero || cell.b == zero)
    {
        pair.a
            .monitor()
            .warn(crate::warning::Warning::ZeroIsAnObject);
    }
    let matches = match_objects(&overlaps, thresholds);
    let scores = || matches.iter().map(|own| own.scores);
    let mut rows =
        Table::from_iter([
            Column::numbers("iou", Unit::Plain, thresholds.iter().copied()).titled("iou"),
        ]);
    rows.extend(columns(scores()));
    rows.extend([
        ratios("f1", scores().map(Scores::f1)),
        ratios(
            "panoptic_quality",
            matches.iter().copied().map(Matches::panoptic_quality),
        ),
    ]);
    Ok(Accuracy {
        overall: None,
        overall_ci95: None,
        cells: None,
        rows,
    })
}

fn columns(scores: impl Iterator<Item = Scores> + Clone) -> [Column; 5] {
    let counts =
        |name, of: fn(Scores) -> u64| Column::counts(name, scores.clone().map(of)).titled(name);
    [
        counts("tp", |own| own.true_positives),
        counts("fp", |own| own.false_positives),
        counts("fn", |own| own.false_negatives),
        ratios("precision", scores.clone().map(Scores::precision)),
        ratios("recall", scores.clone().map(Scores::recall)),
    ]
}

fn ratios(name: &'static str, values: impl Iterator<Item = Option<f64>>) -> Column {
    Column::measures(name, Unit::Share, values)
        .titled(name)
        .with_nulls()
}
