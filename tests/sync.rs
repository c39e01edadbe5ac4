//! Documents stay in step with the client, and every answer is right for its version.

use serde_json::{Value, json};

use crate::support::*;

fn start(encoding: &str) -> Server {
    Server::start_with(json!({"capabilities": {"general": {"positionEncodings": [encoding]}}}))
}

/// A position, worked out the plain way.
fn locate(text: &str, offset: usize, encoding: &str) -> [u32; 2] {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let line = before.rsplit('\n').next().unwrap();
    let character = match encoding {
        "utf-8" => line.len(),
        "utf-16" => line.encode_utf16().count(),
        _ => line.chars().count(),
    };
    [before.matches('\n').count() as u32, character as u32]
}

fn span(text: &str, start: usize, end: usize, encoding: &str) -> [u32; 4] {
    let ([a, b], [c, d]) = (locate(text, start, encoding), locate(text, end, encoding));
    [a, b, c, d]
}

/// An offset that is inside neither a character nor a CRLF.
fn boundary(text: &str, offset: usize) -> usize {
    let offset = text.floor_char_boundary(offset);
    offset - usize::from(text[..offset].ends_with('\r') && text[offset..].starts_with('\n'))
}

#[test]
fn random_edits_keep_in_step_in_each_encoding() {
    let pieces = [
        "x",
        "é",
        "😀",
        "語",
        "\n",
        "\r\n",
        "\r",
        "xx",
        "a long stretch of filler ",
    ];
    for (seed, encoding) in (0..).zip(["utf-8", "utf-16", "utf-32"]) {
        let mut random = fastrand::Rng::with_seed(seed);
        let some_text = |random: &mut fastrand::Rng, most| -> String {
            (0..random.usize(..most))
                .map(|_| random.choice(pieces).unwrap())
                .collect()
        };
        let mut text = some_text(&mut random, 900) + &"filler ".repeat(600);
        let mut server = start(encoding);
        let document = server.open("a.txt", "plaintext", &text);
        for round in 0..60 {
            let start = boundary(&text, random.usize(..=text.len()));
            let end = boundary(&text, start + random.usize(..40));
            let (corners, piece) = (
                span(&text, start, end, encoding),
                some_text(&mut random, 12),
            );
            text.replace_range(start..end, &piece);
            if round % 4 == 0 {
                server.change(&document, json!([{"text": text}]));
            } else {
                server.edit(&document, corners, &piece);
            }
            let wanted: Vec<_> = text
                .match_indices('x')
                .map(|(at, _)| span(&text, at, at + 1, encoding))
                .collect();
            assert_eq!(
                server.find(&document, "x"),
                wanted,
                "{encoding}, round {round}"
            );
        }
    }
}

#[test]
fn a_whole_new_text_may_repeat_the_old() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", "");
    for lines in [3000, 2000, 2001, 6000, 0, 1] {
        server.change(&document, json!([{"text": "ab\n".repeat(lines)}]));
        assert_eq!(
            server.search(&document, json!({"pattern": "^ab$"}), json!({}))["total"],
            lines
        );
    }
}

#[test]
fn only_lf_crlf_and_cr_end_a_line() {
    let mut server = Server::start();
    let document = server.open(
        "a.txt",
        "plaintext",
        "\u{C}\u{B}\u{85}\u{2028}\u{2029}x\rx\r\nx\nx",
    );
    assert_eq!(
        server.find(&document, "x"),
        [[0, 5, 0, 6], [1, 0, 1, 1], [2, 0, 2, 1], [3, 0, 3, 1]]
    );
}

#[test]
fn a_match_may_straddle_the_chunks_of_the_rope() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", &"needle-in-hay ".repeat(5000));
    for pattern in ["needle-in-hay", r"\bn\w+-in-\w+"] {
        assert_eq!(
            server.search(&document, json!({"pattern": pattern}), json!({}))["total"],
            5000
        );
    }
}

#[test]
fn an_edit_out_of_range_goes_to_the_nearest_place() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", "one\r\ntwo");
    server.edit(&document, [0, 99, 0, u32::MAX], "!");
    server.edit(&document, [1, 3, 1, 1], "o");
    server.edit(&document, [70, 0, 80, 5], "?");
    assert_eq!(server.text(&document), "one!\nto?");
    let warning = server.notification("window/logMessage");
    assert!(
        warning["message"]
            .as_str()
            .unwrap()
            .contains("past the end"),
        "{warning}"
    );
}

#[test]
fn an_edit_inside_a_character_keeps_the_columns_after_it() {
    for (encoding, corners, column) in [
        ("utf-16", [0, 1, 0, 2], 2),
        ("utf-16", [0, 1, 0, 1], 3),
        ("utf-8", [0, 1, 0, 3], 3),
    ] {
        let mut server = start(encoding);
        let document = server.open("a.txt", "plaintext", "😀x");
        server.edit(&document, corners, "-");
        assert_eq!(
            server.find(&document, "x"),
            [[0, column, 0, column + 1]],
            "{encoding} {corners:?}"
        );
    }
}

#[test]
fn a_large_text_with_escapes_arrives_whole() {
    let mut server = Server::start();
    let line = r#"é\"\\u\ud83d\ude00\u00e9\t😀\ud83d x\n"#;
    let text = line.repeat(40_000);
    let document = json!({"uri": "file:///large"});
    let opened = format!(r#""textDocument":{{"uri":"file:///large","text":"{text}"}}"#);
    let changed =
        format!(r#""contentChanges":[{{"text":"{line}{text}"}}],"textDocument":{document}"#);
    for (method, params, total) in [("didOpen", opened, 40_000), ("didChange", changed, 40_001)] {
        server.send_body(format!(
            r#"{{"method":"textDocument/{method}","params":{{{params}}}}}"#
        ));
        let query = json!({"pattern": "é\"\\u😀é\t😀\u{FFFD} x", "syntax": "literal"});
        assert_eq!(
            server.search(&document, query, json!({"limit": 0}))["total"],
            total
        );
    }
}

/// Nothing waits for an answer, so many requests are in flight on each index, at many versions.
#[test]
fn a_burst_of_edits_and_searches_is_answered_version_by_version() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut server = Server::start();
    let mut text = "abcdefgh".repeat(40);
    let document = server.open("a.txt", "plaintext", &text);
    let mut expected = Vec::new();
    for _ in 0..5000 {
        let (at, letter) = (
            random.usize(..text.len()),
            random.char('a'..='h').to_string(),
        );
        let end = at + random.usize(..3).min(text.len() - at);
        text.replace_range(at..end, &letter);
        let version = server.edit(&document, [0, at as u32, 0, end as u32], &letter);
        // More queries than stay indexed, most of the time only a few.
        let wanted = if random.u8(..20) == 0 {
            random.char('a'..='h')
        } else {
            random.char('a'..='c')
        };
        let counts = random.bool();
        let options = json!({"limit": 1, "count": counts});
        let id = server.send(
            "derivex/search",
            search_params(&document, json!({"pattern": wanted}), options),
        );
        if random.u8(..10) == 0 {
            server.notify("$/cancelRequest", json!({"id": id}));
        } else {
            let first = text.find(wanted).map(|at| [0, at as u32, 0, at as u32 + 1]);
            expected.push((
                id,
                version,
                counts.then(|| text.matches(wanted).count()),
                first,
            ));
        }
    }
    for (id, version, total, first) in expected {
        let result: Value = server.response(id)["result"].take();
        assert_eq!(
            (&result["version"], &result["total"]),
            (&json!(version), &json!(total))
        );
        assert_eq!(ranges(&result["matches"]).first(), first.as_ref());
    }
}

#[test]
fn an_index_is_right_after_more_edits_than_it_queues() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", "x");
    assert_eq!(server.find(&document, "x").len(), 1);
    server.change(
        &document,
        vec![json!({"range": range([0, 0, 0, 0]), "text": "x"}); 5000].into(),
    );
    let at = json!({"textDocument": document, "position": position(0, 5001)});
    assert_eq!(
        ranges(&server.request("textDocument/documentHighlight", at)).last(),
        Some(&[0, 5000, 0, 5001])
    );
    assert_eq!(
        server.search(&document, json!({"pattern": "x"}), json!({}))["total"],
        5001
    );
}
