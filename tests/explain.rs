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

#[test]
fn a_pattern_is_tried_on_a_sample_as_its_host_would() {
    let mut server = Server::start();
    let params = json!({"pattern": r"(?P<n>\d+)(x)?$", "syntax": "python", "flags": "m", "text": "é1\r\n22\n", "replacement": "<$1>"});
    let span = json!({"start": 4, "end": 6});
    let groups =
        json!([{"index": 1, "name": "n", "span": span}, {"index": 2, "name": null, "span": null}]);
    assert_eq!(
        server.request("derivex/try", params),
        json!({"total": 1, "matches": [{"start": 4, "end": 6, "groups": groups}], "replaced": "é1\r\n<22>\n"})
    );
}

#[test]
fn a_pattern_goes_back_into_its_literal_or_is_refused() {
    let mut server = Server::start();
    for (language, source, old, new, written) in [
        (
            "javascript",
            "x = /a+/g",
            "a+",
            "a/b+",
            Some(r"x = /a\/b+/g"),
        ),
        (
            "javascript",
            "new RegExp('a+')",
            "a+",
            r"\d'+",
            Some(r"new RegExp('\\d\'+')"),
        ),
        (
            "python",
            "re.compile(r'a+' 'b')",
            "a+b",
            r"a*b\.",
            Some(r"re.compile(r'a*' 'b\\.')"),
        ),
        ("go", "var r = regexp.MustCompile(`a+`)", "a+", "a`+", None),
        ("javascript", "x = /a+/", "b+", "c+", None),
        ("javascript", "x = /a+/", "a+", "a(", None),
    ] {
        let uri = format!("file:///{}", new.len() * 100 + source.len());
        server.notify("textDocument/didOpen", json!({"textDocument": {"uri": uri, "languageId": language, "version": 1, "text": source}}));
        let position = json!({"line": 0, "character": source.find("a+").unwrap() + 1});
        let mut params = json!({"textDocument": {"uri": uri}, "position": position});
        assert_eq!(
            server.request("derivex/regexes", params.clone())["regexes"][0]["cursor"],
            1
        );
        (params["oldPattern"], params["pattern"]) = (old.into(), new.into());
        let id = server.send("derivex/rewriteRegex", params);
        let edited = server.response(id).get("result").map(|result| {
            let mut text = source.to_owned();
            for edit in result["edits"].as_array().unwrap().iter().rev() {
                let at = |end: &str| edit["range"][end]["character"].as_u64().unwrap() as usize;
                text.replace_range(at("start")..at("end"), edit["newText"].as_str().unwrap());
            }
            text
        });
        assert_eq!(edited.as_deref(), written, "{source}");
    }
}
