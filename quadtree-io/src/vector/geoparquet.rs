//! GeoParquet: a Parquet table with a column of geometries, which its `geo` metadata describes.

use geojson::{Feature, Geometry, GeometryValue, JsonObject, JsonValue};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field as Stored;
use quadtree_core::Result;
use quadtree_geo::Crs;

use super::collection::{Collection, WGS_84, hexadecimal};
use super::header::{Coordinates, no_coordinates};
use super::options::PointOptions;
use super::schema::{Field, Inference, Schema};
use super::wkb;
use crate::error::{cut_short, invalid, refuse};
use crate::limits::Allowance;
use crate::tables::parquet::explain;

pub(super) fn read(bytes: &[u8], options: &PointOptions) -> Result<Collection> {
    if bytes.len() < 12 || !bytes.ends_with(b"PAR1") {
        cut_short!("a Parquet file ends with the list of its columns");
    }
    let reader =
        SerializedFileReader::new(bytes::Bytes::copy_from_slice(bytes)).map_err(explain)?;
    let metadata = reader.metadata().file_metadata();
    let geo = metadata
        .key_value_metadata()
        .into_iter()
        .flatten()
        .find(|own| own.key == "geo");
    let geo = geo
        .and_then(|own| own.value.as_deref())
        .map(serde_json::from_str::<JsonValue>);
    let geo = geo
        .transpose()
        .map_err(|_| invalid("its geo metadata is damaged"))?
        .unwrap_or_default();
    let names = Vec::from_iter(
        metadata
            .schema()
            .get_fields()
            .iter()
            .map(|own| own.name().to_owned()),
    );
    let place = Place::of(&geo, &names, options)?;

    // Other geometries, and the bounds that index them, are no fields.
    let bounds = &geo["columns"][geo["primary_column"].as_str().unwrap_or_default()]["covering"]["bbox"]
        ["xmin"][0];
    let is_field = |name: &String| {
        geo["columns"].get(name).is_none() && bounds != name && !name.starts_with("__index_level_")
    };
    let (mut features, mut allowance, mut inference) =
        (Vec::new(), Allowance::default(), Inference::default());
    for (number, row) in reader.get_row_iter(None).map_err(explain)?.enumerate() {
        let row = row.map_err(explain)?.into_columns();
        let sizes = row.iter().map(|(_, own)| {
            if let Stored::Bytes(own) = own {
                own.len()
            } else {
                0
            }
        });
        allowance.add_feature(row.len(), sizes.sum())?;
        let geometry = place
            .geometry(&row)
            .map_err(|cause| invalid(format!("feature {number}: {cause}")))?;
        let fields = row
            .into_iter()
            .filter(|(name, _)| is_field(name))
            .map(|(name, own)| (name, as_json(&own)));
        let feature = Feature {
            geometry,
            properties: Some(fields.collect()),
            ..Feature::default()
        };
        inference.add(&feature);
        features.push(feature);
    }
    let mut fields = inference.after(&Schema::default());
    fields.sort_by_key(|own: &Field| names.iter().position(|name| *name == own.name));
    Ok(Collection {
        features,
        schema: Schema { fields, key: None },
        crs: place.crs,
        ..Collection::default()
    })
}

/// Where a row's geometry is.
struct Place {
    columns: Columns,
    crs: Option<Crs>,
}

enum Columns {
    /// A geometry, with its encoding.
    One(usize, String),
    /// The x and the y of a plain table.
    Two([usize; 2]),
}

impl Place {
    fn of(geo: &JsonValue, names: &[String], options: &PointOptions) -> Result<Self> {
        let Some(name) = geo["primary_column"].as_str() else {
            let found = Coordinates::find(&names.into(), options);
            let Coordinates {
                columns,
                is_degrees,
            } = found.ok_or_else(|| no_coordinates(names.into(), options))?;
            return Ok(Self {
                columns: Columns::Two(columns),
                crs: is_degrees.then(|| Crs::epsg(WGS_84)),
            });
        };
        let said = &geo["columns"][name];
        let Some(column) = names.iter().position(|own| own == name) else {
            refuse!("it lacks its column of geometries, {name}");
        };
        let known = |text: &str| {
            Crs::parse(text)
                .ok_or_else(|| invalid("its CRS is not known: save it with an EPSG code"))
        };
        let crs = match said.get("crs") {
            None => Some(Crs::epsg(WGS_84)),
            Some(JsonValue::Null) => None,
            Some(JsonValue::String(text)) => Some(known(text)?),
            Some(object) => Some(known(&object.to_string())?),
        };
        Ok(Self {
            columns: Columns::One(column, said["encoding"].as_str().unwrap_or("WKB").into()),
            crs,
        })
    }

    fn geometry(&self, row: &[(String, Stored)]) -> Result<Option<Geometry>> {
        let (stored, encoding) = match &self.columns {
            Columns::One(column, encoding) => (&row[*column].1, encoding),
            Columns::Two(both) => {
                let [x, y] = both.map(|column| as_json(&row[column].1).as_f64());
                return Ok(x.zip(y).map(|(x, y)| Geometry::new_point([x, y])));
            }
        };
        let kinds = [
            "Point",
            "LineString",
            "Polygon",
            "MultiPoint",
            "MultiLineString",
            "MultiPolygon",
        ];
        match (
            stored,
            kinds.iter().find(|own| own.eq_ignore_ascii_case(encoding)),
        ) {
            (Stored::Null, _) => Ok(None),
            (Stored::Bytes(binary), _) => wkb::read(binary.data()).map(Some),
            // GeoArrow's lists nest as GeoJSON's do.
            (lists, Some(kind)) => {
                let object = serde_json::json!({"type": kind, "coordinates": coordinates(lists)});
                serde_json::from_value::<Geometry>(object)
                    .map(Some)
                    .or(Ok(Some(Geometry::new(EMPTY))))
            }
            _ => refuse!("the encoding {encoding} is not supported"),
        }
    }
}

/// GeoArrow has NaN for an empty point.
const EMPTY: GeometryValue = GeometryValue::GeometryCollection {
    geometries: Vec::new(),
};

fn coordinates(stored: &Stored) -> JsonValue {
    match stored {
        Stored::ListInternal(list) => list.elements().iter().map(coordinates).collect(),
        Stored::Group(position) => position
            .get_column_iter()
            .filter(|(name, _)| *name != "m")
            .map(|(_, own)| as_json(own))
            .collect(),
        _ => JsonValue::Null,
    }
}

fn as_json(stored: &Stored) -> JsonValue {
    match stored {
        Stored::Null => JsonValue::Null,
        Stored::Str(text) => text.as_str().into(),
        Stored::Bytes(bytes) => hexadecimal(bytes.data()),
        &Stored::Double(number) => number.into(),
        Stored::Group(row) => JsonObject::from_iter(
            row.get_column_iter()
                .map(|(name, own)| (name.clone(), as_json(own))),
        )
        .into(),
        Stored::ListInternal(list) => list.elements().iter().map(as_json).collect(),
        // Numbers and truths are shown as JSON has them, and dates as ISO 8601 has.
        other => other
            .to_string()
            .parse()
            .unwrap_or_else(|_| other.to_string().into()),
    }
}
