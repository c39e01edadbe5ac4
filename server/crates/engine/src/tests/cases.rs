//! Worked cases, with each match marked in the text.

use derivex_syntax::{Flags, parse};

use super::{METRICS, find, in_syntax, with, within};
use crate::internal::Deriver;
use crate::{
    Cancel, Case, Combine, Error, Fuzzy, Metric, Query, Replacement, Searcher, Syntax, align,
};

/// `marked` has each match as `«…»`, followed by its distance as a superscript unless that is 0.
#[track_caller]
fn check(query: Query, marked: &str) {
    let text = marked.replace(['«', '»', '¹', '²', '³'], "");
    let mut actual = text.clone();
    for found in find(&query, &text).iter().rev() {
        actual.insert_str(found.end, ["»", "»¹", "»²", "»³"][found.distance as usize]);
        actual.insert(found.start, '«');
    }
    assert_eq!(actual, marked);
}

fn several(patterns: &[&str], change: impl FnOnce(&mut Query)) -> Query {
    let mut query = Query {
        patterns: patterns.iter().map(ToString::to_string).collect(),
        ..Query::default()
    };
    change(&mut query);
    query
}

#[track_caller]
fn refusal(query: Query) -> String {
    Searcher::new(&query).unwrap_err().to_string()
}

#[test]
fn exact_matches() {
    check(Query::new("a|ab"), "«a»b");
    check(Query::new("a*"), "«aa»b«a»é«»");
    check(Query::new("^|ab|b"), "«»a«b»");
    check(
        Query::new("b[a-z]*d"),
        "It will have «blood», they say; «blood» will have «blood».",
    );
    check(Query::new(r"a\r\nb|c$"), "«a\r\nb» «c»\r\n«c»\r«c»");
    check(Query::new("a.b"), "a\rb a\r\nb «a\u{c}b»");
    check(Query::new(r"(?i)(é)\1"), "«éÉ» ée");
    check(Query::new(r"a++a|b*+c"), "aaa «bbc»");
    check(in_syntax(Syntax::Php, "a$"), "a\n«a»\n");
    check(
        with("ber", |query| query.whole_word = true),
        "über «ber» berg",
    );
    check(
        with("a|ab|-x", |query| query.whole_word = true),
        "«ab» «-x» «a»-x",
    );
    check(with("été", |query| query.case = Case::Smart), "«Été» «été»");
    check(with("Été", |query| query.case = Case::Smart), "«Été» été");
    check(
        with("resume", |query| query.ignore_accents = true),
        "«résumé» «re\u{301}sume\u{301}» «resume»",
    );
    check(with("Łódź", |query| query.ignore_accents = true), "«Lodz»");
}

#[test]
fn other_kinds_of_query() {
    check(
        in_syntax(Syntax::Boolean, ".*error.*&~(.*timeout.*)"),
        "«an error»\nfine\n«error: timeou»t",
    );
    check(
        in_syntax(Syntax::Boolean, "^(.*error.*&~(.*timeout.*))$"),
        "«an error»\nfine\nerror: timeout",
    );
    check(in_syntax(Syntax::Textbook, "a + ab"), "«ab»");
    check(in_syntax(Syntax::Literal, "a.*"), "ab «a.*»");
    check(in_syntax(Syntax::Wildcard, "b?d*x"), "«bad x» x bd\nx");
    check(in_syntax(Syntax::Subsequence, "abc"), "«a b c» c a\nbc");
    check(
        several(&["one", "two"], |query| query.combine = Combine::Sequence),
        "two «one, two» two one\ntwo",
    );
    check(several(&[r"(a)\1", r"(b)\1"], |_| ()), "«aa» «bb» ab");
    check(
        with("banana", |query| query.pieces = Some(3)),
        "«ban»d c«ana»l «anana»s na",
    );
    check(with("ab", |query| query.pieces = Some(3)), "ab");
}

#[test]
fn approximate_matches() {
    check(within("saerch", 2, Metric::Dirt), "a «search»¹");
    check(within("saerch", 2, Metric::Levenshtein), "a «search»²");
    check(within("Watson", 1, Metric::Dirt), "«watson»¹, «atson»¹");
    check(within("Москва", 1, Metric::Dirt), "«Моска»¹");
    check(within("colou?r", 1, Metric::Dirt), "«kolor»¹");
    check(within("color", 2, Metric::Dirt), "a «color» b");
    check(within("receive", 1, Metric::Dirt), "«receiv»¹ it");
    check(within("xxabcxx", 2, Metric::Dirt), "«xxcaxx»²");
    check(within("abcd", 1, Metric::Dirt), "ab\ncd «ab cd»¹");
    check(within(r"ab\ncd", 1, Metric::Dirt), "ab cd «ax\r\ncd»¹");
    check(
        within("^abcd$", 1, Metric::Dirt),
        "«xabcd»¹\n«abcdx»¹\nxxabcd",
    );
    check(within(r"abcd(?=\()", 1, Metric::Dirt), "«abxd»¹( abcd;;");
    check(within("a*", 2, Metric::Dirt), "b«aa»b");
    check(
        Query {
            syntax: Syntax::Boolean,
            ..within("[a-c]{3}&~(.*b.*)", 1, Metric::Hamming)
        },
        "«aca»\n«abc»¹\nbbb",
    );
}

#[test]
fn the_distance_is_lowered_below_the_shortest_word() {
    let used = |pattern, max_distance| {
        let query = Query {
            fuzzy: Some(Fuzzy {
                max_distance,
                ..Fuzzy::default()
            }),
            ..in_syntax(Syntax::Boolean, pattern)
        };
        Searcher::new(&query).unwrap().max_distance()
    };
    assert_eq!(
        ["ab", "abc", "abcde", "abcdef", "abcdef|x"].map(|pattern| used(pattern, None)),
        [0, 1, 1, 2, 0]
    );
    assert_eq!(
        ["a*", "ab+", r"\bабв\b", "a*&~(a{0,3})", "a&b"].map(|pattern| used(pattern, Some(8))),
        [0, 1, 2, 3, 0]
    );
}

#[test]
fn distances_between_words() {
    let distances = |text, word| {
        METRICS.map(|metric| align(text, word, metric).map(|alignment| alignment.distance))
    };
    assert_eq!(distances("recieve", "receive"), [Some(2), Some(2), Some(1)]);
    assert_eq!(distances("ca", "abc"), [None, Some(3), Some(2)]);
    assert_eq!(distances("cddbdb", "dccbbd"), [Some(5), Some(4), Some(3)]);
    assert_eq!(distances(&"a".repeat(40), &"b".repeat(40)), [Some(40); 3]);
}

#[test]
fn refusals_name_their_cause() {
    assert_eq!(
        refusal(within(r"(ab)\1", 1, Metric::Dirt)),
        "a backreference has no meaning in an approximate search"
    );
    assert!(refusal(Query::new("((A{1000}){1000}){1000}")).contains("limit is 1000000 symbols"));
    assert!(refusal(within(&"a".repeat(50), 40, Metric::Dirt)).contains("limit is 32 edits"));
    assert_eq!(
        refusal(with("a+", |query| query.pieces = Some(1))),
        "only a literal pattern has pieces"
    );
    assert_eq!(refusal(Query::default()), "the query has no pattern");
    assert!(matches!(
        Searcher::new(&several(&["a", "b("], |_| ())),
        Err(Error::Pattern { index: 1, .. })
    ));
}

fn replace(query: &Query, template: &str, text: &str) -> Result<String, Error> {
    let searcher = Searcher::new(query)?;
    let (replacement, mut result) = (Replacement::new(template, &searcher)?, text.to_string());
    for found in find(query, text).into_iter().rev() {
        result.replace_range(
            found.range(),
            &replacement.expand(text, found, &Cancel::new())?,
        );
    }
    Ok(result)
}

#[test]
fn replacements() {
    for (query, template, text, expected) in [
        (Query::new("(.+)"), "$1_x", "ab", "ab_x"),
        (
            Query::new(r"(\d)(?=(\d{3})+$)"),
            "$1,",
            "1234567",
            "1,234,567",
        ),
        (
            Query::new(r"(?<=(\w)-)(?<n>\w+)"),
            r"\U${n}\E$1",
            "a-été",
            "a-ÉTÉa",
        ),
        (Query::new(r"(x)?(\w+)"), r"\u$1\L$2", "hELLO", "Hello"),
        (
            Query::new("a"),
            r"$$\$$é\q\\\t\n$&${0}$",
            "a",
            "$$$é\\q\\\t\naa$",
        ),
        (
            several(&["(?<n>a)", "(?<n>b)"], |_| ()),
            "[${n}$2]",
            "ab",
            "[a][bb]",
        ),
        (
            in_syntax(Syntax::Boolean, r"(\w+)&~(.*x)"),
            "<$1>",
            "abx",
            "<ab>x",
        ),
        (
            within(r"(\w+)@(example)", 1, Metric::Dirt),
            "$2/$1",
            "me@exmaple me@exampple",
            "exmaple/me exampple/me",
        ),
    ] {
        assert_eq!(replace(&query, template, text).unwrap(), expected);
    }
    for template in [
        "$2",
        r"\2",
        "${name}",
        "${1",
        "${}",
        "$99999999999999999999999",
    ] {
        assert!(
            matches!(
                replace(&Query::new("(a)"), template, "a"),
                Err(Error::Replacement { .. })
            ),
            "{template}"
        );
    }
}

#[test]
fn a_final_break_counts_only_at_the_end_of_a_word() {
    let contains = |pattern: &str, word: &str| {
        let root = parse(pattern, Syntax::Boolean, Flags::of(Syntax::Boolean))
            .unwrap()
            .root;
        let deriver = Deriver::new(&[&root]).unwrap();
        let step = |from, next| deriver.step(&from, deriver.class_of(next)).unwrap();
        deriver
            .accepts(&word.chars().fold(deriver.start(0), step))
            .unwrap()
    };
    assert_eq!(
        ["a", "a\n", "a\n\n"].map(|word| contains(r"a\Z\n*", word)),
        [true, true, false]
    );
    assert_eq!(
        ["a", "a\n", "a\n\n"].map(|word| contains(r"~(a\Z\n*)", word)),
        [false, false, true]
    );
}

#[test]
fn only_patterns_that_see_one_line_are_line_local() {
    let is_local = |pattern| Searcher::new(&Query::new(pattern)).unwrap().is_line_local();
    assert!(
        [r"^\w+$", "a.*b", r"(\w)\1", "a(?=b)"]
            .into_iter()
            .all(is_local)
    );
    assert!(
        ![r"a\sb", "[^x]", r"\Aa", r"a(?=\n)", r"(?<!\s)a"]
            .into_iter()
            .any(is_local)
    );
}
