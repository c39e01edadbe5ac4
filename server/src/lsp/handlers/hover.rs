//! `textDocument/hover`.

use std::ops::Range;

use derivex_explain::{self as explanation, Extras, Page};
use derivex_literals::Language;
use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use crate::lsp::state::analysis;
use crate::lsp::{Context, Document, Result};

/// A page, and the bytes of the document that it is about.
type Found = Option<(Page, Range<usize>)>;

/// Explains the regex, the sample or the match at a position.
pub fn hover(context: &Context, params: HoverParams) -> Result<Option<Hover>> {
    let place = params.text_document_position_params;
    let document = context.document(&place.text_document.uri)?;
    let offset = document.offset(place.position);
    let found = [on_literal, on_sample, on_match].map(|on| on(context, document, offset));
    let mut found = found
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten();
    let Some((mut page, span)) = found.next() else {
        return Ok(None);
    };
    found.for_each(|(more, _)| page.append(more));
    let (kind, value) = if context.client.takes_markdown() {
        (MarkupKind::Markdown, page.markdown())
    } else {
        (MarkupKind::PlainText, page.plain())
    };
    Ok(Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(document.range(span)),
    }))
}

fn on_literal(context: &Context, document: &Document, offset: usize) -> Result<Found> {
    let Some(literal) = analysis::literal_at(context, document, offset)? else {
        return Ok(None);
    };
    let extras = Extras {
        picture: context.settings.images && context.client.takes_markdown(),
        theme: context.settings.theme,
    };
    let hover = explanation::hover(
        &literal,
        literal.pattern_offset(offset),
        extras,
        &context.cancel,
    )?;
    Ok(hover.map(|(page, part)| {
        (
            page,
            part.map_or(literal.span.clone(), |part| literal.source_span(part)),
        )
    }))
}

fn on_sample(context: &Context, document: &Document, offset: usize) -> Result<Found> {
    if is_regex_file(document)
        && let Some(source) = analysis::source(context, document)?
        && let Some(literal) = source
            .literals()
            .iter()
            .rfind(|literal| literal.span.end < offset)
        && let Some(sample) = literal
            .samples
            .iter()
            .find(|sample| (sample.span.start..=sample.span.end).contains(&offset))
    {
        let page = explanation::hover_on_sample(literal, &sample.text, &context.cancel)?;
        return Ok(page.map(|page| (page, sample.span.clone())));
    }
    Ok(None)
}

fn on_match(context: &Context, document: &Document, offset: usize) -> Result<Found> {
    let Some((query, searcher, found)) = document.latest_match(offset, &context.cancel)? else {
        return Ok(None);
    };
    let slice = |span| document.slice(span);
    let page = explanation::explain_match(
        (&query, &searcher),
        &document.text,
        found,
        slice,
        &context.cancel,
    )?;
    Ok(Some((page, found.range())))
}

fn is_regex_file(document: &Document) -> bool {
    analysis::language(document) == Some(Language::Regex)
}
