//! Groups, and the constructs that need the backtracker, against the definitions and the `regex` crate.

use std::ops::Range;

use fastrand::Rng;

use super::naive::Naive;
use super::random::{Grammar, pick, prose, text};
use super::{find, in_syntax, rope_of_tiny_chunks, rounds};
use crate::{Cancel, Query, Searcher, Syntax};

type Groups = Vec<Option<Range<usize>>>;

const LETTERS: Grammar = Grammar {
    atoms: &[
        "a",
        "a",
        "b",
        "ab",
        "é",
        ".",
        "[ab]",
        "[^a]",
        r"\w",
        "(a)",
        "(.*?)bé",
        "(.*)ab",
        "(?:(?:a|b(.))*)",
        "(?:(?:b.|[^b])+)",
        "(a*)",
        "(b?)",
        "()",
        r"[\s\S]",
        r"\n",
    ],
    assertions: &[r"\b", "^", "$"],
    groups: &["(", "(", "(?:"],
    operators: &["|"],
    has_hollow_loops: true,
};

pub(super) fn letters(rng: &mut Rng) -> String {
    text(rng, &["a", "a", "a", "b", "b", "é", " ", "\n"], 10)
}

/// The groups of each match, which must be the same for one match at a time and for all, on a string and on a rope.
#[track_caller]
fn captures(query: &Query, text: &str) -> Vec<Groups> {
    let (searcher, rope, cancel) = (
        Searcher::new(query).unwrap(),
        rope_of_tiny_chunks(text),
        Cancel::new(),
    );
    let mut reader = searcher.group_reader(&rope, &cancel);
    let read = |found| {
        let groups = searcher.captures(text, found, &cancel);
        assert_eq!(
            reader.read(found).map(Vec::from),
            groups,
            "{query:?} in {text:?}"
        );
        groups.unwrap_or_else(|error| panic!("{query:?} in {text:?}: {error}"))
    };
    find(query, text).into_iter().map(read).collect()
}

/// Does nothing if the dialect refuses the pattern, and says whether it took it.
#[track_caller]
fn check(pattern: &str, syntax: Syntax, text: &str) -> bool {
    let query = in_syntax(syntax, pattern);
    let is_valid = Searcher::new(&query).is_ok();
    if is_valid {
        let expected = Naive::captures(pattern, syntax, text);
        assert_eq!(
            captures(&query, text),
            expected,
            "{syntax:?}: {pattern:?} in {text:?}"
        );
    }
    is_valid
}

/// Checks seeded cases, of which the dialects must take most.
pub(super) fn check_random(usual: u64, case: impl Fn(&mut Rng) -> (String, Syntax, String)) {
    let is_valid = |&seed: &u64| {
        let (pattern, syntax, text) = case(&mut Rng::with_seed(seed));
        check(&pattern, syntax, &text)
    };
    assert!(rounds(usual).filter(is_valid).count() as u64 > rounds(usual).end / 2);
}

/// Each match with its groups, as in `ab(a)(-)`, where `-` is an unset group.
#[track_caller]
pub(super) fn spell(pattern: &str, syntax: Syntax, text: &str) -> Vec<String> {
    let spell_one = |groups: Groups| {
        let mut parts = groups
            .into_iter()
            .map(|group| group.map_or("-", |group| &text[group]));
        let whole = parts.next().unwrap().to_owned();
        parts.fold(whole, |all, part| format!("{all}({part})"))
    };
    captures(&in_syntax(syntax, pattern), text)
        .into_iter()
        .map(spell_one)
        .collect()
}

#[test]
fn an_empty_iteration_does_what_it_does_in_each_host() {
    use Syntax::{Go, JavaScript, Php, Python, Regex, Rust};
    for (pattern, syntax, text, first) in [
        ("(a*)*", Regex, "aa", "aa()"),
        ("(a*)*", Python, "aa", "aa()"),
        ("(a*)*", Php, "aa", "aa()"),
        ("(a*)*", JavaScript, "aa", "aa(aa)"),
        ("(a*)*", JavaScript, "b", "(-)"),
        ("(a*)*", Rust, "aa", "aa(aa)"),
        ("(a*)*", Go, "b", "()"),
        ("^(a?)+b", Regex, "ab", "ab()"),
        ("^(a?)+b", JavaScript, "ab", "ab(a)"),
        ("(?:(a)|(b))+", Regex, "ab", "ab(a)(b)"),
        ("(?:(a)|(b))+", JavaScript, "ab", "ab(-)(b)"),
        ("(|a)*", Regex, "aa", "()"),
        ("(|a)*", JavaScript, "aa", "aa(a)"),
        ("(a||b)*", Regex, "ab", "a()"),
        ("(a||b)*", Rust, "ab", "ab(b)"),
        ("(?:(^)|a)+b", Python, "ab", "ab()"),
        ("(?:(^)|a)+b", Php, "ab", "ab(-)"),
        ("(|a){0,2}b", Python, "ab", "ab()"),
        ("(|a){0,2}b", Php, "ab", "ab(a)"),
        ("(?<=(a|b){2})c", Php, "abc", "c(b)"),
        ("(?<=(a|b){2})c", JavaScript, "abc", "c(a)"),
    ] {
        assert_eq!(
            spell(pattern, syntax, text)[0],
            first,
            "{syntax:?}: {pattern}"
        );
    }
}

#[test]
fn groups_in_loops_follow_the_definitions() {
    check_random(900, |rng| {
        let syntax = pick(
            rng,
            &[
                Syntax::Regex,
                Syntax::JavaScript,
                Syntax::Python,
                Syntax::Php,
            ],
        );
        (LETTERS.pattern(rng, 3), syntax, letters(rng))
    });
}

#[test]
fn rust_has_the_groups_of_the_regex_crate() {
    for seed in rounds(700) {
        let rng = &mut Rng::with_seed(seed);
        let (pattern, text) = (LETTERS.pattern(rng, 3), letters(rng));
        let peer = regex::Regex::new(&pattern).unwrap();
        let ranges =
            |groups: regex::Captures| groups.iter().map(|group| Some(group?.range())).collect();
        let theirs: Vec<Groups> = peer.captures_iter(&text).map(ranges).collect();
        assert_eq!(
            captures(&in_syntax(Syntax::Rust, &pattern), &text),
            theirs,
            "{pattern:?} in {text:?}"
        );
    }
}

#[test]
fn groups_beside_and_inside_lookarounds_follow_the_definitions() {
    let tests = &[
        r"(?=[\s\S]*b)",
        r"(?![\s\S]*é)",
        r"(?<=a[\s\S]*)",
        r"(?=.*(b))",
        r"(?=(\w*?)b)",
        r"(?<=(\w))",
        "(?!a)",
    ];
    let grammar = Grammar {
        groups: &["(", "(", "(?=", "(?!"],
        ..LETTERS
    };
    check_random(400, |rng| {
        let [a, b, c] = [(); 3].map(|()| grammar.pattern(rng, 2));
        let pattern = format!(
            "({a}){}{}({b}){}|({c})",
            pick(rng, tests),
            pick(rng, &["", "|"]),
            pick(rng, tests)
        );
        (pattern, Syntax::Regex, letters(rng))
    });
}

#[test]
fn backreferences_follow_the_definitions() {
    let grammar = Grammar {
        atoms: &[
            "a",
            "b",
            "é",
            ".",
            r"\w",
            r"\s",
            r"\1",
            r"\1",
            r"\2",
            r"(?i:\1)",
            r"[\s\S]*\1",
            r"[\s\S]*?^(?i:\2)",
            r"[^b]+\n\1",
            r".*\1",
            r"\w*?(?i:\1)",
            r"\w++",
            "[ab]{1,2}+",
        ],
        groups: &["(", "(?:", "(?>", "(?=", "(?!"],
        ..LETTERS
    };
    check_random(900, |rng| {
        let [a, b, c] = [Grammar::PLAIN, LETTERS, grammar].map(|grammar| grammar.pattern(rng, 2));
        let pattern = format!("({a}){}({b}){c}", pick(rng, &["", "", "?"]));
        let text = match rng.u8(..3) {
            0 => prose(rng, 14),
            _ => text(rng, &["a", "A", "b", "é", "É", "\n", "\n"], 16),
        };
        (
            pattern,
            pick(
                rng,
                &[
                    Syntax::Regex,
                    Syntax::Regex,
                    Syntax::Regex,
                    Syntax::JavaScript,
                ],
            ),
            text,
        )
    });
}

#[test]
fn a_backreference_takes_either_line_ending() {
    let lines = "ab\r\ncd\nab\ncd\r\n";
    assert_eq!(
        spell(r"(?s)(.+)\1", Syntax::Regex, lines),
        [format!("{lines}(ab\r\ncd\n)")]
    );
    assert_eq!(
        spell(r"^(.+)$(?=[\s\S]*\n\1$)", Syntax::Regex, lines),
        ["ab(ab)", "cd(cd)"]
    );
}

#[test]
fn repeated_symbols_are_found_in_long_texts() {
    let patterns = [
        r"(\w)\1",
        r"(?i)(.)(.)\2\1",
        r"(\w{2}) \1",
        r"(?s)\b(.).\1+",
    ];
    check_random(60, |rng| {
        let pieces = [
            "a",
            "A",
            "b",
            "c",
            "d",
            "e",
            "ab",
            " ",
            "\n",
            pick(rng, &["é", "f"]),
        ];
        (
            pick(rng, &patterns).into(),
            Syntax::Regex,
            text(rng, &pieces, 600),
        )
    });
}

#[test]
fn deeply_nested_loops_compile_to_a_small_program() {
    for (opener, syntax) in [("(?:b|", Syntax::Regex), ("(?:", Syntax::Python)] {
        let inner = if syntax == Syntax::Python {
            "(a?)"
        } else {
            "(a)"
        };
        let pattern = format!("{}{inner}{}", opener.repeat(40), ")+".repeat(40));
        assert!(spell(&pattern, syntax, "a")[0].starts_with("a("));
    }
}
