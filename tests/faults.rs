//! Whatever a client sends, the server answers and its documents stay whole.

use serde_json::{Value, json};

use crate::support::*;

fn next_error(server: &mut Server) -> Value {
    server.receive(|message| message.get("error").is_some())
}

fn search_error(server: &mut Server, document: &Value) -> Value {
    server.error(
        "derivex/search",
        search_params(document, json!({"pattern": "x"}), json!({})),
    )
}

#[test]
fn a_malformed_message_gets_an_error_and_the_stream_goes_on() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", "keep me");
    let nested = format!(
        r#"{{"id":"deep","method":"derivex/ping","params":{}"#,
        "[".repeat(100_000)
    );
    for (body, code, id) in [
        ("{not json", -32700, json!(null)),
        ("", -32700, json!(null)),
        ("[1, 2]", -32600, json!(null)),
        ("null", -32600, json!(null)),
        (r#"{"id": 900}"#, -32600, json!(900)),
        (
            r#"{"id": {}, "method": "derivex/ping"}"#,
            -32600,
            json!(null),
        ),
        (
            r#"{"id": 901, "method": "derivex/search", "params": {"a": "\"#,
            -32700,
            json!(901),
        ),
        (
            r#"{"id": 902, "method": "derivex/search"}"#,
            -32602,
            json!(902),
        ),
        (
            r#"{"id": 903, "method": "derivex/next", "params": "\u12"}"#,
            -32700,
            json!(903),
        ),
        (
            r#"{"id": 904, "method": "textDocument/hover", "params": 5}"#,
            -32602,
            json!(904),
        ),
        (r#"{"id": 905, "method": "$/unknown"}"#, -32601, json!(905)),
        (
            r#"{"id": 906, "method": "textDocument/didSave", "params": {}}"#,
            -32600,
            json!(906),
        ),
        (
            r#"{"id": 907, "method": "$/cancelRequest", "params": {"id": 1}}"#,
            -32600,
            json!(907),
        ),
        (&nested, -32700, json!("deep")),
    ] {
        server.send_body(body);
        let response = next_error(&mut server);
        assert_eq!(
            (&response["error"]["code"], &response["id"]),
            (&json!(code), &id),
            "{body:.80}"
        );
    }
    assert_eq!(server.text(&document), "keep me");
}

#[test]
fn what_needs_no_answer_is_passed_over() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", "keep me");
    server.send_bytes(b"noise\r\n\r\nContent-Length: many\r\n\r\n");
    server.send_bytes(&[b'x'; 10_000]);
    server.send_body(r#"{"jsonrpc": "2.0", "id": 77, "result": null}"#);
    server.send_bytes(b"content-type: text/json\nCONTENT-LENGTH:14\n\n{\"method\":\"x\"}");
    for method in [
        "$/cancelRequest",
        "textDocument/didOpen",
        "textDocument/didChange",
        "derivex/clear",
        "workspace/didChangeConfiguration",
    ] {
        for params in [
            json!(null),
            json!([]),
            json!({"id": 5, "textDocument": 1, "settings": {"derivex": {"theme": 3}}}),
        ] {
            server.notify(method, params);
        }
    }
    assert_eq!(server.text(&document), "keep me");
}

#[test]
fn finds_the_next_header_after_a_length_that_was_too_short() {
    let mut server = Server::start();
    server.send_bytes(b"Content-Length: 5\r\n\r\n{\"method\": \"cut\"}");
    assert_eq!(server.request("derivex/ping", Value::Null), Value::Null);
    assert_eq!(next_error(&mut server)["error"]["code"], -32700);
}

#[test]
fn a_message_over_the_limit_is_refused_before_it_has_all_arrived() {
    let mut server = Server::start();
    server.send_bytes(b"Content-Length: 99999999999\r\n\r\n{\"id\": 50, \"params\": \"");
    server.send_bytes(&[b'x'; 10_000]);
    let error = server.response(50)["error"].take();
    assert!(
        error["message"].as_str().unwrap().contains("limit of 1 GB"),
        "{error}"
    );
}

#[test]
fn lone_surrogates_and_stray_bytes_keep_their_width() {
    let texts: [(&[u8], u32); 6] = [
        (br"\ud83dx", 1),
        (br"\uDE00\uD83Dx", 2),
        (br"\ud83d\ud83d\ude00x", 3),
        (br"\\ud83dx", 6),
        (b"\xFF\xE2\x82x", 3),
        (b"\xED\xA0\xBDx", 1),
    ];
    let mut server = Server::start();
    for (text, column) in texts {
        let head = br#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"file:///a","text":""#;
        server.send_body([head, text, br#""}}}"#].concat());
        assert_eq!(
            server.find(&json!({"uri": "file:///a"}), "x"),
            [[0, column, 0, column + 1]]
        );
    }
}

#[test]
fn a_null_language_or_version_is_no_reason_to_drop_a_document() {
    let mut server = Server::start();
    let opened = json!({"uri": "untitled:1", "languageId": null, "version": null, "text": "x"});
    server.notify("textDocument/didOpen", json!({"textDocument": opened}));
    let changes = json!([{"range": range([0, 0, 0, 0]), "rangeLength": null, "text": "-"}]);
    server.notify(
        "textDocument/didChange",
        json!({"textDocument": opened, "contentChanges": changes}),
    );
    assert_eq!(
        server.find(&json!({"uri": "untitled:1"}), "x"),
        [[0, 1, 0, 2]]
    );
}

#[test]
fn an_unknown_or_closed_document_is_an_error() {
    let mut server = Server::start();
    let (unknown, closed) = (
        json!({"uri": "file:///unknown"}),
        server.open("a.txt", "plaintext", "x"),
    );
    server.close(&closed);
    for document in [unknown, closed] {
        server.edit(&document, [0, 0, 0, 0], "x");
        server.close(&document);
        let error = search_error(&mut server, &document);
        assert_eq!(
            (&error["code"], &error["data"]),
            (&json!(-32803), &json!({"reopen": true}))
        );
    }
}

#[test]
fn a_document_that_missed_an_edit_is_refused_until_it_is_sent_again() {
    let mut server = Server::start();
    let other = server.open("other.txt", "plaintext", "safe");
    let bad_range = r#"[{"range":{"start":{"line":-1,"character":0}},"text":""}]}}"#;
    for changes in [bad_range, r#"[{"text": "cut short"#] {
        let document = server.open("a.txt", "plaintext", "x");
        assert_eq!(server.find(&document, "x").len(), 1);
        server.send_body(format!(
            r#"{{"method":"textDocument/didChange","params":{{"textDocument":{document},"contentChanges":{changes}"#
        ));
        server.edit(&document, [0, 0, 0, 0], "x");
        assert_eq!(search_error(&mut server, &document)["data"]["reopen"], true);
        assert_eq!(server.text(&other), "safe");
    }
}

#[test]
fn a_pattern_over_a_limit_is_refused_by_name() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", "aaa");
    let nested = "(".repeat(20_000) + "a" + &")".repeat(20_000);
    for pattern in [nested, "a".repeat(5_000_000), "a{99999999999}".to_owned()] {
        let error = server.error(
            "derivex/search",
            search_params(&document, json!({"pattern": pattern}), json!({})),
        );
        assert_eq!(error["code"], -32803);
        assert!(
            error["message"].as_str().unwrap().contains("limit"),
            "{error}"
        );
    }
    assert_eq!(server.find(&document, "a+"), [[0, 0, 0, 3]]);
}

#[test]
fn code_actions_survive_odd_diagnostics_and_keep_the_uri_as_it_was_written() {
    let mut server = Server::start();
    let uri = "file://localhost/c%3a/é b/../a.js";
    let document = server.open(uri, "javascript", "/(a+)+$/");
    assert!(!server.diagnostics(&document).is_empty());
    let odd = json!([{"range": {"start": {"line": -1}}, "severity": "high", "message": null}]);
    for context in [
        json!({"diagnostics": odd}),
        json!({"diagnostics": null}),
        json!([]),
    ] {
        let params =
            json!({"textDocument": document, "range": range([0, 1, 0, 1]), "context": context});
        let actions = server.request("textDocument/codeAction", params);
        assert!(actions[0]["edit"]["changes"][uri].is_array(), "{actions}");
    }
}
