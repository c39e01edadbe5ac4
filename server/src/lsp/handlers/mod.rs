//! One module for each request, or family of requests.

pub mod automata;
pub mod code_actions;
pub mod diagnostics;
pub mod explain;
pub mod hover;
pub mod regexes;
pub mod requests;
pub mod rewrite;
pub mod search;
pub mod semantic_tokens;
