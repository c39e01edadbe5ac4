//! `derivex/search`, `derivex/next`, and what a client with no plug-in uses.

use serde_json::{Value, json};

use crate::support::*;

fn opened(text: &str) -> (Server, Value) {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", text);
    (server, document)
}

fn pattern(pattern: &str) -> Value {
    json!({"pattern": pattern})
}

fn fuzzy(pattern: &str, distance: u32) -> Value {
    json!({"pattern": pattern, "fuzzy": {"maxDistance": distance}})
}

#[test]
fn counts_all_and_lists_a_window() {
    let (mut server, document) = opened("ab ab\nab ab\nab ab\n");
    let mut search = |options| {
        let result = server.search(&document, pattern("ab"), options);
        (
            result["total"].clone(),
            result["firstIndex"].clone(),
            ranges(&result["matches"]),
        )
    };
    let second_line = vec![[1, 0, 1, 2], [1, 3, 1, 5]];
    assert_eq!(
        search(json!({"range": range([1, 1, 2, 0]), "count": false})),
        (json!(null), json!(null), second_line.clone())
    );
    assert_eq!(
        search(json!({"range": range([0, 5, 1, 4])})),
        (json!(6), json!(2), second_line)
    );
    assert_eq!(
        search(json!({"limit": 1})),
        (json!(6), json!(0), vec![[0, 0, 0, 2]])
    );
    assert_eq!(search(json!({"limit": 0})), (json!(6), json!(0), vec![]));
    assert_eq!(
        search(json!({"range": range([2, 2, 2, 3])})),
        (json!(6), json!(5), vec![])
    );
}

#[test]
fn every_field_of_a_query_reaches_the_engine() {
    let (mut server, document) = opened("Résumé resume a.b axb aaa resumes\n");
    for (query, total) in [
        (json!({"pattern": "a.b"}), 2),
        (json!({"pattern": "a.b", "syntax": "literal"}), 1),
        (json!({"pattern": ["axb", "aaa"]}), 2),
        (json!({"pattern": ["axb", "aaa"], "combine": "sequence"}), 1),
        (json!({"pattern": "resume", "wholeWord": true}), 1),
        (
            json!({"pattern": "resume", "ignoreAccents": true, "case": "insensitive"}),
            3,
        ),
        (
            json!({"pattern": "Resume", "ignoreAccents": true, "case": "smart"}),
            1,
        ),
        (json!({"pattern": "aa", "overlapping": true}), 2),
        (
            json!({"pattern": "--axb--", "syntax": "literal", "pieces": 3}),
            1,
        ),
        (json!({"pattern": "resmue", "fuzzy": {"maxDistance": 1}}), 2),
        (
            json!({"pattern": "rseume", "fuzzy": {"maxDistance": 1, "metric": "hamming"}}),
            0,
        ),
        (
            json!({"pattern": "aaa", "case": null, "fuzzy": null, "syntax": null}),
            1,
        ),
    ] {
        assert_eq!(
            server.search(&document, query.clone(), json!({}))["total"],
            total,
            "{query}"
        );
    }
    let auto = json!({"pattern": "resume", "fuzzy": {"maxDistance": "auto"}});
    assert_eq!(server.search(&document, auto, json!({}))["maxDistance"], 2);
    assert_eq!(
        server.search(&document, fuzzy("ab", 5), json!({}))["maxDistance"],
        1
    );
}

#[test]
fn errors_name_the_cause_and_the_place() {
    let (mut server, document) = opened("x");
    let mut error =
        |query| server.error("derivex/search", search_params(&document, query, json!({})));
    let unclosed = error(pattern("😀é(b"));
    assert_eq!(
        (&unclosed["code"], &unclosed["data"]["start"]),
        (&json!(-32803), &json!(2))
    );
    assert_eq!(
        error(json!({"pattern": ["a", "b", "["]}))["data"]["index"],
        2
    );
    for (query, named) in [
        (json!({"pattern": 1}), "query.pattern"),
        (json!({"pattern": "a", "case": "loud"}), "query.case"),
        (json!({"pattern": "a", "syntax": "perl6"}), "perl6"),
        (
            json!({"pattern": "a", "fuzzy": {"maxDistance": -1}}),
            "maxDistance",
        ),
    ] {
        let error = error(query);
        assert_eq!(error["code"], -32602);
        assert!(
            error["message"].as_str().unwrap().contains(named),
            "{error}"
        );
    }
}

#[test]
fn details_give_the_line_the_groups_and_the_edits() {
    let (mut server, document) = opened("😀 key=\r\nto recieve\r\n");
    let options = json!({"details": ["line", "groups", "edits"]});
    let exact = server.search(&document, pattern(r"(?<name>\w+)=(\d)?"), options.clone());
    let wanted = json!({
        "range": range([0, 3, 0, 7]),
        "distance": 0,
        "line": {"text": "😀 key=", "start": 3, "end": 7},
        "groups": [{"index": 1, "name": "name", "range": range([0, 3, 0, 6])}],
    });
    assert_eq!(exact["matches"], json!([wanted]));
    let near = &server.search(&document, fuzzy("receive", 1), options)["matches"][0];
    assert_eq!(near["word"], "receive");
    assert_eq!(
        near["edits"],
        json!([{"kind": "swapped", "range": range([1, 6, 1, 8])}])
    );
}

#[test]
fn a_long_line_is_cut_round_the_match() {
    let filler = "é".repeat(5000);
    let (mut server, document) = opened(&format!("x{filler}x{filler}x"));
    let result = server.search(&document, pattern("x"), json!({"details": ["line"]}));
    for (found, start) in result["matches"]
        .as_array()
        .unwrap()
        .iter()
        .zip([0, 40, 199])
    {
        let text: Vec<char> = found["line"]["text"].as_str().unwrap().chars().collect();
        assert_eq!((text.len(), text[start]), (200, 'x'));
        assert_eq!(
            (&found["line"]["start"], &found["line"]["end"]),
            (&json!(start), &json!(start + 1))
        );
    }
}

#[test]
fn orders_by_distance() {
    let (mut server, document) = opened("saerhc\nserch\nsearch\nseorch\n");
    let result = server.search(
        &document,
        fuzzy("search", 2),
        json!({"order": "distance", "limit": 3}),
    );
    let lines: Vec<u32> = ranges(&result["matches"])
        .iter()
        .map(|corners| corners[0])
        .collect();
    assert_eq!((lines, &result["total"]), (vec![2, 1, 3], &json!(4)));
}

#[test]
fn offers_what_is_near_and_keeps_it_live() {
    let (mut server, document) = opened("recieve\nreceeve\nricieve\n");
    let near = |server: &mut Server, text| {
        server.search(&document, pattern(text), json!({"near": true}))["near"].take()
    };
    assert_eq!(
        near(&mut server, "receive"),
        json!({"maxDistance": 1, "total": 2})
    );
    server.edit(&document, [0, 0, 2, 0], "");
    assert_eq!(
        near(&mut server, "receive"),
        json!({"maxDistance": 2, "total": 1})
    );
    for nothing_to_offer in ["ricieve", "zzzzzzz", "zz", r"(rec)eive\1"] {
        assert_eq!(
            near(&mut server, nothing_to_offer),
            Value::Null,
            "{nothing_to_offer}"
        );
    }
}

#[test]
fn an_overview_has_the_first_match_of_each_part() {
    let (mut server, document) = opened("\nx x\nx\n\n\n\n\n\n x\nx");
    let result = server.search(&document, pattern("x"), json!({"overview": 3, "limit": 0}));
    assert_eq!(
        result["overview"],
        json!([range([1, 0, 1, 1]), range([8, 1, 8, 2])])
    );
}

#[test]
fn commands_and_highlights_serve_a_client_with_no_plug_in() {
    let (mut server, document) = opened("one two one");
    let commands = &server.initialized["capabilities"]["executeCommandProvider"]["commands"];
    assert!(
        commands
            .as_array()
            .unwrap()
            .contains(&json!("derivex.search"))
    );
    let at = json!({"textDocument": document, "position": position(0, 0)});
    let command = |name, argument| json!({"command": name, "arguments": [argument]});
    assert_eq!(
        server.request("textDocument/documentHighlight", at.clone()),
        Value::Null
    );

    let search = command(
        "derivex.search",
        search_params(&document, pattern("one"), json!({})),
    );
    assert_eq!(
        server.request("workspace/executeCommand", search)["total"],
        2
    );
    server.edit(&document, [0, 0, 0, 0], "\n");
    let highlights = server.request("textDocument/documentHighlight", at.clone());
    assert_eq!(ranges(&highlights), [[1, 0, 1, 3], [1, 8, 1, 11]]);

    server.request(
        "workspace/executeCommand",
        command("derivex.clear", json!({"textDocument": document})),
    );
    assert_eq!(
        server.request("textDocument/documentHighlight", at.clone()),
        Value::Null
    );
    server.find(&document, "two");
    server.notify("derivex/clear", json!({"textDocument": document}));
    assert_eq!(
        server.request("textDocument/documentHighlight", at),
        Value::Null
    );
    assert_eq!(
        server.error(
            "workspace/executeCommand",
            command("derivex.fly", json!({}))
        )["code"],
        -32602
    );
}

#[test]
fn highlights_are_those_round_the_position() {
    let (mut server, document) = opened(&"x\n".repeat(3000));
    server.find(&document, "x");
    for (line, first) in [(10, 0), (1500, 1000), (2990, 2000)] {
        let at = json!({"textDocument": document, "position": position(line, 0)});
        let highlights = ranges(&server.request("textDocument/documentHighlight", at));
        assert_eq!((highlights.len(), highlights[0][0]), (1000, first));
    }
}
