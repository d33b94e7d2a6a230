//! The commands. A new one is a module with an `Args` and its `run`, and a line in the list below.

mod buffer;
mod build;
mod chain_codes;
mod compare;
mod crosstab;
mod distance;
mod export;
mod info;
mod label;
mod locate;
mod lost_and_gained;
mod measure;
mod medial_axis;
mod mesh;
mod metrics;
mod normalize;
mod overlay;
mod paint;
mod points;
mod render;
mod shift;
mod sieve;
mod verify;
mod window;
mod zonal;

use anyhow::Result;
use quadtree_analysis::Monitor;

use crate::report::Report;

macro_rules! commands {
    ($($(#[$attribute:meta])* $name:ident($module:ident),)*) => {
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
            pub(crate) struct $name {
                #[command(flatten)]
                arguments: $module::Args,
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
    Info(info),
    /// Find and measure the connected patches of each class
    Label(label),
    /// Measure all that is not empty as one region: area, perimeter and Euler number
    Measure(measure),
    /// Find the area of each class in each district, circle or square
    Zonal(zonal),
    /// Compute FRAGSTATS' landscape metrics of patches, classes or whole maps
    Metrics(metrics),
    /// Tabulate what changed between two maps
    Crosstab(crosstab),
    /// Map what one mask has lost and gained against another
    LostAndGained(lost_and_gained),
    /// Unite, intersect or subtract two maps
    Overlay(overlay),
    /// Cut out a rectangle
    Window(window),
    /// Move a map's pixels within its extent
    Shift(shift),
    /// Remove small patches
    Sieve(sieve),
    /// Mark the pixels within a distance of any that is not empty
    Buffer(buffer),
    /// Find the chessboard distance to the nearest empty pixel
    Distance(distance),
    /// List the blocks of the quadtree medial axis
    MedialAxis(medial_axis),
    /// List the boundary of each patch as a chain code
    ChainCodes(chain_codes),
    /// Find the shift that gives the fewest blocks
    Normalize(normalize),
    /// Convert a map to another format
    Export(export),
    /// Draw a figure with a legend
    Render(render),
    /// Time the six ways to build a quadtree
    Compare(compare),
    /// Build a .qt store
    Build(build),
    /// Set a rectangle of a store, in place
    Paint(paint),
    /// Check every page of a store
    Verify(verify),
    /// Find the points in a rectangle or a circle, or the nearest ones
    Points(points),
    /// Find the polygon that covers each point
    Locate(locate),
    /// Triangulate a square round some points
    Mesh(mesh),
}
