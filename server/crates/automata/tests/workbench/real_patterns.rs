//! Classes, Unicode, assertions, dialects and limits.

use derivex_automata::expression::{self, spell};
use derivex_automata::{Error, Relation, anywhere, only_in, position_marks, shortest_word, words};
use derivex_engine::Cancel;

use crate::*;

#[test]
fn edges_read_classes() {
    for method in Method::ALL {
        let json = serde_json::json!(automaton(r"^[a-z]\d$", Syntax::Regex, method).describe());
        let edges = json["transitions"].as_array().unwrap().iter();
        let read: Vec<&str> = edges.filter_map(|edge| edge["on"].as_str()).collect();
        assert_eq!(read, ["[a-z]", r"\d"], "{method:?}");
    }
}

#[test]
fn relations_and_readable_witnesses() {
    for (left, right, relation, word) in [
        ("colou?r", "color|colour", Relation::Equal, None),
        (r"\d+", "[0-9]+", Relation::Superset, Some("٠")),
        ("a+", "a*", Relation::Subset, None),
        (".", r"\W", Relation::Overlapping, Some("a")),
        (r"[^\w\s]", "a", Relation::Disjoint, Some("!")),
        (r"a\bb", r"[^\s\S]", Relation::Equal, None),
    ] {
        let found = compare(&regex(left), &regex(right), &budget()).unwrap();
        assert_eq!(
            (found.relation(), found.only_left.as_deref()),
            (relation, word),
            "{left}"
        );
    }
}

#[test]
fn anchors_matter_anywhere_but_not_on_a_whole_string() {
    let (bounded, free) = (regex(r"\bcat\b"), regex("cat"));
    assert_same_language(&bounded, &free);
    let witness = only_in(&anywhere(&free), &anywhere(&bounded), &budget());
    assert_eq!(witness.unwrap().unwrap(), "acat");
}

#[test]
fn each_dialect_keeps_its_meaning() {
    let accepts = |pattern, syntax, word| {
        automaton(pattern, syntax, Method::Subset)
            .run(word, &budget())
            .unwrap()
            .accepted
    };
    assert!(accepts(r"\d", Syntax::Python, "٣") && !accepts(r"\d", Syntax::JavaScript, "٣"));
    assert!(accepts(r"\<\(a\|b\)+\>", Syntax::Emacs, "ab"));
    assert!(accepts("a*.?", Syntax::Wildcard, "axy.z"));
    assert!(accepts(r"a\r\n", Syntax::JavaScript, "a\r\n"));
}

#[test]
fn simplifying_uses_the_syntax_s_shorthands() {
    for (pattern, simple) in [
        ("(a|b|c)", "[a-c]"),
        (r"\d\d\d-\d\d*", r"\d{3}-\d+"),
        ("(?:x*)+|", "x*"),
        ("https|http", "https?"),
        ("hello", "hello"),
        ("(a(a(a(aa?)?)?)?)?", "a{0,5}"),
        ("x{0}", "(?:)"),
        ("cat|car|dog", "ca[rt]|dog"),
    ] {
        let result =
            expression::simplify(&regex(pattern), pattern, Syntax::Regex, &mut quiet()).unwrap();
        assert_eq!(spell(&result, Syntax::Regex).unwrap(), simple);
    }
}

#[test]
fn control_characters_are_listed_last() {
    assert_eq!(
        words(&regex(r"[\tab]"), None, 5, &budget()).unwrap(),
        ["a", "b", "\t"]
    );
}

#[test]
fn a_list_of_words_has_a_limit() {
    let error = words(&regex("x{5000}[a-z]{3}"), None, 5000, &budget()).unwrap_err();
    assert_shows(&error.to_string(), "limit of 10000000 characters");
}

#[test]
fn a_run_and_a_way_back_have_limits() {
    let nfa = automaton("(a*){20}", Syntax::Regex, Method::Thompson);
    let error = nfa.run(&"a".repeat(100), &Budget::states(10)).unwrap_err();
    assert_shows(&error.to_string(), "limit of 2500 active states");
    let error = expression::kleene(&nfa, &budget(), &mut quiet()).unwrap_err();
    assert_shows(&error.to_string(), "limit of 40 for Kleene's method");
    let tangle = automaton("[ab]*a[ab]{6}", Syntax::Regex, Method::Minimal);
    let error = expression::eliminate_states(&tangle, &[], &budget(), &mut quiet()).unwrap_err();
    assert_shows(&error.to_string(), "limit of 10000 symbols");
}

#[test]
fn marks_count_loops_and_see_through_what_has_no_automaton() {
    for (pattern, text, expected) in [
        (r"\d{3}-x", "12", r"\d"),
        (r"\d{3}-x", "123", "-"),
        (r"(a{9000}){100}b", "aaa", "a"),
        (r"a\b(b| )", "a", " "),
        (r"(?=x)(a)\1b", "a", r"\1b"),
        ("ab", "x", ""),
    ] {
        let last = position_marks(&regex(pattern), text)
            .unwrap()
            .pop()
            .unwrap();
        let marked: String = last.spans.into_iter().map(|span| &pattern[span]).collect();
        assert_eq!(marked, expected, "{pattern}");
    }
}

#[test]
fn what_is_not_regular_is_pointed_at() {
    for method in Method::ALL {
        let result = build(
            &regex(r"(a)\1"),
            Syntax::Regex,
            method,
            None,
            &budget(),
            &mut quiet(),
        );
        assert!(matches!(result, Err(Error::Pattern { span, .. }) if span == (3..5)));
    }
}

#[test]
fn a_budget_stops_every_construction() {
    let cancel = Cancel::new();
    cancel.cancel();
    let (root, small) = (regex("(a{1000}){1000}"), Budget::states(50));
    for method in Method::ALL {
        let build = |budget| build(&root, Syntax::Regex, method, None, budget, &mut quiet());
        assert_shows(
            &build(&small).unwrap_err().to_string(),
            "limit of 50 states",
        );
        let cancelled = budget().cancelled_by(cancel.clone());
        assert_eq!(build(&cancelled).unwrap_err(), Error::Cancelled);
    }
    assert!(matches!(shortest_word(&root, &small), Err(Error::Limit(_))));
}

#[test]
fn a_short_witness_needs_no_whole_automaton() {
    let witness = only_in(
        &regex("[ab]*a[ab]{40}|c"),
        &regex("[ab]*"),
        &Budget::states(50),
    );
    assert_eq!(witness.unwrap().unwrap(), "c");
}
