//! The commands. A step is a line in the list below. A query also has its report in a module.

mod accuracy;
mod blocks;
mod change;
mod compare;
mod connectivity;
mod crosstab;
mod info;
mod maps;
mod metrics;
mod mspa;
mod patches;
mod stores;
mod vectors;
mod zonal;

use anyhow::Result;
use quadtree_analysis::{self as analysis, Monitor};

use crate::report::Report;

macro_rules! commands {
    ($($(#[$attribute:meta])* $name:ident($arguments:ty),)*) => {
        // Setting up the options of every command would be a third of the time that starting takes.
        #[derive(clap::Subcommand)]
        #[command(defer = true)]
        pub(crate) enum Command {
            $($(#[$attribute])* $name($name),)*
        }

        // The options then come last, and their docs would replace the command's if these had none.
        $(
            $(#[$attribute])*
            #[derive(clap::Args)]
            #[group(skip)]
            pub(crate) struct $name {
                #[command(flatten)]
                arguments: $arguments,
            }
        )*

        impl Command {
            pub(crate) fn run(self, monitor: &Monitor) -> Result<Report> {
                match self {
                    $(Self::$name(command) => command.arguments.run(monitor),)*
                }
            }
        }
    };
}

commands! {
    /// Show a map's size, blocks and classes
    Info(info::Args),
    /// Label and measure the connected patches of each class, or polygonize them
    Label(patches::Label),
    /// Measure all that is not empty as one region: area, perimeter and Euler number
    Measure(patches::Region),
    /// Zonal statistics: the area of each class, or a raster's mean, in each zone
    Zonal(zonal::Args),
    /// Compute FRAGSTATS' landscape metrics of patches, classes or whole maps
    Metrics(metrics::Args),
    /// Map landscape metrics, such as forest density, in a window round each pixel
    MovingWindow(maps::After<analysis::MovingWindow>),
    /// Sort a mask into core, edge, bridge and the other classes of MSPA
    Mspa(mspa::Args),
    /// Find how well the patches of a mask are connected, and which matter most
    Connectivity(connectivity::Args),
    /// Tabulate what changed between two maps, as a transition matrix
    Crosstab(crosstab::Args),
    /// Find what each class lost and gained over several dates, and its trajectories
    Change(change::Args),
    /// Estimate accuracy and areas from reference points, or score against a true map
    Accuracy(accuracy::Assessment),
    /// Read rasters at some points, or draw a stratified random sample of a map
    Sample(accuracy::Sampling),
    /// Map what one mask has lost and gained against another
    LostAndGained(maps::LostAndGained),
    /// Unite, intersect or subtract two maps
    Overlay(maps::Overlaid),
    /// Crop to a rectangle
    Window(maps::After<analysis::Window>),
    /// Move a map's pixels within its extent
    Shift(maps::After<analysis::Shift>),
    /// Remove small patches
    Sieve(maps::After<analysis::Sieve>),
    /// Mark the pixels within a distance of any that is not empty
    Buffer(maps::After<analysis::Buffer>),
    /// Aggregate to a lower resolution, by the commonest class or one class's share
    Coarsen(maps::After<analysis::Coarsen>),
    /// Find the chessboard or the Euclidean distance to the nearest empty pixel
    Distance(blocks::Distances),
    /// List the blocks of the quadtree medial axis
    MedialAxis(blocks::MedialAxis),
    /// List the boundary of each patch as a chain code
    ChainCodes(blocks::Boundaries),
    /// Find the shift that gives the fewest blocks
    Normalize(blocks::Shifts),
    /// Convert a map to another format, and reclassify, resample or clip it
    Export(maps::Export),
    /// Draw a figure with a legend, a scale bar and coordinates
    Render(maps::Figure),
    /// Time the six ways to build a quadtree
    Compare(compare::Args),
    /// Build a .qt store
    Build(stores::Build),
    /// Set a rectangle of a store, in place
    Paint(stores::Paint),
    /// Check every page of a store
    Verify(stores::Verify),
    /// Find the points in a rectangle or a circle, or the nearest ones
    Points(vectors::Points),
    /// Find the polygon that covers each point
    Locate(vectors::Locate),
    /// Triangulate a square round some points
    Mesh(vectors::Mesh),
}
