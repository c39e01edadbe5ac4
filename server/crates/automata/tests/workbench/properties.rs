//! What must hold of every pattern.

use derivex_automata::expression::{self, eliminate_states, kleene, spell};
use derivex_automata::{
    Error, contains, in_both, only_in, position_marks, read, shortest_word, words,
};
use derivex_engine::{Query, Searcher};
use serde_json::json;

use crate::*;

type Language<'a> = &'a dyn Fn(&str) -> bool;

/// Whether the engine's search matches the whole of a word.
fn engine(pattern: &str, syntax: Syntax) -> impl Fn(&str) -> bool + use<> {
    let root = parse(pattern, syntax);
    let mut query = Query::new(format!(r"\A(?:{})\z", as_regex(pattern, syntax)));
    query.syntax = Syntax::Boolean;
    let searcher = Searcher::new(&query).unwrap();
    move |word| match word.contains("\r\n") {
        // To a search that is one character.
        true => contains(&root, word).unwrap(),
        false => !searcher.find_all(word).unwrap().is_empty(),
    }
}

/// A result as the user would get it: printed, then parsed. `None` if it is over a limit.
fn reread(result: Result<Node, Error>, syntax: Syntax) -> Option<Node> {
    match result {
        Err(Error::Limit(_)) => None,
        result => Some(parse(&spell(&result.unwrap(), syntax).unwrap(), syntax)),
    }
}

fn two_patterns() -> impl Strategy<Value = (String, String, Syntax, &'static str)> {
    prop_oneof![
        (textbook_patterns(), textbook_patterns()).prop_map(|(a, b)| (
            a,
            b,
            Syntax::Textbook,
            "abc"
        )),
        (rich_patterns(), rich_patterns()).prop_map(|(a, b)| (a, b, Syntax::Boolean, "abé \n")),
    ]
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn every_construction_accepts_what_the_engine_does((pattern, syntax, alphabet) in any_pattern()) {
        let matches = engine(&pattern, syntax);
        let built = Method::ALL.map(|method| (method, automaton(&pattern, syntax, method)));
        for word in all_words(alphabet, 3) {
            let expected = matches(&word);
            for (method, automaton) in &built {
                prop_assert_eq!(automaton.run(&word, &budget()).unwrap().accepted, expected, "{:?} on {:?}", method, word);
            }
        }
        for (method, automaton) in &built[..3] {
            prop_assert!(automaton.is_deterministic(), "{:?}", method);
        }
    }

    #[test]
    fn every_way_leads_to_one_minimal_automaton((pattern, syntax, _) in any_pattern()) {
        let root = parse(&pattern, syntax);
        let shapes = Method::ALL.map(|source| {
            let dfa = build(&root, syntax, Method::Minimal, Some(source), &budget(), &mut quiet());
            let dfa = json!(dfa.unwrap().describe());
            (dfa["accepting"].clone(), dfa["transitions"].clone())
        });
        prop_assert!(shapes.iter().all(|shape| *shape == shapes[0]), "{:?}", shapes);
    }

    #[test]
    fn a_word_tells_any_two_minimal_states_apart(pattern in textbook_patterns()) {
        let dfa = json!(automaton(&pattern, Syntax::Textbook, Method::Minimal).describe());
        let labels = dfa["states"].as_array().unwrap().iter();
        let rests: Vec<Node> = labels.map(|state| textbook(state["label"].as_str().unwrap())).collect();
        for (index, rest) in rests.iter().enumerate() {
            prop_assert!(rests.len() == 1 || shortest_word(rest, &budget()).unwrap().is_some());
            for other in &rests[..index] {
                prop_assert!(!compare(rest, other, &budget()).unwrap().is_equal());
            }
        }
    }

    #[test]
    fn the_rounds_shown_end_in_the_blocks_used(pattern in textbook_patterns()) {
        let (root, source) = (textbook(&pattern), Some(Method::Subset));
        let mut working = Working::new(true);
        build(&root, Syntax::Textbook, Method::Minimal, source, &budget(), &mut working).unwrap();
        let (rounds, blocks) = working.text().split_once("\n\nEach block").unwrap();
        let [shown, used] = [rounds.lines().last().unwrap(), blocks].map(|text| {
            let sets = text.split_whitespace().filter(|word| word.starts_with('{'));
            sets.collect::<std::collections::BTreeSet<_>>()
        });
        prop_assert_eq!(shown, used);
    }

    #[test]
    fn thompson_keeps_its_bounds(pattern in textbook_patterns()) {
        let nfa = automaton(&pattern, Syntax::Textbook, Method::Thompson);
        prop_assert!(nfa.state_count() <= 2 * expression::length(&textbook(&pattern)));
        let json = json!(nfa.describe());
        let edges = json["transitions"].as_array().unwrap();
        let out_of = |state: &serde_json::Value| edges.iter().filter(|e| e["from"] == *state).count();
        prop_assert!((0..nfa.state_count()).all(|state| out_of(&json!(state)) <= 2));
        let accepting = json["accepting"].as_array().unwrap();
        prop_assert!(accepting.len() <= 1 && accepting.iter().all(|state| out_of(state) == 0));
    }

    #[test]
    fn there_and_back_keeps_the_language(
        (pattern, syntax, _) in any_pattern(),
        method in prop::sample::select(&Method::ALL[..]),
        as_json in any::<bool>(),
    ) {
        let built = automaton(&pattern, syntax, method);
        let written = if as_json { json!(built.describe()).to_string() } else { built.table() };
        let given = read(&written, Some(syntax), &budget()).unwrap();
        let mut results = vec![eliminate_states(&given, &[], &budget(), &mut quiet())];
        if given.state_count() <= 6 {
            results.push(kleene(&given, &budget(), &mut quiet()));
        }
        for result in results.into_iter().filter_map(|result| reread(result, syntax)) {
            assert_same_language(&result, &parse(&pattern, syntax));
        }
    }

    #[test]
    fn simplifying_keeps_the_language((pattern, syntax, _) in any_pattern()) {
        let root = parse(&pattern, syntax);
        let simple = expression::simplify(&root, &pattern, syntax, &mut quiet()).unwrap();
        assert_same_language(&reread(Ok(simple), syntax).unwrap(), &root);
    }

    #[test]
    fn witnesses_are_right_and_shortest((left, right, syntax, alphabet) in two_patterns()) {
        let (in_left, in_right) = (engine(&left, syntax), engine(&right, syntax));
        let (left, right) = (parse(&left, syntax), parse(&right, syntax));
        let found = compare(&left, &right, &budget()).unwrap();
        prop_assert_eq!(&only_in(&left, &right, &budget()).unwrap(), &found.only_left);
        prop_assert_eq!(&in_both(&left, &right, &budget()).unwrap(), &found.both);
        let goals = [(true, false), (false, true), (true, true)];
        for (witness, goal) in [found.only_left, found.only_right, found.both].iter().zip(goals) {
            let meets = |word: &str| (in_left(word), in_right(word)) == goal;
            prop_assert!(witness.as_deref().is_none_or(meets), "{:?}", witness);
            if let Some(first) = all_words(alphabet, 3).iter().find(|word| meets(word)) {
                let length = witness.as_ref().map(|word| word.chars().count());
                prop_assert!(length.is_some_and(|length| length <= first.chars().count()));
            }
        }
    }

    #[test]
    fn operations_give_the_right_words((left, right, syntax, alphabet) in two_patterns()) {
        let (in_left, in_right) = (engine(&left, syntax), engine(&right, syntax));
        let (left, right, budget) = (parse(&left, syntax), parse(&right, syntax), budget());
        let backwards = |word: &str| word.chars().rev().collect::<String>();
        let derivative = expression::derivative(&left, "a", syntax, &mut quiet());
        let images = [('a', parse("ab", syntax)), ('b', parse("", syntax))];
        let image = |word: &str| word.replace('b', "").replace('a', "ab");
        let operations: [(_, Language); 7] = [
            (expression::union(&left, &right, syntax), &|w| in_left(w) || in_right(w)),
            (expression::intersection(&left, &right, syntax, &budget), &|w| in_left(w) && in_right(w)),
            (expression::difference(&left, &right, syntax, &budget), &|w| in_left(w) && !in_right(w)),
            (expression::complement(&left, Some(alphabet), syntax, &budget), &|w| !in_left(w)),
            (expression::reverse(&left, syntax, &budget), &|w| in_left(&backwards(w))),
            (derivative.map(|(rest, _)| rest), &|w| in_left(&format!("a{w}"))),
            (
                expression::preimage(&left, &images, syntax, &budget),
                &|w| w.chars().all(|c| "ab".contains(c)) && in_left(&image(w)),
            ),
        ];
        for (index, (result, expected)) in operations.into_iter().enumerate() {
            let Some(result) = reread(result, syntax) else { continue };
            let dfa = build(&result, syntax, Method::Brzozowski, None, &budget, &mut quiet()).unwrap();
            for word in all_words(alphabet, 3) {
                prop_assert_eq!(dfa.run(&word, &budget).unwrap().accepted, expected(&word), "{} on {:?}", index, word);
            }
        }
    }

    #[test]
    fn swapping_two_symbols_swaps_them_in_every_word((pattern, syntax, alphabet) in any_pattern()) {
        let matches = engine(&pattern, syntax);
        let images = [('a', parse("b", syntax)), ('b', parse("a", syntax))];
        let swapped = expression::substitute(&parse(&pattern, syntax), &images, syntax, &budget());
        if let Some(swapped) = reread(swapped, syntax) {
            for word in all_words(alphabet, 2) {
                let original = word.replace('a', "_").replace('b', "a").replace('_', "b");
                prop_assert_eq!(contains(&swapped, &word).unwrap(), matches(&original));
            }
        }
    }

    #[test]
    fn words_are_listed_in_order(pattern in textbook_patterns()) {
        let matches = engine(&pattern, Syntax::Textbook);
        let mut expected = all_words("abc", 4);
        expected.retain(|word| matches(word));
        prop_assert_eq!(words(&textbook(&pattern), Some(4), 1000, &budget()).unwrap(), expected);
    }

    #[test]
    fn whatever_can_come_next_is_marked((pattern, syntax, alphabet) in any_pattern()) {
        let (root, matches) = (parse(&pattern, syntax), engine(&pattern, syntax));
        for word in all_words(alphabet, 3).iter().filter(|word| matches(word)).take(8) {
            let all = position_marks(&root, word).unwrap();
            prop_assert!(all[all.len() - 1].end);
            for (marks, next) in all.iter().zip(word.chars()) {
                let reads = |span: &std::ops::Range<usize>| {
                    let mut marked = root.descendants().filter(|node| node.span == *span);
                    pattern[span.clone()].starts_with('~')
                        || marked.any(|node| contains(node, &next.to_string()).unwrap())
                };
                prop_assert!(marks.spans.iter().any(reads), "{:?} in {:?}", next, word);
            }
        }
    }
}
