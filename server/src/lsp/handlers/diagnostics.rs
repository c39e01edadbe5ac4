//! The diagnostics of a document.

use derivex_lints::{Finding, Severity};
use derivex_syntax::Span;
use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString};
use serde_json::json;

use crate::lsp::state::analysis;
use crate::lsp::{Context, Document, Result};

/// More than this would only slow the editor down.
const MOST_DIAGNOSTICS: usize = 1_000;

/// The findings in a document, or `None` if it is not of a kind that is checked.
pub fn diagnostics(context: &Context, document: &Document) -> Result<Option<Vec<Diagnostic>>> {
    if analysis::language(document).is_none() {
        return Ok(None);
    }
    let project = match analysis::project_settings(document) {
        Ok(Some(project)) => project,
        Ok(None) => return Ok(Some(Vec::new())),
        Err(error) => {
            return Ok(Some(vec![notice(
                document,
                0..0,
                format!("no regex is checked, because of {error}"),
            )]));
        }
    };
    let Some(source) = analysis::source(context, document)? else {
        // Such a file is seldom source that the user writes, so this is not worth a mark in it.
        context.outbox.log(format!(
            "{} is too long or too slow to parse to be checked as you type",
            document.uri
        ));
        return Ok(Some(Vec::new()));
    };
    let mut report = analysis::check(context, document, &source, &project)?;
    report
        .findings
        .sort_by_key(|finding| std::cmp::Reverse(finding.severity));
    let mut notices = Vec::new();
    if report.findings.len() > MOST_DIAGNOSTICS {
        let hidden = report.findings.split_off(MOST_DIAGNOSTICS - 1);
        let message = format!(
            "{} more findings are not shown; `derivex check` lists them all",
            hidden.len()
        );
        notices.push(notice(document, hidden[0].span.clone(), message));
    }
    if report.unchecked > 0 {
        let message = format!(
            "there was no time to check {} of the regexes; the next check goes on with them",
            report.unchecked
        );
        notices.push(notice(document, 0..0, message));
    }
    for (span, reason) in report.too_large {
        let line = document.position(span.start).line + 1;
        context.outbox.log(format!(
            "{}:{line}: this regex was not analysed: {reason}",
            document.uri
        ));
    }
    report.findings.sort_by_key(|finding| finding.span.start);
    let findings = report
        .findings
        .iter()
        .map(|finding| diagnostic(document, finding));
    Ok(Some(findings.chain(notices).collect()))
}

/// A diagnostic about the checking itself, which has no code.
fn notice(document: &Document, span: Span, message: String) -> Diagnostic {
    Diagnostic {
        range: document.range(span),
        severity: Some(DiagnosticSeverity::INFORMATION),
        source: Some("derivex".to_owned()),
        message,
        ..Diagnostic::default()
    }
}

/// A finding as the client sees it.
pub fn diagnostic(document: &Document, finding: &Finding) -> Diagnostic {
    Diagnostic {
        range: document.range(finding.span.clone()),
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(finding.rule.code().to_owned())),
        source: Some("derivex".to_owned()),
        message: finding.message.clone(),
        data: finding
            .witness
            .as_ref()
            .map(|witness| json!({"witness": witness})),
        ..Diagnostic::default()
    }
}
