//! `derivex/explain` and `derivex/try`.

use derivex_engine::Error;
use derivex_explain::{Explanation, Question, RAILROAD_WIDTH, Trial, try_on};

use crate::lsp::protocol::explain::{ExplainParams, TryParams};
use crate::lsp::{Context, Failure, Result};

/// Explains a pattern, and why a text matches it or does not.
pub fn explain(context: &Context, params: ExplainParams) -> Result<Explanation> {
    let mut literal = params.pattern.literal()?;
    literal.anchoring = params.anchoring.map_or(literal.anchoring, Into::into);
    let width = params.width.unwrap_or(RAILROAD_WIDTH);
    let question = Question {
        text: params.text.as_deref(),
        cursor: (params.cursor)
            .map(|cursor| str_indices::chars::to_byte_idx(&literal.pattern, cursor)),
        railroad: (params.railroad == Some(true)).then_some(width),
        theme: params.theme,
    };
    let explanation = derivex_explain::explain(&literal, question, &context.cancel);
    explanation.map_err(|error| params.pattern.failure(error))
}

/// Finds every match of a pattern in a sample, and replaces them if asked to.
pub fn try_pattern(context: &Context, params: TryParams) -> Result<Trial> {
    let (literal, template) = (params.pattern.literal()?, params.replacement.as_deref());
    try_on(&literal, &params.text, template, &context.cancel).map_err(|error| match error {
        Error::Replacement { message, span } => {
            Failure::pattern(message, template.unwrap_or_default(), span).with("in", "replacement")
        }
        other => params.pattern.failure(other),
    })
}
