//! The workbench, tested through its public functions.

mod formats;
mod from_files;
mod pictures;
mod properties;
mod real_patterns;
mod traces;
mod worked_values;

use derivex_automata::{Automaton, Budget, Method, Working, build, compare, parse_all};
use derivex_syntax::{Node, Syntax};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn parse(pattern: &str, syntax: Syntax) -> Node {
    let roots = parse_all(&[pattern], syntax, "");
    roots.unwrap_or_else(|e| panic!("{pattern}: {e}")).remove(0)
}

fn textbook(pattern: &str) -> Node {
    parse(pattern, Syntax::Textbook)
}

fn regex(pattern: &str) -> Node {
    parse(pattern, Syntax::Regex)
}

fn budget() -> Budget {
    Budget::default()
}

fn quiet() -> Working {
    Working::new(false)
}

fn automaton(pattern: &str, syntax: Syntax, method: Method) -> Automaton {
    let root = parse(pattern, syntax);
    build(&root, syntax, method, None, &budget(), &mut quiet()).unwrap()
}

/// A text with each run of blanks as one space, so that a test need not know column widths.
fn squeeze(text: &str) -> String {
    let squeeze = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
    text.lines().map(squeeze).collect()
}

#[track_caller]
fn assert_shows(text: &str, lines: &str) {
    assert!(squeeze(text).contains(lines), "no {lines:?} in\n{text}");
}

#[track_caller]
fn assert_same_language(left: &Node, right: &Node) {
    let comparison = compare(left, right, &budget()).unwrap();
    assert!(comparison.is_equal(), "{}", comparison.summary());
}

/// `PROPTEST_CASES` overrides the number of cases.
fn seeded(cases: u32) -> ProptestConfig {
    let default = ProptestConfig::default();
    ProptestConfig {
        cases: std::env::var_os("PROPTEST_CASES").map_or(cases, |_| default.cases),
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..default
    }
}

/// Patterns made of `atoms` by `templates`, in which `X` and `Y` stand for smaller patterns.
fn grammar(
    atoms: &'static [&'static str],
    templates: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let atom = prop::sample::select(atoms).prop_map(String::from);
    atom.prop_recursive(4, 24, 2, move |inner| {
        let parts = (prop::sample::select(templates), inner.clone(), inner);
        parts.prop_map(|(template, x, y)| template.replace('X', &x).replace('Y', &y))
    })
}

fn textbook_patterns() -> impl Strategy<Value = String> {
    let atoms = &["a", "b", "a", "b", "c", "ab", "a*", "ε", "∅"];
    grammar(atoms, &["XY", "X+Y", "(X+Y)", "(X)(Y)", "(X)*", "X(X)*"])
}

/// A pattern of [`any_pattern`] with `|` for union.
fn as_regex(pattern: &str, syntax: Syntax) -> String {
    match syntax {
        Syntax::Textbook => pattern
            .replace('+', "|")
            .replace('ε', "(?:)")
            .replace('∅', r"[^\s\S]"),
        _ => pattern.to_owned(),
    }
}

/// Patterns in `boolean` syntax, with classes, counts and assertions.
fn rich_patterns() -> impl Strategy<Value = String> {
    #[rustfmt::skip]
    const ATOMS: &[&str] = &[
        "a", "b", "a", "b", "é", " ", "\\n", "[ab]", "[^a]", ".", "(?i:A)", "[a-é]", "(?:)",
        "^", "$", "\\b", "\\B", "\\A", "\\z", "\\Z", "\\<", "(?-u:\\b)",
    ];
    #[rustfmt::skip]
    const TEMPLATES: &[&str] = &[
        "XY", "XY", "XY", "X|Y", "(X|Y)", "(X)*", "(X)+", "(X)?Y", "(X){2}", "(X){0,2}?", "(X){2,}",
        "(X&Y)", "~(X)",
    ];
    grammar(ATOMS, TEMPLATES)
}

/// A pattern of either kind, its syntax and the characters worth trying on it.
fn any_pattern() -> impl Strategy<Value = (String, Syntax, &'static str)> {
    prop_oneof![
        textbook_patterns().prop_map(|pattern| (pattern, Syntax::Textbook, "abc")),
        rich_patterns().prop_map(|pattern| (pattern, Syntax::Boolean, "abé \n")),
    ]
}

/// Every word of up to `length` of the characters, shortest first.
fn all_words(alphabet: &str, length: usize) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut done = 0;
    while words[done].chars().count() < length {
        let stem = words[done].clone();
        words.extend(alphabet.chars().map(|last| format!("{stem}{last}")));
        done += 1;
    }
    words
}
