//! Automata as people type them, and as they are written out.

use derivex_automata::expression::{eliminate_states, spell};
use derivex_automata::{read, transform};

use crate::*;

fn expression(source: &str) -> String {
    let automaton = read(source, None, &budget()).unwrap_or_else(|e| panic!("{source}: {e}"));
    let node = eliminate_states(&automaton, &[], &budget(), &mut quiet()).unwrap();
    spell(&node, automaton.syntax()).unwrap()
}

#[test]
fn one_automaton_however_it_is_typed() {
    for source in [
        "   0 1\n-> p q p\n * q q q\n",
        "0 1\np q p\nq* q q",
        "\u{feff}δ\t0\t1\r\n→p\tq\tp\r\n←q\tq\tq\r\n",
        "# A comment\n\nstate 0 1\n*q {q} {q}\n>p {q} {p}\n",
        "| | 0 | 1 |\n|---|---|---|\n| →p | q | p |\n| *q | q | q |",
        "  | 0 1\n--+----\n>p | q p\n*q | q q",
        "state,0,1\n->p,q,p\n*q,q,q",
        "```csv\nsep=,\n,0,1,\n->p,q,p,\n*q,q,q,\n```",
        "\"\";\"0\";\"1\"\n\"->p\";\"q\";\"p\"\n\"*q\";\"q\";\"q\"",
        "\t0\t1\tε\n->p\tq\tp\t\n*q\tq\tq\t\n",
        "start: p\naccepting: q\np 1 p\np 0 q\nq 0, 1 q",
        "Initial: p\nFinal: {q}\np 1 -> p\np 0 → q\nq [01] q",
        "start: p\naccept: q\np-1→p\np -0-> q\nq --0,1--> q",
        r#"{"start": "p", "accepting": ["q"], "transitions": [{"from": "p", "to": "p", "on": "1"},
            {"from": "p", "to": "q", "on": "0"}, {"from": "q", "to": "q", "on": "[01]"}]}"#,
    ] {
        assert_eq!(expression(source), "1*0[01]*", "{source}");
    }
}

#[test]
fn symbols_that_are_also_punctuation() {
    assert_eq!(expression("+ , \\.\n->a b b b\n*b - - -"), "[+,.]");
    assert_eq!(expression("a ε\n->p {p, q} r\nq - -\n*r - -"), "a*");
    for syntax in [Syntax::Regex, Syntax::Textbook] {
        for symbol in [
            "|", "-", "#", ",", ";", "\"", "{", " ", "ε", "λ", "␣", "\n", "\u{1b}", ".", "*",
        ] {
            for word in [symbol.to_owned(), format!("{symbol}a")] {
                let root = parse(&word, Syntax::Literal);
                let built = build(
                    &root,
                    syntax,
                    Method::Minimal,
                    None,
                    &budget(),
                    &mut quiet(),
                );
                let built = built.unwrap();
                for written in [
                    built.table(),
                    serde_json::json!(built.describe()).to_string(),
                ] {
                    let again = read(&written, Some(syntax), &budget());
                    let again = again.unwrap_or_else(|e| panic!("{written}: {e}"));
                    assert!(again.run(&word, &budget()).unwrap().accepted, "{written}");
                    assert!(
                        !again
                            .run(&word.replace(symbol, "z"), &budget())
                            .unwrap()
                            .accepted,
                        "{written}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_wide_table_is_a_list_of_edges_that_reads_back() {
    let word = "the quick, brown-fox jumps|over #lazy {dogs}";
    let list = automaton(word, Syntax::Literal, Method::Minimal).table();
    assert_shows(&list, "start: 0\naccepting: 44\n0 t → 1\n");
    assert_same_language(&regex(&expression(&list)), &parse(word, Syntax::Literal));
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (source, message) in [
        ("", "there is no automaton"),
        ("a b\n->p p r\n", "line 2: there is no state \"r\""),
        (
            "a b\n\n->p p p\nq p\n",
            "line 4: expected a state and 2 cells, but found 1",
        ),
        ("Q:0:1\np:p:p", "line 1: \"Q:0:1\" is not one symbol"),
        ("0 1\np q\nq q", "line 2: expected a state and 2 cells"),
        ("a\np p\np p\n", "line 3: state \"p\" has two rows"),
        ("a\n->p p\n->q q\n", "line 3: there are two start states"),
        (
            "ab c\n->p p p\n",
            "line 1: \"ab\" is not one symbol or class in regex syntax",
        ),
        ("accepting: p\np a p", "name the start state"),
        ("start: p\np a", "line 2: expected an edge"),
        (
            "{\"start\": 0}",
            "not an automaton in JSON: missing field `accepting`",
        ),
    ] {
        assert_shows(
            &read(source, None, &budget()).unwrap_err().to_string(),
            message,
        );
    }
}

#[test]
fn a_typed_automaton_keeps_its_names_in_the_working() {
    let dfa = read(
        "a b\n->A B C\n*B B D\n*C C D\nD D D\nE A A",
        None,
        &budget(),
    )
    .unwrap();
    let minimal = transform(&dfa, Method::Minimal, &budget(), &mut quiet()).unwrap();
    assert_shows(&minimal.table(), "→ 0 1 1 {A}\n* 1 1 - {B,C}\n");
}

#[test]
fn dot_quotes_its_labels() {
    let dot = automaton(r#""\\&"#, Syntax::Regex, Method::Minimal).dot();
    for edge in [
        r#"0 -> 1 [label="\""];"#,
        r#"1 -> 2 [label="\\\\"];"#,
        r#"2 -> 3 [label="&amp;"];"#,
    ] {
        assert_shows(&dot, edge);
    }
}
