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
    let project = analysis::project_settings(document).ok().flatten();
    let Some((source, project)) = analysis::source(context, document)?.zip(project) else {
        return Ok(None);
    };
    // The cursor may be anywhere in the regex, since a finding can be one character wide.
    let mut span = document.span(params.range);
    for literal in analysis::literals_in(context, document, span.clone())? {
        span = span.start.min(literal.span.start)..span.end.max(literal.span.end);
    }
    let mut findings = analysis::check(context, document, &source, &project)?.findings;
    findings.retain(|finding| finding.span.start <= span.end && span.start <= finding.span.end);
    let (mut fixes, mut silencers) = (Vec::new(), Vec::<CodeAction>::new());
    for finding in findings.iter().take(MOST_FINDINGS) {
        context.check_cancelled()?;
        // An editor may apply a preferred fix unasked, so only one that changes no match is.
        fixes.extend(lints::fix(&source, finding).map(|fix| CodeAction {
            is_preferred: Some(fix.is_safe),
            ..action(document, finding, fix)
        }));
        let silencer = lints::silence(&source, finding).map(|fix| action(document, finding, fix));
        silencers.extend(silencer.filter(|new| silencers.iter().all(|old| old.edit != new.edit)));
    }
    Ok(Some(
        fixes.into_iter().chain(silencers).map(Into::into).collect(),
    ))
}

fn action(document: &Document, finding: &Finding, fix: Fix) -> CodeAction {
    let edits = fix.edits.into_iter();
    let edits = edits.map(|edit| TextEdit::new(document.range(edit.span), edit.text));
    CodeAction {
        title: fix.title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostic(document, finding)]),
        edit: Some(WorkspaceEdit::new(
            [(document.uri.clone(), edits.collect())].into(),
        )),
        is_preferred: Some(false),
        ..CodeAction::default()
    }
}
