use derivex_engine::{Cancel, Case, Fuzzy, Metric, Query, Searcher};
use derivex_syntax::Syntax::{self, *};
use serde_json::{Value, json};

use crate::{Extras, Question, explain, explain_match, hover};
use derivex_literals::Literal as Source;

fn explained(syntax: Syntax, pattern: &str, text: Option<&str>) -> Value {
    let explanation = explain(
        &Source::bare(pattern, syntax, ""),
        Question {
            text,
            ..Question::default()
        },
        &Cancel::new(),
    );
    serde_json::to_value(explanation.unwrap()).unwrap()
}

/// The plain hover at the `‸` in `marked`.
fn hovered(syntax: Syntax, marked: &str) -> String {
    let source = Source::bare(&marked.replace('‸', ""), syntax, "");
    let found = hover(&source, marked.find('‸'), Extras::default(), &Cancel::new());
    found.unwrap().unwrap().0.plain()
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap()
}

#[test]
fn the_first_line_is_the_part_under_the_cursor() {
    for (syntax, marked, expected) in [
        (
            JavaScript,
            r"a(?<y>‸\d{4})",
            r#"\d{4} — 4 digits; inside group "y"; here \d is 0–9 only"#,
        ),
        (
            Python,
            r"a\d‸+?",
            r"\d+? — one or more digits (as few as possible); here \d is a digit of any script",
        ),
        (Regex, r"x*ab‸c\.d", r#"abc\.d — the text "abc.d""#),
        (
            Regex,
            r"x(get‸|set)",
            r#"get|set — "get" or "set"; inside group 1"#,
        ),
        (
            Regex,
            r"x‸(?:a\d\d?)+",
            r#"(?:a\d\d?)+ — one or more times: the character "a", then 1 or 2 digits"#,
        ),
        (
            Regex,
            r#"x‸[^"\s]*"#,
            r#"[^"\s]* — any number of characters other than whitespace or double quotes"#,
        ),
        (
            Regex,
            r"x‸[^\W\d]",
            r"[^\W\d] — a word character other than a digit",
        ),
        (Regex, r"x‸[a-f_]", "[a-f_] — a letter a–f or an underscore"),
        (
            Regex,
            r"x‸\p{Greek}",
            r"\p{Greek} — a character with the Unicode property Greek",
        ),
        (Regex, r"x‸(?<!\.)", r"(?<!\.) — if not preceded by a dot"),
        (Regex, r"(a)‸\1", r"\1 — the same text as group 1"),
        (Regex, "a‸(?i)b", "(?i): from here on, case is ignored"),
        (Ruby, "a‸$", "$ — the end of a line"),
        (JavaScript, "a‸$", "$ — the end of the text"),
        (Emacs, r"a‸\<", r"\< — the start of a word"),
        (Php, "a‸(?R)", "(?R) — a recursion into the whole pattern"),
        (
            Python,
            "(?x) a b* # th‸e rest\n c",
            r#"b* — any number of "b""#,
        ),
        (
            Python,
            "‸(a",
            r"Not a valid pattern: this ( is never closed; write \( to match a parenthesis",
        ),
    ] {
        assert_eq!(first_line(&hovered(syntax, marked)), expected);
    }
}

#[test]
fn the_outline_nests_and_counts_characters() {
    let outline = &explained(Regex, r"é+(?:\s*key\s*=\s*(\d+|none)\s*;)*", None)["outline"];
    assert_eq!(
        outline[0],
        json!({"depth": 0, "start": 0, "end": 2, "text": "one or more \"é\""})
    );
    assert_eq!(outline[1]["text"], "any number of times:");
    assert_eq!(
        outline[3],
        json!({"depth": 1, "start": 8, "end": 11, "text": "the text \"key\""})
    );
}

#[test]
fn a_long_choice_is_cut_around_the_cursor() {
    let branches =
        |range: std::ops::Range<u32>| range.map(|n| format!(r"w{n}\d+|")).collect::<String>();
    let shown = hovered(
        Regex,
        &format!("{}‸here.|{}z", branches(0..300), branches(300..600)),
    );
    assert!(
        shown.lines().filter(|line| !line.is_empty()).count() <= 9,
        "{shown}"
    );
    assert!(shown.contains("• \"here\" ‹any character›"), "{shown}");
}

#[test]
fn examples_agree_with_another_engine() {
    for pattern in [
        r"^\d{4}-\d\d-\d\d$",
        r"[\w.+-]+@[a-z]+(\.[a-z]{2,})+",
        r"(?i)\bcolou?r\b",
        r#""(?:[^"\\]|\\.)*""#,
        r"\p{Greek}{2}\B[^\s\w]?α",
    ] {
        let examples = &explained(Rust, pattern, None)["examples"];
        let all =
            |kind: &str| serde_json::from_value::<Vec<String>>(examples[kind].clone()).unwrap();
        let (matching, failing) = (all("matching"), all("failing"));
        let whole = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let anywhere = regex::Regex::new(pattern).unwrap();
        assert!(
            matching.len() >= 2 && matching.iter().all(|text| whole.is_match(text)),
            "{pattern}: {matching:?}"
        );
        assert!(
            !failing.is_empty() && !failing.iter().any(|text| anywhere.is_match(text)),
            "{pattern}: {failing:?}"
        );
    }
}

#[test]
fn examples_heed_lookarounds_and_backreferences() {
    let first = |pattern| explained(JavaScript, pattern, None)["examples"]["matching"][0].clone();
    assert_eq!(first(r"(?<=\$)\d+(?=px)"), "$42px");
    assert_eq!(first(r"(\w+) \1"), "name name");
    assert_eq!(first(r"a\bb"), Value::Null);
    assert!(first(r"^(?=.*\d)(?=.*[A-Z])\w{8,}$").is_string());
}

#[test]
fn derivatives_are_in_the_users_syntax() {
    let derivatives = |syntax, pattern| explained(syntax, pattern, None)["derivatives"].clone();
    assert_eq!(
        derivatives(Textbook, "(o*sle)*cno")[0],
        json!({"on": "c", "rest": "no"})
    );
    assert_eq!(
        derivatives(Emacs, r"x\(a\|bc\)\{2\}"),
        json!([{"on": "x", "rest": r"\(a\|bc\)\{2\}"}])
    );
    assert_eq!(
        derivatives(Python, r"\d+px"),
        json!([{"on": r"\d", "rest": r"\d*px"}])
    );
}

#[test]
fn a_run_has_a_step_and_marks_for_each_character() {
    let run = &explained(Textbook, "a.b*.c", Some("abc"))["run"];
    let steps = run["steps"].as_array().unwrap();
    let all = |field: &str| {
        steps
            .iter()
            .map(|step| step[field].clone())
            .collect::<Value>()
    };
    let (a, b, c) = (
        json!({"start": 0, "end": 1}),
        json!({"start": 2, "end": 3}),
        json!({"start": 5, "end": 6}),
    );
    assert_eq!(run["matched"], true);
    assert_eq!(all("derivative"), json!(["ab*c", "b*c", "b*c", "ε"]));
    assert_eq!(all("accepting"), json!([false, false, false, true]));
    assert_eq!(all("marks"), json!([[a], [b, c], [b, c], []]));
}

#[test]
fn a_failure_has_its_place_and_a_remedy() {
    for (pattern, text, failure) in [
        (
            r"é\d{2}-\d",
            "é12/3",
            json!({"at": 3, "expected": "a hyphen", "nearest": "é12-3"}),
        ),
        (
            "abc",
            "ab",
            json!({"at": 2, "expected": "\"c\"", "nearest": "abc"}),
        ),
        (
            "ab",
            "abc",
            json!({"at": 2, "expected": "the end of the text", "nearest": "ab"}),
        ),
        (
            r"(?=.*a)(?!x)\w+",
            "xa",
            json!({"at": 2, "expected": "(?!x) (if not followed by the character \"x\")"}),
        ),
    ] {
        assert_eq!(
            explained(Regex, pattern, Some(text))["run"]["failure"],
            failure
        );
    }
    let inside = explained(Regex, r"\d+", Some("é 12"));
    assert_eq!(inside["run"]["found"], json!({"start": 2, "end": 4}));
    let later = explained(Regex, r"\d{4}-\d", Some("on 2024/1"));
    assert!(
        later["plain"]
            .as_str()
            .unwrap()
            .contains(r#"furthest with "2024", then character 8 is "/""#)
    );
    assert_eq!(
        explained(Regex, r"a\nb", Some("a\r\nb"))["run"]["steps"][3]["accepting"],
        true
    );
}

#[test]
fn a_match_is_told_with_its_groups_and_edits() {
    let told = |pattern: &str, max_distance, text: &str| {
        let mut query = Query::new(pattern);
        query.fuzzy = Some(Fuzzy {
            max_distance: Some(max_distance),
            metric: Metric::Dirt,
        });
        let searcher = Searcher::new(&query).unwrap();
        let found = searcher.find_all(text).unwrap()[0];
        explain_match(
            (&query, &searcher),
            text,
            found,
            |span| text[span].to_owned(),
            &Cancel::new(),
        )
        .unwrap()
    };
    let swapped = told("receive", 1, "we recieve it").markdown();
    assert_eq!(
        first_line(&swapped).trim_end(),
        "`recieve` is `receive` with `ie` swapped"
    );
    let two = told("necessary", 2, "neccessery").plain();
    assert_eq!(
        first_line(&two),
        r#""neccessery" is "necessary" with an extra "c" and "e" for "a""#
    );
    let exact = told("b(?<middle>[a-z]*)d", 0, "some blood").plain();
    assert_eq!(first_line(&exact), r#""blood" matches b(?<middle>[a-z]*)d"#);
    assert!(
        exact.contains(r#"1 middle "loo""#) && exact.contains(r#""bloo"  → [a-z]*d"#),
        "{exact}"
    );
}

#[test]
fn markup_and_escapes_stay_text() {
    use pulldown_cmark::{Event, Options, Parser, Tag};
    let hostile = "<img src=x>[a](command:b)`` ``` \n```\n# h |*e*| ![i](u) \x1b[31m\u{202e}";
    let named = "(?<<b>*x*>a)\\k<<b>*x*>";
    for (syntax, pattern) in [
        (Literal, hostile),
        (Wildcard, hostile),
        (Ruby, named.replace("<b>", "_b_").as_str()),
    ] {
        let explanation = explained(
            syntax,
            pattern,
            Some(&hostile[1..]).filter(|_| syntax != Ruby),
        );
        let plain = explanation["plain"].as_str().unwrap();
        assert!(!plain.contains(['\x1b', '\u{202e}']), "{plain}");
        for event in Parser::new_ext(explanation["markdown"].as_str().unwrap(), Options::all()) {
            let is_markup = matches!(
                event,
                Event::Html(_)
                    | Event::InlineHtml(_)
                    | Event::Start(
                        Tag::Link { .. } | Tag::Image { .. } | Tag::Heading { .. } | Tag::Emphasis
                    )
            );
            assert!(!is_markup, "{event:?}");
        }
    }
}

#[test]
fn a_chain_starts_from_the_pattern_as_typed() {
    let mut folded = Query::new("resumes?");
    (folded.whole_word, folded.ignore_accents, folded.case) = (true, true, Case::Insensitive);
    let mut emacs = Query::new(r"\<r.+e\>");
    emacs.syntax = Emacs;
    for query in [folded, emacs] {
        let (searcher, text) = (Searcher::new(&query).unwrap(), "résume");
        let found = searcher.find_all(text).unwrap()[0];
        let page = explain_match(
            (&query, &searcher),
            text,
            found,
            |span| text[span].to_owned(),
            &Cancel::new(),
        );
        let shown = page.unwrap().plain();
        let start = shown
            .lines()
            .find(|line| line.starts_with("  start"))
            .unwrap();
        assert!(
            start.ends_with(&format!("→ {}", query.patterns[0])),
            "{shown}"
        );
    }
}

#[test]
fn a_pattern_with_huge_derivatives_has_only_its_outline() {
    for pattern in ["a?".repeat(20_000), "(a?){5000}b".to_owned()] {
        let shown = hovered(Regex, &format!("‸{pattern}"));
        assert!(
            shown.contains("optionally") && !shown.contains("Left to match"),
            "{shown}"
        );
    }
    let nested = hovered(Regex, &format!("‸{}a{}", "(".repeat(200), ")*".repeat(200)));
    assert!(first_line(&nested).len() < 300, "{nested}");
}

#[test]
fn steps_show_a_backreference_and_accept_only_real_matches() {
    let last = |text| {
        explained(Regex, r"(\w+) \1", Some(text))["run"]["steps"]
            .as_array()
            .unwrap()
            .last()
            .unwrap()
            .clone()
    };
    assert_eq!(
        (&last("the th")["derivative"], &last("the th")["accepting"]),
        (&json!(r"\1"), &json!(false))
    );
    assert_eq!(last("the the")["accepting"], true);
}

#[test]
fn a_run_is_bounded_and_can_be_cancelled() {
    let text = "a".repeat(100);
    let run = &explained(Regex, "((.*)*){50}x", Some(&text))["run"];
    assert_eq!(run["matched"], false);
    let run = &explained(Regex, "x(a?){1001}", Some("b"))["run"];
    assert_eq!(
        (&run["matched"], &run["steps"]),
        (&json!(false), &json!([]))
    );

    let (cancel, question) = (
        Cancel::new(),
        Question {
            text: Some(&text),
            ..Question::default()
        },
    );
    cancel.cancel();
    let result = explain(&Source::bare("a*b", Regex, ""), question, &cancel);
    assert!(matches!(result, Err(derivex_engine::Error::Cancelled)));
}

#[test]
fn a_number_is_named_only_if_every_value_is_there() {
    let summary = |pattern| {
        explained(Regex, pattern, None)["summary"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    assert!(summary(r"25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d").ends_with("a number from 0 to 255"));
    assert!(summary("0[1-9]|1[0-2]").ends_with("a number from 01 to 12"));
    assert!(summary("0?[1-9]|1[0-2]").ends_with("from 1 to 12, with or without leading zeros"));
    for near_miss in [r"25[0-5]|2[0-3]\d|1\d\d|[1-9]?\d", "[0-2][0-5]"] {
        assert!(
            !summary(near_miss).contains("a number from 0"),
            "{near_miss}"
        );
    }
    assert!(summary("x(,x)*").contains("a list with commas between"));
    assert!(!summary("x(,y)*").contains("list"));
}
