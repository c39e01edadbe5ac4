//! `textDocument/codeAction`.

use derivex_lints::{self as lints, Finding, Fix};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, TextEdit, WorkspaceEdit,
};

use crate::lsp::handlers::diagnostics::diagnostic;
use crate::lsp::state::analysis;
use crate::lsp::{Context, Document, Result};

/// Proving a fix takes a while, and a selection may hold the whole document.
const MOST_FINDINGS: usize = 20;

/// The fixes for the findings in a range.
pub fn code_actions(
    context: &Context,
    params: CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    let document = context.document(&params.text_document.uri)?;
    let is_quick_fix =
        |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    if !context.settings.diagnostics
        || params
            .context
            .only
            .is_some_and(|kinds| !kinds.iter().any(is_quick_fix))
    {
        return Ok(None);
    }
    let Some(source) = analysis::source(context, document)? else {
        return Ok(None);
    };
    // The cursor may be anywhere in the regex, since a finding can be one character wide.
    let mut span = document.span(params.range);
    for literal in analysis::literals_in(context, document, span.clone())? {
        span = span.start.min(literal.span.start)..span.end.max(literal.span.end);
    }
    let mut findings = analysis::findings(context, document, &source)?;
    findings.retain(|finding| finding.span.start <= span.end && span.start <= finding.span.end);
    let (mut fixes, mut silencers) = (Vec::new(), Vec::<CodeAction>::new());
    for finding in findings.iter().take(MOST_FINDINGS) {
        context.check_cancelled()?;
        fixes.extend(lints::fix(&source, finding).map(|fix| action(document, finding, fix, true)));
        let silencer =
            lints::silence(&source, finding).map(|fix| action(document, finding, fix, false));
        silencers.extend(silencer.filter(|new| silencers.iter().all(|old| old.edit != new.edit)));
    }
    Ok(Some(
        fixes.into_iter().chain(silencers).map(Into::into).collect(),
    ))
}

fn action(document: &Document, finding: &Finding, fix: Fix, is_preferred: bool) -> CodeAction {
    let edit = TextEdit::new(document.range(fix.span), fix.text);
    CodeAction {
        title: fix.title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostic(document, finding)]),
        edit: Some(WorkspaceEdit::new(
            [(document.uri.clone(), vec![edit])].into(),
        )),
        is_preferred: Some(is_preferred),
        ..CodeAction::default()
    }
}
