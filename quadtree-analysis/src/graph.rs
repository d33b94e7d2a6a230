//! How well the patches of a mask are connected, and which of them hold it together.

use std::path::Path;

use quadtree_core::{Class, Quadtree, Tiles};
use quadtree_io::tables::{Column, Table, Unit};
use quadtree_io::{MapFormat, PatchFiles, Radius, settings};
use quadtree_ops::{
    Area, Connectivity, Dispersal, Filter, Image, Importance, Index, Labeller, Outputs, Patch,
    PatchGraph, census, image_of,
};
use serde::Serialize;

use crate::error::{Error, Result};
use crate::landscapes::metres;
use crate::map::Map;
use crate::numbers::PATCH_MEASURES;
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;
use crate::warning::Warning;

settings! {
    #[setters]
    /// Takes the patches of all that is not empty as a graph.
    pub struct ConnectivityOptions under None {
        /// How far the species goes, as 1km. For IIC, patches within it are linked.
        #[arg(value_name = "D", required = true)]
        pub distance: Option<Radius>,
        /// The probability of a step of that distance. It falls exponentially with longer ones.
        #[arg(value_name = "P")]
        pub probability: f64 = 0.5,
        /// Leave out smaller patches: in pixels, or as 2ha. The others keep their ids.
        #[arg(value_name = "AREA")]
        pub min_area: Option<Area>,
        /// A .tif gets each patch's number in this column, such as dpc, and not its id.
        #[arg(value_name = "COLUMN")]
        pub burn: Option<String>,
    }
}

/// How well some patches are connected. `docs/fragmentation.md` has the formulas.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Connections {
    /// The probability of connectivity, unless the map has no data.
    pub pc: Option<f64>,
    /// The integral index of connectivity.
    pub iic: Option<f64>,
    /// The equivalent connected area: that of one patch which would have the same PC.
    pub eca_m2: f64,
    /// Each patch's `id` and `area_m2`, and the percentages that the indices lose without it.
    pub rows: Table,
}

/// The graph behind some [`Connections`], to be drawn.
#[derive(Clone, Debug)]
pub struct Network {
    /// The indices, and a row for each patch.
    pub connections: Connections,
    /// The patch of each row.
    pub patches: Vec<Patch<Class>>,
    /// Each pixel's id.
    pub ids: Quadtree<u64>,
    /// The rows of patches that are within the distance: for each patch, at least its nearest six.
    pub links: Vec<[usize; 2]>,
}

fn is_set(class: Class) -> Class {
    Class::from(class != Class::EMPTY)
}

impl ConnectivityOptions {
    fn dispersal(&self) -> Result<Dispersal> {
        let distance = self
            .distance
            .ok_or_else(|| Error::invalid("no distance is given"))?;
        let (distance, probability) = (metres("distance", distance)?, self.probability);
        if probability > 0.0 && probability < 1.0 {
            Ok(Dispersal {
                distance,
                probability,
            })
        } else {
            Err(Error::invalid(format!(
                "a probability is between 0 and 1, unlike {probability}"
            )))
        }
    }
}

impl Map {
    /// Measures connectivity, and writes a row for each patch to each `.csv` of `paths`, its polygon
    /// to each `.geojson` or `.gpkg`, and each pixel's id to each map.
    ///
    /// # Errors
    /// Fails with [`Error::GraphTooLarge`] after one reading if the graph would be too large.
    pub fn connectivity(
        &mut self,
        options: &ConnectivityOptions,
        paths: &[impl AsRef<Path>],
    ) -> Result<Connections> {
        paths
            .iter()
            .try_for_each(|path| self.context.check_output(path.as_ref()))?;
        let is_burnt = |path: &&Path| options.burn.is_some() && MapFormat::of(path).is_ok();
        let (burnt, paths): (Vec<_>, Vec<_>) = paths.iter().map(AsRef::as_ref).partition(is_burnt);
        let column = options
            .burn
            .as_deref()
            .map(|name| column_to_burn(name, &burnt))
            .transpose()?;
        // An output may replace the map's file, so all else is read first.
        let (found, graph, labeller) = self.connect(options)?;
        let (rows, progress) = (&found.rows, self.progress().clone());
        let (extent, place) = (self.extent(), self.metadata().place_only());
        let mut burning = None;
        if let Some(name) = column {
            let ids = Quadtree::from_tiles(labeller.ids((&mut self.pixels).map_values(is_set))?)?;
            let image = burn(&ids, graph.ids(), rows.column(name));
            burning = Some(
                self.context
                    .clone()
                    .of_numbers(name, extent, Box::new(image)),
            );
        }
        if !paths.is_empty() {
            let rows_of = |patches: &[Patch<Class>]| {
                let places = Vec::from_iter(
                    patches
                        .iter()
                        .filter_map(|own| graph.ids().binary_search(&own.id).ok()),
                );
                Ok(rows.pick(&places))
            };
            let mut files = PatchFiles::create(&paths, extent, &place, &rows_of, &progress)?;
            let mut mask = (&mut self.pixels).map_values(is_set);
            labeller.run(&mut files.cached(&mut mask), files.outputs())?;
            files.commit()?;
        }
        if let Some(mut map) = burning {
            burnt.iter().try_for_each(|path| map.save(path))?;
        }
        Ok(found)
    }

    /// Measures connectivity, and keeps the patches and their links in memory.
    pub fn network(&mut self, options: &ConnectivityOptions) -> Result<Network> {
        const LINKS_PER_PATCH: usize = 6;
        let (connections, graph, labeller) = self.connect(options)?;
        let mut patches = Vec::new();
        let outputs = Outputs::default().patches(|batch| {
            patches.extend_from_slice(batch);
            Ok(())
        });
        labeller.run(&mut (&mut self.pixels).map_values(is_set), outputs)?;
        let ids = Quadtree::from_tiles(labeller.ids((&mut self.pixels).map_values(is_set))?)?;
        Ok(Network {
            connections,
            patches,
            ids,
            links: graph.links(LINKS_PER_PATCH),
        })
    }

    fn connect(
        &mut self,
        options: &ConnectivityOptions,
    ) -> Result<(Connections, PatchGraph, Labeller)> {
        let (dispersal, ground) = (options.dispersal()?, self.needed_ground()?);
        if !self.has_background()? {
            self.monitor().warn(Warning::NoBackground);
        }
        let (progress, file) = (self.progress().clone(), self.file().to_owned());
        let filter = Filter {
            min_area: options.min_area,
            ..Filter::default()
        };
        let labeller = Labeller::new(Connectivity::Eight)
            .on(ground.clone())
            .keeping(filter);
        let mask = (&mut self.pixels).map_values(is_set);
        let graph = PatchGraph::of(mask, &labeller, &ground, dispersal, &progress)?
            .map_err(|cause| Error::GraphTooLarge(file, cause))?;
        let pc = graph.probability_index(&progress.part(0, 2))?;
        let iic = graph.integral_index(&progress.part(1, 2))?;
        let seen: f64 = census(self.observed()?, Some(&ground))?
            .classes
            .iter()
            .map(|own| own.size())
            .sum();
        let share = |index: &Index| (seen > 0.0).then(|| index.total / (seen * seen) + 0.0);
        let found = Connections {
            pc: share(&pc),
            iic: share(&iic),
            eca_m2: pc.total.sqrt() + 0.0,
            rows: table(&graph, &pc, &iic),
        };
        Ok((found, graph, labeller))
    }
}

impl Query for ConnectivityOptions {
    const VERB: &str = "connectivity";
    type Answer = Connections;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<Connections> {
        let [mut map] = maps.exactly()?;
        map.connectivity(self, &maps.outputs(sink))
    }
}

fn column_to_burn(name: &str, maps: &[&Path]) -> Result<&'static str> {
    let columns = PATCH_MEASURES.map(|(column, _)| column);
    if maps.is_empty() {
        return Err(Error::invalid(
            "a column is burnt into a .tif, and no output is one",
        ));
    }
    let column = columns
        .into_iter()
        .find(|own| own.eq_ignore_ascii_case(name));
    column.ok_or_else(|| {
        Error::invalid(format!(
            "there is no column '{name}' to burn, but {}",
            columns.join(", ")
        ))
    })
}

/// The image in which each pixel has its patch's number in a column, given the id of each row.
fn burn(map: &Quadtree<u64>, ids: &[u64], column: Option<&Column>) -> impl Image + use<> {
    // The inverted bits of a number are never 0, which is empty.
    let bits = |id| Some(!column?.number(ids.binary_search(&id).ok()?)?.to_bits());
    image_of(map.map(|id| bits(id).unwrap_or(0)), |bits| {
        f64::from_bits(!bits)
    })
}

fn table(graph: &PatchGraph, pc: &Index, iic: &Index) -> Table {
    let percent = |name, title, index: &Index, part: fn(Importance) -> f64| {
        let values = index
            .importances
            .iter()
            .map(|&own| 100.0 * part(own) / index.total);
        Column::measures(name, Unit::Value, values).titled(title)
    };
    Table::from_iter([
        Column::integers("id", graph.ids().iter().map(|&id| id as i64)).titled("id"),
        Column::measures("area_m2", Unit::SquareMetres, graph.areas().iter().copied())
            .titled("area"),
        percent("dpc", "dPC %", pc, Importance::total),
        percent("dpc_intra", "intra", pc, |own| own.intra),
        percent("dpc_flux", "flux", pc, |own| own.flux),
        percent("dpc_connector", "connector", pc, |own| own.connector),
        percent("diic", "dIIC %", iic, Importance::total),
    ])
}

impl Connections {
    /// The rows of so many patches whose loss would lower PC most.
    pub fn most_important(&self, count: usize) -> Table {
        let dpc = |row: usize| {
            self.rows
                .column("dpc")
                .and_then(|own| own.number(row))
                .unwrap_or(0.0)
        };
        let mut rows = Vec::from_iter(0..self.rows.row_count());
        rows.sort_by(|&a, &b| dpc(b).total_cmp(&dpc(a)));
        rows.truncate(count);
        self.rows.pick(&rows)
    }
}
