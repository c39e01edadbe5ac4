//! Findings in SARIF 2.1.0, the format that code scanning services take.

use std::path::Path;

use derivex_lints::{Finding, Fix, Rule, Severity};
use derivex_syntax::Span;
use lsp_types::Url;
use serde_json::{Value, json};

use super::report::Locator;

/// The whole log. `remarks` say what was not checked.
pub fn log(results: Vec<Value>, remarks: &[String], has_failed: bool) -> Value {
    let rules = Rule::ALL.iter().map(|rule| {
        json!({
            "id": rule.code(),
            "shortDescription": {"text": rule.summary()},
            "fullDescription": {"text": format!("Reports {}.", rule.summary())},
            "help": {"text": rule.explanation(), "markdown": rule.explanation()},
            "defaultConfiguration": {
                "enabled": rule.default_severity().is_some(),
                "level": level(rule.default_severity().unwrap_or(Severity::Hint)),
            },
        })
    });
    let notifications = remarks
        .iter()
        .map(|remark| json!({"level": "warning", "message": message(remark)}));
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "derivex", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Value>()}},
            "invocations": [{"executionSuccessful": !has_failed, "toolExecutionNotifications": notifications.collect::<Value>()}],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

pub fn result(path: &Path, locator: &mut Locator, finding: &Finding, fix: Option<Fix>) -> Value {
    let artifact = json!({"uri": uri(path)});
    let mut result = json!({
        "ruleId": finding.rule.code(),
        "ruleIndex": finding.rule as usize,
        "level": level(finding.severity),
        "message": message(&finding.message),
        "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region(locator, &finding.span)}}],
    });
    if let Some(witness) = &finding.witness {
        result["properties"] = json!({"witness": witness});
    }
    if let Some(fix) = fix {
        let replacements = fix.edits.iter().map(|edit| {
            json!({"deletedRegion": region(locator, &edit.span), "insertedContent": {"text": edit.text}})
        });
        result["fixes"] = json!([{
            "description": message(&fix.title),
            "artifactChanges": [{"artifactLocation": artifact, "replacements": replacements.collect::<Value>()}],
            "properties": {"safe": fix.is_safe},
        }]);
    }
    result
}

/// A message has no `arguments`, so its braces are no placeholders and stay as they are.
fn message(text: &str) -> Value {
    json!({"text": text})
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information | Severity::Hint => "note",
    }
}

fn region(locator: &mut Locator, span: &Span) -> Value {
    let [start, end] = [span.start, span.end].map(|at| locator.locate(at));
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

/// A `file:` URI for an absolute path, and a relative reference for a relative one.
fn uri(path: &Path) -> String {
    if let Ok(uri) = Url::from_file_path(path) {
        return uri.into();
    }
    let escape = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let names = path.strip_prefix(".").unwrap_or(path).iter();
    let names: Vec<String> = names
        .map(|name| name.to_string_lossy().bytes().map(escape).collect())
        .collect();
    names.join("/")
}
