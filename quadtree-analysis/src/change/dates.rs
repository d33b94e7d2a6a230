//! The maps of several dates, lined up and added up.

use std::path::Path;

use quadtree_core::{Class, Offset, Rect, Tiles};
use quadtree_io::Metadata;
use quadtree_ops::{
    Crosstab, Frame, Ground, Sampling, Shape, ZoneArea, crosstabs, paired, trajectories,
    zonal_within,
};

use super::options::ChangeOptions;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::pairs::legend_warning;
use crate::series::{Date, map_names};
use crate::warning::Warning;
use crate::zones::{Zones, whole_map};

/// The pairs of classes between each date and the next, and then any trajectories, each paired with
/// empty.
pub(crate) type Counts = Vec<Vec<ZoneArea<[Class; 2]>>>;

/// All that is known of some dates without reading their pixels.
#[derive(Clone, Debug)]
pub(crate) struct Dates {
    pub(super) names: Vec<String>,
    /// Unless they are not known, or do not rise.
    pub(super) years: Option<Vec<f64>>,
    pub(super) class: Option<Class>,
    /// The place of the frame round all the maps, and the names that any gives its classes.
    pub(super) metadata: Metadata,
    pub(super) zones: Option<Zones>,
    shapes: Vec<Shape>,
    pub(super) ground: Option<Ground>,
    /// That frame in each map's own pixels.
    pub(crate) frames: Vec<Frame>,
    /// Whether some map was rearranged to count its longitudes as the first does.
    pub(crate) is_wrapped: bool,
}

impl Dates {
    /// Also gives each map under the frame round them all.
    pub(crate) fn of(maps: Vec<Map>, options: &ChangeOptions) -> Result<(Self, Vec<Map>)> {
        let names = map_names(&maps);
        let years = years_of(&maps, &names, &options.years)?;
        let mut maps = maps.into_iter();
        let mut first = maps.next().ok_or(Error::NoMap)?;
        let zones = options
            .zones
            .as_ref()
            .map(|own| Zones::open(own, &first))
            .transpose()?;
        let mut frame = Frame::from(first.extent().rect());
        let mut is_wrapped = false;
        let mut later = Vec::new();
        for map in maps {
            let (map, offset, wraps) = first.beside(map)?;
            legend_warning(first.metadata(), map.metadata())
                .inspect(|own| first.monitor().warn(own.clone()));
            first.context.metadata = first.metadata().clone().with_classes_of(map.metadata());
            first.context.sources.extend(map.context.sources.clone());
            frame = frame.union(Frame::new(offset, map.extent()))?;
            is_wrapped |= wraps;
            later.push((map, offset));
        }
        let placed = Vec::from_iter([(first, Offset::ZERO)].into_iter().chain(later));
        let frames = Vec::from_iter(
            placed
                .iter()
                .map(|(_, offset)| Frame::new(frame.origin + -*offset, frame.extent)),
        );
        let maps = Vec::from_iter(
            placed
                .into_iter()
                .zip(&frames)
                .map(|((map, _), &own)| map.window(own)),
        );
        let shapes = match &zones {
            Some(zones) => zones.shapes_on(&maps[0])?,
            None => vec![whole_map(frame.extent)],
        };
        let (metadata, ground) = (maps[0].metadata().clone(), maps[0].ground_for_areas());
        Ok((
            Self {
                names,
                years,
                class: options.class,
                metadata,
                zones,
                shapes,
                ground,
                frames,
                is_wrapped,
            },
            maps,
        ))
    }

    /// Adds up what lies under `rect`, given each map as it was observed under the common frame.
    pub(crate) fn count<S: Tiles<Value = Class>>(
        &self,
        maps: &mut [S],
        rect: Rect,
    ) -> Result<Counts> {
        let (whole, ground) = (self.frames[0].extent.rect(), self.ground.as_ref());
        let mut counts = Counts::new();
        if self.zones.is_none() && rect == whole {
            counts.extend(crosstabs(maps, ground)?.iter().map(Crosstab::as_zone));
        } else {
            for end in 1..maps.len() {
                let (earlier, later) = maps.split_at_mut(end);
                let both = paired(
                    &mut earlier[end - 1],
                    &mut later[0],
                    Offset::ZERO,
                    whole.into(),
                );
                counts.push(zonal_within(
                    both,
                    rect,
                    &self.shapes,
                    Sampling::Centre,
                    ground,
                )?);
            }
        }
        if let Some(map) = self.trajectories(maps) {
            let rows = zonal_within(map, rect, &self.shapes, Sampling::Centre, ground)?;
            counts.push(
                rows.into_iter()
                    .map(|row| row.map_class(|own| [own, Class::EMPTY]))
                    .collect(),
            );
        }
        Ok(counts)
    }

    /// The map of the class's trajectories, if a class is followed.
    pub(super) fn trajectories<S: Tiles<Value = Class>>(
        &self,
        maps: &mut [S],
    ) -> Option<impl Tiles<Value = Class>> {
        let (first, later) = maps.split_first_mut()?;
        Some(trajectories(first, later.iter_mut().collect(), self.class?))
    }
}

/// Those that are given, or else those in the maps' names, or else in their paths.
fn years_of(maps: &[Map], names: &[String], given: &[f64]) -> Result<Option<Vec<f64>>> {
    let falls_at = |years: &[f64]| {
        years
            .array_windows()
            .position(|[a, b]| a.partial_cmp(b) != Some(std::cmp::Ordering::Less))
    };
    if maps.len() < 2 {
        return Err(Error::OneDate);
    } else if !given.is_empty() {
        if given.len() != maps.len() || falls_at(given).is_some() {
            return Err(Error::invalid(format!(
                "the years must rise, with one for each of the {} maps",
                maps.len()
            )));
        }
        return Ok(Some(given.into()));
    }
    let from = |paths: Vec<&Path>| {
        Date::years(
            &paths
                .into_iter()
                .map(Date::of)
                .collect::<Option<Vec<_>>>()?,
        )
    };
    let years = from(names.iter().map(Path::new).collect())
        .or_else(|| from(maps.iter().map(Map::file).collect()));
    let warning = match years.as_deref().map(|all| (all, falls_at(all))) {
        None => return Ok(None),
        Some((_, None)) => return Ok(years),
        Some((all, Some(at))) if all[at] > all[at + 1] => Warning::YearsFall {
            first: names[at].clone().into(),
            second: names[at + 1].clone().into(),
        },
        Some(_) => Warning::NoYears,
    };
    maps[0].monitor().warn(warning);
    Ok(None)
}
