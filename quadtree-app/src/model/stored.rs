//! A project as its file holds it. Released versions of this must open for ever: `docs/app.md`.

use std::path::{Path, PathBuf};

use quadtree_analysis::{Band, Features, PatchOptions, Plan, ReadOptions, Recipe, Render, Result};
use quadtree_core::Error;
use quadtree_io::draw::{Contrast, Subject};
use quadtree_io::url;
use quadtree_io::{in_file, is_same_file, write_whole};
use serde::{Deserialize, Serialize};

use super::camera::Outlook;
use super::figure::FigureChoice;
use super::listing::Arrangement;
use super::raster::{Edits, MetricChoice};
use super::report::Inquiry;
use super::tab::Tab;
use super::units::Units;
use super::zones::ZoneChoice;

const VERSION: u32 = 2;

/// Layers are given by their places in the list.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Project {
    /// The version of the format.
    pub(super) quadtree_project: u32,
    pub(super) layers: Vec<StoredLayer>,
    #[serde(default)]
    pub(super) reports: Vec<StoredReport>,
    pub(super) view: View,
    /// The plan of its figure, for `quadtree render`. The app draws that from its layer.
    #[serde(default)]
    pub(super) figure: Option<Plan<Render>>,
    /// The project that it has the unsaved work of, if it is kept against a crash.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) copy_of: Option<PathBuf>,
    /// Its own file.
    #[serde(skip)]
    pub(super) path: PathBuf,
    #[serde(skip)]
    pub(super) is_recovered: bool,
    /// Files that the user has given up looking for.
    #[serde(skip)]
    pub(crate) abandoned: Vec<PathBuf>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct View {
    pub(super) active: Option<usize>,
    #[serde(default)]
    pub(super) front: Option<usize>,
    pub(super) area: Option<Feature>,
    pub(super) swipe: Option<StoredSwipe>,
    pub(super) subject: Subject,
    pub(super) tab: Option<Tab>,
    pub(super) outlook: Option<Outlook>,
    #[serde(default)]
    pub(super) cut: u8,
    pub(super) units: Units,
    pub(super) eight_neighbours: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Feature {
    pub(super) layer: usize,
    pub(super) feature: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct StoredSwipe {
    /// The left, the right and the marks.
    pub(super) layers: [usize; 3],
    pub(super) is_tinted: bool,
    pub(super) at: f32,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct StoredLayer {
    pub(super) name: String,
    pub(super) visible: bool,
    pub(super) opacity: f32,
    pub(super) content: Stored,
    #[serde(default)]
    pub(super) figure: Option<FigureChoice>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct StoredReport {
    pub(super) inquiry: Inquiry,
    pub(super) maps: Vec<Recipe>,
    pub(super) layer: Option<usize>,
    #[serde(default)]
    pub(super) visitors: Vec<usize>,
    pub(super) page: usize,
    pub(super) table: Arrangement,
}

impl StoredReport {
    pub(super) fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        self.maps
            .iter_mut()
            .flat_map(Recipe::paths_mut)
            .chain(self.inquiry.path_mut())
            .collect()
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Stored {
    Map(Box<StoredMap>),
    Image {
        path: PathBuf,
        contrast: Contrast,
        #[serde(default)]
        has_ramp: bool,
    },
    Numbers {
        recipe: Box<Recipe>,
        contrast: Contrast,
        has_ramp: bool,
    },
    Vectors(Box<StoredVectors>),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct StoredMap {
    pub(super) base: StoredBase,
    pub(super) edits: Edits,
    pub(super) is_outlined: bool,
    pub(super) patches: PatchOptions,
    pub(super) patch_table: Arrangement,
    pub(super) metrics: MetricChoice,
    pub(super) metric_table: Arrangement,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum StoredBase {
    File {
        path: PathBuf,
        reading: Box<ReadOptions>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        band: Option<Band>,
    },
    Result(Box<Recipe>),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct StoredVectors {
    pub(super) features: Features,
    pub(super) shows_cells: bool,
    #[serde(default)]
    pub(super) hides_names: bool,
    pub(super) zones: ZoneChoice,
    pub(super) zone_maps: Option<Vec<usize>>,
    pub(super) zone_table: Arrangement,
}

impl Stored {
    pub(super) fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        match self {
            Self::Image { path, .. } => vec![path],
            Self::Numbers { recipe, .. } => recipe.paths_mut(),
            Self::Vectors(vectors) => Vec::from_iter(vectors.features.path_mut()),
            Self::Map(map) => {
                let mut paths = match &mut map.base {
                    StoredBase::File { path, reading, .. } => {
                        Vec::from_iter([path].into_iter().chain(reading.paths_mut()))
                    }
                    StoredBase::Result(recipe) => recipe.paths_mut(),
                };
                paths.extend(map.edits.paths_mut().chain(&mut map.patches.values));
                paths
            }
        }
    }
}

impl Project {
    pub(super) fn new(layers: Vec<StoredLayer>, view: View) -> Self {
        Self {
            quadtree_project: VERSION,
            layers,
            view,
            reports: Vec::new(),
            figure: None,
            copy_of: None,
            path: PathBuf::new(),
            is_recovered: false,
            abandoned: Vec::new(),
        }
    }

    fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let of_layers = self
            .layers
            .iter_mut()
            .flat_map(|layer| layer.content.paths_mut());
        let of_reports = self.reports.iter_mut().flat_map(StoredReport::paths_mut);
        of_layers
            .chain(of_reports)
            .chain(self.figure.iter_mut().flat_map(Plan::paths_mut))
    }

    /// Paths are written from the file's folder, with `/` on every system.
    pub(super) fn save(mut self, path: &Path) -> Result<()> {
        let folder = folder_of(path);
        for own in self.paths_mut().filter(|own| !url::is_url(own)) {
            let whole = folder_of(own).join(own.file_name().unwrap_or_default());
            *own = pathdiff::diff_paths(&whole, &folder).unwrap_or(whole);
            if cfg!(windows) {
                *own = own.to_string_lossy().replace('\\', "/").into();
            }
        }
        Ok(write_whole(path, |file| {
            serde_json::to_writer(file, &self).map_err(Error::external)
        })?)
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            quadtree_project: u32,
        }
        let read = || {
            let damaged =
                |cause| Error::Invalid(format!("it is not a project, or is damaged: {cause}"));
            let text = std::fs::read_to_string(path)?;
            let text = text.trim_start_matches('\u{feff}');
            let Header { quadtree_project } = serde_json::from_str(text).map_err(damaged)?;
            if quadtree_project > VERSION {
                let cause = format!(
                    "it is a project of version {quadtree_project}, which needs a later Quadtree"
                );
                return Err(Error::Invalid(cause));
            }
            serde_json::from_str::<Self>(text).map_err(damaged)
        };
        let mut project = read().map_err(in_file(path))?;
        project.path = std::path::absolute(path).unwrap_or(path.into());
        let folder = folder_of(path);
        for own in project.paths_mut().filter(|own| !url::is_url(own)) {
            let joined = folder.join(&own);
            *own = folder_of(&joined).join(joined.file_name().unwrap_or_default());
        }
        Ok(project)
    }

    /// Whether a file is one of its inputs.
    pub(crate) fn reads(&mut self, file: &Path) -> bool {
        self.paths_mut().any(|own| is_same_file(own, file))
    }

    /// The first of its files that is not where it was.
    pub(crate) fn missing(&mut self) -> Option<PathBuf> {
        let abandoned = self.abandoned.clone();
        let is_missing = |path: &&mut PathBuf| !is_there(path) && !abandoned.contains(path);
        self.paths_mut().find(is_missing).cloned()
    }

    /// The first host of its files that may not be reached yet.
    pub(super) fn unallowed_host(&mut self) -> Option<String> {
        self.paths_mut().find_map(|path| {
            url::host(path)
                .filter(|host| !url::is_allowed(host))
                .map(String::from)
        })
    }

    /// Notes where a file has gone, and looks for any others that are missing in the same way.
    pub(crate) fn relocate(&mut self, old: &Path, new: &Path) {
        for path in self.paths_mut().filter(|path| !is_there(path)) {
            let from_old = pathdiff::diff_paths(&path, old.parent().unwrap_or(old));
            let beside = from_old.map(|relative| folder_of(new).join(relative));
            if path == old {
                *path = url::sealed(new);
                url::host(new).map(url::allow);
            } else if let Some(beside) = beside.filter(|beside| is_there(beside)) {
                *path = beside;
            }
        }
    }
}

/// In full, and without links if it exists.
fn folder_of(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or(path.into());
    let folder = whole.parent().unwrap_or(&whole);
    folder.canonicalize().unwrap_or(folder.into())
}

/// Of a pattern, only the folder that it starts in can be looked for. An address is not tried, but
/// one whose query was not kept has to be given again.
fn is_there(path: &Path) -> bool {
    if url::is_url(path) {
        return !url::has_lost_its_secret(path);
    }
    let is_pattern = |own: &&Path| own.to_string_lossy().contains(['*', '?']);
    path.exists()
        || quadtree_io::file_round(path).is_some()
        || path
            .ancestors()
            .find(|own| !is_pattern(own))
            .is_some_and(Path::exists)
}
