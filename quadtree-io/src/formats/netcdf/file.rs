//! An open NetCDF file, and the attributes of its variables.

use std::sync::Arc;

use hdf5_reader::error::Error as Hdf5Error;
use hdf5_reader::{FilterRegistry, Hdf5File, RangeRequestStorage};
use netcdf_reader::{
    NcAttrValue, NcFile, NcGroup, NcMetadataMode, NcOpenOptions, NcType, NcVariable,
};
use quadtree_core::{Error, Result};

use crate::error::{Fault, cut_short, invalid};
use crate::files::input::Input;
use crate::limits::MAX_TILE_BYTES;

/// The number of the zstd filter, which NetCDF has had since its version 4.9.
const ZSTD: u16 = 32015;

pub(super) struct File {
    pub(super) netcdf: NcFile,
    /// The same bytes, which alone say how a variable is cut into chunks.
    pub(super) hdf5: Option<Hdf5File>,
    /// Each with its path through the groups.
    pub(super) variables: Vec<(String, NcVariable)>,
    pub(super) length: u64,
}

impl File {
    pub(super) fn open(input: &Input) -> Result<Self> {
        let (length, bytes) = (input.length(), input.at(0));
        let range = move |start, count: usize| {
            bytes
                .exactly(start, count as u64)
                .map_err(|error| std::io::Error::other(error).into())
        };
        let storage = Arc::new(RangeRequestStorage::new(length, range));
        let is_classic = input.bytes(0, 3)? == b"CDF";
        let hdf5 = (!is_classic).then(|| Hdf5File::from_storage(storage.clone()));
        let hdf5 = hdf5.transpose().map_err(|error| explain(error.into()))?;
        if let Some(whole) = hdf5
            .as_ref()
            .map(|own| own.superblock().eof_address)
            .filter(|&own| own > length)
        {
            cut_short!("it has {length} of its {whole} bytes");
        }
        let mut filters = FilterRegistry::new();
        filters.register(
            ZSTD,
            Box::new(|_, bytes, _| Ok(zstd::bulk::decompress(bytes, MAX_TILE_BYTES as usize)?)),
        );
        let options = NcOpenOptions {
            // The decoder holds the chunks that it needs.
            chunk_cache_bytes: 0,
            metadata_mode: NcMetadataMode::Lossy,
            filter_registry: Some(filters),
            max_chunk_bytes: MAX_TILE_BYTES as usize,
            max_read_bytes: MAX_TILE_BYTES as usize,
            ..NcOpenOptions::default()
        };
        let netcdf = NcFile::from_storage_with_options(storage, options).map_err(explain)?;
        let variables = variables_of(netcdf.root_group().map_err(explain)?, "");
        Ok(Self {
            netcdf,
            hdf5,
            variables,
            length,
        })
    }

    /// The variable of this name that lies nearest to the one at `path`: in its group, or above.
    pub(super) fn beside(&self, path: &str, name: &str) -> Option<&(String, NcVariable)> {
        let groups = path
            .rmatch_indices('/')
            .map(|(end, _)| &path[..=end])
            .chain([""]);
        let mut paths = groups.map(|group| format!("{group}{}", name.trim_start_matches('/')));
        paths.find_map(|path| self.variables.iter().find(|(own, _)| *own == path))
    }

    /// All the numbers of a small variable.
    pub(super) fn numbers(&self, (path, variable): &(String, NcVariable)) -> Result<Vec<f64>> {
        let numbers = self
            .netcdf
            .read_variable_as_f64(path)
            .map_err(explain)?
            .into_iter();
        let is_single = variable.dtype == NcType::Float;
        let scale = variable.number("scale_factor").unwrap_or(1.0);
        let offset = variable.number("add_offset").unwrap_or(0.0);
        Ok(numbers
            .map(|own| offset + scale * if is_single { as_typed(own as f32) } else { own })
            .collect())
    }
}

fn variables_of(group: &NcGroup, prefix: &str) -> Vec<(String, NcVariable)> {
    let own = group
        .variables
        .iter()
        .map(|own| (format!("{prefix}{}", own.name), own.clone()));
    let below = group
        .groups
        .iter()
        .flat_map(|own| variables_of(own, &format!("{prefix}{}/", own.name)));
    own.chain(below).collect()
}

/// The number that was typed to give a 32-bit float: 0.1, and not 0.100000001.
fn as_typed(single: f32) -> f64 {
    single.to_string().parse().unwrap_or(single.into())
}

pub(super) fn explain(error: netcdf_reader::Error) -> Error {
    use netcdf_reader::Error::{Hdf5, Io, UnexpectedEof};
    match error {
        Io(error) | Hdf5(Hdf5Error::Io(error)) => error.into(),
        UnexpectedEof { .. } | Hdf5(Hdf5Error::UnexpectedEof { .. }) => {
            Fault::CutShort(None).into()
        }
        other => invalid(format!("it cannot be read as NetCDF: {other}")),
    }
}

/// A variable's attributes by their names.
pub(super) trait Described {
    fn text(&self, name: &str) -> Option<String>;

    /// Also of a text that lists them, as some programs write.
    fn numbers(&self, name: &str) -> Option<Vec<f64>>;

    fn number(&self, name: &str) -> Option<f64> {
        self.numbers(name)?.first().copied()
    }
}

impl Described for NcVariable {
    fn text(&self, name: &str) -> Option<String> {
        let text = match &self.attribute(name)?.value {
            NcAttrValue::Strings(words) => words.join(" "),
            other => other.as_string()?,
        };
        Some(text.trim_matches(['\0', ' ']).into())
    }

    fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        if let Some(text) = self.text(name) {
            let words = text.split([' ', ',']).filter(|word| !word.is_empty());
            return words.map(|word| word.parse().ok()).collect();
        }
        match &self.attribute(name)?.value {
            NcAttrValue::Floats(singles) => Some(singles.iter().copied().map(as_typed).collect()),
            other => other.as_f64_vec(),
        }
    }
}
