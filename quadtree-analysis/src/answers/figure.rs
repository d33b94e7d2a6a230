use std::path::Path;

use quadtree_core::{Class, Offset, Rect, Tiles};
use quadtree_io::draw::{Drawing, Figure, Outline, Photo, Print, Subject};
use quadtree_io::{Fault, ImageBand, Position, settings, text};
use quadtree_ops::{ClassArea, Connectivity, Frame, Overview, census, window};
use quadtree_spatial::{Coord, MultiPolygon, label_place};

use crate::error::{Error, Result};
use crate::features::Features;
use crate::map::Map;
use crate::numbers::{Numbers, unit_of};
use crate::placing::field;
use crate::query::Query;
use crate::raster::Raster;
use crate::series::{Series, short_names};
use crate::sink::Sink;

/// Real numbers are drawn from at most so many means each way, which take 12 bytes each.
const LARGEST_OVERVIEW: u32 = 8192;

settings! {
    /// Draws a figure of a map, or of several dates side by side.
    #[serde(default)]
    pub struct Render under None {
        /// What to show.
        #[arg(value_parser = settings::one_of(Subject::ALL, Subject::name))]
        pub view: Subject = Subject::Classes,
        /// The longer side of the map in the figure.
        #[arg(value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(64..=16384))]
        pub size: u32 = 1024,
        /// The width of the whole figure on paper, in place of a size in pixels.
        #[arg(value_name = "MM", conflicts_with_all = ["size", "bare"])]
        pub width: Option<f64>,
        /// The resolution of a figure that has a width, in dots per inch.
        #[arg(value_name = "N", requires = "width")]
        pub dpi: u32 = 300,
        /// Show only this rectangle.
        #[arg(value_name = "X,Y,W,H", value_parser = settings::frame, allow_hyphen_values = true)]
        pub rect: Option<Frame>,
        /// Cut the tree at blocks of side 2^LEVEL.
        #[arg(value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..32))]
        pub cut: u8 = 0,
        /// The heading, which otherwise comes from the file's name.
        #[arg(allow_hyphen_values = true)]
        pub title: Option<String>,
        /// A line under the heading.
        #[arg(allow_hyphen_values = true)]
        pub caption: Option<String>,
        /// The heading of the legend.
        #[arg(value_name = "TITLE", allow_hyphen_values = true)]
        pub legend_title: Option<String>,
        /// What is written over each of several maps. Otherwise it is what their names differ in.
        #[arg(value_name = "NAME,...", value_delimiter = ',')]
        pub names: Vec<String>,
        /// Outline these polygons, which may be in any CRS.
        #[arg(value_name = "FILE", value_parser = crate::parsers::features())]
        pub zones: Option<Features>,
        /// Write this field of each polygon on it.
        #[arg(value_name = "FIELD", requires = "zones")]
        pub id: Option<String>,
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

impl Query for Render {
    const VERB: &str = "render";
    /// The part of the map that is shown.
    type Answer = Rect;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Rect> {
        let mut shown = None;
        for path in sink.of_all()? {
            let opened = maps.open_all()?;
            opened
                .iter()
                .try_for_each(|map| map.context.check_overwrite(path))?;
            shown = opened.first().map(|map| self.part_of(map));
            self.draw(opened, maps.names(), Drawing::is_svg(path)?)?
                .save(path)?;
        }
        shown.unwrap_or_else(|| self.part_of(maps.open_all()?.first().ok_or(Error::NoMap)?))
    }
}

impl Render {
    /// What a PNG of it would hold.
    pub fn picture(&self, maps: &Series) -> Result<quadtree_io::draw::Picture> {
        Ok(self
            .draw(maps.open_all()?, maps.names(), false)?
            .picture()?)
    }

    /// Its size on paper, if it has one.
    pub fn print(&self) -> Option<Print> {
        self.width.map(|millimetres| Print {
            millimetres,
            dpi: self.dpi,
        })
    }

    fn part_of(&self, map: &Map) -> Result<Rect> {
        map.part_under(self.rect.unwrap_or(map.extent().rect().into()))
    }

    fn draw(&self, mut maps: Vec<Map>, names: &[String], as_shapes: bool) -> Result<Drawing> {
        let mut figure = self.figure(&maps, names)?;
        let is_plain = self.view == Subject::Classes && self.cut == 0;
        if !(self.ramp || !self.range.is_empty() || (is_plain && maps[0].holds_measures())) {
            match draw_classes(&mut maps, &mut figure, as_shapes) {
                // Only its pixels tell a file of real numbers from one of classes that are floats.
                Err(Error::File(error))
                    if is_plain
                        && matches!(error.fault, Fault::NotAClass(_))
                        && maps[0].context.numbers.is_some() => {}
                drawn => return drawn,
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
        let rasters = maps
            .into_iter()
            .map(Map::raster)
            .collect::<Result<Vec<_>>>()?;
        draw_numbers(&rasters, figure, range)
    }

    fn figure(&self, maps: &[Map], names: &[String]) -> Result<Figure> {
        let first = maps.first().ok_or(Error::NoMap)?;
        let is_elsewhere = |map: &&Map| {
            map.extent() != first.extent()
                || first.metadata().locate(map.metadata(), map.extent()) != Ok(Offset::ZERO)
        };
        if let Some(other) = maps.iter().find(is_elsewhere) {
            return Err(Error::refusing(
                other.file(),
                "the maps of a figure must be put on one grid".into(),
            ));
        } else if ![0, maps.len()].contains(&self.names.len()) {
            return Err(Error::invalid(format!(
                "there must be a name for each of the {} maps",
                maps.len()
            )));
        }
        let short = short_names(names);
        let mut figure = Figure::default();
        let common =
            text::heading(&names[0].replace(if maps.len() > 1 { &short[0] } else { "" }, ""));
        figure.title = self.title.clone().unwrap_or(common);
        figure.caption.clone_from(&self.caption);
        figure.legend_title.clone_from(&self.legend_title);
        figure.names = if self.names.is_empty() {
            short
        } else {
            self.names.clone()
        };
        figure.subject = self.view;
        figure.size = self.size;
        figure.print = self.print();
        figure.rect = Some(self.part_of(first)?);
        figure.cut = self.cut;
        figure.connectivity = self.connectivity;
        figure.legend = !self.bare;
        if let Some(zones) = &self.zones {
            figure.outlines = first.outlines(zones, self.id.as_deref())?;
        }
        Ok(figure)
    }
}

fn draw_classes(maps: &mut [Map], figure: &mut Figure, as_shapes: bool) -> Result<Drawing> {
    let loaded = maps
        .iter_mut()
        .map(Map::load_to_show)
        .collect::<Result<Vec<_>>>()?;
    if let [map] = maps
        && figure.legend
    {
        figure.background = map.background_in(figure.rect.unwrap_or(map.extent().rect()))?;
    }
    Ok(figure.draw(&loaded, as_shapes, maps[0].progress())?)
}

/// Where they have far more pixels than the figure, their means are drawn.
fn draw_numbers(
    rasters: &[Raster],
    mut figure: Figure,
    range: Option<[f64; 2]>,
) -> Result<Drawing> {
    let (first, extent) = (&rasters[0], rasters[0].extent());
    let rect = figure.rect.unwrap_or(extent.rect());
    let pixels = figure.print.map_or(figure.size, Print::pixels);
    let side = pixels.saturating_mul(2).min(LARGEST_OVERVIEW) / rasters.len().isqrt() as u32;
    let overview = |raster: &Raster| Ok(Overview::of(&mut *raster.image(), extent, rect, side)?);
    let overviews = &rasters.iter().map(overview).collect::<Result<Vec<_>>>()?;
    figure.legend_title.get_or_insert(first.title());
    Ok(figure.draw_numbers(&quadtree_io::draw::Numbers {
        overviews,
        metadata: first.metadata(),
        extent,
        range,
    })?)
}

impl Raster {
    /// Its name, with its unit if that is known.
    pub fn title(&self) -> String {
        match unit_of(self.name()) {
            Some(unit) if !unit.is_empty() => format!("{} ({unit})", self.name()),
            _ => self.name().into(),
        }
    }

    /// Reads it to be looked at.
    pub fn photo(&self) -> Result<Photo> {
        let progress = self.context.monitor.progress();
        Ok(Photo::of(
            [&mut *self.image() as _],
            self.extent(),
            self.metadata(),
            progress,
        )?)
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
        figure.background = self.background_in(figure.rect.unwrap_or(self.extent().rect()))?;
        Ok(figure.save(&map, path, self.progress())?)
    }

    /// In square metres if it has those, and otherwise in pixels.
    fn background_in(&mut self, rect: Rect) -> Result<f64> {
        let ground = self
            .metadata()
            .moved_to(rect.origin())
            .ground(rect.extent())
            .ok();
        let Some(observed) = self.shown_background()? else {
            return Ok(0.0);
        };
        let background = observed.map_values(|class| Class::from(class == Class::BACKGROUND));
        let counted = census(window(background, rect.into()), ground.as_ref())?;
        Ok(counted.classes.iter().map(ClassArea::size).sum())
    }

    /// Some polygons in its pixels, each with its value in the field `id`.
    fn outlines(&self, zones: &Features, id: Option<&str>) -> Result<Vec<Outline>> {
        let polygons = zones.polygons(self.monitor())?;
        let placer = self
            .grid()
            .placer(zones.name(), polygons.likely_crs().as_ref())?;
        let id = id
            .map(|wanted| field(zones.name(), polygons.properties(), wanted))
            .transpose()?;
        let place = |at: Coord| placer.point(at).map(Position::from);
        let outline = |(shape, fields): (&MultiPolygon, &quadtree_io::vector::Properties)| {
            let rings = shape.iter().flat_map(quadtree_geo::rings_of);
            Outline {
                rings: rings
                    .map(|ring| ring.into_iter().filter_map(place).collect())
                    .collect(),
                name: id.and_then(|id| label_place(shape).and_then(place).zip(fields.text(id))),
            }
        };
        Ok(polygons
            .shapes()
            .iter()
            .zip(polygons.properties())
            .map(outline)
            .collect())
    }
}
