//! `textDocument/semanticTokens/full`, for `.regex` files only: in any other language, the tokens
//! would take the place of those of the language's own server.

use derivex_literals::Language;
use derivex_literals::regex_file::{self, Markup};
use derivex_syntax::TokenKind;
use lsp_types::{
    Position, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensFullOptions,
    SemanticTokensLegend, SemanticTokensOptions, SemanticTokensParams, SemanticTokensResult,
    SemanticTokensServerCapabilities,
};

use crate::lsp::state::analysis;
use crate::lsp::{Context, Result};

const LEGEND: [SemanticTokenType; 10] = [
    SemanticTokenType::COMMENT,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::STRING,
    SemanticTokenType::REGEXP,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::NUMBER,
    SemanticTokenType::TYPE,
    SemanticTokenType::MACRO,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::MODIFIER,
];

/// What the server announces.
pub fn capability() -> Option<SemanticTokensServerCapabilities> {
    let options = SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: LEGEND.to_vec(),
            token_modifiers: Vec::new(),
        },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..SemanticTokensOptions::default()
    };
    Some(options.into())
}

/// The tokens of a `.regex` file.
pub fn semantic_tokens(
    context: &Context,
    params: SemanticTokensParams,
) -> Result<Option<SemanticTokensResult>> {
    let document = context.document(&params.text_document.uri)?;
    if analysis::language(document) != Some(Language::Regex) {
        return Ok(None);
    }
    let Some(source) = analysis::source(context, document)? else {
        return Ok(None);
    };
    let markup = regex_file::read(source.text()).markup.into_iter();
    let mut tokens: Vec<_> = markup
        .map(|(span, markup)| (span, of_markup(markup)))
        .collect();
    for literal in source.literals() {
        context.check_cancelled()?;
        tokens.extend(
            literal
                .tokens()
                .into_iter()
                .map(|token| (token.span, of_token(token.kind))),
        );
    }
    tokens.retain(|(span, _)| !span.is_empty());
    tokens.sort_by_key(|(span, _)| span.start);
    let mut last = Position::default();
    let data = tokens.into_iter().map(|(span, kind)| {
        let range = document.range(span);
        let last = std::mem::replace(&mut last, range.start);
        SemanticToken {
            delta_line: range.start.line - last.line,
            delta_start: range.start.character
                - if range.start.line == last.line {
                    last.character
                } else {
                    0
                },
            length: range.end.character - range.start.character,
            token_type: LEGEND.iter().take_while(|known| **known != kind).count() as u32,
            token_modifiers_bitset: 0,
        }
    });
    Ok(Some(
        SemanticTokens {
            result_id: None,
            data: data.collect(),
        }
        .into(),
    ))
}

fn of_markup(markup: Markup) -> SemanticTokenType {
    match markup {
        Markup::Comment => SemanticTokenType::COMMENT,
        Markup::Keyword => SemanticTokenType::KEYWORD,
        Markup::Sample => SemanticTokenType::STRING,
    }
}

fn of_token(kind: TokenKind) -> SemanticTokenType {
    match kind {
        TokenKind::Group => SemanticTokenType::MACRO,
        TokenKind::Class => SemanticTokenType::TYPE,
        TokenKind::Quantifier => SemanticTokenType::NUMBER,
        TokenKind::Anchor => SemanticTokenType::KEYWORD,
        TokenKind::Escape => SemanticTokenType::REGEXP,
        TokenKind::Alternation => SemanticTokenType::OPERATOR,
        TokenKind::Backreference => SemanticTokenType::VARIABLE,
        TokenKind::Flag => SemanticTokenType::MODIFIER,
        TokenKind::Comment => SemanticTokenType::COMMENT,
    }
}
