//! GeoJSON as QuPath and Python write it: perhaps a bare list, and with NaN, which JSON lacks.

use geojson::{GeoJson, JsonValue};
use serde::de::DeserializeOwned;
use serde_json::Result;

const NOT_NUMBERS: [&str; 3] = ["NaN", "-Infinity", "Infinity"];

pub(super) fn documents(text: &str) -> Result<Vec<GeoJson>> {
    let strict = parse(text);
    if strict.is_ok() || !NOT_NUMBERS.iter().any(|word| text.contains(word)) {
        return strict;
    }
    let mend = |mut value: JsonValue| {
        drop_unplaced_points(&mut value);
        serde_json::from_value(value)
    };
    parse(&with_nulls(text))?.into_iter().map(mend).collect()
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<Vec<T>> {
    if text.trim_start().starts_with('[') {
        serde_json::from_str(text)
    } else {
        serde_json::Deserializer::from_str(text)
            .into_iter()
            .collect()
    }
}

/// The text with `null` for each of those words that is not within a string.
fn with_nulls(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    let mut letters = text.chars();
    let mut is_in_string = false;
    loop {
        let rest = letters.as_str();
        if !is_in_string
            && let Some(after) = NOT_NUMBERS.iter().find_map(|word| rest.strip_prefix(word))
        {
            mended += "null";
            letters = after.chars();
            continue;
        }
        let Some(letter) = letters.next() else {
            return mended;
        };
        mended.push(letter);
        match letter {
            '"' => is_in_string = !is_in_string,
            '\\' => mended.extend(letters.next()),
            _ => {}
        }
    }
}

/// A point with no coordinate is a feature with no geometry.
fn drop_unplaced_points(document: &mut JsonValue) {
    if let Some(JsonValue::Array(features)) = document.get_mut("features") {
        features.iter_mut().for_each(drop_unplaced_points);
    } else if let Some(geometry) = document.get_mut("geometry")
        && let Some(JsonValue::Array(coordinates)) = geometry.get("coordinates")
        && coordinates.iter().any(JsonValue::is_null)
    {
        *geometry = JsonValue::Null;
    }
}
