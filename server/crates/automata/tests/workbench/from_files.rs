//! Questions about automata that were read from files, and JFLAP's format.

use derivex_automata::{Size, contains, read, size, words};

use crate::*;

fn jflap(body: &str) -> derivex_automata::Result<Automaton> {
    let states = r#"<state id="0" name="s"><initial/></state><state id="7"><final/></state>"#;
    let file = format!(
        "<?xml version=\"1.0\"?><!--By hand.--><structure>&#13;\n<type>fa</type>\n<automaton>{states}\n{body}</automaton></structure>"
    );
    read(&file, None, &budget())
}

fn edge(label: &str) -> String {
    format!("<transition><from>0</from><to>7</to><read>{label}</read></transition>")
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn an_automaton_compares_as_its_pattern_does(
        left in textbook_patterns(),
        right in textbook_patterns(),
        method in prop::sample::select(&Method::ALL[..]),
    ) {
        let file = automaton(&left, Syntax::Textbook, method).jflap().unwrap();
        let machine = read(&file, Some(Syntax::Textbook), &budget()).unwrap();
        let (left, right) = (textbook(&left), textbook(&right));
        prop_assert_eq!(compare(&machine, &right, &budget()), compare(&left, &right, &budget()));
        prop_assert_eq!(size(&machine, &budget()), size(&left, &budget()));
    }

    #[test]
    fn the_size_is_the_number_of_words(pattern in textbook_patterns()) {
        let root = textbook(&pattern);
        let listed = words(&root, None, 500, &budget()).unwrap();
        let expected = match listed.len() {
            500 => Size::Infinite,
            count => Size::Finite { words: count.into(), longest: listed.last().map(String::len) },
        };
        prop_assert_eq!(size(&root, &budget()).unwrap(), expected);
    }

    #[test]
    fn a_complete_dfa_has_the_same_words_and_never_halts(pattern in textbook_patterns()) {
        let dfa = automaton(&pattern, Syntax::Textbook, Method::Minimal).complete(Some("abc")).unwrap();
        prop_assert!(compare(&dfa, &textbook(&pattern), &budget()).unwrap().is_equal());
        for word in all_words("abc", 3) {
            prop_assert_eq!(dfa.run(&word, &budget()).unwrap().last().len(), 1);
        }
        prop_assert_eq!(dfa.state_count(), dfa.clone().complete(None).unwrap().state_count());
    }
}

#[test]
fn a_large_size_is_exact() {
    let Size::Finite { words, longest } = size(&regex("[0-9]{30}|(?s:.)"), &budget()).unwrap()
    else {
        panic!("not finite");
    };
    assert_eq!(words.to_string(), format!("1{}1112064", "0".repeat(23)));
    assert_eq!(longest, Some(30));
}

#[test]
fn labels_mean_what_they_do_in_jflap() {
    for (label, pattern) in [
        ("", ""),
        (" ", " "),
        ("ab", "ab"),
        ("[0-9]", "[0-9]"),
        ("&lt;", "<"),
        ("0,1", "0,1"),
    ] {
        let machine = jflap(&edge(label)).unwrap();
        assert!(
            compare(&machine, &regex(pattern), &budget())
                .unwrap()
                .is_equal(),
            "{label}"
        );
        assert_eq!(machine.warnings().len(), usize::from(label == "0,1"));
    }
    assert!(contains(&jflap(&(edge("ab") + &edge("ac"))).unwrap(), "ac").unwrap());
}

#[test]
fn a_bad_jflap_file_says_what_is_wrong() {
    let error = |result: derivex_automata::Result<Automaton>| result.unwrap_err().to_string();
    assert_eq!(
        error(jflap(&edge("a").replace('7', "8"))),
        r#"line 4: there is no state with the id "8""#
    );
    assert_eq!(
        error(read(
            "<structure><type>pda</type></structure>",
            None,
            &budget()
        )),
        r#"this JFLAP file is of type "pda", not a finite automaton"#
    );
    let too_wide = automaton(r"\w", Syntax::Regex, Method::Minimal).jflap();
    assert!(
        too_wide
            .unwrap_err()
            .to_string()
            .starts_with("JFLAP has no classes")
    );
}
