use std::path::{Path, PathBuf};

use quadtree_core::Class;
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::{MapFormat, Metadata, PatchFiles, settings};
use quadtree_ops::{Connectivity, Measures, Outputs, Summary, measure};

use super::plan::PatchOptions;
use crate::error::Result;
use crate::map::Map;
use crate::query::Query;
use crate::series::{Member, Series, of_map};
use crate::sink::{Sink, spare};

/// A map's patches, added up by class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatchSummary {
    /// The number of patches, and the sums for each class.
    pub totals: Summary<Class>,
    /// The map's legend.
    pub metadata: Metadata,
}

impl Map {
    /// A row for each patch, in the order of their ids, with the columns of `quadtree label`.
    ///
    /// For more patches than fit in memory, use [`save_patches`](Self::save_patches).
    pub fn patches(&mut self, options: impl Into<PatchOptions>) -> Result<Table> {
        let mut all = Table::default();
        self.for_each_table(options, |part| all.append(part))?;
        Ok(all)
    }

    /// Hands `visit` the table of [`patches`](Self::patches) in parts that fit the processor's cache. The
    /// first has its columns and no row.
    pub fn for_each_table(
        &mut self,
        options: impl Into<PatchOptions>,
        mut visit: impl FnMut(&Table),
    ) -> Result<()> {
        const ROWS_PER_PART: usize = 1024;
        let plan = self.plan(&options.into(), true)?;
        let mut tabulate = |patches: &[_]| plan.table(patches).map(|part| visit(&part));
        tabulate(&[])?;
        let outputs = Outputs::default()
            .patches(|batch| batch.chunks(ROWS_PER_PART).try_for_each(&mut tabulate));
        plan.run(&mut self.pixels, outputs)?;
        Ok(())
    }

    /// Finds and measures the patches, and keeps only the totals of each class.
    pub fn summary(&mut self, options: impl Into<PatchOptions>) -> Result<PatchSummary> {
        self.save_patches(options, &[] as &[&Path])
    }

    /// Writes a row for each patch to each `.csv` of `paths`, its polygon to each `.geojson` or
    /// `.gpkg`, and each pixel's id to each map.
    ///
    /// Tables take one pass over the map. Polygons and ids together take one more, and shapes and
    /// values two, of which a table shares the first.
    pub fn save_patches(
        &mut self,
        options: impl Into<PatchOptions>,
        paths: &[impl AsRef<Path>],
    ) -> Result<PatchSummary> {
        let has_columns = paths
            .iter()
            .any(|path| MapFormat::of(path.as_ref()).is_err());
        let options = options.into();
        self.context
            .sources
            .extend(options.values.clone().map(|image| (image, None)));
        for path in paths {
            self.context.check_output(path.as_ref())?;
        }
        let plan = self.plan(&options, has_columns)?;
        let tabulate = |patches: &[_]| plan.table(patches);
        let progress = self.context.monitor.progress();
        let mut files =
            PatchFiles::create(paths, self.extent(), &plan.metadata, &tabulate, progress)?;
        let totals = plan.run(&mut files.cached(&mut self.pixels), files.outputs())?;
        files.commit()?;
        Ok(PatchSummary {
            totals,
            metadata: plan.metadata,
        })
    }

    /// Measures all that is not empty as one region.
    pub fn measure(&mut self, connectivity: Connectivity) -> Result<Measures> {
        Ok(measure(&mut self.pixels, connectivity)?)
    }
}

/// The patches of each map of a series, added up by class.
#[derive(Clone, Debug, PartialEq)]
pub struct Summaries {
    /// Each map's name, with its totals.
    pub maps: Vec<(String, PatchSummary)>,
    are_several: bool,
}

impl Summaries {
    /// The patches that were kept, in all the maps.
    pub fn patches(&self) -> u64 {
        self.maps.iter().map(|(_, own)| own.totals.patches).sum()
    }

    /// The patches that were left out.
    pub fn left_out(&self) -> u64 {
        self.maps.iter().map(|(_, own)| own.totals.left_out).sum()
    }

    /// The columns of [`PatchSummary::table`], after `map` if there are several.
    pub fn table(&self) -> Table {
        let table = |(name, own): &(String, PatchSummary)| {
            if self.are_several {
                of_map(name, own.table(), true)
            } else {
                own.table()
            }
        };
        Table::stacked(self.maps.iter().map(table))
    }
}

impl Query for PatchOptions {
    const VERB: &str = "label";
    type Answer = Summaries;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Summaries> {
        let images = maps.images(self.values.as_deref())?;
        spare(
            &maps.outputs(sink),
            images.iter().flatten().map(PathBuf::as_path),
        )?;
        let label = |(): &(), mut own: Member<'_>| {
            own.map
                .save_patches(self.of_image(images[own.index].clone()), &own.files)
        };
        Ok(Summaries {
            maps: maps.tabulate(sink, |_| Ok(()), label)?,
            are_several: maps.is_several(),
        })
    }
}

impl PatchOptions {
    fn of_image(&self, values: Option<PathBuf>) -> Self {
        Self {
            values,
            ..self.clone()
        }
    }
}

impl Series {
    /// The rows of [`Map::patches`] for each map, after a column `map`.
    pub fn patches(&self, options: &PatchOptions) -> Result<Table> {
        let images = self.images(options.values.as_deref())?;
        let label = |(): &(), mut own: Member<'_>| {
            let table = own
                .map
                .patches(options.of_image(images[own.index].clone()))?;
            Ok(of_map(own.name, table, true))
        };
        Ok(Table::stacked(
            self.each(&Sink::default(), |_| Ok(()), label)?.1,
        ))
    }
}

settings! {
    /// Measures all that is not empty as one region.
    pub struct Measure under None {
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = Connectivity::Four,
    }
}

impl Query for Measure {
    const VERB: &str = "measure";
    type Answer = Measures;

    fn answer(&self, maps: &Series, _: &Sink) -> Result<Measures> {
        let [mut map] = maps.exactly()?;
        map.measure(self.connectivity)
    }
}

impl PatchSummary {
    /// `class`, `name`, `patches`, `area`, `perimeter`, `holes`, `area_m2` and `perimeter_m`.
    pub fn table(&self) -> Table {
        let rows = || self.totals.classes.iter();
        let classes = || rows().map(|row| row.class);
        let areas = rows().map(|row| row.ground.map(|ground| ground.area));
        let perimeters = rows().map(|row| row.ground.map(|ground| ground.perimeter));
        Table::from_iter([
            Column::classes("class", classes())
                .named_by(&self.metadata)
                .titled("class"),
            Column::text("name", classes().map(|class| self.metadata.name(class))),
            Column::counts("patches", rows().map(|row| row.patches)).titled("patches"),
            Column::counts("area", rows().map(|row| row.area)).titled("pixels"),
            Column::counts("perimeter", rows().map(|row| row.perimeter)).titled("edges"),
            Column::counts("holes", rows().map(|row| row.holes)).titled("holes"),
            Column::numbers("area_m2", Unit::SquareMetres, areas).titled("area"),
            Column::numbers("perimeter_m", Unit::Metres, perimeters).titled("perimeter"),
        ])
    }
}
