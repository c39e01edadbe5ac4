//! What `derivex check` prints about one file.

use derivex_lints::{Finding, Fix, Severity};
use derivex_literals::{Literal, Source};
use serde_json::{Value, json};

use super::error::excerpt;
use super::terminal::printable;

/// How much of a line is looked at on each side of a finding; the excerpt is shorter still.
const CONTEXT: usize = 200;

#[derive(Clone, Copy)]
pub enum Style {
    Json,
    Text { is_coloured: bool },
}

/// Takes entries in the order of their places in the file.
pub struct Report<'a> {
    pub output: String,
    path: &'a str,
    source: &'a Source,
    style: Style,
    /// The last offset that was located, with its line and column.
    place: (usize, usize, usize),
}

impl<'a> Report<'a> {
    pub fn new(path: &'a str, source: &'a Source, style: Style) -> Report<'a> {
        Report {
            output: String::new(),
            path,
            source,
            style,
            place: (0, 1, 1),
        }
    }

    pub fn literal(&mut self, literal: &Literal) {
        let (line, column) = self.locate(literal.span.start);
        let Literal {
            pattern,
            flags,
            syntax,
            ..
        } = literal;
        if let Style::Json = self.style {
            return self.push(json!({
                "path": self.path, "line": line, "column": column,
                "pattern": pattern, "flags": flags, "syntax": syntax.name(),
                "interpolated": !literal.holes.is_empty(), "checked": literal.is_certain(),
            }));
        }
        let flags = if flags.is_empty() {
            String::new()
        } else {
            format!(", flags {flags}")
        };
        let entry = format!(
            "{}:{line}:{column}: {pattern}  ({syntax}{flags})",
            self.path
        );
        self.push(printable(&entry));
    }

    pub fn finding(&mut self, finding: &Finding, fix: Option<Fix>) {
        let (line, column) = self.locate(finding.span.start);
        let (code, severity) = (finding.rule.code(), finding.severity.name());
        if let Style::Json = self.style {
            let mut entry = json!({
                "path": self.path, "line": line, "column": column,
                "code": code, "severity": severity, "message": finding.message,
            });
            if let Some(witness) = &finding.witness {
                entry["witness"] = json!(witness);
            }
            if let Some(fix) = fix {
                entry["fix"] = Value::from(fix.title);
            }
            return self.push(entry);
        }
        let colour = match finding.severity {
            Severity::Error => "1;31",
            Severity::Warning => "1;33",
            Severity::Information | Severity::Hint => "1;36",
        };
        let place = self.paint("1", &format!("{}:{line}:{column}:", printable(self.path)));
        let (severity, code) = (
            self.paint(colour, severity),
            self.paint("2", &format!("[{code}]")),
        );
        self.push(format!(
            "{place} {severity}: {} {code}",
            printable(&finding.message)
        ));
        let (shown, marker) = self.excerpt(finding);
        self.push(format!("    {shown}\n    {}", self.paint(colour, &marker)));
        if let Some(fix) = fix {
            self.push(format!(
                "    {} {}",
                self.paint("32", "fix:"),
                printable(&fix.title)
            ));
        }
    }

    fn excerpt(&self, finding: &Finding) -> (String, String) {
        let (text, at) = (self.source.text(), finding.span.start);
        let before = &text[text.floor_char_boundary(at.saturating_sub(CONTEXT))..at];
        let before = before
            .rsplit(['\n', '\r'])
            .next()
            .unwrap_or_default()
            .trim_start();
        let after = text[at..text.floor_char_boundary(at + CONTEXT)]
            .split(['\n', '\r'])
            .next()
            .unwrap_or_default();
        excerpt(
            &[before, after].concat(),
            before.len()..before.len() + finding.span.len(),
        )
    }

    /// The line and column of an offset, from 1, in characters.
    fn locate(&mut self, offset: usize) -> (usize, usize) {
        let text = self.source.text();
        let (from, mut line, mut column) = self.place;
        for (index, character) in text[from..offset].char_indices() {
            let ends_line =
                character == '\n' || character == '\r' && !text[from + index..].starts_with("\r\n");
            (line, column) = if ends_line {
                (line + 1, 1)
            } else {
                (line, column + 1)
            };
        }
        self.place = (offset, line, column);
        (line, column)
    }

    fn paint(&self, colour: &str, text: &str) -> String {
        match self.style {
            Style::Text { is_coloured: true } => format!("\x1b[{colour}m{text}\x1b[0m"),
            _ => text.to_owned(),
        }
    }

    fn push(&mut self, line: impl ToString) {
        self.output += &line.to_string();
        self.output.push('\n');
    }
}
