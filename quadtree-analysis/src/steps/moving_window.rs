use quadtree_core::Class;
use quadtree_io::{Radius, settings};
use quadtree_ops::{Connectivity, Ground, Level, Metric, Metrics, PixelSize, WindowShape};

use crate::command::{Command, Operation};
use crate::error::{Error, Result};
use crate::landscapes::MetricOptions;
use crate::map::Map;
use crate::warning::Warning;

settings! {
    #[setters]
    /// Gives each pixel some landscape metrics of the window round it.
    #[serde(deny_unknown_fields)]
    pub struct MovingWindow under None {
        /// The metrics, as shdi,ed. Each is a band of the result.
        #[arg(value_name = "NAME,...", value_delimiter = ',', required = true)]
        pub only: Vec<Metric>,
        /// The window is a square of this odd side, in pixels.
        #[arg(value_name = "N",  conflicts_with = "radius")]
        pub size: Option<u32>,
        /// The window is a circle of this radius: pixels, or on the ground as 500m.
        #[arg(value_name = "R")]
        pub radius: Option<Radius>,
        /// The metrics are of this class, and not of the landscape.
        #[arg(allow_hyphen_values = true)]
        pub class: Option<Class>,
        /// How far a patch's edge reaches into it, in pixels or as 100m. The rest is its core.
        #[arg(value_name = "DEPTH")]
        pub edge_depth: Radius = Radius::Plain(1.0),
        /// Patches of one class within this distance, as 500m, count towards prox and connect.
        #[arg(value_name = "R")]
        pub search_radius: Option<Radius>,
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = Connectivity::Eight,
    }
}

/// The settings of a moving window, as they apply to one map.
#[derive(Clone, Debug)]
pub(crate) struct Windowing {
    pub(crate) metrics: Metrics,
    pub(crate) ground: Ground,
    pub(crate) shape: WindowShape,
    pub(crate) class: Option<Class>,
}

impl Windowing {
    pub(crate) fn band_names(&self) -> impl Iterator<Item = String> + use<> {
        Vec::from_iter(self.metrics.wanted().iter().map(Metric::to_string)).into_iter()
    }
}

impl MovingWindow {
    pub(crate) fn on(&self, map: &Map) -> Result<Windowing> {
        let shape = self.shape()?;
        if self.only.is_empty() {
            return Err(Error::invalid("no metric is given"));
        }
        let class = self.class_on(map)?;
        let mut options = MetricOptions::new(class.map_or(Level::Landscape, |_| Level::Class));
        options.only.clone_from(&self.only);
        options.edge_depth = self.edge_depth;
        options.search_radius = self.search_radius;
        options.connectivity = self.connectivity;
        let metrics = options.to_metrics()?;
        let needs_metres = matches!(self.edge_depth, Radius::Metres(_))
            || self.only.iter().any(|own| own.depends_on_scale());
        let ground = match self.radius {
            Some(Radius::Metres(_)) => map.ground_for_radius()?,
            _ if needs_metres => map.needed_ground()?,
            _ => map
                .ground()
                .unwrap_or(Ground::uniform(PixelSize::new(1.0, 1.0))),
        };
        Ok(Windowing {
            metrics,
            ground,
            shape,
            class,
        })
    }

    fn class_on(&self, map: &Map) -> Result<Option<Class>> {
        let of_class = || self.only.iter().filter(|own| own.is_of(Level::Class));
        match (self.class, map.context.is_mask) {
            (Some(Class::EMPTY), _) => Ok(Some(Class::BACKGROUND)),
            (Some(class), true) if class != Class::ONE => Err(Error::invalid(format!(
                "the map has been made a mask, so its class is 1 and not {class}"
            ))),
            (Some(class), _) => Ok(Some(class)),
            (None, is_mask) => {
                if let Some(&metric) = of_class().find(|own| !own.is_of(Level::Landscape)) {
                    return Err(Error::MetricOfClass(metric));
                } else if is_mask && of_class().next().is_some() {
                    map.monitor().warn(Warning::WindowsOfMask);
                }
                Ok(None)
            }
        }
    }

    fn shape(&self) -> Result<WindowShape> {
        match (self.size, self.radius) {
            (Some(size), None) if size % 2 == 1 => Ok(WindowShape::Square(size / 2)),
            (Some(size), None) => Err(Error::invalid(format!(
                "a window has a middle pixel, so its size is odd, unlike {size}"
            ))),
            (None, Some(radius)) if radius.amount() >= 0.0 => Ok(WindowShape::Circle(radius)),
            _ => Err(Error::invalid("a window needs either a size or a radius")),
        }
    }
}

impl Map {
    /// Real numbers with a band for each metric, which are computed as they are read or saved.
    /// [`Map::raster`] gives the first.
    ///
    /// Each pixel's window is a landscape of its own, cut by the map's border. Background is part
    /// of it, and a pixel with no data stays empty.
    ///
    /// ```
    /// use quadtree_analysis::{Class, Map, MovingWindow, Rect};
    ///
    /// let share = MovingWindow::default().only(vec!["pland".parse()?]).size(Some(27));
    /// let map = Map::open("../assets/samples/land-use-2020.tif")?;
    /// let mut forest = map.moving_window(&share.class(Some(Class::from(6))))?.raster()?;
    /// let percentages = forest.read(Rect::new(200, 200, 10, 10))?;
    /// assert!(percentages.iter().all(|own| (0.0..=100.0).contains(own)));
    /// # Ok::<(), quadtree_analysis::Error>(())
    /// ```
    pub fn moving_window(self, how: &MovingWindow) -> Result<Self> {
        let (plan, extent) = (how.on(&self)?, self.extent());
        let Self { pixels, context } = self.into_observed()?;
        let progress = context.monitor.progress();
        let bands = plan.metrics.in_windows(
            pixels,
            plan.ground.clone(),
            plan.shape,
            plan.class,
            progress,
        )?;
        Ok(context.of_bands(extent, plan.band_names().zip(bands)))
    }
}

impl Operation for MovingWindow {
    fn apply(&self, map: Map) -> Result<Map> {
        map.moving_window(self)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("moving-window", self)
    }
}
