//! A text on which a backtracking engine's time grows as a power of the length.

use derivex_syntax::Node;

use super::exponential_backtracking::simplifications;
use super::prelude::*;
use crate::analysis::backtracking::{Slowdown, Trial};
use crate::analysis::trees::{branches, is_end, is_start};

pub(super) const RULE: Definition = Definition {
    code: "polynomial-backtracking",
    severity: Some(Severity::Hint),
    summary: "a text on which the time grows as a power of the length",
    explanation: "\
Two loops can share the same text, and the engine tries every way to divide it. The witness and the hosts are as for
[`exponential-backtracking`](#exponential-backtracking). A slowdown that needs a line break at the end of the text, as that of
`^\\s*(.*)$` does, is not reported.

A search that scans a loop again from each start is reported here only where failing is the usual case: before `$`, as in `\\s+$`.
The idiom `^\\s+|\\s+$` and all others are left to [`quadratic-search`](#quadratic-search).",
    examples: &[(Language::JavaScript, r"/^\d+\.?\d*$/.test(text)")],
    check: Check::Whole(check),
    yields_to: &[Rule::ExponentialBacktracking, Rule::LostBackslash],
    simplify: Some(|subject, fault| simplifications(subject, &fault.span, |it| it.polynomial().is_some())),
};

fn check(subject: &Subject) -> Vec<Fault> {
    let any_branch = |test: fn(&[&Node]) -> bool| {
        branches(&subject.root)
            .iter()
            .any(|it| test(&it.sequence()))
    };
    let usually_fails = any_branch(|parts| parts.last().is_some_and(|it| is_end(it)))
        && !any_branch(|parts| parts.first().is_some_and(|it| is_start(it)));
    let slowdown = Trial::new(subject).and_then(|mut trial| {
        trial
            .polynomial()
            .or_else(|| usually_fails.then(|| trial.restarting())?)
    });
    slowdown.map(|it| fault(subject, it)).into_iter().collect()
}

pub(super) fn fault(subject: &Subject, slowdown: Slowdown) -> Fault {
    let candidate = &slowdown.candidate;
    let [first, second] = [&candidate.first, &candidate.second].map(|span| subject.quote(span));
    let cause = if candidate.is_restart() {
        format!("a search scans {second} again from each start")
    } else if candidate.first == candidate.second {
        format!("{first} can match the same text in many ways")
    } else {
        format!("{first} and {second} can share the same text")
    };
    let fault = Fault::new(
        candidate.span(),
        format!("{cause}: {}", slowdown.describe()),
    );
    Fault {
        witness: Some(slowdown.witness),
        ..fault
    }
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::PolynomialBacktracking;
    fixes(rule, JavaScript, &[(r"/^\s*\s*!/", r"/^\s?\s*!/")]);
    reports(
        rule,
        JavaScript,
        &[(r"/\s+$/", r"\s+"), (r"/^\d+\.?\d*$/", r"\d+\.?\d*")],
    );
    reports(
        rule,
        Java,
        &[(r#"s.matches("(\\w+\\s?)*")"#, r"(\\w+\\s?)*")],
    );
    ignores(
        rule,
        JavaScript,
        &[
            r"s.replace(/^\s+|\s+$/g, '')",
            r"/\d+px/",
            r"/^\s*(.*)$/",
            r"/\w{1,200}$/",
        ],
    );
    ignores(rule, Php, &[r"preg_match('/.*-(.*)$/', $s);"]);
    ignores(rule, Python, &[r"re.match(r'\s+$', s)"]);
}
