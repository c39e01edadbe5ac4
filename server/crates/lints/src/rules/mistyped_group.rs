//! The opening of a group with its characters in the wrong order.

use derivex_syntax::{Kind, Node, Syntax};

use super::prelude::*;
use crate::analysis::trees::written_nodes;

pub(super) const RULE: Definition = Definition {
    code: "mistyped-group",
    severity: Some(Severity::Warning),
    summary: "`(:?` for `(?:`, and the like",
    explanation: "\
`(:?…)` is a capturing group that starts with an optional colon, and `(P<name>…)` one that starts with the letter P. A colon that
makes sense where it stands, as in `\\d\\d(:?\\d\\d)?`, is left alone. The fix changes the numbers of the groups that follow.",
    examples: &[(Language::JavaScript, "/^(:?https|ftp):/.test(url)")],
    check: Check::Parts(check),
    yields_to: &[],
    simplify: None,
};

fn check(subject: &Subject) -> Vec<Fault> {
    let groups = written_nodes(&subject.root).filter(|it| {
        matches!(
            it.kind,
            Kind::Group {
                index: Some(_),
                name: None,
                ..
            }
        )
    });
    groups
        .filter_map(|group| mistyped(subject, group))
        .collect()
}

fn mistyped(subject: &Subject, group: &Node) -> Option<Fault> {
    let start = group.span.start
        + if subject.syntax == Syntax::Emacs {
            2
        } else {
            1
        };
    let rest = subject.text.get(start..group.span.end)?;
    let is_name = |text: &str| {
        text.split_once('>').is_some_and(|(name, _)| {
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        })
    };
    let (written, meant, reading) = match rest {
        _ if rest.starts_with(":?") && !is_colon_meant(subject, group, &rest[2..]) => {
            (":?", "?:", "an optional `:`")
        }
        _ if rest.strip_prefix("P<").is_some_and(is_name) => ("P", "?P", "the text `P<`"),
        _ if rest.strip_prefix("P?<").is_some_and(is_name) => ("P?", "?P", "an optional `P`"),
        _ => return None,
    };
    let span = group.span.start..start + written.len();
    let edits = vec![Edit::new(start..span.end, meant)];
    let message = format!(
        "{} opens a capturing group that starts with {reading}{}",
        subject.quote(&span),
        subject.so_it_accepts(&edits)
    );
    // The fix would leave a backreference pointing at another group.
    let is_fixable = !subject
        .root
        .has(|kind| matches!(kind, Kind::Backreference { .. }));
    Some(
        Fault::new(span.clone(), message)
            .corrected(is_fixable.then(|| subject.repair(&span, edits))),
    )
}

/// Whether an optional colon makes sense before `rest`: in a time, a symbol, an operator or a table.
fn is_colon_meant(subject: &Subject, group: &Node, rest: &str) -> bool {
    let has_branches = matches!(group.children()[0].kind, Kind::Alternation(_));
    let is_repeated = subject.text[group.span.end..].starts_with(['*', '+']);
    let is_optional = subject.text[group.span.end..].starts_with('?');
    let starts = |all: &[&str]| all.iter().any(|it| rest.starts_with(it));
    let is_after_digit = [r"\d", "9]", "{2}", "{2})"]
        .iter()
        .any(|it| subject.text[..group.span.start].ends_with(it));
    starts(&[
        r"\n", "$", ":", "=", ")", r"\)", "|", "?", "-+", "--", "-{", "-*", "//", r"\/\/",
    ]) || starts(&[r"\d", "[0-", r"(\d", "([0-"])
        && (is_after_digit || is_optional && !has_branches)
        || starts(&[r"\w", "[a-z", "[A-Z", r"[\w", "[_", r"\s*", " *", "…"])
            && !has_branches
            && !is_repeated
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::MistypedGroup;
    fixes(
        rule,
        JavaScript,
        &[
            ("/(:?a|b)c/", "/(?:a|b)c/"),
            (r"/\d+(:?\.\d+)?/", r"/\d+(?:\.\d+)?/"),
            ("/(:?foo)+/", "/(?:foo)+/"),
            (r"/(:?\d+)px/", r"/(?:\d+)px/"),
        ],
    );
    fixes(
        rule,
        Python,
        &[(
            r"re.compile(r'(P<year>\d+)')",
            r"re.compile(r'(?P<year>\d+)')",
        )],
    );
    fixes(
        rule,
        EmacsLisp,
        &[(
            r#"(looking-at "\\(:?a\\|b\\)")"#,
            r#"(looking-at "\\(?:a\\|b\\)")"#,
        )],
    );
    ignores(
        rule,
        JavaScript,
        &[
            r"/\d\d(:?\d\d)?/",
            "/(:?)a/",
            "/(:?-+:?)/",
            r"/(:?\w+)/",
            "/a(:?=)b/",
            r"/\(:?a\)/",
        ],
    );
}
