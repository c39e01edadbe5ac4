//! `derivex/regexes`: the regex literals of a document, for the client to colour and to act on.

use derivex_literals::Literal;
use derivex_syntax::{Flags, Syntax, parse, print};

use crate::lsp::protocol::regexes::{
    RegexLiteral, RegexQuery, RegexSample, RegexToken, RegexesParams, RegexesResult,
};
use crate::lsp::state::analysis;
use crate::lsp::{Context, Document, Result};

pub fn regexes(context: &Context, params: RegexesParams) -> Result<RegexesResult> {
    let document = context.document(&params.text_document.uri)?;
    let span = params.range.map_or(0..document.text.len_bytes(), |range| {
        document.span(range.into())
    });
    let truncated = analysis::is_cut_short(document, &span);
    let position = params
        .position
        .map(|position| document.offset(position.into()));
    let mut regexes = Vec::new();
    for literal in analysis::literals_in(context, document, span)? {
        context.check_cancelled()?;
        regexes.push(describe(document, literal, position));
    }
    Ok(RegexesResult {
        version: document.version,
        regexes,
        truncated,
    })
}

fn describe(document: &Document, literal: Literal, position: Option<usize>) -> RegexLiteral {
    let cursor = position.and_then(|position| literal.pattern_offset(position));
    let tokens = literal.tokens().into_iter().map(|token| RegexToken {
        range: document.range(token.span).into(),
        kind: token.kind.name(),
    });
    let samples = literal.samples.iter().map(|sample| RegexSample {
        text: sample.text.clone(),
        should_match: sample.should_match,
    });
    RegexLiteral {
        range: document.range(literal.span.clone()).into(),
        syntax: literal.syntax.name(),
        anchoring: literal.anchoring.into(),
        cursor: cursor.map(|offset| literal.pattern[..offset].chars().count()),
        query: query(&literal),
        tokens: tokens.collect(),
        samples: samples.collect(),
        pattern: literal.pattern,
        flags: literal.flags,
    }
}

/// The query that searches as a literal would. Its flags are put inside its pattern wherever the
/// dialect allows, so that a search field can show all of it.
fn query(literal: &Literal) -> Option<RegexQuery> {
    let (pattern, syntax) = (&literal.pattern, literal.syntax);
    let flags = literal
        .parsed_flags()
        .ok()
        .filter(|_| literal.holes.is_empty())?;
    let meaning = |pattern: &str, flags| {
        Some(print(
            &parse(pattern, syntax, flags).ok()?.root,
            Syntax::Regex,
        ))
    };
    let wanted = meaning(pattern, flags)?;
    let defaults = Flags {
        ignore_case: flags.ignore_case,
        underscore_in_words: flags.underscore_in_words,
        ..Flags::of(syntax)
    };
    let letters: String = literal
        .flags
        .chars()
        .filter(|letter| "amsxUun".contains(*letter))
        .collect();
    let modes = letters.replace(['u', 'n'], "");
    let spellings = [
        pattern.clone(),
        format!("(?{modes}){pattern}"),
        format!("(?{letters}){pattern}"),
    ];
    let inline = spellings
        .into_iter()
        .find(|it| meaning(it, defaults).as_ref() == Some(&wanted));
    Some(RegexQuery {
        flags: inline.is_none().then(|| literal.flags.clone()),
        pattern: inline.unwrap_or_else(|| pattern.clone()),
        syntax: syntax.name(),
        case: if flags.ignore_case {
            "insensitive"
        } else {
            "sensitive"
        },
    })
}
