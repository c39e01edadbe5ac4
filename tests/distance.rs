//! `derivex distance`.

use serde_json::json;

use crate::support::*;

#[test]
fn prints_the_three_distances_and_the_alignment() {
    let wanted = "\
hamming      none (the lengths differ)
levenshtein  3
dirt         2

  recieve-
  receiver
     ^^  ^
swap 'i' and 'e'
insert 'r'
";
    assert_eq!(run(&["distance", "recieve", "receiver"]).stdout, wanted);
    assert_eq!(
        run(&["distance", "", ""]).stdout,
        "hamming      0\nlevenshtein  0\ndirt         0\n"
    );
}

#[test]
fn counts_characters_and_uses_the_true_metric() {
    let edits = json!([{"edit": "replace", "at": 1, "from": "а", "to": "о"}]);
    let wanted = json!({"hamming": 1, "levenshtein": 1, "dirt": 1, "edits": edits});
    assert_eq!(
        run(&["distance", "--json", "Масква", "Москва"]).json(),
        [wanted]
    );
    let apart = &run(&["distance", "--json", "ca", "abc"]).json()[0];
    assert_eq!(
        (&apart["hamming"], &apart["levenshtein"], &apart["dirt"]),
        (&json!(null), &json!(3), &json!(2))
    );
    assert!(
        run(&["distance", "ca", "abc"])
            .stdout
            .contains("swap 'c' and 'a'\ninsert 'b'\n")
    );
}
