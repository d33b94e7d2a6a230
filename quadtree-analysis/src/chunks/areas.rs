use quadtree_core::{Class, Extent, Offset, Rect, Tiles};
use quadtree_io::Metadata;
use quadtree_io::tables::Table;
use quadtree_ops::{
    Crosstab, Frame, Ground, Sampling, Shape, ZoneArea, add_zonal, paired, window, zonal_within,
};
use serde::{Deserialize, Serialize};

use super::Pixels;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::pairs::{Pair, ZoneChanges, matrix_table};
use crate::zones::{Zonal, ZoneAreas, ZoneSource, Zones, map_names};

/// The plan for a zonal table or a crosstab in chunks.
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
        zones: Option<Zones>,
        legends: Box<[Metadata; 2]>,
    },
}

/// What some chunks hold of each class, or of each pair of classes, in each zone.
///
/// Collecting several adds them up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Areas(Vec<ZoneArea<[Class; 2]>>);

impl FromIterator<Self> for Areas {
    fn from_iter<I: IntoIterator<Item = Self>>(all: I) -> Self {
        Self(add_zonal(
            all.into_iter().flat_map(|areas| areas.0).collect(),
        ))
    }
}

impl ChunkedAreas {
    /// For the table of [`Zonal`]. It reads no pixel.
    ///
    /// # Errors
    /// Fails as [`Zones::open`] does, or if the zones cannot be moved into the map's CRS.
    pub fn zonal(map: &Map, zones: &ZoneSource, sampling: Sampling) -> Result<Self> {
        let zones = Zones::open(zones, map)?;
        Ok(Self {
            frames: vec![map.extent().rect().into()],
            shapes: zones.shapes_on(map)?,
            sampling,
            ground: map.ground_for_areas(),
            answer: Answer::Zonal(Box::new(Zonal {
                zones,
                sampling,
                names: map_names(std::slice::from_ref(map)),
                areas: vec![ZoneAreas {
                    rows: Vec::new(),
                    metadata: map.metadata().clone(),
                }],
            })),
        })
    }

    /// For the table of [`Pair::crosstab`], or with zones of [`Pair::crosstab_by`].
    ///
    /// # Errors
    /// Fails as [`zonal`](Self::zonal) does, or if both maps together are larger than a map can be.
    pub fn crosstab(pair: Pair, zones: Option<&ZoneSource>) -> Result<Self> {
        if pair.is_wrapped {
            let cause = "its longitudes wrap round the first map's, so put it on that one's grid";
            return Err(Error::refusing(pair.b.file(), cause.into()));
        }
        let zones = zones.map(|own| Zones::open(own, &pair.a)).transpose()?;
        pair.warn_if_legends_differ();
        pair.warn_if_years_fall();
        let legends = Box::new([&pair.a, &pair.b].map(|map| map.metadata().clone()));
        let frame = pair.frame()?;
        let both = pair.a.window(frame);
        let shapes = match &zones {
            Some(zones) => zones.shapes_on(&both)?,
            None => vec![all_of(frame.extent)],
        };
        Ok(Self {
            frames: vec![frame, Frame::new(frame.origin + -pair.offset, frame.extent)],
            shapes,
            sampling: Sampling::Centre,
            ground: both.ground_for_areas(),
            answer: Answer::Crosstab { zones, legends },
        })
    }

    /// For each map, the [window](Map::window) that its chunks are cut from. They have one extent.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// Adds up the chunk under `rect`, given its pixels in the first map and in any second.
    pub fn count(&self, a: Pixels<'_>, b: Option<Pixels<'_>>, rect: Rect) -> Result<Areas> {
        let whole = Frame::new(-rect.origin(), self.frames[0].extent);
        let ground = self.ground.as_ref();
        let Some(b) = b else {
            let rows = zonal_within(window(a, whole), rect, &self.shapes, self.sampling, ground)?;
            let alone = |row: ZoneArea<Class>| row.map_class(|class| [class, Class::EMPTY]);
            return Ok(Areas(rows.into_iter().map(alone).collect()));
        };
        let own = a.extent().rect().into();
        let both = window(paired(a, b, Offset::ZERO, own), whole);
        Ok(Areas(zonal_within(
            both,
            rect,
            &self.shapes,
            self.sampling,
            ground,
        )?))
    }

    /// The table, from the sum of all the chunks.
    pub fn table(&self, Areas(rows): Areas) -> Table {
        match self.answer.clone() {
            Answer::Zonal(mut zonal) => {
                let rows = rows
                    .into_iter()
                    .map(|row| row.map_class(|[class, _]| class));
                zonal.areas[0].rows = rows.collect();
                zonal.table()
            }
            Answer::Crosstab {
                zones: Some(zones),
                legends,
            } => ZoneChanges {
                rows,
                zones,
                legends: *legends,
            }
            .table(),
            Answer::Crosstab {
                zones: None,
                legends,
            } => matrix_table(&Crosstab::of_zone(&rows), &legends[0], &legends[1]),
        }
    }
}

fn all_of(extent: Extent) -> Shape {
    let [width, height] = [extent.width(), extent.height()].map(f64::from);
    Shape::polygons([vec![vec![
        [0.0, 0.0],
        [width, 0.0],
        [width, height],
        [0.0, height],
    ]]])
}
