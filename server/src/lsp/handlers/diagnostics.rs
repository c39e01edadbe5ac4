//! The diagnostics of a document.

use derivex_lints::{Finding, Severity};
use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString};
use serde_json::json;

use crate::lsp::state::analysis;
use crate::lsp::{Context, Document, Result};

/// More than this would only slow the editor down.
const MOST_DIAGNOSTICS: usize = 1_000;

/// The findings in a document, or `None` if it is not of a kind that is checked.
pub fn diagnostics(context: &Context, document: &Document) -> Result<Option<Vec<Diagnostic>>> {
    let Some(source) = analysis::source(context, document)? else {
        let has_language = analysis::language(document).is_some();
        if has_language {
            context.outbox.log(format!(
                "{} is too long to be checked as you type",
                document.uri
            ));
        }
        return Ok(has_language.then(Vec::new));
    };
    let mut findings = analysis::findings(context, document, &source)?;
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.severity));
    findings.truncate(MOST_DIAGNOSTICS);
    findings.sort_by_key(|finding| finding.span.start);
    Ok(Some(
        findings
            .iter()
            .map(|finding| diagnostic(document, finding))
            .collect(),
    ))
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
