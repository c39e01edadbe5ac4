//! The `derivex/…` requests. `workspace/executeCommand` mirrors each as `derivex.…`.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{automata, explain, regexes, rewrite, search};
use crate::lsp::protocol::{parse, to_json};
use crate::lsp::state::State;
use crate::lsp::worker::Answer;
use crate::lsp::{Context, Result};

/// Each request's method, and how it starts.
#[rustfmt::skip]
pub const REQUESTS: &[(&str, Start)] = &[
    ("derivex/search", search::search),
    ("derivex/next", search::next),
    ("derivex/replace", search::replace),
    ("derivex/spellings", search::spellings),
    ("derivex/searchWorkspace", |state, params| start(state, params, search::search_workspace)),
    ("derivex/clear", search::clear),
    ("derivex/automaton", |state, params| start(state, params, automata::automaton)),
    ("derivex/compare", |state, params| start(state, params, automata::compare)),
    ("derivex/explain", |state, params| start(state, params, explain::explain)),
    ("derivex/try", |state, params| start(state, params, explain::try_pattern)),
    ("derivex/regexes", |state, params| start(state, params, regexes::regexes)),
    ("derivex/rewriteRegex", |state, params| start(state, params, rewrite::rewrite)),
    ("derivex/ping", |state, params| start(state, params, |_, _: Value| Ok(()))),
];

/// Starts a request on the thread that takes messages, so it must be quick.
pub type Start = fn(&mut State, Value) -> Result<Answer>;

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
    Ok(Box::pin(state.snapshot().run(move |context| {
        to_json(&handler(context, parse(params)?)?)
    })))
}

#[cfg(test)]
mod tests {
    use ts_rs::TypeVisitor;

    use crate::lsp::protocol::automata::{AutomatonParams, AutomatonResult, CompareParams};
    use crate::lsp::protocol::explain::{ExplainParams, TryParams};
    use crate::lsp::protocol::regexes::{
        RegexesParams, RegexesResult, RewriteParams, RewriteResult,
    };
    use crate::lsp::protocol::replace::{ReplaceParams, ReplaceResult};
    use crate::lsp::protocol::search::{
        ClearParams, NextParams, NextResult, SearchParams, SearchResult,
    };
    use crate::lsp::protocol::spellings::{SpellingsParams, SpellingsResult};
    use crate::lsp::protocol::typescript::Module;
    use crate::lsp::protocol::workspace::{WorkspaceParams, WorkspaceProgress, WorkspaceResult};

    #[test]
    fn the_typescript_is_not_stale() {
        let mut module = Module::new();
        module.request::<SearchParams, SearchResult>("derivex/search");
        module.request::<NextParams, Option<NextResult>>("derivex/next");
        module.request::<ReplaceParams, ReplaceResult>("derivex/replace");
        module.request::<WorkspaceParams, WorkspaceResult>("derivex/searchWorkspace");
        module.request::<SpellingsParams, SpellingsResult>("derivex/spellings");
        module.request::<RegexesParams, RegexesResult>("derivex/regexes");
        module.request::<RewriteParams, RewriteResult>("derivex/rewriteRegex");
        module.request::<ClearParams, ()>("derivex/clear");
        module.request::<ExplainParams, derivex_explain::Explanation>("derivex/explain");
        module.request::<TryParams, derivex_explain::Trial>("derivex/try");
        module.request::<AutomatonParams, AutomatonResult>("derivex/automaton");
        module.request::<CompareParams, derivex_automata::Verdict>("derivex/compare");
        module.visit::<WorkspaceProgress>();
        let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
        module.assert_is_in(&root.join("../vscode-extension/src/protocol.generated.ts"));
    }
}
