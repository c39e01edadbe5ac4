//! `derivex/replace`.

use serde_json::{Value, json};

use crate::support::*;

#[track_caller]
fn check(text: &str, query: Value, options: Value, wanted: &[([u32; 4], &str)]) {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", text);
    let edits: Vec<Value> = wanted
        .iter()
        .map(|&(corners, text)| json!({"range": range(corners), "newText": text}))
        .collect();
    let params = search_params(&document, query.clone(), options);
    let wanted = json!({"version": 1, "edits": edits});
    assert_eq!(
        server.request("derivex/replace", params.clone()),
        wanted,
        "with no index"
    );
    server.search(&document, query, json!({}));
    assert_eq!(
        server.request("derivex/replace", params),
        wanted,
        "with an index"
    );
}

#[test]
fn expands_groups_and_sees_the_text_round_a_match() {
    let query = json!({"pattern": r"(?<=😀)(\w)(?<rest>\w+)"});
    check(
        "ab 😀été",
        query,
        json!({"replacement": r"${rest}\u$1_x"}),
        &[([0, 5, 0, 8], "téÉ_x")],
    );
}

#[test]
fn replaces_only_what_lies_inside_both_ranges() {
    let options =
        json!({"replacement": "", "range": range([0, 1, 0, 11]), "within": range([0, 0, 0, 10])});
    check(
        "ab ab ab ab",
        json!({"pattern": "ab"}),
        options,
        &[([0, 3, 0, 5], ""), ([0, 6, 0, 8], "")],
    );
    let apart =
        json!({"replacement": "", "range": range([0, 3, 0, 5]), "within": range([0, 0, 0, 2])});
    check("ab ab", json!({"pattern": "ab"}), apart, &[]);
    check(
        "ab ab",
        json!({"pattern": "ab"}),
        json!({"replacement": "x", "limit": 1}),
        &[([0, 0, 0, 2], "x")],
    );
}

#[test]
fn a_new_line_break_is_of_the_kind_that_the_line_has() {
    let wanted = [
        ([0, 1, 0, 2], "\n"),
        ([1, 1, 1, 2], "\r\n"),
        ([2, 1, 2, 2], "\r\n"),
    ];
    check(
        "a,\nb,\r\nc,",
        json!({"pattern": ","}),
        json!({"replacement": r"\n"}),
        &wanted,
    );
    check(
        "a\r\nb",
        json!({"pattern": r"a\n"}),
        json!({"replacement": r"$0\n"}),
        &[([0, 0, 1, 0], "a\r\n\r\n")],
    );
}

#[test]
fn edits_never_overlap() {
    let query = json!({"pattern": "aa", "overlapping": true});
    check(
        "aaaaa",
        query,
        json!({"replacement": "b"}),
        &[([0, 0, 0, 2], "b"), ([0, 2, 0, 4], "b")],
    );
}

#[test]
fn has_no_limit_of_its_own_and_points_at_a_bad_replacement() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", &"x\n".repeat(2500));
    let params = |replacement| {
        search_params(
            &document,
            json!({"pattern": "(x)"}),
            json!({"replacement": replacement}),
        )
    };
    assert_eq!(
        ranges(&server.request("derivex/replace", params("y"))["edits"]).len(),
        2500
    );
    let error = server.error("derivex/replace", params("é$7"));
    assert_eq!(
        (&error["code"], &error["data"]),
        (
            &json!(-32803),
            &json!({"start": 1, "end": 3, "in": "replacement"})
        )
    );
}

/// What replaces the first match.
#[track_caller]
fn new_text(server: &mut Server, text: &str, pattern: &str, options: Value) -> String {
    let document = server.open("a.txt", "plaintext", text);
    let query = json!({"pattern": pattern, "case": "insensitive"});
    let listed = server.search(&document, query.clone(), options.clone());
    let result = server.request("derivex/replace", search_params(&document, query, options));
    assert_eq!(
        listed["matches"][0]["newText"],
        result["edits"][0]["newText"]
    );
    result["edits"][0]["newText"].as_str().unwrap().to_owned()
}

#[test]
fn a_literal_replacement_is_taken_as_it_is() {
    let options = json!({"replacement": r"C:\new\users $1 ${", "literal": true});
    assert_eq!(
        new_text(&mut Server::start(), "a", "a", options),
        r"C:\new\users $1 ${"
    );
}

#[test]
fn preserves_case() {
    let mut server = Server::start();
    for (text, pattern, replacement, wanted) in [
        ("getLeagues", "league", "team", "Team"),
        ("LEAGUE", ".+", "team", "TEAM"),
        ("league", ".+", "myTeam", "myteam"),
        ("getLeague", ".+", "GetTeam", "getTeam"),
        ("Foo-BAR", ".+", "one-two", "One-TWO"),
        ("foo_Bar", ".+", "one_two", "one_Two"),
        ("Foo-Bar", ".+", "one-two-three", "One-two-three"),
        ("Foo-Bar_Baz", ".+", "a-b_c", "A-b_c"),
        ("Été", ".+", "école", "École"),
        ("Ab", "(a)(b)", "$2$1", "BA"),
        ("ab", "(a)(b)", r"\u$2$1", "Ba"),
        ("42", ".+", "myTeam", "myTeam"),
    ] {
        let options = json!({"replacement": replacement, "preserveCase": true});
        assert_eq!(
            new_text(&mut server, text, pattern, options),
            wanted,
            "{text}"
        );
    }
    let output = run_with_input(
        &["find", "-i", "league", "-r", "team", "--preserve-case"],
        "getLeagues\n",
    );
    assert_eq!(output.stdout, "getTeams\n");
}

#[test]
fn reads_a_replacement_as_vs_code_does() {
    let mut server = Server::start();
    for (replacement, wanted) in [
        (r"\U$1 $2", "AB cd"),
        (r"\Ux$1y", "xABy"),
        (r"\u\U$2\E", r"CD\E"),
        (r"\u\L$0", "Ab cd"),
        (r"\u\u\u$&", "AB cd"),
        (r"$12 $3 $34 $01", "ab2 $3 $34 ab cd1"),
        (r"\1 \$1 $$1 \\n $", r"\1 \$1 $1 \n $"),
        (r"\t\n\", "\t\n\\"),
        (r"${last} ${none} ${last", "cd ${none} ${last"),
    ] {
        let options = json!({"replacement": replacement, "replacementSyntax": "vscode"});
        assert_eq!(
            new_text(&mut server, "ab cd", r"(\w+) (?<last>\w+)", options),
            wanted,
            "{replacement}"
        );
    }
    for (text, replacement, wanted) in [("AB", "x$1", "xAB"), ("42", "x", "X")] {
        let options = json!({"replacement": replacement, "replacementSyntax": "vscode", "preserveCase": true});
        assert_eq!(new_text(&mut server, text, "(..)", options), wanted);
    }
}
