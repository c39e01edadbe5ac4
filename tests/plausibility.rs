//! The best matches, the order by plausibility, and spellings.

use lsp_types::Url;
use serde_json::{Value, json};

use crate::support::*;

const TEXT: &str = "precise\nbelieve\nrelieve\nreceive\nreceive\n";

fn query(best: bool) -> Value {
    json!({"pattern": "recieve", "fuzzy": {"maxDistance": "scaled", "best": best}})
}

fn lines(items: &Value) -> Vec<u32> {
    ranges(items).iter().map(|corners| corners[0]).collect()
}

fn folder() -> Folder {
    Folder::new()
        .file("a.txt", "believe\nrelieve\n")
        .file("b.txt", "believe receive\n")
}

#[test]
fn counting_stepping_and_replacing_obey_best_under_edits() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", TEXT);
    let found = server.search(&document, query(true), json!({}));
    assert_eq!(
        (lines(&found["matches"]), &found["total"]),
        (vec![3, 4], &json!(2))
    );
    let params = search_params(&document, query(true), json!({"position": position(0, 0)}));
    let next = server.request("derivex/next", params);
    assert_eq!((corners(&next["range"])[0], &next["index"]), (3, &json!(0)));
    let options = json!({"replacement": "x", "range": range([0, 0, 4, 0])});
    let replaced = server.request(
        "derivex/replace",
        search_params(&document, query(true), options),
    );
    assert_eq!(lines(&replaced["edits"]), [3]);

    server.edit(&document, [0, 0, 0, 7], "recieve");
    let found = server.search(&document, query(true), json!({"count": false}));
    assert_eq!(lines(&found["matches"]), [0]);
    server.edit(&document, [0, 0, 5, 0], "believe\nrelieve");
    let found = server.search(&document, query(true), json!({"from": position(0, 2)}));
    assert_eq!(lines(&found["matches"]), [1]);
}

#[test]
fn the_best_matches_are_chosen_within_the_scope() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", TEXT);
    for (within, expected) in [
        (range([0, 0, 3, 0]), vec![2]),
        (json!([range([1, 0, 2, 0]), range([3, 1, 3, 2])]), vec![1]),
        (Value::Null, vec![3, 4]),
    ] {
        let found = server.search(&document, query(true), json!({"within": within}));
        assert_eq!(found["total"], expected.len());
        assert_eq!(lines(&found["matches"]), expected);
    }
}

#[test]
fn spellings_are_listed_best_first_and_can_be_named() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", TEXT);
    let found = server.search(&document, query(false), json!({"order": "plausibility"}));
    assert_eq!(lines(&found["matches"]), [3, 4, 2, 1, 0]);
    let params = search_params(&document, query(false), json!({"limit": 2}));
    let spellings = json!([
        {"text": "receive", "count": 2, "distance": 1},
        {"text": "relieve", "count": 1, "distance": 1},
    ]);
    assert_eq!(
        server.request("derivex/spellings", params),
        json!({"version": 1, "total": 5, "spellings": spellings, "truncated": true})
    );
    let mut named = query(false);
    named["spellings"] = json!(["believe", "receive", "absent"]);
    assert_eq!(
        lines(&server.search(&document, named, json!({}))["matches"]),
        [1, 3, 4]
    );
}

#[test]
fn the_best_matches_of_a_workspace_are_those_of_all_its_files() {
    let folder = folder();
    let root = Url::from_file_path(folder.path()).unwrap();
    let mut server = Server::start_with(json!({"capabilities": {}, "rootUri": root}));
    let mut search = |params: Value| -> Vec<Vec<[u32; 4]>> {
        let result = server.request("derivex/searchWorkspace", params);
        let files = result["files"].as_array().unwrap().iter();
        files.map(|file| ranges(&file["matches"])).collect()
    };
    assert_eq!(search(json!({"query": query(true)})), [[[0, 8, 0, 15]]]);
    assert_eq!(
        search(json!({"query": query(false), "order": "plausibility", "limit": 2})),
        [[[0, 8, 0, 15]], [[1, 0, 1, 7]]]
    );
    let listed = server.request("derivex/spellings", json!({"query": query(false)}));
    assert_eq!(
        listed["spellings"][2],
        json!({"text": "believe", "count": 2, "distance": 2})
    );
    assert_eq!(
        (&listed["total"], &listed["version"]),
        (&json!(4), &Value::Null)
    );
}

#[test]
fn find_keeps_the_best_matches_of_all_its_inputs() {
    let found = folder().run(&["find", "--best", "-o", "recieve", "a.txt", "b.txt"]);
    assert_eq!(found.stdout, "b.txt:receive\n");
    let piped = run_with_input(&["find", "--best", "-o", "recieve"], TEXT);
    assert_eq!(piped.stdout, "receive\nreceive\n");
    let named = run_with_input(&["find", "-k2", "--spelling", "believe", "recieve"], TEXT);
    assert_eq!(named.stdout, "believe\n");
}
