//! A query as the protocol spells it, and the engine's errors likewise.

use derivex_engine::{Case, Combine, Error, Fuzzy, Metric, Query, Searcher};
use serde::Deserialize;
use serde_json::Value;

use crate::lsp::{Failure, Result};

/// A query. `null` stands for a field's default, since some clients cannot leave a field out.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Json {
    pattern: Patterns,
    #[serde(default, deserialize_with = "or_default")]
    combine: CombineName,
    syntax: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    case: CaseName,
    whole_word: Option<bool>,
    ignore_accents: Option<bool>,
    fuzzy: Option<FuzzyJson>,
    pieces: Option<usize>,
    overlapping: Option<bool>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string or a list of strings")]
enum Patterns {
    One(String),
    Many(Vec<String>),
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum CombineName {
    #[default]
    Any,
    Sequence,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum CaseName {
    #[default]
    Sensitive,
    Insensitive,
    Smart,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum MetricName {
    #[default]
    Dirt,
    Levenshtein,
    Hamming,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct FuzzyJson {
    #[serde(default)]
    max_distance: Value,
    #[serde(default, deserialize_with = "or_default")]
    metric: MetricName,
}

/// Reads `null` as a field's default.
pub fn or_default<'de, D, T>(deserializer: D) -> std::result::Result<T, D::Error>
where
    D: serde::Deserializer<'de>,
    T: Default + Deserialize<'de>,
{
    Option::deserialize(deserializer).map(Option::unwrap_or_default)
}

impl TryFrom<Json> for Query {
    type Error = Failure;

    fn try_from(json: Json) -> Result<Query> {
        let mut query = Query::default();
        query.patterns = match json.pattern {
            Patterns::One(pattern) => vec![pattern],
            Patterns::Many(patterns) => patterns,
        };
        query.combine = match json.combine {
            CombineName::Any => Combine::Any,
            CombineName::Sequence => Combine::Sequence,
        };
        if let Some(name) = json.syntax {
            query.syntax = name.parse().map_err(Failure::invalid)?;
        }
        query.case = match json.case {
            CaseName::Sensitive => Case::Sensitive,
            CaseName::Insensitive => Case::Insensitive,
            CaseName::Smart => Case::Smart,
        };
        query.whole_word = json.whole_word.unwrap_or(false);
        query.ignore_accents = json.ignore_accents.unwrap_or(false);
        query.fuzzy = json.fuzzy.map(Fuzzy::try_from).transpose()?;
        query.pieces = json.pieces;
        query.overlapping = json.overlapping.unwrap_or(false);
        Ok(query)
    }
}

impl TryFrom<FuzzyJson> for Fuzzy {
    type Error = Failure;

    fn try_from(json: FuzzyJson) -> Result<Fuzzy> {
        let max_distance = match json.max_distance.as_u64() {
            Some(distance) => Some(u32::try_from(distance).unwrap_or(u32::MAX)),
            None if json.max_distance.is_null() || json.max_distance == "auto" => None,
            None => {
                let message = "query.fuzzy.maxDistance: expected a whole number or \"auto\"";
                return Err(Failure::invalid(message));
            }
        };
        let metric = match json.metric {
            MetricName::Dirt => Metric::Dirt,
            MetricName::Levenshtein => Metric::Levenshtein,
            MetricName::Hamming => Metric::Hamming,
        };
        Ok(Fuzzy {
            max_distance,
            metric,
        })
    }
}

/// Compiles a query. A failure points into the pattern at fault.
pub fn compile(query: &Query) -> Result<Searcher> {
    Searcher::new(query).map_err(|error| match error {
        Error::Pattern {
            message,
            index,
            span,
        } => {
            let pattern = query.patterns.get(index).map_or("", String::as_str);
            let failure = Failure::pattern(message, pattern, span);
            if query.patterns.len() > 1 {
                failure.with("index", index)
            } else {
                failure
            }
        }
        other => other.into(),
    })
}
