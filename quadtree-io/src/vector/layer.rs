//! Features on their way to a file, as GeoJSON, GeoParquet or a layer of a GeoPackage.

use std::io;
use std::path::Path;

use foldhash::HashSet;
use geojson::feature::Id;
use geojson::{Feature, JsonValue};
use quadtree_core::Result;
use quadtree_geo::Crs;
use serde::Serializer;

use super::collection::unused;
use super::features;
use super::geopackage::{Design, of_json};
use super::layer_file::LayerFile;
use super::schema::{Field, Inference, Kind, Schema};
use super::wkb::has_heights;
use crate::files::extension;
use crate::files::staged::write_whole;
use crate::tables::field::stored;
use crate::tables::table::Table;

/// They keep their ids, the types of their fields, and their heights.
pub(super) struct Layer<'a> {
    pub(super) crs: Option<&'a Crs>,
    pub(super) schema: &'a Schema,
    /// Makes them one at a time. It is called twice: their fields must be known first.
    pub(super) features: &'a dyn Fn() -> Box<dyn Iterator<Item = Feature> + 'a>,
    /// Further fields, with a row for each feature.
    pub(super) added: &'a Table,
}

/// What all the features have in common.
#[derive(Default)]
struct Survey {
    fields: Vec<Field>,
    geometry: Option<&'static str>,
    has_heights: bool,
    has_ids: bool,
    /// Whether each has a whole number of its own for an id, as a GeoPackage needs.
    has_keys: bool,
}

impl Layer<'_> {
    /// As the extension says.
    pub(super) fn save(&self, path: &Path) -> Result<()> {
        let survey = self.survey();
        if extension(path).ends_with("json") {
            self.save_text(path, &survey.fields)
        } else {
            self.save_typed(path, survey)
        }
    }

    fn survey(&self) -> Survey {
        let mut survey = Survey {
            has_keys: true,
            ..Survey::default()
        };
        let mut inference = Inference::default();
        let mut keys = HashSet::default();
        for feature in (self.features)() {
            inference.add(&feature);
            survey.has_ids |= feature.id.is_some();
            survey.has_keys =
                survey.has_keys && self.key(&feature).is_some_and(|key| keys.insert(key));
            if let Some(geometry) = &feature.geometry {
                let own = geometry.value.type_name();
                survey.geometry = Some(if survey.geometry.is_none_or(|all| all == own) {
                    own
                } else {
                    "Geometry"
                });
                survey.has_heights |= has_heights(&geometry.value);
            }
        }
        Survey {
            fields: inference.after(self.schema),
            ..survey
        }
    }

    fn key(&self, feature: &Feature) -> Option<i64> {
        match (&self.schema.key, &feature.id) {
            (Some(key), _) => feature.property(key)?.as_i64(),
            (None, Some(Id::Number(number))) => number.as_i64(),
            _ => None,
        }
    }

    fn save_typed(&self, path: &Path, mut survey: Survey) -> Result<()> {
        let key = self.schema.key.as_deref().filter(|_| survey.has_keys);
        survey.fields.retain(|field| Some(&*field.name) != key);
        // Ids that cannot be keys are a field.
        let id = (survey.has_ids && !survey.has_keys).then(|| Field::new("id", Kind::Text));
        let added = self.added.columns().iter().map(Field::of_column);
        let design = Design {
            crs: self.crs,
            geometry: survey.geometry.unwrap_or("Geometry"),
            has_heights: survey.has_heights,
            key,
            fields: &Vec::from_iter(survey.fields.iter().cloned().chain(id.clone()).chain(added)),
        };
        let mut file = LayerFile::create(path, &design)?;
        for (row, mut feature) in (self.features)().enumerate() {
            let key = self.key(&feature).filter(|_| survey.has_keys);
            let mut properties = feature.properties.take().unwrap_or_default();
            let own = survey
                .fields
                .iter()
                .map(|field| of_json(properties.remove(&field.name), field.kind));
            let id = id
                .iter()
                .map(|field| of_json(serde_json::to_value(&feature.id).ok(), field.kind));
            let own = Vec::from_iter(own.chain(id));
            let added = self
                .added
                .columns()
                .iter()
                .map(|column| stored(column.cell(row)));
            let geometry = feature.geometry.as_ref().map(|geometry| &geometry.value);
            file.add(
                key,
                geometry,
                &Vec::from_iter(own.iter().map(Into::into).chain(added)),
            )?;
        }
        file.commit()
    }

    fn save_text(&self, path: &Path, fields: &[Field]) -> Result<()> {
        let mut names = Vec::from_iter(fields.iter().map(|field| field.name.clone()));
        for column in self.added.columns() {
            names.push(unused(column.name(), &names));
        }
        let write = |file: &mut dyn io::Write, row, mut feature: Feature| {
            let id = feature
                .id
                .take()
                .or(self.key(&feature).map(|key| Id::Number(key.into())));
            let mut properties = feature.properties.take().unwrap_or_default();
            let own = fields
                .iter()
                .map(|field| Some(field.kind.typed(properties.remove(&field.name)?)));
            let cell = |column: &crate::tables::Column| serde_json::to_value(column.cell(row)).ok();
            let values = own.chain(self.added.columns().iter().map(cell));
            let members = names
                .iter()
                .zip(values)
                .filter_map(|(name, value)| Some((name, value?)));

            file.write_all(br#"{"type":"Feature","#)?;
            if let Some(id) = id {
                write!(file, r#""id":{},"#, serde_json::to_value(id)?)?;
            }
            for (name, member) in feature
                .foreign_members
                .iter()
                .flatten()
                .filter(|(name, _)| *name != "crs")
            {
                write!(file, "{}:{member},", JsonValue::from(&**name))?;
            }
            file.write_all(br#""properties":"#)?;
            serde_json::Serializer::new(&mut *file).collect_map(members)?;
            file.write_all(br#","geometry":"#)?;
            serde_json::to_writer(&mut *file, &feature.geometry)?;
            file.write_all(b"}")
        };
        write_whole(path, |file| {
            features::begin(file, self.crs)?;
            for (row, feature) in (self.features)().enumerate() {
                file.write_all(if row == 0 { b"\n" } else { b",\n" })?;
                write(file, row, feature)?;
            }
            features::end(file)
        })
    }
}
