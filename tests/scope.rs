//! `within`, `from` and `offset`, against the plain list of matches.

use serde_json::{Value, json};

use crate::support::*;

/// Counts, ranks and steps in a part of a line, against the plain list of the matches inside it.
#[test]
fn within_and_next_agree_with_the_list() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut server = Server::start();
    let queries = [
        json!({"pattern": "ab?"}),
        json!({"pattern": "a*"}),
        json!({"pattern": "b+a"}),
        json!({"pattern": ["ab", "aba+"], "overlapping": true}),
    ];
    for round in 0..300 {
        let text: String = (0..12)
            .map(|_| random.choice(['a', 'a', 'b']).unwrap())
            .collect();
        let document = server.open("a.txt", "plaintext", &text);
        let query = &queries[round % queries.len()];
        let (start, at) = (random.u32(0..8), random.u32(0..=12));
        let end = random.u32(start..=12);
        let mut inside = ranges(&server.search(&document, query.clone(), json!({}))["matches"]);
        inside.retain(|found| found[1] >= start && found[3] <= end);
        let case = format!("{query} in {text}, {start}..{end}, from {at}");

        let within = range([0, start, 0, end]);
        let result = server.search(&document, query.clone(), json!({"within": within}));
        assert_eq!(
            (ranges(&result["matches"]), &result["total"]),
            (inside.clone(), &json!(inside.len())),
            "{case}"
        );

        for (backward, skip) in [(false, false), (false, true), (true, false)] {
            let options = json!({"within": within, "position": position(0, at), "backward": backward, "skip": skip});
            let step = server.request(
                "derivex/next",
                search_params(&document, query.clone(), options),
            );
            let ahead = match backward {
                true => inside.iter().rposition(|found| found[1] < at),
                false => inside
                    .iter()
                    .position(|found| found[1] >= at + u32::from(skip)),
            };
            let wanted = inside.len().checked_sub(1).map(|last| {
                let index = ahead.unwrap_or(if backward { last } else { 0 });
                json!({
                    "range": range(inside[index]), "distance": 0, "index": index,
                    "total": inside.len(), "wrapped": ahead.is_none(), "version": 1,
                })
            });
            assert_eq!(
                step,
                json!(wanted),
                "{case}, backward {backward}, skip {skip}"
            );
        }
    }
}

#[test]
fn from_starts_matching_afresh_but_sees_the_text_before() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", r#"5" disk, say "a" and "b""#);
    let (quoted, cursor) = (json!({"pattern": r#""[^"]*""#}), position(0, 9));
    let result = server.search(&document, quoted.clone(), json!({"from": cursor}));
    assert_eq!(ranges(&result["matches"]), [[0, 13, 0, 16], [0, 21, 0, 24]]);

    let options = json!({"from": cursor, "position": cursor});
    let step = server.request(
        "derivex/next",
        search_params(&document, quoted.clone(), options),
    );
    assert_eq!(
        (corners(&step["range"]), &step["index"]),
        ([0, 13, 0, 16], &json!(0))
    );

    let options = json!({"from": cursor, "replacement": "x", "limit": 1});
    let result = server.request("derivex/replace", search_params(&document, quoted, options));
    assert_eq!(ranges(&result["edits"]), [[0, 13, 0, 16]]);

    for (pattern, first) in [(r"\b\w", 9), (r"^.|k", 6), (r"(?<=di)s", 5)] {
        let result = server.search(
            &document,
            json!({"pattern": pattern}),
            json!({"from": position(0, 5)}),
        );
        assert_eq!(ranges(&result["matches"])[0][1], first, "{pattern}");
    }
}

/// These patterns look at nothing before a match, so `from` must find what the rest of the text has.
#[test]
fn from_scopes_and_offsets_agree_with_a_search_of_the_rest() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut server = Server::start();
    let queries = [
        json!({"pattern": "a[^a]*a"}),
        json!({"pattern": "a*"}),
        json!({"pattern": "..."}),
        json!({"pattern": "abab"}),
        json!({"pattern": r"(.)\1"}),
        json!({"pattern": "abcab", "fuzzy": {"maxDistance": 1}}),
        json!({"pattern": ["ab", "aba+"], "overlapping": true}),
    ];
    for round in 0..420 {
        let length = random.choice([12, 40, 700]).unwrap();
        let text: String = (0..length)
            .map(|_| random.choice(['a', 'a', 'b', 'c']).unwrap())
            .collect();
        let (query, from) = (&queries[round % queries.len()], random.u32(0..=length));
        let mut ends: Vec<u32> = (0..random.usize(0..4) * 2)
            .map(|_| random.u32(0..=length))
            .collect();
        ends.sort_unstable();
        ends.dedup();
        let scope = ends.as_chunks::<2>().0;

        let rest = server.open("rest.txt", "plaintext", &text[from as usize..]);
        let mut wanted = ranges(&server.search(&rest, query.clone(), json!({}))["matches"]);
        wanted
            .iter_mut()
            .for_each(|it| *it = [0, it[1] + from, 0, it[3] + from]);
        let is_inside = |it: &[u32; 4]| {
            scope
                .iter()
                .any(|&[start, end]| start <= it[1] && it[3] <= end)
        };
        wanted.retain(|it| scope.is_empty() || is_inside(it));

        let within: Vec<Value> = scope
            .iter()
            .rev()
            .map(|&[start, end]| range([0, start, 0, end]))
            .collect();
        let within = Some(within).filter(|ranges| !ranges.is_empty());
        let offset = random.usize(0..4);
        let case = format!("{query} in {text}, {scope:?}, from {from}, offset {offset}");
        let document = server.open("a.txt", "plaintext", &text);
        for count in [false, true] {
            let mut options = json!({"from": position(0, from), "within": within, "offset": offset, "count": count});
            let result = server.search(&document, query.clone(), options.clone());
            assert_eq!(
                ranges(&result["matches"]),
                wanted[offset.min(wanted.len())..],
                "{case}"
            );
            if count {
                assert_eq!(result["total"], wanted.len(), "{case}");
                assert_eq!(result["firstIndex"], offset.min(wanted.len()), "{case}");
            }
            options["position"] = position(0, from);
            let step = server.request(
                "derivex/next",
                search_params(&document, query.clone(), options),
            );
            match wanted.first() {
                Some(&first) => assert_eq!(corners(&step["range"]), first, "{case}"),
                None => assert!(step.is_null() || step["wrapped"] == true, "{case}"),
            }
        }
    }
}

#[test]
fn an_offset_pages_through_matches_by_distance() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", "serch search seerch search");
    let query = json!({"pattern": "search", "fuzzy": {"maxDistance": 1}});
    let result = server.search(
        &document,
        query,
        json!({"order": "distance", "offset": 1, "limit": 2}),
    );
    assert_eq!(ranges(&result["matches"]), [[0, 20, 0, 26], [0, 0, 0, 5]]);
}

#[test]
fn until_and_backward_search_as_emacs_does() {
    let mut server = Server::start();
    for (text, pattern, [from, until], backward, wanted) in [
        (
            "1 234",
            r"\d+",
            [0, 4],
            false,
            json!([[0, 0, 1], [0, 2, 4]]),
        ),
        ("1 234", r"\d+\b", [0, 4], false, json!([[0, 0, 1]])),
        ("1 234", r"\d+$", [0, 4], false, json!([])),
        ("1 234", r"\d+$", [3, 5], false, json!([[0, 3, 5]])),
        (
            "é 123",
            r"\d+",
            [0, 5],
            true,
            json!([[0, 4, 5], [0, 3, 4], [0, 2, 3]]),
        ),
        ("aaa b", "aa", [0, 4], true, json!([[0, 1, 3]])),
        ("ab", "x*", [1, 2], true, json!([[0, 2, 2], [0, 1, 1]])),
        (
            "abc",
            "a(x)?(.+)",
            [0, 2],
            true,
            json!([[0, 0, 2, null, null, 1, 2]]),
        ),
    ] {
        let document = server.open("a.txt", "plaintext", text);
        let options = json!({
            "from": position(0, from), "until": position(0, until), "backward": backward,
            "compact": true, "count": false, "details": ["groups"],
        });
        let result = server.search(&document, json!({"pattern": pattern}), options);
        assert_eq!(result["compactMatches"], wanted, "{pattern} in {text}");
    }
    let document = server.open(
        "a.txt",
        "plaintext",
        &("serch search".to_owned() + &" ".repeat(9000)),
    );
    for (query, wanted) in [
        (json!({"pattern": "search"}), &[[0, 6, 0, 12]][..]),
        (
            json!({"pattern": "search", "fuzzy": {"maxDistance": 1}}),
            &[[0, 6, 0, 12], [0, 0, 0, 5]],
        ),
    ] {
        assert_eq!(
            ranges(&server.search(&document, query, json!({"backward": true}))["matches"]),
            wanted
        );
    }
}
