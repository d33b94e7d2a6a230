//! The variable that is the map, and what each of its dimensions is.

use netcdf_reader::cf::decode_time_coordinate_values_exact;
use netcdf_reader::{NcType, NcVariable};
use quadtree_core::{Extent, Result};

use super::file::{Described, File};
use crate::error::{Fault, invalid, refuse};
use crate::limits;
use crate::warning::FileWarning;

/// What marks a coordinate as x or as y: its axis, its unit, its standard name or its own name.
const MARKS: [&[&str]; 2] = [
    &[
        "x",
        "degrees_east",
        "degree_east",
        "degrees_e",
        "degree_e",
        "degreese",
        "degreee",
        "lon",
        "longitude",
        "projection_x_coordinate",
        "grid_longitude",
        "easting",
    ],
    &[
        "y",
        "degrees_north",
        "degree_north",
        "degrees_n",
        "degree_n",
        "degreesn",
        "degreen",
        "lat",
        "latitude",
        "projection_y_coordinate",
        "grid_latitude",
        "northing",
    ],
];

pub(super) struct Variable {
    pub(super) path: String,
    pub(super) own: NcVariable,
    /// The places of x and y among its dimensions.
    pub(super) axes: [usize; 2],
    /// Whether those say what they are. Otherwise they are the last two.
    is_marked: bool,
}

impl Variable {
    /// The one that is named, or the only one on a grid, or the first that names its classes.
    pub(super) fn choose(
        file: &File,
        name: Option<&str>,
        warnings: &mut Vec<FileWarning>,
    ) -> Result<Self> {
        let mut all = Vec::from_iter(
            file.variables
                .iter()
                .filter_map(|own| Self::on_grid(file, own)),
        );
        let names = |all: &[Self]| Vec::from_iter(all.iter().map(|own| own.path.clone()));
        if let Some(name) = name.map(|own| own.trim_start_matches('/')) {
            let exact = all.iter().position(|own| own.path == name);
            return match exact.or_else(|| {
                all.iter()
                    .position(|own| own.own.name.eq_ignore_ascii_case(name))
            }) {
                Some(index) => Ok(all.swap_remove(index)),
                None => refuse!(
                    "it has no variable '{name}' on a grid, but {}",
                    names(&all).join(", ")
                ),
            };
        }
        let helps = |(_, other): &(_, NcVariable)| {
            ["bounds", "coordinates", "climatology"].map(|role| other.text(role))
        };
        let helpers = Vec::from_iter(file.variables.iter().flat_map(helps).flatten()).join(" ");
        all.retain(|own| !helpers.split_whitespace().any(|name| name == own.own.name));
        if all.iter().any(|own| own.is_marked) {
            all.retain(|own| own.is_marked);
        }
        let flagged = all
            .iter()
            .position(|own| own.own.attribute("flag_meanings").is_some());
        match (all.len(), flagged) {
            (0, _) => refuse!("it has no variable of numbers with two dimensions or more"),
            (1, _) => Ok(all.swap_remove(0)),
            (_, None) => Err(Fault::Variables(names(&all)).into()),
            (_, Some(index)) => {
                warnings.push(FileWarning::UnreadVariables {
                    read: all[index].path.clone(),
                    all: names(&all),
                });
                Ok(all.swap_remove(index))
            }
        }
    }

    fn on_grid(file: &File, (path, own): &(String, NcVariable)) -> Option<Self> {
        let last = own
            .dimensions
            .len()
            .checked_sub(1)
            .filter(|&last| last > 0)?;
        let is_marked = |name: &str, marks: &[&str]| {
            let coordinate = file.beside(path, name).map(|(_, own)| own);
            let said = ["axis", "units", "standard_name"].map(|role| coordinate?.text(role));
            said.iter()
                .flatten()
                .map(String::as_str)
                .chain([name])
                .any(|word| marks.contains(&&*word.to_lowercase()))
        };
        let marked = match MARKS.map(|marks| {
            own.dimensions
                .iter()
                .rposition(|own| is_marked(&own.name, marks))
        }) {
            [Some(x), Some(y)] if x != y => Some([x, y]),
            _ => None,
        };
        let is_numbers =
            own.dtype.is_primitive() && ![NcType::Char, NcType::String].contains(&own.dtype);
        is_numbers.then(|| Self {
            path: path.clone(),
            own: own.clone(),
            axes: marked.unwrap_or([last, last - 1]),
            is_marked: marked.is_some(),
        })
    }

    pub(super) fn extent(&self) -> Result<Extent> {
        let [width, height] = self.axes.map(|axis| self.own.dimensions[axis].size);
        limits::extent(width, height)
    }

    /// The variable that gives the coordinates along a dimension.
    pub(super) fn coordinate<'a>(
        &self,
        file: &'a File,
        axis: usize,
    ) -> Option<&'a (String, NcVariable)> {
        let dimension = &self.own.dimensions[axis];
        file.beside(&self.path, &dimension.name)
            .filter(|(_, own)| own.shape() == [dimension.size])
    }

    /// The dimensions that are not the grid's, each with its place and its length.
    fn others(&self) -> impl DoubleEndedIterator<Item = (usize, u64)> {
        let all = self.own.dimensions.iter().map(|own| own.size).enumerate();
        all.filter(|(axis, _)| !self.axes.contains(axis))
    }

    pub(super) fn band_count(&self) -> Result<u16> {
        match self
            .others()
            .map(|(_, length)| length)
            .fold(1, u64::saturating_mul)
        {
            0 => refuse!("its variable {} is empty", self.path),
            count => count
                .try_into()
                .map_err(|_| invalid("it has over 65,535 steps of time or level")),
        }
    }

    /// Where a band lies along each dimension, with 0 for those of the grid.
    pub(super) fn steps(&self, band: usize) -> Vec<u64> {
        let (mut steps, mut rest) = (vec![0; self.own.dimensions.len()], band as u64);
        for (axis, length) in self.others().rev() {
            (steps[axis], rest) = (rest % length, rest / length);
        }
        steps
    }

    /// What a band is called, such as `2020-01-01` or `2020-01-01_level_500`, unless it is the only one.
    pub(super) fn describe(&self, file: &File, steps: &[u64]) -> Option<String> {
        let label = |(axis, _): (usize, u64)| {
            let coordinate = self.coordinate(file, axis)?;
            let values = file.numbers(coordinate).ok()?;
            let Ok(Some(times)) = decode_time_coordinate_values_exact(&coordinate.1, &values)
            else {
                return Some(format!(
                    "{}_{}",
                    coordinate.1.name,
                    values.get(steps[axis] as usize)?
                ));
            };
            let days = Vec::from_iter(
                times
                    .iter()
                    .map(|own| format!("{:04}-{:02}-{:02}", own.year, own.month, own.day)),
            );
            let (day, time) = days.iter().zip(&times).nth(steps[axis] as usize)?;
            let is_daily = days.array_windows().all(|[a, b]| a != b);
            Some(if is_daily {
                day.clone()
            } else {
                format!("{day}T{:02}{:02}", time.hour, time.minute)
            })
        };
        let labels: Option<Vec<_>> = self
            .others()
            .filter(|&(_, length)| length > 1)
            .map(label)
            .collect();
        labels
            .filter(|own| !own.is_empty())
            .map(|own| own.join("_"))
    }
}
