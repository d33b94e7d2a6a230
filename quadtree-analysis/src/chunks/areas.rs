use quadtree_core::{Class, Offset, Rect};
use quadtree_io::Metadata;
use quadtree_io::tables::Table;
use quadtree_ops::{
    Crosstab, Frame, Ground, Sampling, Shape, add_zonal, paired, window, zonal_within,
};
use serde::{Deserialize, Serialize};

use super::Pixels;
use crate::change::{Change, ChangeOptions, Counts, Dates};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::pairs::{Pair, ZoneChanges, cells_of, matrix_table};
use crate::series::{Series, map_names};
use crate::zones::{Zonal, ZoneAreas, ZoneSource, Zones, whole_map};

/// The plan for a zonal table, a crosstab or the tables of change in chunks.
#[derive(Clone, Debug)]
pub struct ChunkedAreas {
    frames: Vec<Frame>,
    shapes: Vec<Shape>,
    sampling: Sampling,
    ground: Option<Ground>,
    answer: Answer,
}

#[derive(Clone, Debug)]
enum Answer {
    Zonal(Box<Zonal>),
    Crosstab {
        zones: Option<Box<Zones>>,
        legends: Box<[Metadata; 2]>,
        has_background: bool,
    },
    Change(Box<Dates>),
}

/// What some chunks hold of each class, or of each pair of classes, in each zone.
///
/// Collecting several adds them up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Areas(Counts);

impl FromIterator<Self> for Areas {
    fn from_iter<I: IntoIterator<Item = Self>>(all: I) -> Self {
        let mut sums = Counts::new();
        for Self(counts) in all {
            sums.resize(counts.len(), Vec::new());
            sums.iter_mut()
                .zip(counts)
                .for_each(|(sum, rows)| sum.extend(rows));
        }
        Self(sums.into_iter().map(add_zonal).collect())
    }
}

impl ChunkedAreas {
    /// For the table of [`Zonal`]. It reads only enough to tell whether the map is a mask.
    ///
    /// # Errors
    /// Fails as [`Zones::open`] does, or if the zones cannot be moved into the map's CRS.
    pub fn zonal(map: &Map, zones: &ZoneSource, sampling: Sampling) -> Result<Self> {
        let zones = Zones::open(zones, map)?;
        // This gives whoever plans the note, if the map is taken as a mask.
        map.has_background()?;
        Ok(Self {
            frames: vec![map.extent().rect().into()],
            shapes: zones.shapes_on(map)?,
            sampling,
            ground: map.ground_for_areas(),
            answer: Answer::Zonal(Box::new(Zonal {
                zones,
                sampling,
                names: map_names(std::slice::from_ref(map)),
                areas: vec![ZoneAreas::new(Vec::new(), map.metadata().clone())],
            })),
        })
    }

    /// For the table of [`Pair::crosstab`], or with zones of [`Pair::crosstab_by`].
    ///
    /// # Errors
    /// Fails as [`zonal`](Self::zonal) does, or if both maps together are larger than a map can be.
    pub fn crosstab(pair: Pair, zones: Option<&ZoneSource>) -> Result<Self> {
        refuse_wrapped(pair.is_wrapped)?;
        let zones = zones.map(|own| Zones::open(own, &pair.a)).transpose()?;
        pair.warn_if_legends_differ();
        pair.warn_if_years_fall();
        let legends = Box::new([&pair.a, &pair.b].map(|map| map.metadata().clone()));
        let (frame, has_background) = (pair.frame()?, pair.makes_background());
        let both = pair.a.window(frame);
        let shapes = match &zones {
            Some(zones) => zones.shapes_on(&both)?,
            None => vec![whole_map(frame.extent)],
        };
        Ok(Self {
            frames: vec![frame, Frame::new(frame.origin + -pair.offset, frame.extent)],
            shapes,
            sampling: Sampling::Centre,
            ground: both.ground_for_areas(),
            answer: Answer::Crosstab {
                zones: zones.map(Box::new),
                legends,
                has_background,
            },
        })
    }

    /// For the tables of a [`Change`].
    pub fn change(maps: &Series, options: &ChangeOptions) -> Result<Self> {
        let (dates, _) = options.dates(maps)?;
        refuse_wrapped(dates.is_wrapped)?;
        Ok(Self {
            frames: dates.frames.clone(),
            shapes: Vec::new(),
            sampling: Sampling::Centre,
            ground: None,
            answer: Answer::Change(Box::new(dates)),
        })
    }

    /// Whether its chunks are to be of the maps as they were [observed](Map::into_observed).
    pub fn needs_background(&self) -> bool {
        !matches!(
            self.answer,
            Answer::Crosstab {
                has_background: false,
                ..
            }
        )
    }

    /// For each map, the [window](Map::window) that its chunks are cut from. They have one extent.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// Adds up the chunk under `rect`, given its pixels in each map.
    pub fn count(&self, chunks: Vec<Pixels<'_>>, rect: Rect) -> Result<Areas> {
        let whole = Frame::new(-rect.origin(), self.frames[0].extent);
        let mut maps = Vec::from_iter(chunks.into_iter().map(|own| window(own, whole)));
        let (shapes, sampling, ground) = (&self.shapes, self.sampling, self.ground.as_ref());
        Ok(Areas(match (&self.answer, &mut maps[..]) {
            (Answer::Change(dates), maps) if maps.len() == self.frames.len() => {
                dates.count(maps, rect)?
            }
            (Answer::Zonal(_), [map]) => {
                let rows = zonal_within(map, rect, shapes, sampling, ground)?.into_iter();
                vec![
                    rows.map(|row| row.map_class(|class| [class, Class::EMPTY]))
                        .collect(),
                ]
            }
            (&Answer::Crosstab { has_background, .. }, [a, b]) => {
                let both = paired(a, b, Offset::ZERO, whole.extent.rect().into());
                vec![cells_of(
                    &zonal_within(both, rect, shapes, sampling, ground)?,
                    has_background,
                )]
            }
            _ => return Err(Error::invalid("there must be a chunk of each map")),
        }))
    }

    /// The table from the sum of all the chunks, or for a change each of its tables in turn.
    pub fn tables(&self, Areas(counts): Areas) -> Vec<Table> {
        let rows = counts.first().cloned().unwrap_or_default();
        vec![match self.answer.clone() {
            Answer::Change(dates) => {
                let Change {
                    rows,
                    transitions,
                    trajectories,
                } = dates.tables(&counts);
                return [rows, transitions]
                    .into_iter()
                    .chain(trajectories)
                    .collect();
            }
            Answer::Zonal(mut zonal) => {
                let rows = rows
                    .into_iter()
                    .map(|row| row.map_class(|[class, _]| class));
                zonal.areas[0] = ZoneAreas::new(rows.collect(), zonal.areas[0].metadata.clone());
                zonal.table()
            }
            Answer::Crosstab {
                zones: Some(zones),
                legends,
                ..
            } => ZoneChanges {
                rows,
                zones: *zones,
                legends: *legends,
            }
            .table(),
            Answer::Crosstab {
                zones: None,
                legends,
                ..
            } => matrix_table(&Crosstab::of_zone(&rows), &legends[0], &legends[1]),
        }]
    }
}

fn refuse_wrapped(is_wrapped: bool) -> Result<()> {
    if is_wrapped {
        return Err(Error::invalid(
            "one map's longitudes wrap round the first's, so put it on that one's grid",
        ));
    }
    Ok(())
}
