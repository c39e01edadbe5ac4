//! Worked examples from courses on automata.

use derivex_automata::expression::{self, eliminate_states, kleene, spell};
use derivex_automata::{Method, Working, build, contains, position_marks, read, words};
use derivex_syntax::Node;
use derivex_syntax::Syntax::Textbook;
use serde_json::json;

use crate::*;

fn spelled(result: derivex_automata::Result<Node>) -> String {
    spell(&result.unwrap(), Textbook).unwrap()
}

fn states(pattern: &str, method: Method) -> usize {
    automaton(pattern, Textbook, method).state_count()
}

fn working(pattern: &str, method: Method) -> String {
    let mut working = Working::new(true);
    build(
        &textbook(pattern),
        Textbook,
        method,
        None,
        &budget(),
        &mut working,
    )
    .unwrap();
    working.text().to_owned()
}

#[test]
fn length() {
    for (pattern, length) in [
        ("(a+b)*c", 8),
        ("a.b", 3),
        ("ab", 3),
        ("((ε))", 5),
        ("a**", 3),
    ] {
        assert_eq!(expression::length(&textbook(pattern)), length, "{pattern}");
    }
}

#[test]
fn simplification_names_each_law() {
    for (pattern, simple, law) in [
        ("a+b+a", "a+b", "union is commutative"),
        ("a+a", "a", "union is idempotent"),
        ("a+(b+a)", "a+b", "union is associative"),
        ("a+∅", "a", "∅ is the unit of union"),
        ("a(bc)", "abc", "concatenation is associative"),
        ("aε", "a", "ε is the unit of concatenation"),
        ("a∅b", "∅", "∅ is the zero of concatenation"),
        ("ab+ac", "a(b+c)", "concatenation distributes over union"),
        ("ac+bc", "(a+b)c", "concatenation distributes over union"),
        ("∅*", "ε", "∅* = ε"),
        ("(a*)*", "a*", "(R*)* = R*"),
        ("a*aa*", "aa*", "RR* = R*R"),
        ("aa*+ε", "a*", "RR*+ε = R*"),
        ("ε+(ab)*ab", "(ab)*", "RR*+ε = R*"),
        ("a*(ba*)*", "(a+b)*", "(R+S)* = R*(SR*)*"),
        ("(a*b*)*", "(a+b)*", "(R*S*)* = (R+S)*"),
        ("0+11*0", "1*0", "RR*+ε = R*"),
    ] {
        let mut working = Working::new(true);
        let result = expression::simplify(&textbook(pattern), pattern, Textbook, &mut working);
        assert_eq!(spelled(result), simple, "{pattern}");
        assert_shows(working.text(), law);
    }
}

#[test]
fn words_up_to_a_bound() {
    let list = |pattern, bound| words(&textbook(pattern), bound, 100, &budget()).unwrap();
    assert_eq!(list("(a+b)*", Some(3)), all_words("ab", 3));
    assert_eq!(list("(a+b)*", Some(3)).len(), 15);
    assert_eq!(list("a(b+a)c", None), ["aac", "abc"]);
    assert!(list("a∅", None).is_empty());
}

#[test]
fn reversal() {
    let reversed = expression::reverse(&textbook("bc(a+a*bc)"), Textbook, &budget());
    assert_eq!(spelled(reversed), "(a+cba*)cb");
}

#[test]
fn derivatives_by_a_word() {
    let root = textbook("(o*sle)*cno");
    for (word, rest, nullable) in [
        ("osle", "(o*sle)*cno", false),
        ("c", "no", false),
        ("l", "∅", false),
        ("cno", "ε", true),
    ] {
        let result = expression::derivative(&root, word, Textbook, &mut quiet()).unwrap();
        assert_eq!((&*spelled(Ok(result.0)), result.1), (rest, nullable));
    }
}

#[test]
fn position_vector() {
    let pattern = "a.b*.c";
    let all = position_marks(&textbook(pattern), "abc").unwrap();
    let marked = all.into_iter().map(|marks| {
        let symbols: String = marks.spans.into_iter().map(|span| &pattern[span]).collect();
        symbols + if marks.end { "end" } else { "" }
    });
    assert_eq!(marked.collect::<Vec<_>>(), ["a", "bc", "bc", "end"]);
}

#[test]
fn glushkov() {
    assert_eq!(states("ab*a+ac+b*ab*", Method::Glushkov), 9);
    assert_eq!(states("ab*+ac+b*a", Method::Glushkov), 7);
    let steps = working("ab*+ac+b*a", Method::Glushkov);
    assert_shows(&steps, "first {a₁,a₃,b₅,a₆}\nlast {a₁,b₂,c₄,a₆}\n");
    assert_shows(
        &steps,
        "a₁ {b₂}\nb₂ {b₂}\na₃ {c₄}\nc₄ ∅\nb₅ {b₅,a₆}\na₆ ∅\n",
    );
}

#[test]
fn subsets_and_partitions() {
    assert_eq!(states("(a+b)*abb", Method::Subset), 5);
    assert_shows(
        &working("(a+b)*abb", Method::Subset),
        "1 0 a 1 new {1,2,3,4,6,7,8}\n",
    );
    assert_shows(
        &working("(a+b)*abb", Method::EpsilonFree),
        "0 0 {0,1,2,4,7}\n",
    );
    let (root, source) = (textbook("(a+b)*abb"), Some(Method::Subset));
    let mut steps = Working::new(true);
    build(
        &root,
        Textbook,
        Method::Minimal,
        source,
        &budget(),
        &mut steps,
    )
    .unwrap();
    let rounds = "0 {0,1,2,3} {4}\n1 {0,1,2} {3} {4}\n2 {0,2} {1} {3} {4}\n\n";
    assert_shows(steps.text(), rounds);
}

#[test]
fn simulation_with_a_bit_vector() {
    let nfa = automaton("ab*+ac+b*a", Textbook, Method::Glushkov);
    let run = nfa.run_table("ab", &nfa.run("ab", &budget()).unwrap());
    assert_shows(
        &run,
        "{0} 1000000\na {1,3,6} 0101001\nb {2} 0010000\naccepted\n",
    );
}

#[test]
fn brzozowski() {
    assert_eq!(states("(0+1)*1", Method::Brzozowski), 2);
    let dfa = json!(automaton("(ab+b)*ba", Textbook, Method::Brzozowski).describe());
    let edges = [
        (0, "a", 1),
        (0, "b", 2),
        (1, "b", 0),
        (2, "a", 3),
        (2, "b", 2),
        (3, "b", 0),
    ];
    let edges = edges.map(|(from, on, to)| json!({"from": from, "on": on, "to": to}));
    assert_eq!(dfa["transitions"], json!(edges));
    assert_eq!((&dfa["start"], &dfa["accepting"]), (&json!(0), &json!([3])));
    assert_eq!(dfa["states"][1], json!({"id": 1, "label": "b(ab+b)*ba"}));
}

#[test]
fn minimal_sizes() {
    for (pattern, size) in [
        ("(10)*(00)*1", 5),
        ("(o*sle)*cno", 7),
        ("fi+fi*+f*ifi", 8),
        ("ab*a+ac+b*ab*", 6),
        ("(0*10*10*1)*0*", 3),
        ("(t+i+s)*(tis+ti+iti)", 4),
    ] {
        assert_eq!(states(pattern, Method::Minimal), size, "{pattern}");
    }
}

#[test]
fn automaton_to_expression() {
    let both_ways = |table: &str| {
        let automaton = read(table, Some(Textbook), &budget()).unwrap();
        [
            spelled(eliminate_states(&automaton, &[], &budget(), &mut quiet())),
            spelled(kleene(&automaton, &budget(), &mut quiet())),
        ]
    };
    assert_eq!(
        both_ways("0 1\n->1 2 1\n*2 2 2"),
        ["1*0(0+1)*", "1*0(0+1)*"]
    );
    let edges = "start: A\naccepting: C D\nA 0,1 A\nA 1 B\nB 0,1 C\nC 0,1 D";
    for result in both_ways(edges) {
        let expected = textbook("(0+1)*1(0+1)+(0+1)*1(0+1)(0+1)");
        assert_same_language(&textbook(&result), &expected);
    }
}

#[test]
fn the_working_of_elimination_and_of_kleene() {
    let automaton = read("0 1\n->p q p\n*q q q", Some(Textbook), &budget()).unwrap();
    let mut steps = Working::new(true);
    eliminate_states(&automaton, &["p".into()], &budget(), &mut steps).unwrap();
    assert_shows(steps.text(), "Remove p\nstart → q 1*0\n\nRemove q\n");
    kleene(&automaton, &budget(), &mut steps).unwrap();
    let round = "k = 1\nR(1,1,1) 1*\nR(1,2,1) 1*0\nR(2,1,1) ∅\nR(2,2,1) ε+0+1\n";
    assert_shows(steps.text(), round);
}

#[test]
fn equivalence_and_membership() {
    let alternating = textbook("(ε+1)(01)*(ε+0)");
    assert_same_language(&textbook("(01)*+(10)*+1(01)*+0(10)*"), &alternating);
    assert!(contains(&alternating, "1010").unwrap());
    assert!(!contains(&alternating, "1001").unwrap());
}

#[test]
fn a_complement_is_over_the_alphabet() {
    let complement = |alphabet| {
        spelled(expression::complement(
            &textbook("a*"),
            alphabet,
            Textbook,
            &budget(),
        ))
    };
    assert_eq!(complement(None), "∅");
    assert_eq!(complement(Some("ab")), "a*b(a+b)*");
}

#[test]
fn homomorphisms() {
    let images = |pairs: [(char, &str); 2]| pairs.map(|(symbol, image)| (symbol, textbook(image)));
    let map = |pattern, pairs| {
        spelled(expression::substitute(
            &textbook(pattern),
            &images(pairs),
            Textbook,
            &budget(),
        ))
    };
    assert_eq!(map("10*1", [('0', "ab"), ('1', "ε")]), "(ab)*");
    assert_eq!(map("012", [('0', "1+a"), ('1', "0*")]), "(1+a)0*2");
    let inverse =
        |pairs| expression::preimage(&textbook("(00+1)*"), &images(pairs), Textbook, &budget());
    assert_eq!(spelled(inverse([('a', "01"), ('b', "10")])), "(ba)*");
    let error = inverse([('a', "0+1"), ('b', "1")]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the image of \"a\" must be exactly one word"
    );
}
