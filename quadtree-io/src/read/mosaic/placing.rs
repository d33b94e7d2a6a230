//! Where a file lies in a mosaic.

use std::sync::Arc;

use quadtree_core::{Extent, Offset, Rect, Result};
use quadtree_geo::{Georef, Placer};
use quadtree_ops::{Frame, Vertex};

use crate::error::invalid;
use crate::pixels::decoder::Decoder;
use crate::pixels::resampled::{Locate, Resampled};

/// How far from a whole pixel a file may be placed, as for any two maps.
const TOLERANCE: f64 = 0.02;
/// A file covers no pixel of which it has less than this, as in GDAL.
const SLIVER: f64 = 0.001;
/// A centre on the side between two pixels takes the later, however it was rounded.
const NUDGE: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct Placing {
    /// The pixels of the mosaic that it may fill.
    pub(super) shown: Frame,
    way: Way,
}

#[derive(Clone)]
enum Way {
    /// Where its top left pixel is in the mosaic.
    Shifted(Offset),
    /// Gives the way from the mosaic into a file of some extent.
    Resampled(Arc<dyn Fn(Extent) -> Result<Locate> + Send + Sync>),
}

impl Placing {
    pub(super) fn at(frame: Frame) -> Self {
        Self {
            shown: frame,
            way: Way::Shifted(frame.origin),
        }
    }

    /// A window of the file is stretched over one of the mosaic. Each is x, y, width and height.
    ///
    /// A pixel that the window only touches takes its last one, as in GDAL. Each such row and column
    /// is placed by itself, since resampling takes the way to be smooth.
    pub(super) fn stretched(from: [f64; 4], to: [f64; 4]) -> Result<Vec<Self>> {
        let frame = |[x, y, width, height]: [f64; 4]| {
            Extent::try_new(width as u64, height as u64)
                .map(|own| Frame::new(Offset::new(x as i64, y as i64), own))
        };
        let [dx, dy, wider, higher] = [0, 1, 2, 3].map(|index| to[index] - from[index]);
        if [dx - dx.round(), dy - dy.round(), wider, higher]
            .iter()
            .all(|error| error.abs() <= TOLERANCE)
        {
            let way = Way::Shifted(Offset::new(dx.round() as i64, dy.round() as i64));
            return Ok(vec![Self {
                shown: frame(to.map(f64::round))?,
                way,
            }]);
        }
        let [across, down] =
            [0, 1].map(|axis| Span::all([from[axis], from[axis + 2]], [to[axis], to[axis + 2]]));
        let placing = |(x, y): (Span, Span)| {
            let locate: Locate =
                Arc::new(move |at| Some([x.offset + x.step * at[0], y.offset + y.step * at[1]]));
            let way = Way::Resampled(Arc::new(move |_| Ok(locate.clone())));
            Ok(Self {
                shown: frame([x.start, y.start, x.end - x.start, y.end - y.start])?,
                way,
            })
        };
        down.iter()
            .flat_map(|&y| across.iter().map(move |&x| (x, y)))
            .map(placing)
            .collect()
    }

    /// A file is put on the `shown` part of a mosaic by their coordinates.
    pub(super) fn warped(own: Georef, mosaic: Georef, shown: Rect) -> Self {
        let way = move |extent| {
            let placer = Placer::new(mosaic.crs.as_ref(), &own, extent);
            let placer =
                placer.map_err(|reason| invalid(format!("it cannot be reprojected: {reason}")))?;
            let grid = mosaic.transform;
            Ok(Arc::new(move |at: Vertex| placer.point(grid.to_ground(at.into()))) as Locate)
        };
        Self {
            shown: shown.into(),
            way: Way::Resampled(Arc::new(way)),
        }
    }

    pub(super) fn is_resampled(&self) -> bool {
        matches!(self.way, Way::Resampled(_))
    }

    /// Where the top left pixel of what [`aligned`](Self::aligned) gives is in the mosaic.
    pub(super) fn origin(&self) -> Offset {
        match self.way {
            Way::Shifted(origin) => origin,
            Way::Resampled(_) => Offset::ZERO,
        }
    }

    /// The file's pixels on the grid of a mosaic of `extent`.
    pub(super) fn aligned(
        &self,
        decoder: Box<dyn Decoder>,
        extent: Extent,
    ) -> Result<Box<dyn Decoder>> {
        let Way::Resampled(way) = &self.way else {
            return Ok(decoder);
        };
        let locate = way(decoder.extent())?;
        Ok(Box::new(Resampled::new(decoder, extent, locate)))
    }
}

/// Some columns or rows of the mosaic, along which a position in the file is `offset + step * at`.
#[derive(Clone, Copy)]
struct Span {
    start: f64,
    end: f64,
    offset: f64,
    step: f64,
}

impl Span {
    /// Those whose centres lie before a window, within it and after it. A window is its start and its length.
    fn all([from, from_length]: [f64; 2], [to, length]: [f64; 2]) -> Vec<Self> {
        let [first, last] = [(to + SLIVER).floor(), (to + length - SLIVER).ceil()];
        let [start, end] = [to, to + length].map(|edge| (edge - 0.5 - NUDGE).ceil());
        let step = from_length / length;
        let spans = [
            Self {
                start: first,
                end: start,
                offset: from + NUDGE,
                step: 0.0,
            },
            Self {
                start,
                end,
                offset: from - to * step + NUDGE,
                step,
            },
            Self {
                start: end,
                end: last,
                offset: from + from_length - SLIVER,
                step: 0.0,
            },
        ];
        spans
            .into_iter()
            .filter(|own| own.start < own.end)
            .collect()
    }
}
