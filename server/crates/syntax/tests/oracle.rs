//! Whatever `regex-syntax` accepts, the `regex` and `rust` syntaxes read the same way.

use derivex_syntax::{
    Assertion, CharRange, CharSet, Flags, Greed, Kind, Node, Syntax, WordTest, case_fold, parse,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use regex_syntax::hir::{Capture, Class, Hir, Look, Repetition};

fn to_hir(node: &Node) -> Hir {
    let all = || node.children().iter().map(to_hir).collect();
    match &node.kind {
        Kind::Empty => Hir::empty(),
        Kind::Literal { value, ignore_case } => {
            let mut set = CharSet::new([CharRange::new(*value, *value)]);
            if *ignore_case {
                set.case_fold_simple();
            }
            Hir::class(Class::Unicode(set))
        }
        Kind::Class { set, .. } => Hir::class(Class::Unicode(set.clone())),
        Kind::Assertion(assertion) => Hir::look(match assertion {
            Assertion::TextStart => Look::Start,
            Assertion::TextEnd => Look::End,
            Assertion::LineStart(_) => Look::StartLF,
            Assertion::LineEnd(_) => Look::EndLF,
            Assertion::Word {
                test,
                words: derivex_syntax::Words::Unicode,
            } => match test {
                WordTest::Boundary => Look::WordUnicode,
                WordTest::NotBoundary => Look::WordUnicodeNegate,
                WordTest::Start => Look::WordStartUnicode,
                WordTest::End => Look::WordEndUnicode,
                WordTest::StartHalf => Look::WordStartHalfUnicode,
                WordTest::EndHalf => Look::WordEndHalfUnicode,
            },
            other => panic!("{other:?}"),
        }),
        Kind::Concat(_) => Hir::concat(all()),
        Kind::Alternation(_) => Hir::alternation(all()),
        Kind::Repeat {
            body,
            min,
            max,
            greed,
            ..
        } => Hir::repetition(Repetition {
            min: *min,
            max: *max,
            greedy: *greed == Greed::Greedy,
            sub: Box::new(to_hir(body)),
        }),
        Kind::Group {
            body, index: None, ..
        } => to_hir(body),
        Kind::Group {
            body,
            index: Some(index),
            name,
            ..
        } => Hir::capture(Capture {
            index: *index,
            name: name.as_deref().map(Into::into),
            sub: Box::new(to_hir(body)),
        }),
        other => panic!("{other:?}"),
    }
}

fn check(pattern: &str) {
    let ours = |syntax| parse(pattern, syntax, Flags::of(Syntax::Rust));
    let Ok(expected) = regex_syntax::parse(pattern) else {
        return;
    };
    let tree = ours(Syntax::Rust)
        .unwrap_or_else(|error| panic!("{pattern}: {error}"))
        .root;
    assert!(to_hir(&tree) == expected, "{pattern}: {tree:?}");
    let search = ours(Syntax::Regex)
        .unwrap_or_else(|error| panic!("{pattern}: {error}"))
        .root;
    // The search syntax differs in `.`, which also leaves out CR, and in having `a++`.
    let possessive = |node: &Node| {
        matches!(
            node.kind,
            Kind::Repeat {
                greed: Greed::Possessive,
                ..
            }
        )
    };
    if !pattern.contains('.') && !search.descendants().any(possessive) {
        assert!(to_hir(&search) == expected, "{pattern}: {search:?}");
    }
}

fn strung(pieces: &'static str) -> impl Strategy<Value = String> {
    let pieces: Vec<_> = pieces.split_whitespace().chain([" "]).collect();
    prop::collection::vec(prop::sample::select(pieces), 0..8).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn patterns_agree(pattern in strung(
        r"a k É ß ( ( ) ) ) (?: (?i: (?<n> (?P<m> | * + ? {2} {1,} {0,3} } ] . ^ $ - & ~ # (?i) (?m) (?s) (?U) (?x) (?-i)
          \d \s \b \B \A \z \< \> \b{start} \b{end-half} \n \x41 \x{e9} \u00e9 \U0001F600 \. \- \p{Greek} \pZ [a-k] [^s]"
    )) {
        check(&pattern);
    }

    #[test]
    fn classes_agree(
        flags in prop::bool::weighted(0.1).prop_map(|fold| if fold { "(?i)" } else { "" }),
        inside in strung(r"a k z A - - ^ [ ] [^ && -- ~~ & \d \s \] \- \n a-f [:alpha:] [:^digit:] \p{Greek} é"),
    ) {
        check(&format!("{flags}[{inside}]"));
    }
}

#[test]
fn large_classes_agree() {
    for class in [
        r"\w",
        r"\W",
        r"[\w-]",
        r"[^\W\d]",
        r"\p{Lu}",
        r"\P{Ll}",
        r"\p{sc!=Greek}",
        r"[\x00-\x{2000}]",
        r"(?x)[a b #c
        ]{ 2, 3 }",
    ] {
        check(class);
        check(&format!("(?i){class}"));
    }
}

#[test]
fn folding_a_wide_set_misses_no_character() {
    for start in (0..0x20000).step_by(0x200).filter_map(char::from_u32) {
        let end = char::from_u32(start as u32 + 0x1ff).unwrap();
        let mut ours = CharSet::new([CharRange::new(start, end)]);
        let mut expected = ours.clone();
        case_fold(&mut ours);
        expected.case_fold_simple();
        assert_eq!(ours, expected);
    }
}
