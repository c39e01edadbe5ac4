//! A pattern that no text matches.

use super::prelude::*;
use crate::analysis::emptiness::{blame, can_fail, is_deliberate, is_unmatchable};

pub(super) const RULE: Definition = Definition {
    code: "never-matches",
    severity: Some(Severity::Warning),
    summary: "a pattern that no text matches",
    explanation: "\
The usual cause is a `$` or `^` that was meant as a character. The ways to match nothing on purpose, such as `(?!)`, `$^`, `\\B\\b`
and `[^\\s\\S]`, are left alone.",
    examples: &[(Language::JavaScript, "/price: $5/.test(line)")],
    check: Check::Whole(check),
    yields_to: &[Rule::LostBackslash, Rule::ForeignSyntax],
    simplify: None,
};

fn check(subject: &Subject) -> Vec<Fault> {
    let root = subject.known_root();
    if subject.is_irregular
        || !root.descendants().any(can_fail)
        || is_deliberate(subject, root)
        || !is_unmatchable(subject, root)
    {
        return Vec::new();
    }
    let message = "this pattern can never match";
    vec![match blame(subject, root) {
        Some(blame) => {
            Fault::new(blame.span, format!("{message}{}", blame.cause)).corrected(blame.correction)
        }
        None => Fault::new(0..subject.text.len(), message),
    }]
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::NeverMatches;
    fixes(
        rule,
        JavaScript,
        &[
            ("/^price: $5/", r"/^price: \$5/"),
            (r"/$\d+/", r"/\$\d+/"),
            ("/x^2/", r"/x\^2/"),
        ],
    );
    fixes(
        rule,
        Java,
        &[(r#"s.matches("^$[0-9]+$")"#, r#"s.matches("^\\$[0-9]+$")"#)],
    );
    reports(
        rule,
        JavaScript,
        &[
            (r"/a\bb/", r"\b"),
            ("/(?=a)bc/", "(?=a)"),
            ("/ba(?<!a)/", "(?<!a)"),
            (r"/a\n^b/", "^"),
        ],
    );
    reports(
        rule,
        Regex,
        &[("# syntax: boolean\na+&b+", "a+&b+"), (r"a\bb", r"\b")],
    );
    ignores(
        rule,
        JavaScript,
        &[
            r"/a\n^b/m",
            r"/a$\r/m",
            r"/a$[^\n]/m",
            r"/a$\u2028/m",
            r"/\r(?!\n)/",
            r"/(?!\n)\r/",
            r"/\Ba\B/",
            r"/(a)\1$/",
            "/(?!)/",
            "/$^/",
            r"/\B\b/",
            "/$a/",
            r"/a[^\s\S]b/",
            "/(?!x)x/",
            r"/^(?:.|😀)$|[\uD800-\uDBFF]/",
        ],
    );
    ignores(rule, Python, &[r"re.compile(r'a$\n')"]);
    ignores(rule, EmacsLisp, &[r#"(looking-at "a\\>_")"#]);
}
