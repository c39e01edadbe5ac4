//! What `derivex check` prints about one file.

use derivex_lints::{Finding, Fix, Severity};
use derivex_literals::{Literal, Source};
use serde_json::{Value, json};

use super::{Args, Format};
use crate::cli::error::excerpt;
use crate::cli::terminal::printable;

/// How much of a line is looked at on each side of a finding; the excerpt is shorter still.
const CONTEXT: usize = 200;

#[derive(Clone, Copy)]
enum Style {
    Json,
    Text { is_coloured: bool },
}

/// Takes entries in the order of their places in the file.
pub struct Report<'a> {
    pub output: String,
    path: &'a str,
    source: &'a Source,
    style: Style,
    locator: Locator<'a>,
}

/// Turns offsets into lines and columns. It is quickest for offsets that come in order.
pub struct Locator<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    /// The last offset that was located, and its place.
    last: (usize, Place),
}

/// Both count from 1, and a column counts characters.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

impl<'a> Locator<'a> {
    pub fn new(text: &'a str) -> Locator<'a> {
        let breaks = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
        let ends = breaks.filter(|&at| !text[at..].starts_with("\r\n"));
        Locator {
            text,
            line_starts: [0].into_iter().chain(ends.map(|at| at + 1)).collect(),
            last: Default::default(),
        }
    }

    pub fn locate(&mut self, offset: usize) -> Place {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let (from, column) = match self.last {
            (last, place) if place.line == line && last <= offset => (last, place.column),
            _ => (self.line_starts[line - 1], 1),
        };
        let column = column + self.text[from..offset].chars().count();
        self.last = (offset, Place { line, column });
        self.last.1
    }
}

impl<'a> Report<'a> {
    pub fn new(path: &'a str, source: &'a Source, args: &Args) -> Report<'a> {
        Report {
            output: String::new(),
            path,
            source,
            style: match args.format {
                Format::Json => Style::Json,
                Format::Text | Format::Sarif => Style::Text {
                    is_coloured: args.color.is_on(),
                },
            },
            locator: Locator::new(source.text()),
        }
    }

    pub fn literal(&mut self, literal: &Literal) {
        let Place { line, column } = self.locator.locate(literal.span.start);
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
        let Place { line, column } = self.locator.locate(finding.span.start);
        let (code, severity) = (finding.rule.code(), finding.severity.name());
        if let Style::Json = self.style {
            let mut entry = json!({
                "path": self.path, "line": line, "column": column,
                "code": code, "severity": severity, "message": finding.message,
            });
            if let Some(witness) = &finding.witness {
                entry["witness"] = json!(witness);
            }
            if let Some(regex) = finding.regex(self.source) {
                entry["regex"] = json!({
                    "pattern": regex.pattern, "flags": regex.flags,
                    "syntax": regex.syntax.name(), "anchoring": regex.anchoring,
                });
            }
            if let Some(fix) = fix {
                entry["fixIsSafe"] = Value::from(fix.is_safe);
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
