#[cfg(feature = "clap")]
const HEADING: &str = "Reading points";

/// How a file of points or polygons is read.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(feature = "clap", command(about = None, long_about = None))]
#[non_exhaustive]
pub struct PointOptions {
    /// The column of x or longitude, if its name does not say so
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "COL"))]
    pub x: Option<String>,
    /// The column of y or latitude
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "COL"))]
    pub y: Option<String>,
    /// The text encoding, such as windows-1250, if it is not Unicode or windows-1252
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "NAME"))]
    pub encoding: Option<String>,
    /// The layer of a GeoPackage or a zip that has several
    #[cfg_attr(feature = "clap", arg(long, help_heading = HEADING, value_name = "NAME"))]
    pub layer: Option<String>,
}

impl PointOptions {
    /// The command-line arguments that give these options.
    #[must_use]
    pub fn to_arguments(&self) -> Vec<String> {
        let options = [
            ("--x", &self.x),
            ("--y", &self.y),
            ("--encoding", &self.encoding),
            ("--layer", &self.layer),
        ];
        options
            .into_iter()
            .filter_map(|(name, value)| Some(format!("{name}={}", value.as_ref()?)))
            .collect()
    }
}
