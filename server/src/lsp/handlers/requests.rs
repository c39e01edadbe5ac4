//! The `derivex/…` requests. `workspace/executeCommand` mirrors each as `derivex.…`.

use std::pin::Pin;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::lsp::state::State;
use crate::lsp::{Context, Failure, Result, worker};

/// Each request's method, and how it starts.
#[rustfmt::skip]
pub const REQUESTS: &[(&str, Start)] = &[
    ("derivex/search", crate::lsp::handlers::search::search),
    ("derivex/next", crate::lsp::handlers::search::next),
    ("derivex/replace", crate::lsp::handlers::search::replace),
    ("derivex/searchWorkspace", |state, params| start(state, params, crate::lsp::handlers::search::search_workspace)),
    ("derivex/clear", crate::lsp::handlers::search::clear),
    ("derivex/automaton", |state, params| start(state, params, crate::lsp::handlers::automata::automaton)),
    ("derivex/compare", |state, params| start(state, params, crate::lsp::handlers::automata::compare)),
    ("derivex/explain", |state, params| start(state, params, crate::lsp::handlers::hover::explain)),
    ("derivex/regexes", |state, params| start(state, params, crate::lsp::handlers::regexes::regexes)),
    ("derivex/ping", |state, params| start(state, params, |_, _: Value| Ok(()))),
];

/// Starts a request on the thread that takes messages, so it must be quick.
pub type Start = fn(&mut State, Value) -> Result<Answer>;

/// The result to come, as JSON text.
pub type Answer = Pin<Box<dyn Future<Output = Result<String>> + Send>>;

/// The command that mirrors a method.
pub fn command_name(method: &str) -> String {
    method.replace('/', ".")
}

/// Starts a handler that needs only its parameters and a snapshot.
fn start<P: DeserializeOwned + 'static, R: Serialize + 'static>(
    state: &State,
    params: Value,
    handler: fn(&Context, P) -> Result<R>,
) -> Result<Answer> {
    Ok(Box::pin(worker::run(state.snapshot(), move |context| {
        to_json(&handler(context, parse(params)?)?)
    })))
}

/// Reads parameters. A failure names the field at fault.
pub fn parse<P: DeserializeOwned>(params: Value) -> Result<P> {
    serde_path_to_error::deserialize(params).map_err(Failure::invalid)
}

/// Writes a result.
pub fn to_json(result: &impl Serialize) -> Result<String> {
    serde_json::to_string(result).map_err(Failure::internal)
}
