use std::path::Path;

use quadtree_core::{Class, Rect, Tiles};
use quadtree_io::draw::{Figure, Subject};
use quadtree_io::settings;
use quadtree_ops::{ClassArea, Connectivity, Frame, census, window};

use crate::error::Result;
use crate::map::Map;
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;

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
        sink.files
            .iter()
            .try_for_each(|path| map.save_figure(&figure, path))?;
        Ok(rect)
    }
}

impl Map {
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
