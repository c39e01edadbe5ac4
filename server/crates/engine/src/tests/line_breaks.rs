//! CRLF, searching by line, flags and custom word characters.

use super::{find, in_syntax, with, within};
use crate::internal::as_host;
use crate::query::Multiline;
use crate::{Case, Metric, Query, Searcher, Syntax};

#[track_caller]
fn check(query: &Query, text: &str, expected: &[&str]) {
    let found: Vec<&str> = find(query, text)
        .iter()
        .map(|found| &text[found.range()])
        .collect();
    assert_eq!(found, expected, "{query:?} in {text:?}");
}

#[test]
fn the_cr_of_a_crlf_is_found_when_it_is_asked_for() {
    let text = "a \r\nb\nc\rd\r\r\n";
    for (pattern, expected) in [
        (r"\r", &["\r"; 4][..]),
        (r"\r$", &["\r"; 3]),
        (r"[ \r]+$", &[" \r", "\r\r"]),
        (r"\r(?!\n)", &["\r"; 2]),
        (r"\r\r\n", &["\r\r\n"]),
        (r"(?<!\r)\n", &["\n"]),
        (r"\n|c\r", &["\r\n", "\n", "c\r", "\r\n"]),
        (r"^\w|\r", &["a", "\r", "b", "c", "\r", "d", "\r", "\r"]),
        (r"\r?\n", &["\r\n", "\n", "\r\n"]),
        (r"[^\n]+", &["a ", "b", "c\rd\r"]),
        (r"\R", &["\r\n", "\n", "\r", "\r", "\r\n"]),
    ] {
        check(&Query::new(pattern), text, expected);
    }
    check(&in_syntax(Syntax::Literal, "\r"), "a\r\n", &["\r"]);
    check(
        &within(r"hello\r", 1, Metric::Dirt),
        "hallo\r\nhello\n",
        &["hallo\r"],
    );
}

#[test]
fn a_host_joins_no_crlf() {
    let python = |pattern| in_syntax(Syntax::Python, pattern);
    check(&python(r"HTTP\r\n"), "HTTP\n", &["HTTP\n"]);
    check(&as_host(python(r"HTTP\r\n")), "HTTP\n", &[]);
    check(&as_host(python(r"(?m).+$")), "a\r\nb", &["a\r", "b"]);
    check(
        &as_host(in_syntax(Syntax::JavaScript, r"(?m:^\w)")),
        "a\u{2028}b",
        &["a", "b"],
    );
}

#[test]
fn searching_by_line_is_searching_each_line() {
    let text = "ab c\r\n\n cd\rd a\nb";
    for pattern in [
        r"\w\s+\w",
        r"\A.",
        r".\z",
        "[^x]+",
        r"b\n",
        r"(?<=\s)\w",
        r"\w(?!\s)",
        r"(?s).+",
        r"(?-m)^$",
        r"\Z",
    ] {
        for (syntax, pattern) in [(Syntax::Regex, pattern), (Syntax::Boolean, "~(.*c.*)")] {
            let mut query = in_syntax(syntax, pattern);
            let lines = ["ab c", "", " cd", "d a", "b"];
            let expected: Vec<&str> = lines
                .iter()
                .flat_map(|line| {
                    find(&query, line)
                        .into_iter()
                        .map(|found| &line[found.range()])
                })
                .collect();
            query.multiline = Multiline::Off;
            check(&query, text, &expected);
            assert!(Searcher::new(&query).unwrap().is_line_local(), "{pattern}");
        }
    }
}

#[test]
fn auto_spans_lines_only_if_the_pattern_says_so() {
    for (pattern, flags, spans) in [
        (r"a\s+b", "", false),
        (r"a[^x]b", "", false),
        (r"a\nb", "", true),
        (r"a[\n ]b", "", true),
        (r"a\Rb", "", true),
        (r"(?s)a.b", "", true),
        (r"a\sb", "s", true),
    ] {
        let query = with(pattern, |query| {
            (query.multiline, query.flags) = (Multiline::Auto, flags.into())
        });
        check(&query, "a\nb", if spans { &["a\nb"] } else { &[] });
    }
}

#[test]
fn flags_outrank_smart_case() {
    check(
        &with("A b", |query| {
            (query.case, query.flags) = (Case::Smart, "ix".into())
        }),
        "ab",
        &["ab"],
    );
    let error = Searcher::new(&with("a", |query| query.flags = "q".into())).unwrap_err();
    assert!(error.to_string().contains("`q` is not a flag"), "{error}");
}

#[test]
fn word_characters_are_the_buffer_s() {
    let mut symbol = in_syntax(Syntax::Emacs, r"\_<foo.?\_>");
    check(&symbol, "foo-bar foo_ (foo)", &["foo_", "foo"]);
    symbol.symbol_characters = Some(vec!['_'..='_']);
    check(&symbol, "foo-bar", &["foo"]);

    let mut word = with("-?x", |query| query.whole_word = true);
    word.word_characters = Some(vec!['$'..='$', 'a'..='z']);
    check(&word, "$x x_ a-x", &["x", "x"]);
    (word.whole_word, word.word_boundaries) = (false, true);
    check(&word, "$x x_ a-x", &["x", "-x"]);
}
