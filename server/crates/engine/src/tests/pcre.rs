//! `\K`, `\G`, recursion, conditionals and the control verbs.

use fastrand::Rng;

use super::groups::{check_random, letters, spell};
use super::random::{Grammar, pick};
use super::{collect, with};
use crate::{Cancel, Query, Searcher, Syntax};

const CALLS: Grammar = Grammar {
    atoms: &[
        "a",
        "a",
        "b",
        ".",
        r"\w",
        "(?1)",
        "a(?1)",
        "(?2)",
        "b(?R)",
        r"\1",
        "(?(1)a|b)",
        "(?(2)b)",
        "(?(R)a|b)",
        "(?(R1)a)",
        "(?(?=a)ab|.)",
        "(?(?!(b)).|b)",
    ],
    assertions: &[r"\b", "^", "$"],
    groups: &["(?:", "(?:", "(", "(?>", "(?="],
    operators: &["|"],
    has_hollow_loops: true,
};

const CONTROLS: Grammar = Grammar {
    atoms: &[
        "a",
        "a",
        "b",
        "é",
        ".",
        r"\w",
        r"[^b]",
        r"(?:a\K)",
        r"(?:\K.)",
        "(?:a(*SKIP))",
        "(?:.(*PRUNE))",
        "(?:ab(*SKIP)(*F)|.)",
        "(?:bb(*COMMIT))",
    ],
    assertions: &[r"\b", "^", r"\K", r"\G", r"(?<=\G..)", r"(?!\G)"],
    groups: &["(?:", "(", "("],
    ..CALLS
};

const RESETS: Grammar = Grammar {
    atoms: &[
        "a",
        "b",
        "é",
        ".",
        r"\w",
        r"\s",
        r"[^b]",
        r"(?:a\K)",
        r"(?:\K.)",
        r"(?:\w++)",
    ],
    assertions: &[r"\b", "^", "$", r"\K", "(?=.*b)"],
    ..CONTROLS
};

/// A pattern with some of these constructs, which an editor may be asked to keep a count of.
pub(super) fn pattern(rng: &mut Rng) -> String {
    match rng.u8(..4) {
        0 => pick(
            rng,
            &[
                r#""[^"]*"(*SKIP)(*F)|\w+"#,
                r"/\*(?:[^*/]|(?R))*\*/",
                r"(?:\G(?!^)|abc)\s*\Ka",
                r#"(")?\w+(?(1)")"#,
                r"^(.+)$(?=[\s\S]*^\1$)",
                r"(?<=\G...)",
            ],
        )
        .into(),
        1 => RESETS.pattern(rng, 3),
        _ => CONTROLS.pattern(rng, 2),
    }
}

#[track_caller]
fn check(pattern: &str, text: &str, expected: &[&str]) {
    assert_eq!(spell(pattern, Syntax::Regex, text), expected, "{pattern}");
}

#[test]
fn the_usual_idioms_find_what_they_do_in_pcre() {
    check(r"\((?:[^()]|(?R))*\)", "((a(b)) ()", &["(a(b))", "()"]);
    check(r"^((\w)(?1)\2|\w?)$", "level\nlever", &["level(level)(l)"]);
    check(r"(?(DEFINE)(?<n>\d+))(?&n)\.(?&n)", "1.25 3.", &["1.25(-)"]);
    check(r"(<)?\w+(?(1)>)", "<a> <b", &["<a>(<)", "b(-)"]);
    check(r"(\w+)=\K(\d+)", "a=1 bc=23", &["1(a)(1)", "23(bc)(23)"]);
    check(r"(\w+)\K \w", "ab cd ef", &[" c(ab)", " e(d)"]);
    check(r"a\K", "aa", &["", ""]);
    check(r"\G(\d),?", "1,2,x3", &["1,(1)", "2,(2)"]);
    check(
        r"(?:\G(?!^)|tags:) \K(\w+)",
        "a tags: b c; d",
        &["b(b)", "c(c)"],
    );
    check(r"(?<=\G..).", "abcdefg", &["c", "f"]);
    check(r#""[^"]*"(*SKIP)(*FAIL)|\w+"#, r#"a "b c" d"#, &["a", "d"]);
    check(r"a+(*COMMIT)b", "ab aac ab", &["ab"]);
    check(r"a+(*PRUNE)ab|c", "aabc", &["c"]);
    check(r"(?:a+(*THEN)ab|a)", "aab", &["a", "a"]);
    check(
        r"(a(?:b(*ACCEPT)|c)d)e",
        "ab acde",
        &["ab(ab)", "acde(acd)"],
    );
}

#[test]
fn calls_and_conditionals_follow_the_definitions() {
    check_random(700, |rng| {
        let [a, b, c] = [2, 1, 2].map(|depth| CALLS.pattern(rng, depth));
        let pattern = format!("({a}|b)({b}){}{c}", pick(rng, &["", "?"]));
        (
            pattern,
            Syntax::Regex,
            letters(rng).chars().take(6).collect(),
        )
    });
}

#[test]
fn resets_anchors_and_verbs_follow_the_definitions() {
    check_random(1000, |rng| {
        let pattern = pick(rng, &[CONTROLS, RESETS]).pattern(rng, 3);
        (pattern, Syntax::Regex, letters(rng))
    });
}

#[test]
fn a_search_from_the_middle_has_its_own_start_and_groups() {
    let (text, cancel) = ("x ab,cd", Cancel::new());
    for (pattern, from, expected) in [
        (r"\G(\w+),?", 2, ["ab", "cd"]),
        (r"\G,?(\w)\K\w", 2, ["a", "c"]),
    ] {
        let searcher = Searcher::new(&Query::new(pattern)).unwrap();
        let matches =
            collect(|visit| searcher.for_each_from(text, from, 0..text.len(), &cancel, visit));
        let group = |&found| {
            &text[searcher.captures(text, found, &cancel).unwrap()[1]
                .clone()
                .unwrap()]
        };
        assert_eq!(
            matches.iter().map(group).collect::<Vec<_>>(),
            expected,
            "{pattern}"
        );
    }
}

#[test]
fn what_has_no_agreed_meaning_is_refused_by_name() {
    let message = |query: Query| Searcher::new(&query).unwrap_err().to_string();
    assert!(message(Query::new("(?=a(*SKIP)b)")).ends_with("control verb in a lookaround"));
    assert!(message(Query::new("(a(*PRUNE)(?1)?)")).ends_with("in a group that is called"));
    assert!(
        message(with(r"a\Kb", |query| query.overlapping = true))
            .ends_with("among overlapping matches")
    );
}
