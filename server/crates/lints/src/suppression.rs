//! The comments that turn rules off for one line: `derivex-ignore`, with or without `: CODE, CODE`.

use derivex_syntax::Span;

use crate::{Finding, Fix, Rule};
use derivex_literals::{Edit, Language, Source};

const MARKER: &str = "derivex-ignore";

/// Each such comment: the text that it speaks for, and the rules that it names, if any.
pub(super) struct Suppressions(Vec<(Span, Vec<Rule>)>);

impl Suppressions {
    pub fn of(source: &Source) -> Suppressions {
        let text = source.text();
        let mut comments: Vec<(Span, Vec<Rule>)> = Vec::new();
        let mut searched = 0;
        while let Some(at) = text[searched..].find(MARKER).map(|at| searched + at) {
            let line = line_around(text, at);
            searched = line.end;
            let after = &text[at + MARKER.len()..line.end];
            let words = after
                .split([':', ',', ' ', '\t'])
                .filter(|word| !word.is_empty());
            let rules: Vec<Rule> = words.map_while(|word| word.parse().ok()).collect();
            // A misspelt code must not silence everything.
            if rules.is_empty() && after.starts_with(':') {
                continue;
            }
            let is_alone = text[line.start..at]
                .chars()
                .all(|c| c.is_whitespace() || "#/*;{".contains(c));
            let next =
                (line.end + 1 + usize::from(text[line.end..].starts_with("\r\n"))).min(text.len());
            comments.push((
                line.start..if is_alone {
                    line_around(text, next).end
                } else {
                    line.end
                },
                rules,
            ));
        }
        // Comments that stand one above the other speak for the same line.
        for index in (1..comments.len()).rev() {
            if comments[index - 1].0.end > comments[index].0.start {
                comments[index - 1].0.end = comments[index].0.end;
            }
        }
        Suppressions(comments)
    }

    /// Whether a rule is off on a line that `span` touches.
    pub fn cover(&self, rule: Rule, span: &Span) -> bool {
        let first = self.0.partition_point(|(lines, _)| lines.end < span.start);
        let mut near = self.0[first..]
            .iter()
            .take_while(|(lines, _)| lines.start <= span.end);
        near.any(|(_, rules)| rules.is_empty() || rules.contains(&rule))
    }
}

/// The edit that turns a finding's rule off for its line, if a comment can safely go above it.
pub fn silence(source: &Source, finding: &Finding) -> Option<Fix> {
    let text = source.text();
    let start = finding
        .regex(source)
        .map(|literal| &literal.span)
        .filter(|literal| literal.contains(&finding.span.start))
        .map_or(finding.span.start, |literal| literal.start);
    let line = line_around(text, start);
    let content = &text[line.clone()];
    let is_opening = content.starts_with(['\u{FEFF}'])
        || source.language() == Language::Php && content.contains("<?");
    if is_opening || !source.takes_comment_at(line.start) {
        return None;
    }
    let indent = &content[..content.len() - content.trim_start().len()];
    let indent = if source.language() == Language::Regex {
        ""
    } else {
        indent
    };
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let (comment, code) = (source.language().line_comment(), finding.rule.code());
    Some(Fix {
        title: format!("Ignore {code} on this line"),
        edits: vec![Edit::insert(
            line.start,
            format!("{indent}{comment} {MARKER}: {code}{line_break}"),
        )],
        is_safe: true,
    })
}

fn line_around(text: &str, at: usize) -> Span {
    let start = text[..at].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    start
        ..text[at..]
            .find(['\n', '\r'])
            .map_or(text.len(), |length| at + length)
}
