//! `derivex/regexes`: the regex literals of a document, for the client to colour and to act on.

use derivex_engine::Case;
use derivex_literals::Literal;
use lsp_types::{Range, TextDocumentIdentifier};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::lsp::state::analysis;
use crate::lsp::{Context, Document, Result};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    text_document: TextDocumentIdentifier,
    range: Option<Range>,
}

pub fn regexes(context: &Context, params: Params) -> Result<Value> {
    let document = context.document(&params.text_document.uri)?;
    let span = params
        .range
        .map_or(0..document.text.len_bytes(), |range| document.span(range));
    let truncated = analysis::is_cut_short(document, &span);
    let mut regexes = Vec::new();
    for literal in analysis::literals_in(context, document, span)? {
        context.check_cancelled()?;
        regexes.push(describe(document, &literal));
    }
    Ok(json!({"version": document.version, "regexes": regexes, "truncated": truncated}))
}

fn describe(document: &Document, literal: &Literal) -> Value {
    let tokens = literal.tokens().into_iter();
    let tokens =
        tokens.map(|token| json!({"range": document.range(token.span), "kind": token.kind.name()}));
    let samples = literal.samples.iter();
    let samples =
        samples.map(|sample| json!({"text": sample.text, "shouldMatch": sample.should_match}));
    let query = literal.query().map(|query| {
        let case = if query.case == Case::Insensitive {
            "insensitive"
        } else {
            "sensitive"
        };
        json!({"pattern": query.patterns[0], "syntax": query.syntax.name(), "case": case})
    });
    json!({
        "range": document.range(literal.span.clone()),
        "pattern": literal.pattern,
        "syntax": literal.syntax.name(),
        "flags": literal.flags,
        "query": query,
        "tokens": tokens.collect::<Value>(),
        "samples": samples.collect::<Value>(),
    })
}
