//! A search that is quadratic because it scans a loop again from each start.

use super::polynomial_backtracking::fault;
use super::prelude::*;
use crate::analysis::backtracking::Trial;

pub(super) const RULE: Definition = Definition {
    code: "quadratic-search",
    severity: None,
    summary: "a search that scans the same text again from each start",
    explanation: "\
When an attempt fails after a long loop, the search starts again one character later and reads the same text. Nearly every
unanchored pattern with a loop does this, so the rule is off unless it is given a severity. Turn it on for code that searches long
texts from strangers. An anchor, a lookbehind such as `(?<!\\d)` or a bound on the loop mends it.",
    examples: &[(Language::JavaScript, r"style.match(/\d+px/)")],
    check: Check::Whole(check),
    yields_to: &[Rule::ExponentialBacktracking, Rule::PolynomialBacktracking, Rule::LostBackslash],
    simplify: None,
};

fn check(subject: &Subject) -> Vec<Fault> {
    let slowdown = Trial::new(subject).and_then(|mut trial| trial.restarting());
    slowdown.map(|it| fault(subject, it)).into_iter().collect()
}

#[test]
fn snapshots() {
    let rule = Rule::QuadraticSearch;
    reports(
        rule,
        Language::JavaScript,
        &[
            (r"/\d+px/", r"\d+"),
            (r"/^\s+|\s+$/g", r"\s+"),
            ("/<[^>]*>/", "[^>]*"),
        ],
    );
    ignores(
        rule,
        Language::JavaScript,
        &[r"/^\d+px/", r"/(?<!\d)\d+px/", r"/\d+/", r"/\d+px/y"],
    );
    ignores(rule, Language::Python, &[r"re.match(r'\d+px', s)"]);
}
