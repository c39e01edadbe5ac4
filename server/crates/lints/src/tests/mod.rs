//! The helpers for each rule's own tests, and the tests of what the rules share.

mod manual;
mod properties;
mod witnesses;

use std::path::Path;

use derivex_literals::Language::{self, *};
use derivex_literals::{Edit, Source};

use crate::{Finding, Levels, Linter, Rule, Settings, Severity, fix, silence};

fn lint_with(language: Language, text: &str, levels: Levels) -> (Source, Vec<Finding>) {
    let source = Source::new(language)
        .with_text(text.to_owned(), &|| false)
        .unwrap();
    let findings = Linter::default().check(&source, levels, &|| false).findings;
    (source, findings)
}

fn lint(language: Language, text: &str) -> (Source, Vec<Finding>) {
    lint_with(language, text, Levels::default())
}

/// What must stand around a snippet to make it a file.
fn surroundings(language: Language, code: &str) -> [&'static str; 2] {
    match language {
        Java | CSharp if !code.starts_with("class") => ["class A { void f(String s) { ", "; } }"],
        Php => ["<?php ", ""],
        Go => ["package p\n", ""],
        _ => ["", ""],
    }
}

/// The findings of one rule in a snippet, with every other rule as it is by default.
fn findings_of(rule: Rule, language: Language, code: &str) -> (Source, Vec<Finding>) {
    let mut levels = Levels::default();
    if rule.default_severity().is_none() {
        levels.set(rule, Some(Severity::Hint));
    }
    let [before, after] = surroundings(language, code);
    let (source, mut findings) = lint_with(language, &[before, code, after].concat(), levels);
    findings.retain(|finding| finding.rule == rule);
    (source, findings)
}

/// The snippet after the fixes of a rule, one at a time. None if it has no fix.
fn fixed(rule: Rule, language: Language, code: &str) -> Option<String> {
    let (source, findings) = findings_of(rule, language, code);
    let fix = findings.iter().find_map(|finding| fix(&source, finding))?;
    let [before, after] = surroundings(language, code);
    let text = Edit::apply_all(&fix.edits, source.text());
    let code = &text[before.len()..text.len() - after.len()];
    Some(fixed(rule, language, code).unwrap_or(code.to_owned()))
}

/// Each snippet has findings, and their fixes give the code beside it, which has none.
#[track_caller]
pub(crate) fn fixes(rule: Rule, language: Language, cases: &[(&str, &str)]) {
    for (code, expected) in cases {
        assert_eq!(
            fixed(rule, language, code).as_deref(),
            Some(*expected),
            "fixing {code}"
        );
        ignores(rule, language, &[expected]);
    }
}

/// Each snippet has findings that mark the texts beside it, joined by `|`, and they have no fix.
#[track_caller]
pub(crate) fn reports(rule: Rule, language: Language, cases: &[(&str, &str)]) {
    for (code, expected) in cases {
        let (source, findings) = findings_of(rule, language, code);
        let marked: Vec<&str> = findings
            .iter()
            .map(|it| &source.text()[it.span.clone()])
            .collect();
        assert_eq!(marked.join("|"), *expected, "in {code}");
        assert_eq!(fixed(rule, language, code), None, "fixing {code}");
    }
}

#[track_caller]
pub(crate) fn ignores(rule: Rule, language: Language, snippets: &[&str]) {
    for code in snippets {
        let messages: Vec<String> = findings_of(rule, language, code)
            .1
            .into_iter()
            .map(|it| it.message)
            .collect();
        assert_eq!(messages, [""; 0], "in {code}");
    }
}

#[test]
fn only_a_proven_fix_is_safe() {
    let is_safe = |language, text: &str| {
        let (source, findings) = lint(language, text);
        fix(&source, &findings[0]).map(|fix| (fix.is_safe, fix.title.contains("change")))
    };
    assert_eq!(is_safe(JavaScript, "/(?:a|b|a)c/"), Some((true, false)));
    assert_eq!(is_safe(JavaScript, "/[A-z]/"), Some((false, true)));
    // Joined to more, the second `a` is the start of another branch.
    assert_eq!(
        is_safe(Python, "A = 'a|b|a'\nre.compile(A); f(A + 'c')"),
        Some((false, true))
    );
}

#[test]
fn what_is_harmless_or_depends_on_the_version_is_a_hint() {
    let severity = |text| lint(Ruby, text).1[0].severity;
    assert_eq!(severity(r"s =~ /(\s|\n)a/"), Severity::Hint);
    assert_eq!(severity(r"s =~ /(\n|\n)a/"), Severity::Warning);
    assert_eq!(severity(r"s =~ /^(\w+\s?)*$/"), Severity::Hint);
    assert_eq!(severity(r"s =~ /^(\w+\s?)*\1$/"), Severity::Warning);
}

#[test]
fn a_mistake_in_a_constant_is_reported_once_where_it_is() {
    let text = "A = '[A-z]'\nre.compile(A + 'b'); re.compile(f'c{A}')";
    let spans: Vec<_> = lint(Python, text).1.into_iter().map(|it| it.span).collect();
    assert_eq!(spans, vec![6..9]);
}

#[test]
fn settings() {
    let parse = |text| Settings::parse(Path::new("/p/derivex.toml"), text);
    let settings = parse("exclude = ['vendor', 'src/*.min.js']\n[rules]\ndead-branch = 'off'\nquadratic-search = 'error'").unwrap();
    assert_eq!(settings.levels.of(Rule::DeadBranch), None);
    assert_eq!(
        settings.levels.of(Rule::QuadraticSearch),
        Some(Severity::Error)
    );
    let paths = [
        "/p/a/vendor/b.js",
        "/p/src/a.min.js",
        "/p/src/a/b.min.js",
        "/vendor/p.js",
    ];
    assert_eq!(
        paths.map(|it| settings.excludes(Path::new(it))),
        [true, true, false, false]
    );
    for (text, line, word) in [
        ("[rules]\n\ntypo = 'off'", 3, "not a rule"),
        ("[rules]\ndead-branch = 'loud'", 2, "loud"),
        ("\nrule = 1", 2, "unknown field"),
        ("[[wrappers]]\nargument = 1", 1, "function"),
        ("exclude = [", 1, ""),
    ] {
        let error = parse(text).unwrap_err();
        assert!(
            error.line == line && error.message.contains(word),
            "{error}"
        );
    }
}

#[test]
fn comments_turn_rules_off_for_a_line() {
    let text = "/a^b/; // derivex-ignore\n/c^d/;\n// derivex-ignore: covered-branch, never-matches\n\
                // derivex-ignore: syntax-error\n/e^f/;\n/g$h/; /* derivex-ignore: typo */";
    let marked: Vec<&str> = lint(JavaScript, text)
        .1
        .iter()
        .map(|it| &text[it.span.clone()])
        .collect();
    assert_eq!(marked, ["^", "$"]);
}

#[test]
fn a_comment_is_offered_only_where_it_is_one() {
    let silenced = |language, text: &str| {
        let (source, findings) = lint(language, text);
        silence(&source, &findings[0]).map(|fix| Edit::apply_all(&fix.edits, text))
    };
    let text = silenced(Python, "if a:\r\n  re.compile('''\r\n(''')").unwrap();
    assert_eq!(
        text,
        "if a:\r\n  # derivex-ignore: syntax-error\r\n  re.compile('''\r\n(''')"
    );
    assert!(lint(Python, &text).1.is_empty());
    assert_eq!(silenced(Python, "a = \\\n  re.compile('(')"), None);
    assert_eq!(silenced(JavaScript, "x = `\n${/a^b/}`"), None);
    assert_eq!(silenced(JavaScript, "x = <a>\n  {/a^b/}</a>"), None);
    assert_eq!(silenced(Php, "<p>\n<?php preg_match('/(/', $s);"), None);
}

#[test]
fn a_pattern_is_analysed_once() {
    let (source, mut linter) = (lint(JavaScript, "/a^b/").0, Linter::default());
    let mut counts = |is_stopped: bool| {
        let report = linter.check(&source, Levels::default(), &|| is_stopped);
        (report.findings.len(), report.unchecked)
    };
    assert_eq!(
        [counts(true), counts(false), counts(true)],
        [(0, 1), (1, 0), (1, 0)]
    );
}
