//! A map against a true one, pixel by pixel or object by object.

use std::collections::{BTreeMap, BTreeSet};

use quadtree_core::{Class, Offset, Rect, Tiles};
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::{Colour, Palette};
use quadtree_ops::{Matches, Scores, crosstab, match_objects, matched_pairs, paired};

use super::answer::Accuracy;
use crate::answers::PatchOptions;
use crate::error::{Error, Result};
use crate::map::{Context, Map};
use crate::pairs::Pair;

/// The classes from 1, in colours that all readers can tell apart.
const VERDICTS: [(&str, u32); 4] = [
    ("Matched", 0x56b4e9),
    ("False", 0xd55e00),
    ("Missed", 0xf0e442),
    ("Missed, under a false one", 0xe69f00),
];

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
    thresholds.iter().copied().try_for_each(check_iou)?;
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

fn check_iou(threshold: f64) -> Result<()> {
    if threshold > 0.0 && threshold <= 1.0 {
        Ok(())
    } else {
        Err(Error::invalid(format!(
            "an IoU is over 0 and at most 1, unlike {threshold}"
        )))
    }
}

impl Pair {
    /// Matches the objects of A with the true ones of B, at a least intersection over union, and maps
    /// the outcome: 1 for the objects of A that are matched, 2 for those that are false, and 3 for those
    /// of B that are missed. Where a missed object meets a false one it is 4, and a matched one 3.
    pub fn verdicts(mut self, iou: f64) -> Result<Map> {
        let frame = self.frame()?;
        let [found, there] = self.matched(iou)?;
        let verdict = move |[a, b]: [Class; 2]| match (found.contains(&a), there.contains(&b)) {
            (false, false) => Class::from(4),
            (false, _) => Class::from(2),
            (_, false) => Class::from(3),
            _ => Class::from(a != Class::EMPTY),
        };
        let mut metadata = self.a.metadata().place_only().moved_to(frame.origin);
        metadata.names = (1..).zip(VERDICTS.map(|(name, _)| name.into())).collect();
        metadata.palette = Palette::Table(
            (1..)
                .zip(VERDICTS.map(|(_, rgb)| Colour::hex(rgb)))
                .collect(),
        );
        let mut context = Context::new(metadata, self.a.monitor());
        context.sources = &self.a.context.sources | &self.b.context.sources;
        Ok(
            context
                .of(paired(self.a.pixels, self.b.pixels, self.offset, frame).map_values(verdict)),
        )
    }

    /// The objects that [`verdicts`](Self::verdicts) finds missed, and then those that are false. Each
    /// has its `verdict`, `class`, `area`, and the `min_x`, `min_y`, `max_x` and `max_y` that it has on
    /// that map.
    pub fn unmatched(mut self, iou: f64) -> Result<Table> {
        let origin = self.frame()?.origin;
        let [found, there] = self.matched(iou)?;
        let mut objects = Vec::new();
        let sides = [
            (self.b, there, "missed", self.offset),
            (self.a, found, "false", Offset::ZERO),
        ];
        for (mut map, matched, verdict, offset) in sides {
            let all = map
                .labelling(PatchOptions {
                    objects: true,
                    ..PatchOptions::default()
                })?
                .patches;
            let alone = all.into_iter().filter(|own| !matched.contains(&own.class));
            objects.extend(alone.map(|own| (verdict, own, offset + -origin)));
        }
        let rows = || objects.iter();
        let side = |name, of: fn(Rect, Offset) -> i64| {
            Column::integers(name, rows().map(|(_, own, offset)| of(own.bounds, *offset)))
        };
        Ok(Table::from_iter([
            Column::text("verdict", rows().map(|row| Some(row.0))).titled("verdict"),
            Column::classes("class", rows().map(|row| row.1.class)).titled("label"),
            Column::counts("area", rows().map(|row| row.1.area)).titled("pixels"),
            side("min_x", |own, by| i64::from(own.x) + by.dx).titled("column"),
            side("min_y", |own, by| i64::from(own.y) + by.dy).titled("row"),
            side("max_x", |own, by| i64::from(own.right()) - 1 + by.dx),
            side("max_y", |own, by| i64::from(own.bottom()) - 1 + by.dy),
        ]))
    }

    /// The classes of A and of B that have a match. What is empty needs none.
    fn matched(&mut self, iou: f64) -> Result<[BTreeSet<Class>; 2]> {
        check_iou(iou)?;
        let overlaps = crosstab(&mut self.a.pixels, &mut self.b.pixels, self.offset, None)?;
        let pairs = matched_pairs(&overlaps, iou);
        Ok([0, 1].map(|side| {
            pairs
                .iter()
                .map(|pair| pair[side])
                .chain([Class::EMPTY])
                .collect()
        }))
    }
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
