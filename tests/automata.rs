//! The automata workbench, on the command line and through its two requests.

use serde_json::json;

use crate::support::*;

/// Runs each `$ derivex …` of the two tours, with the files that its `$ cat …` show.
#[test]
fn the_tour_shows_what_is_printed() {
    let tour = [
        include_str!("../docs/automata.md"),
        include_str!("../docs/explaining.md"),
    ]
    .concat();
    let mut folder = Folder::new();
    let mut commands = 0;
    for block in tour.split("```console").skip(1) {
        let block = block.split("\n```").next().unwrap();
        for example in block.split("\n$ ").skip(1) {
            let (command, shown) = example.split_once('\n').unwrap();
            let words = command.split(' ').map(|word| word.trim_matches('\''));
            let words: Vec<&str> = words.collect();
            if words[0] == "cat" {
                folder = folder.file(words[1], shown);
            } else {
                assert_eq!(
                    folder.run(&words[1..]).stdout.trim_end(),
                    shown,
                    "{command}"
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 10);
}

#[test]
fn the_exit_status_is_the_answer() {
    for (command, status) in [
        ("compare a|b [ab]", 0),
        ("compare a b", 1),
        ("compare -i a A", 0),
        ("compare --syntax javascript --flags s . [^]", 0),
        ("automaton a+ --word aa", 0),
        ("automaton a+ --word b", 1),
        ("automaton --syntax textbook a* --word ε", 0),
        ("language empty --syntax boolean a&b", 0),
        ("language empty a", 1),
        ("language size a?", 0),
        ("language size a*", 1),
        ("language contains a* aa", 0),
        ("language contains -F a* aa", 1),
        ("language words aa --max-length 1", 1),
        ("trace -a aho-corasick -e he -e she ushers", 0),
        ("trace -a kmp x ushers", 1),
    ] {
        let output = run(&command.split(' ').collect::<Vec<_>>());
        assert_eq!((output.status, &*output.stderr), (status, ""), "{command}");
    }
}

#[test]
fn an_error_names_its_cause() {
    for (command, message) in [
        ("compare a b(c", "b(c\n     ^"),
        (r"language difference a (b)\1", "(b)\\1\n       ^^"),
        ("language substitute ab a=x b=y[", "y[\n     ^"),
        (
            "language substitute ab a=x a=y",
            "\"a\" is given two images",
        ),
        ("automaton a{50} --max-states 10", "limit of 10 states"),
        (
            "automaton a{200} --format svg",
            "limit of 100; try --format dot",
        ),
        (
            "automaton a -m thompson --from glushkov",
            "starts from a pattern",
        ),
        ("automaton a --flags q", "`q` is not a flag"),
        ("automaton --file absent.txt", "absent.txt: "),
    ] {
        let output = run(&command.split(' ').collect::<Vec<_>>());
        assert_eq!((output.status, &*output.stdout), (2, ""), "{command}");
        assert!(
            output.stderr.contains(message),
            "{command}: {}",
            output.stderr
        );
    }
}

#[test]
fn json_has_one_symbol_an_edge_in_textbook_syntax_and_reads_back() {
    let output = run(&["automaton", "--syntax", "textbook", "--json", "(0+1)*"]);
    let edges = ["0", "1"].map(|on| json!({"from": 0, "to": 0, "on": on}));
    let states = [json!({"id": 0, "label": "(0+1)*"})];
    let expected = json!({"syntax": "textbook", "start": 0, "accepting": [0], "states": states, "transitions": edges});
    assert_eq!(output.json(), [expected]);
    for method in ["elimination", "kleene"] {
        let back = run_with_input(
            &["expression", "from-automaton", "-m", method],
            &output.stdout,
        );
        assert_eq!(back.stdout, "(0+1)*\n");
    }
}

#[test]
fn a_pattern_cannot_command_the_terminal() {
    for command in [
        "automaton P --steps --word P",
        "automaton P -m glushkov --steps --format table",
        "automaton P --format dot",
        "automaton P --format svg",
        "compare P x",
        "expression positions P P",
        "expression simplify P --steps",
        "expression derivative P x --steps",
        "language words P",
        "trace -a boyer-moore P P --configurations",
        "trace -a commentz-walter P P",
        "trace -a buczilowski P P",
    ] {
        let command = command.replace('P', "\u{1b}c\u{202e}\u{9b}") + " --syntax textbook";
        let output = run(&command.split(' ').collect::<Vec<_>>());
        assert!(output.status < 2, "{command:?}: {}", output.stderr);
        assert!(
            !output.stdout.contains(['\u{1b}', '\u{202e}', '\u{9b}']),
            "{command:?}"
        );
    }
}

#[test]
fn the_automaton_request_draws_and_runs() {
    let mut server = Server::start();
    let params = json!({"pattern": "ab*", "flags": "i", "method": "glushkov", "word": "Abx", "theme": "dark"});
    let result = server.request("derivex/automaton", params);
    assert_eq!(result["run"], json!([[0], [1], [2], []]));
    assert_eq!(
        (&result["accepted"], &result["accepting"]),
        (&json!(false), &json!([1, 2]))
    );
    for (field, part) in [
        ("svg", "data-state=\"2\""),
        ("steps", "Neighbours"),
        ("table", "[aA]"),
    ] {
        assert!(result[field].as_str().unwrap().contains(part), "{field}");
    }

    let large = server.request("derivex/automaton", json!({"pattern": "a{150}"}));
    assert_eq!(large["svg"], json!(null));
    assert_eq!(
        large["note"],
        "too large to draw: 151 states, over the limit of 100"
    );
    let error = server.error("derivex/automaton", json!({"pattern": "é(?=b)"}));
    assert_eq!(
        (&error["code"], &error["data"]),
        (&json!(-32803), &json!({"start": 1, "end": 6}))
    );
}

#[test]
fn the_compare_request_gives_witnesses_and_the_side_at_fault() {
    let mut server = Server::start();
    let result = server.request("derivex/compare", json!({"left": "a+", "right": "a*"}));
    let summary = "Subset: the right matches all that the left does, and also \"\".";
    let expected = json!({
        "equal": false, "relation": "subset", "summary": summary,
        "onlyLeft": null, "onlyRight": "", "both": "a",
    });
    assert_eq!(result, expected);
    let error = server.error("derivex/compare", json!({"left": "a", "right": "b)"}));
    assert_eq!(
        error["data"],
        json!({"start": 1, "end": 2, "side": "right"})
    );
}

#[test]
fn a_file_stands_for_a_pattern() {
    let jflap = run(&[
        "automaton",
        "--syntax",
        "textbook",
        "(ab)*",
        "--format",
        "jff",
    ])
    .stdout;
    let folder = Folder::new()
        .file("a.jff", jflap)
        .file("b.txt", "  a b\n->*p p -");
    for (command, printed) in [
        (
            "compare -f a.jff (ab)*",
            "Equal: they match the same strings.",
        ),
        (
            "compare -f a.jff (ab)+",
            "The shortest mistake: the automaton accepts the empty word.",
        ),
        (
            "compare -f a.jff (ab)*|b",
            "The shortest mistake: the automaton rejects \"b\".",
        ),
        (
            "compare -f a.jff -f b.txt",
            "Overlapping: both match \"\", only the left \"ab\", only the right \"a\".",
        ),
        (
            "language contains -f a.jff abab",
            "\"abab\" is in the language.",
        ),
        ("language words -f a.jff --max-length 4", "abab"),
        ("language complement -f b.txt", "a*b[ab]*"),
        ("language intersection -f a.jff .{2}", "ab"),
        ("language substitute -f b.txt a=xy", "(xy)*"),
    ] {
        let output = folder.run(&command.split(' ').collect::<Vec<_>>());
        assert_eq!(
            output.stdout.lines().last(),
            Some(printed),
            "{command}: {output:?}"
        );
    }
}

#[test]
fn an_operator_of_another_book_stays_a_symbol_and_is_warned_of() {
    let output = run(&["language", "words", "--syntax", "textbook", "0|1"]);
    assert_eq!(output.stdout, "0|1\n");
    let search = run_with_input(&["find", "--syntax", "textbook", "0|1"], "0|1\n");
    for output in [output, search] {
        assert!(output.stderr.contains("write `+` for union"), "{output:?}");
    }
}

#[test]
fn a_missing_language_is_named() {
    for (command, cause) in [
        ("compare a", "expected two languages"),
        ("language contains a", "expected a language and a word"),
        (
            "language substitute a",
            "expected one symbol, `=` and a pattern",
        ),
        (
            "automaton a*a -m glushkov --complete",
            "only a DFA can be completed",
        ),
    ] {
        let output = run(&command.split(' ').collect::<Vec<_>>());
        assert!(
            output.status == 2 && output.stderr.contains(cause),
            "{output:?}"
        );
    }
}
