//! The field that names the features of a layer.

use std::collections::BTreeSet;

/// So many features decide which field that is.
pub(super) const SAMPLED_FEATURES: usize = 200;

/// One that is called a name, or else the first of words that mostly differ. `values` gives those of a
/// field.
pub(super) fn likely_field(
    fields: Vec<String>,
    values: impl Fn(&str) -> Vec<String>,
) -> Option<String> {
    let called_so = fields
        .iter()
        .filter(|field| field.to_lowercase().contains("name"));
    let fitness = |field: &String| {
        let all = values(field);
        let is_words =
            |value: &&String| value.contains(char::is_alphabetic) && value.parse::<f64>().is_err();
        let distinct = BTreeSet::from_iter(all.iter().filter(is_words));
        // Codes such as FRA and D-014 come after names.
        let are_codes = distinct.iter().all(|own| {
            !own.contains(|sign: char| sign.is_lowercase() || sign == ' ') && own.len() < 6
        });
        (2 * distinct.len() > all.len()).then_some(are_codes)
    };
    let of_words = || {
        fields
            .iter()
            .filter_map(|field| Some((fitness(field)?, field)))
            .min_by_key(|own| own.0)
    };
    called_so
        .min_by_key(|field| field.len())
        .or_else(|| Some(of_words()?.1))
        .cloned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_words_that_differ() {
        let columns = [
            ("fid", "1,2,3"),
            ("STATE", "Acre,Acre,Acre"),
            ("ISO", "AAA,BBB,CCC"),
            ("DISTRICT", "Norte,Sul,Leste"),
        ];
        let likely = |count: usize| {
            let values = |field: &str| {
                columns
                    .iter()
                    .filter(|own| own.0 == field)
                    .flat_map(|own| own.1.split(','))
                    .map(String::from)
                    .collect()
            };
            likely_field(
                columns[..count].iter().map(|own| own.0.into()).collect(),
                values,
            )
        };
        assert_eq!(
            [2, 3, 4].map(likely),
            [None, Some("ISO".into()), Some("DISTRICT".into())]
        );
    }
}
