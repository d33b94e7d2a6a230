use std::path::Path;

use quadtree_core::{Class, Rect, Tiles};
use quadtree_io::draw::{Figure, Subject};
use quadtree_io::{Fault, ImageBand, settings, text};
use quadtree_ops::{ClassArea, Connectivity, Frame, Overview, census, window};

use crate::error::{Error, Result};
use crate::map::Map;
use crate::numbers::{Numbers, unit_of};
use crate::query::Query;
use crate::raster::Raster;
use crate::series::Series;
use crate::sink::Sink;

/// Real numbers are drawn from at most so many means each way, which take 12 bytes each.
const LARGEST_OVERVIEW: u32 = 8192;

settings! {
    /// Draws a figure with a legend.
    pub struct Render under None {
        /// What to show.
        #[arg(value_parser = settings::one_of(Subject::ALL, Subject::name))]
        pub view: Subject = Subject::Classes,
        /// The longer side of the map in the figure.
        #[arg(value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(64..=16384))]
        pub size: u32 = 1024,
        /// Show only this rectangle.
        #[arg(value_name = "X,Y,W,H", value_parser = settings::frame, allow_hyphen_values = true)]
        pub rect: Option<Frame>,
        /// Cut the tree at blocks of side 2^LEVEL.
        #[arg(value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..32))]
        pub cut: u8 = 0,
        /// The heading, which is otherwise the file's name.
        #[arg(allow_hyphen_values = true)]
        pub title: Option<String>,
        /// Draw the values on a ramp of colours, as real numbers always are.
        #[arg(conflicts_with_all = ["view", "cut"])]
        pub ramp: bool,
        /// The values at the ends of the ramp, which are otherwise the least and the greatest.
        #[arg(value_name = "LOW,HIGH", value_delimiter = ',', allow_hyphen_values = true, conflicts_with_all = ["view", "cut"])]
        pub range: Vec<f64>,
        /// Draw the map alone, with no heading or legend.
        #[arg()]
        pub bare: bool,
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = Connectivity::Four,
    }
}

impl From<&Figure> for Render {
    fn from(figure: &Figure) -> Self {
        Self {
            view: figure.subject,
            size: figure.size,
            rect: figure.rect.map(Frame::from),
            cut: figure.cut,
            title: figure.legend.then(|| figure.title.clone()),
            bare: !figure.legend,
            connectivity: figure.connectivity,
            ..Self::default()
        }
    }
}

impl Query for Render {
    const VERB: &str = "render";
    /// The part of the map that is shown.
    type Answer = Rect;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Rect> {
        let [mut map] = maps.exactly()?;
        let rect = map.part_under(self.rect.unwrap_or(map.extent().rect().into()))?;
        let name = map.file().file_name().unwrap_or_default().to_string_lossy();
        let mut figure = Figure::default();
        figure.title = self.title.clone().unwrap_or(name.into());
        figure.subject = self.view;
        figure.size = self.size;
        figure.rect = Some(rect);
        figure.cut = self.cut;
        figure.connectivity = self.connectivity;
        figure.legend = !self.bare;
        let is_plain = self.view == Subject::Classes && self.cut == 0;
        if !(self.ramp || !self.range.is_empty() || (is_plain && map.holds_measures())) {
            match sink
                .files
                .iter()
                .try_for_each(|path| map.save_figure(&figure, path))
            {
                // Only its pixels tell a file of real numbers from one of classes that are floats.
                Err(Error::File(error))
                    if is_plain
                        && matches!(error.fault, Fault::NotAClass(_))
                        && map.context.numbers.is_some() => {}
                drawn => return drawn.map(|()| rect),
            }
        }
        let range = match self.range[..] {
            [] => None,
            [low, high] if low < high && (high - low).is_finite() => Some([low, high]),
            _ => {
                return Err(Error::invalid(
                    "a range is two numbers, the lower first, as 0,100",
                ));
            }
        };
        let mut raster = map.raster()?;
        sink.files
            .iter()
            .try_for_each(|path| raster.save_figure(&figure, range, path))?;
        Ok(rect)
    }
}

impl Raster {
    /// Draws it on a ramp over `range`, or else from its least value to its greatest, as `.png` or
    /// `.svg`. Where it has far more pixels than the figure, their means are drawn.
    pub fn save_figure(
        &mut self,
        figure: &Figure,
        range: Option<[f64; 2]>,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        self.context.check_overwrite(path.as_ref())?;
        let whole = self.extent();
        let rect = figure
            .rect
            .unwrap_or(whole.rect())
            .intersection(whole.rect());
        let rect = rect.ok_or(Error::OutsideMap(whole))?;
        let side = figure.size.saturating_mul(2).min(LARGEST_OVERVIEW);
        let mut overview = Overview::of(&mut *self.image(), whole, rect, side)?;
        let caption = match overview.range.map(|ends| ends.map(text::rounded)) {
            Some([least, greatest]) => {
                format!("{} pixels, from {least} to {greatest}", rect.extent())
            }
            None => format!("{} pixels, of which none has a value", rect.extent()),
        };
        overview.range = range.or(overview.range);
        let name = match unit_of(self.name()) {
            Some(unit) if !unit.is_empty() => format!("{} ({unit})", self.name()),
            _ => self.name().into(),
        };
        Ok(figure.save_numbers(&overview, &name, caption, path)?)
    }
}

impl Map {
    /// Whether it is known to hold real numbers though they may all be whole, as a moving window's.
    fn holds_measures(&self) -> bool {
        match &self.context.numbers {
            Some(Numbers::Stored(path, options, _)) => {
                ImageBand::open(path, options, self.progress())
                    .is_ok_and(|band| band.description().and_then(unit_of).is_some())
            }
            made => made.is_some(),
        }
    }
    /// Draws the map in its [colours](Self::load_to_show), as `.png` or `.svg`. This loads it.
    ///
    /// # Errors
    /// Fails if the figure's choices do not suit the map or the file cannot be written.
    pub fn save_figure(&mut self, figure: &Figure, path: impl AsRef<Path>) -> Result<()> {
        self.context.check_overwrite(path.as_ref())?;
        let map = self.load_to_show()?;
        let mut figure = figure.clone();
        let rect = figure.rect.unwrap_or(self.extent().rect());
        if figure.legend
            && let Some(observed) = self.shown_background()?
        {
            let ground = map
                .metadata
                .moved_to(rect.origin())
                .ground(rect.extent())
                .ok();
            let background = observed.map_values(|class| Class::from(class == Class::BACKGROUND));
            let counted = census(window(background, rect.into()), ground.as_ref())?;
            figure.background = counted.classes.iter().map(ClassArea::size).sum();
        }
        Ok(figure.save(&map, path, self.progress())?)
    }
}
