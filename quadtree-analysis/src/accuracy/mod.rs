//! How good a map is, and the samples that say so.

mod answer;
mod options;
mod points;
mod reference;
mod sample;
mod truth;

use quadtree_io::MapFormat;

pub use self::answer::Accuracy;
pub use self::options::AccuracyOptions;
pub use self::points::PointSource;
pub use self::sample::Sample;
use crate::error::{Error, Result};
use crate::features::Features;
use crate::query::Query;
use crate::series::Series;
use crate::sink::{Sink, spare};

const USUAL_IOU: f64 = 0.5;

impl Query for AccuracyOptions {
    const VERB: &str = "accuracy";
    type Answer = Accuracy;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Accuracy> {
        let (images, tables): (Vec<_>, Vec<_>) = sink
            .files
            .iter()
            .partition(|path| self.objects && MapFormat::of(path).is_ok());
        let found = if self.source.points.is_some() {
            spare(
                &sink.files,
                self.source.points.iter().filter_map(Features::path),
            )?;
            let [map] = maps.exactly()?;
            let field = self
                .field
                .as_ref()
                .ok_or_else(|| Error::invalid("the field of the true classes is not named"))?;
            reference::assess(map, &self.source, field)?
        } else {
            let [map, other] = maps.exactly()?;
            let pair = truth::lined_up(map, other)?;
            match (self.objects, &self.iou[..]) {
                (false, _) => truth::by_pixel(pair)?,
                (true, []) => truth::by_object(pair, &[USUAL_IOU])?,
                (true, thresholds) => truth::by_object(pair, thresholds)?,
            }
        };
        Sink::files(tables).save(&found.rows)?;
        for path in images {
            let [map, other] = maps.exactly()?;
            truth::lined_up(map, other)?
                .verdicts(self.iou.first().copied().unwrap_or(USUAL_IOU))?
                .save(path)?;
        }
        Ok(found)
    }
}
