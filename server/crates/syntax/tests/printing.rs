//! Printing gives a short form, and one that means the same.

use derivex_syntax::Syntax::{self, *};
use derivex_syntax::{
    CharRange, CharSet, Flags, Kind, Node, case_fold, complement, parse, print, print_set_with,
    print_with,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn tree(pattern: &str, syntax: Syntax) -> Node {
    parse(pattern, syntax, Flags::of(syntax))
        .unwrap_or_else(|error| panic!("{pattern}: {error}"))
        .root
}

#[test]
fn forms_are_short() {
    for (from, pattern, to, expected) in [
        (Regex, "aa*(?:bc)(?:bc)*", Regex, "a+(bc)+"),
        (Regex, r"\d\d{2}(?:x|)", Regex, r"\d{3}x?"),
        (Regex, r"(a)(?:b|c)(?:\1)0", Regex, r"(a)(?:b|c)(?:\1)0"),
        (
            Regex,
            r"[_0-9a-z.-][^a][\w--\d][\w.-]",
            Regex,
            r"[a-z0-9._-][^a][^\W\d][\w.-]",
        ),
        (
            Regex,
            r"[\w--[a-c]]\p{Greek}[\pL_]",
            Regex,
            r"[^\Wa-c]\p{Greek}[\p{L}_]",
        ),
        (Regex, r".(?s:.)[^\s\S]", Regex, r".[\s\S][^\s\S]"),
        (Python, "[_0-9A-Za-z][/-:]", Python, "[a-zA-Z0-9_][0-9/:]"),
        (Regex, "(?i)ab1", Regex, "(?i:ab)1"),
        (Regex, "[0-9][0-9a-f]", JavaScript, r"\d[a-f0-9]"),
        (Regex, r"^(?:a|b){2,}\(\z", Emacs, r"^\(a\|b\)\{2,\}(\'"),
        (Regex, "[ab]+c?d{2}", Textbook, "(a+b)(a+b)*(c+ε)dd"),
        (Boolean, r"(?:a|b)&~(c)\&", Boolean, r"(a|b)&~(c)\&"),
        (Textbook, "(a.a* + ε) ∅", Textbook, "(aa*+ε)∅"),
        (Textbook, "(aa*+ε)b", Regex, "a*b"),
        (Python, r"^(?P<n>\w+?)$\Z", Python, r"^(?P<n>\w+?)$\Z"),
        (Wildcard, r"a?*\*", Wildcard, r"a?*\*"),
        (Subsequence, "abc", Subsequence, "abc"),
        (Literal, "a.b", Literal, "a.b"),
        (Literal, "a.b\n\x1b", Regex, r"a\.b\n\x1B"),
    ] {
        assert_eq!(print(&tree(pattern, from), to), expected);
    }
}

#[test]
fn pcre_s_constructs_print_as_they_were_written() {
    for (syntax, pattern) in [
        (Regex, r"\((?:[^()]|(?R))*\)"),
        (Regex, r"\Ga\K\X\R"),
        (Regex, r"(?|(a)|(b))(?1)\1"),
        (Regex, r"(a)?(?(1)b|c)(?(?=d)de)(?(R)f)"),
        (Php, r"a(*SKIP)(*FAIL)|b(*COMMIT)"),
        (Ruby, r"(?<p>a\g<p>?)\k<p>(?(<p>)b)"),
        (DotNet, r"(?<n>a)(b)\k<n>\1"),
        (Emacs, r"\_<a\b"),
    ] {
        let printed = print(&tree(pattern, syntax), syntax);
        assert_eq!(printed.replace("(?:", "("), pattern.replace("(?:", "("));
    }
}

#[test]
fn a_flag_in_force_is_not_repeated() {
    let flags = Flags::of(Python).with_letters(Python, "is").unwrap();
    let root = parse("a[b-k].(?-i:x)", Python, flags).unwrap().root;
    assert_eq!(print_with(&root, Python, flags), "a[b-k].(?-i:x)");
}

fn pattern() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["a", "b", "", "[ab]", r"\.", "^", "$", r"\b", "(?i:a)"][..]);
    leaf.prop_map(str::to_owned)
        .prop_recursive(4, 12, 2, |inner| {
            let quantifier =
                prop::sample::select(&["*", "+", "?", "*?", "{2}", "{0,2}", "{1}"][..]);
            prop_oneof![
                (inner.clone(), inner.clone()).prop_map(|(left, right)| left + &right),
                (inner.clone(), inner.clone())
                    .prop_map(|(left, right)| format!("(?:{left}|{right})")),
                (inner, quantifier)
                    .prop_map(|(body, quantifier)| format!("(?:{body}){quantifier}")),
            ]
        })
}

const DIALECTS: &[Syntax] = &[
    Regex, Boolean, Emacs, JavaScript, Python, Rust, Go, Java, Ruby, Php, DotNet,
];

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn printing_keeps_the_language(pattern in pattern(), syntax in prop::sample::select(&[Regex, Emacs, Python, Go, Ruby][..])) {
        let flags = Flags { underscore_in_words: true, ..Flags::of(syntax) };
        let printed = print(&tree(&pattern, Regex), syntax);
        let again = print(&parse(&printed, syntax, flags).unwrap().root, Rust);
        let whole = |pattern| regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let (before, after) = (whole(&pattern), whole(&again));
        for word in ["", "a", "A", "b", ".", "aa", "ab", "ba", "a.", "bb", "aaa", "aba", "abab", "aaaa"] {
            prop_assert_eq!(before.is_match(word), after.is_match(word), "{} on {:?}", printed, word);
        }
    }

    #[test]
    fn a_printed_set_parses_to_itself(
        ranges in prop::collection::vec((prop::sample::select("\0\n #&+,-09AZ[\\]^_`ak~é\u{2028}😀".chars().collect::<Vec<_>>()), 0..6u32), 0..4),
        (named, negated, ignore_case, verbose) in any::<(bool, bool, bool, bool)>(),
        syntax in prop::sample::select(DIALECTS),
    ) {
        let flags = Flags { ignore_case, verbose, unicode: true, ..Flags::of(syntax) };
        let flags = Flags { verbose: verbose && syntax != JavaScript, ..flags };
        let mut set = CharSet::new(ranges.iter().map(|&(start, more)| CharRange::new(start, char::from_u32(start as u32 + more).unwrap())));
        if named && let Kind::Class { set: digits, .. } = tree(r"\d", Regex).kind {
            set.union(&digits);
        }
        if ignore_case {
            case_fold(&mut set);
        }
        let set = if negated { complement(&set) } else { set };
        let printed = print_set_with(&set, syntax, flags);
        let mut parsed = match parse(&printed, syntax, flags).unwrap_or_else(|error| panic!("{printed}: {error}")).root.kind {
            Kind::Class { set, .. } => set,
            Kind::Literal { value, .. } => CharSet::new([CharRange::new(value, value)]),
            other => panic!("{printed}: {other:?}"),
        };
        if ignore_case {
            case_fold(&mut parsed);
        }
        prop_assert_eq!(complement(&parsed), complement(&set), "{}", printed);
    }
}
