//! The parameters and results of the `derivex/…` requests.
//!
//! This is their one definition. A test writes the VS Code extension's `protocol.generated.ts` from
//! it, doc comments included, and fails while that file is stale; see `typescript.rs`.
//!
//! Every optional parameter is an `Option`, so that `null` stands for its default: some clients
//! cannot leave a field out.

pub mod automata;
pub mod explain;
pub mod position;
pub mod query;
pub mod regexes;
pub mod replace;
pub mod search;
pub mod spellings;
#[cfg(test)]
pub mod typescript;
pub mod workspace;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::lsp::failure::{Failure, Result};

/// Reads parameters. A failure names the field at fault.
pub fn parse<P: DeserializeOwned>(params: Value) -> Result<P> {
    serde_path_to_error::deserialize(params).map_err(Failure::invalid)
}

/// Writes a result.
pub fn to_json(result: &impl Serialize) -> Result<String> {
    serde_json::to_string(result).map_err(Failure::internal)
}
