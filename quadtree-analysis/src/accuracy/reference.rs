//! A map's accuracy and its classes' true areas, from reference points.

use std::collections::BTreeMap;

use quadtree_core::{Class, Tiles};
use quadtree_io::Metadata;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_ops::{ClassEstimate, Estimate, census, estimate, image_of, values_at};

use super::answer::Accuracy;
use super::points::{PointSource, Sites};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::placing::field;
use crate::warning::Warning;

/// The map's classes are the strata, and any background is one more.
pub(super) fn assess(map: Map, source: &PointSource, name: &str) -> Result<Accuracy> {
    let sites = source.read(&map)?;
    let (pixels, truths) = (sites.pixels_on(&map)?, sites.classes(name, map.metadata())?);
    let (ground, mut map) = (map.ground_for_areas(), map.into_observed()?);
    let areas = census(&mut map.pixels, ground.as_ref())?.classes;
    let mapped = BTreeMap::from_iter(areas.iter().map(|row| (row.class, row.size())));
    let number = |class: Class| class.number().map_or(f64::NAN, |own| own as f64);
    let numbers = values_at(
        &mut image_of(&mut map.pixels as &mut dyn Tiles<Value = Class>, number),
        &pixels,
    )?;

    let zero_is_background =
        mapped.contains_key(&Class::BACKGROUND) && !mapped.contains_key(&0.into());
    let as_final = |truth: Class| {
        if zero_is_background && truth == 0.into() {
            Class::BACKGROUND
        } else {
            truth
        }
    };
    // The points may have been given the file's classes, or those that the options make of them.
    let (rule, given) = (&map.context.rule, || truths.iter().flatten().copied());
    let are_of_file = given().any(|truth| !mapped.contains_key(&as_final(truth)));
    if given().any(|truth| rule(truth) != as_final(truth)) {
        map.monitor()
            .warn(Warning::ReferenceClasses { are_of_file });
    }
    let mut points = BTreeMap::<[Class; 2], u64>::new();
    for (number, truth) in numbers
        .into_iter()
        .zip(truths.iter().copied())
        .filter(|(number, _)| !number.is_nan())
    {
        let Some(truth) = truth else { continue };
        let truth = as_final(if are_of_file { rule(truth) } else { truth });
        if truth == Class::EMPTY {
            continue;
        }
        *points
            .entry([
                Class::new(number as i64).unwrap_or(Class::BACKGROUND),
                truth,
            ])
            .or_default() += 1;
    }
    let (path, all) = (sites.features.name(), pixels.len());
    match all - points.values().sum::<u64>() as usize {
        _ if points.is_empty() => {
            return Err(Error::refusing(
                path,
                "no point that has a class lies on the map's data".into(),
            ));
        }
        0 => {}
        unused => map.monitor().warn(Warning::PointsUnused {
            path: path.into(),
            unused,
            all,
        }),
    }
    let found = estimate(&mapped, &points);
    for &ClassEstimate {
        class,
        mapped,
        points,
        ..
    } in &found.classes
    {
        if mapped == 0.0 {
            map.monitor().warn(Warning::NotMapped(class.foreground()));
        } else if points < 2 {
            map.monitor().warn(Warning::FewPoints {
                class: class.foreground().to_string(),
                points,
            });
        }
    }
    Ok(Accuracy {
        overall: found.overall.map(|own| own.value),
        overall_ci95: found.overall.and_then(|own| own.margin),
        cells: Some(cells(&points, map.metadata())),
        rows: rows(&found.classes, map.metadata(), ground.is_some()),
    })
}

impl Sites {
    /// Each point's class, from a field that has its number or its name in the legend, or is blank.
    fn classes(&self, wanted: &str, legend: &Metadata) -> Result<Vec<Option<Class>>> {
        let (file, properties) = (self.features.name(), self.points.properties());
        let name = field(file, &properties, wanted)?;
        let class_of = |text: &str| {
            let named = legend
                .names
                .iter()
                .find(|(_, name)| name.to_lowercase() == text.to_lowercase());
            let whole = text
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|own: &f64| own.fract() == 0.0);
            let is_background = ["background", "empty"].contains(&text.to_lowercase().as_str());
            let number = whole
                .map(|own| own as i64)
                .or(named.map(|(&number, _)| number));
            number
                .and_then(Class::new)
                .or(is_background.then_some(Class::BACKGROUND))
        };
        let of_point = |(row, own): (usize, &quadtree_io::vector::Properties)| {
            let text = own.text(name).unwrap_or_default();
            match (text.trim(), class_of(text.trim())) {
                (_, Some(class)) => Ok(Some(class)),
                ("" | "NA" | "NaN" | "nan" | "NULL", _) => Ok(None),
                (text, _) => Err(Error::refusing(
                    file,
                    format!(
                        "point {row} has {text:?} as its {name}, which is no class's number or name"
                    ),
                )),
            }
        };
        properties.iter().enumerate().map(of_point).collect()
    }
}

fn cells(points: &BTreeMap<[Class; 2], u64>, legend: &Metadata) -> Table {
    let side = |name, title, side: usize| {
        Column::classes(name, points.keys().map(|pair| pair[side].foreground()))
            .named_by(legend)
            .titled(title)
    };
    Table::from_iter([
        side("a", "map", 0),
        side("b", "reference", 1),
        Column::counts("points", points.values().copied()).titled("points"),
    ])
}

fn rows(classes: &[ClassEstimate<Class>], legend: &Metadata, has_ground: bool) -> Table {
    let (suffix, area) = if has_ground {
        ("_m2", Unit::SquareMetres)
    } else {
        ("", Unit::Count)
    };
    let twins = |name: &str,
                 suffix: &str,
                 title: &'static str,
                 unit,
                 of: fn(&ClassEstimate<Class>) -> Option<Estimate>| {
        let column = |name, values: Vec<_>| Column::measures(name, unit, values).with_nulls();
        [
            column(
                format!("{name}{suffix}"),
                classes.iter().map(|own| Some(of(own)?.value)).collect(),
            )
            .titled(title),
            column(
                format!("{name}_ci95{suffix}"),
                classes.iter().map(|own| of(own)?.margin).collect(),
            )
            .titled("±"),
        ]
    };
    let mut table = Table::from_iter([
        Column::classes("class", classes.iter().map(|own| own.class.foreground()))
            .named_by(legend)
            .titled("class"),
        Column::text("name", classes.iter().map(|own| legend.name(own.class))),
        Column::counts("points", classes.iter().map(|own| own.points)).titled("points"),
        Column::measures(
            format!("mapped{suffix}"),
            area,
            classes.iter().map(|own| own.mapped),
        )
        .titled("mapped"),
    ]);
    table.extend(twins("users", "", "user's", Unit::Share, |own| own.users));
    table.extend(twins("producers", "", "producer's", Unit::Share, |own| {
        own.producers
    }));
    table.extend(twins("area", suffix, "true area", area, |own| own.area));
    table
}
