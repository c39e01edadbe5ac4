//! Hovers, `derivex/explain` and `derivex explain`.

use serde_json::{Value, json};

use crate::support::*;

fn markdown_client(options: Value) -> Server {
    let hover = json!({"contentFormat": ["markdown"]});
    Server::start_with(
        json!({"capabilities": {"textDocument": {"hover": hover}}, "initializationOptions": options}),
    )
}

fn text_of(hover: &Value) -> &str {
    hover["contents"]["value"].as_str().unwrap()
}

#[test]
fn a_hover_lands_on_the_part_through_the_hosts_escapes() {
    let mut server = markdown_client(json!({}));
    let document = server.open(
        "a.js",
        "javascript",
        "f('😀', new RegExp('\\\\.\\\\d+', 'i'));\n",
    );
    let hover = server.hover(&document, 0, 24);
    assert_eq!(hover["contents"]["kind"], "markdown");
    assert!(
        text_of(&hover).starts_with(r"`\d+` — one or more digits"),
        "{hover}"
    );
    assert!(text_of(&hover).contains(" · case is ignored"));
    assert!(!text_of(&hover).contains("data:image"));
    assert_eq!(corners(&hover["range"]), [0, 23, 0, 27]);
    assert_eq!(server.hover(&document, 0, 0), Value::Null);
}

#[test]
fn a_picture_is_sent_only_on_request() {
    let mut server = markdown_client(json!({"images": true, "theme": "dark"}));
    let document = server.open("a.regex", "regex", "(ab|b)*ba\n");
    assert!(text_of(&server.hover(&document, 0, 2)).contains("](data:image/svg+xml;base64,"));
}

#[test]
fn a_regex_file_has_hovers_on_patterns_and_samples() {
    let mut server = Server::start();
    let document = server.open("a.regex", "regex", "^ab+c\n+ abbc\n+ abc!\n- abx\n");
    let hover = server.hover(&document, 0, 2);
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert!(
        text_of(&hover).contains("After \"a\" comes \"b\"; left to match: b+c"),
        "{hover}"
    );
    assert!(text_of(&server.hover(&document, 2, 3)).starts_with(r#""abc!" holds the match "abc""#));
    assert!(
        text_of(&server.hover(&document, 3, 3))
            .starts_with(r#""abx" does not match: character 3 is "x""#)
    );
}

#[test]
fn an_interpolated_pattern_is_explained_in_part() {
    let mut server = Server::start();
    let document = server.open(
        "a.py",
        "python",
        "import re\nre.compile(rf'\\d+{unit}')\nre.compile(f'({rest}')\n",
    );
    assert!(text_of(&server.hover(&document, 1, 15)).contains("the value of"));
    assert_eq!(server.hover(&document, 2, 13), Value::Null);
}

#[test]
fn a_match_has_a_hover_until_the_search_is_cleared() {
    let mut server = markdown_client(json!({}));
    let document = server.open("a.txt", "plaintext", "we recieve it\n");
    let query = json!({"pattern": "receive", "fuzzy": {"maxDistance": 1}});
    server.request(
        "derivex/search",
        json!({"textDocument": document, "query": query}),
    );
    let hover = server.hover(&document, 0, 5);
    assert!(
        text_of(&hover).starts_with("`recieve` is `receive` with `ie` swapped"),
        "{hover}"
    );
    assert_eq!(corners(&hover["range"]), [0, 3, 0, 10]);
    server.notify("derivex/clear", json!({"textDocument": document}));
    assert_eq!(server.hover(&document, 0, 5), Value::Null);
}

#[test]
fn the_request_and_the_command_agree() {
    let params = json!({"pattern": r"a\d", "syntax": "python", "flags": "i", "text": "A1"});
    let answer = Server::start().request("derivex/explain", params);
    let output = run(&[
        "explain", r"a\d", "--syntax", "python", "--flags", "i", "--text", "A1", "--json",
    ]);
    assert_eq!(answer["run"]["matched"], true);
    assert_eq!((output.status, output.json()), (0, vec![answer]));
}

#[test]
fn the_exit_status_says_whether_the_text_matches() {
    let output = run(&["explain", r"\d+px", "--text", "12pt"]);
    assert_eq!(output.status, 1);
    assert!(
        output.stdout.contains(r#"Nearest match "12px""#),
        "{}",
        output.stdout
    );
    assert_eq!(run(&["explain", "a"]).status, 0);
    assert_eq!(run(&["explain", "a("]).status, 2);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let mut server = Server::start();
    let error = server.error("derivex/explain", json!({"pattern": "é(b"}));
    assert_eq!(
        (&error["code"], &error["data"]),
        (&json!(-32803), &json!({"start": 1, "end": 2}))
    );
    for (params, cause) in [
        (json!({"pattern": "a", "syntax": "perl"}), "unknown syntax"),
        (json!({"pattern": "a", "flags": "q"}), "not a flag"),
        (
            json!({"pattern": "a", "text": "a".repeat(10_001)}),
            "limit of 10000",
        ),
    ] {
        assert!(
            server.error("derivex/explain", params)["message"]
                .as_str()
                .unwrap()
                .contains(cause)
        );
    }
}
