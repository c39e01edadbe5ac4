//! `derivex/searchWorkspace`.

use lsp_types::Url;
use serde_json::{Value, json};

use crate::support::*;

fn uri(folder: &Folder, name: &str) -> String {
    Url::from_file_path(folder.path().join(name))
        .unwrap()
        .into()
}

fn start(folder: &Folder) -> Server {
    Server::start_with(json!({"capabilities": {}, "rootUri": uri(folder, "")}))
}

/// `name:line:text` for each match.
fn hits(files: &Value) -> Vec<String> {
    let mut hits = Vec::new();
    for file in files.as_array().unwrap() {
        let name = file["uri"].as_str().unwrap().rsplit('/').next().unwrap();
        for found in file["matches"].as_array().unwrap() {
            hits.push(format!(
                "{name}:{}:{}",
                found["range"]["start"]["line"],
                found["line"]["text"].as_str().unwrap()
            ));
        }
    }
    hits
}

fn search(server: &mut Server, pattern: &str, mut options: Value) -> Value {
    options["query"]["pattern"] = json!(pattern);
    server.request("derivex/searchWorkspace", options)
}

#[test]
fn honours_ignore_files_and_reads_open_documents_in_place_of_their_files() {
    let folder = Folder::new()
        .file(".gitignore", "built/\n")
        .file(".git/config", "word")
        .file(".hidden", "word")
        .file("built/out.txt", "word")
        .file("changed é.txt", "word on disk")
        .file("image.png", "word\0\0\0")
        .file("sub/old.txt", b"\r\ncaf\xE9 word\r\n");
    let mut server = start(&folder);
    server.open(
        &uri(&folder, "changed é.txt"),
        "plaintext",
        "\nword unsaved",
    );
    server.open(&uri(&folder, "new.txt"), "plaintext", "word never saved");
    server.open("file:///elsewhere/far.txt", "plaintext", "word");
    let result = search(&mut server, "word", json!({}));
    let wanted = [
        ".hidden:0:word",
        "changed%20%C3%A9.txt:1:word unsaved",
        "old.txt:1:café word",
        "new.txt:0:word never saved",
    ];
    assert_eq!(hits(&result["files"]), wanted);
    assert_eq!(
        result["files"][2]["matches"][0]["range"],
        range([1, 5, 1, 9])
    );
    assert_eq!(result["files"][2]["encodingGuessed"], true);
    assert_eq!(
        result["skipped"],
        json!([{"uri": uri(&folder, "image.png"), "reason": "binary file"}])
    );
    assert_eq!(
        (&result["searched"], &result["truncated"]),
        (&json!(5), &json!(false))
    );
}

#[test]
fn an_ignore_file_counts_outside_a_repository_too() {
    let folder = Folder::new()
        .file(".gitignore", "*.log")
        .file("a.log", "word")
        .file("b.txt", "word");
    assert_eq!(
        hits(&search(&mut start(&folder), "word", json!({}))["files"]),
        ["b.txt:0:word"]
    );
}

#[test]
fn numbers_lines_through_a_file_that_is_read_in_parts() {
    let folder = Folder::new().file("long.txt", "filler\r\n".repeat(100_000) + "one\r\ntwo");
    let mut server = start(&folder);
    for pattern in ["one", r"one\ntwo"] {
        assert_eq!(
            hits(&search(&mut server, pattern, json!({}))["files"]),
            ["long.txt:100000:one"]
        );
    }
}

#[test]
fn the_limit_cuts_the_last_or_the_worst() {
    let folder = Folder::new()
        .file("a", "saerhc\nserch\n")
        .file("b", "seorch\nsearch\n");
    let mut server = start(&folder);
    for (order, limit, wanted, truncated) in [
        (
            "position",
            3,
            &["a:0:saerhc", "a:1:serch", "b:0:seorch"][..],
            true,
        ),
        (
            "position",
            4,
            &["a:0:saerhc", "a:1:serch", "b:0:seorch", "b:1:search"],
            false,
        ),
        ("distance", 2, &["b:1:search", "a:1:serch"], true),
        (
            "distance",
            4,
            &["b:1:search", "b:0:seorch", "a:1:serch", "a:0:saerhc"],
            false,
        ),
        ("position", 0, &[], true),
    ] {
        let options =
            json!({"query": {"fuzzy": {"maxDistance": 2}}, "order": order, "limit": limit});
        let result = search(&mut server, "search", options);
        assert_eq!(hits(&result["files"]), wanted, "{order} {limit}");
        assert_eq!(result["truncated"], truncated, "{order} {limit}");
    }
}

#[test]
fn streams_in_order_when_given_a_token() {
    let folder = (100..400).fold(Folder::new(), |folder, number| {
        folder.file(&number.to_string(), "word")
    });
    let mut server = start(&folder);
    let result = search(&mut server, "word", json!({"partialResultToken": "t"}));
    assert_eq!(
        (&result["files"], &result["searched"]),
        (&json!([]), &json!(300))
    );
    let mut streamed = Vec::new();
    while streamed.len() < 300 {
        let progress = server.notification("$/progress");
        assert_eq!(progress["token"], "t");
        streamed.extend(hits(&progress["value"]["files"]));
    }
    assert_eq!(
        streamed,
        (100..400)
            .map(|number| format!("{number}:0:word"))
            .collect::<Vec<_>>()
    );
}

#[test]
fn follows_the_folders_of_the_workspace_or_those_named() {
    let folder = Folder::new().file("one/a", "word").file("two/b", "word");
    let [one, two, root, missing] = ["one", "two", "", "missing"].map(|name| uri(&folder, name));
    let mut server = Server::start_with(json!({"workspaceFolders": [{"uri": one}]}));
    assert_eq!(
        hits(&search(&mut server, "word", json!({}))["files"]),
        ["a:0:word"]
    );
    let event = json!({"added": [{"uri": two}], "removed": [{"uri": one}]});
    server.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": event}),
    );
    assert_eq!(
        hits(&search(&mut server, "word", json!({}))["files"]),
        ["b:0:word"]
    );
    let nested = search(&mut server, "word", json!({"folders": [one, root, two]}));
    assert_eq!(hits(&nested["files"]), ["a:0:word", "b:0:word"]);
    assert_eq!(
        search(&mut server, "word", json!({"folders": [missing]}))["skipped"][0]["uri"],
        missing
    );
    let error = Server::start().error(
        "derivex/searchWorkspace",
        json!({"query": {"pattern": "a"}}),
    );
    assert!(
        error["message"].as_str().unwrap().contains("no folder"),
        "{error}"
    );
}

/// The path of each file with a match, relative to the folder.
fn names(folder: &Folder, result: &Value) -> Vec<String> {
    let root = uri(folder, "") + "/";
    let files = result["files"].as_array().unwrap().iter();
    files
        .map(|file| file["uri"].as_str().unwrap().replace(&root, ""))
        .collect()
}

#[test]
fn globs_choose_files_and_open_documents() {
    let all = ["a.rs", "docs/a.md", "out/a.rs", "src/a.rs", "src/out/b.ts"];
    let folder = all
        .iter()
        .fold(Folder::new(), |folder, name| folder.file(name, "word"));
    let mut server = start(&folder);
    server.open(&uri(&folder, "src/out/b.ts"), "typescript", "word");
    let absolute = folder.path().join("docs");
    for (options, wanted) in [
        (
            json!({"include": ["*.rs"]}),
            &["a.rs", "out/a.rs", "src/a.rs"][..],
        ),
        (
            json!({"include": ["./*.rs", ".md"]}),
            &["a.rs", "docs/a.md"],
        ),
        (
            json!({"include": ["src/"], "exclude": ["**/*.{ts,js}"]}),
            &["src/a.rs"],
        ),
        (
            json!({"include": ["src/**"]}),
            &["src/a.rs", "src/out/b.ts"],
        ),
        (json!({"include": [absolute]}), &["docs/a.md"]),
        (
            json!({"exclude": ["out", "docs/**"]}),
            &["a.rs", "src/a.rs"],
        ),
        (json!({"exclude": ["./out", "a.*"]}), &["src/out/b.ts"]),
    ] {
        assert_eq!(
            names(&folder, &search(&mut server, "word", options.clone())),
            wanted,
            "{options}"
        );
    }
    let error = server.error(
        "derivex/searchWorkspace",
        json!({"query": {"pattern": "a"}, "include": ["[a"]}),
    );
    assert_eq!(error["data"]["glob"], "[a");
}

#[test]
fn searches_a_folder_that_its_parent_ignores() {
    for rule in ["vendor/", "vendor/**", "*"] {
        let folder = Folder::new()
            .file(".git/HEAD", "")
            .file(".gitignore", rule)
            .file("vendor/lib/a", "word");
        let mut server = start(&folder);
        for folders in [&["vendor"][..], &["vendor/lib"], &["", "vendor"]] {
            let folders: Vec<String> = folders.iter().map(|name| uri(&folder, name)).collect();
            let result = search(&mut server, "word", json!({"folders": folders}));
            assert_eq!(
                names(&folder, &result),
                ["vendor/lib/a"],
                "{rule} {folders:?}"
            );
        }
    }
}

#[test]
fn ignore_files_can_be_turned_off() {
    let folder = Folder::new()
        .file(".git/HEAD", "")
        .file(".gitignore", "*.log")
        .file("app/a.log", "word");
    let mut server = Server::start_with(json!({"rootUri": uri(&folder, "app")}));
    assert_eq!(search(&mut server, "word", json!({}))["files"], json!([]));
    for option in ["useIgnoreFiles", "useParentIgnoreFiles"] {
        assert_eq!(
            names(
                &folder,
                &search(&mut server, "word", json!({option: false}))
            ),
            ["app/a.log"]
        );
    }
}

#[test]
#[cfg(unix)]
fn follows_links_or_lists_them() {
    let folder = Folder::new()
        .file("common/a", "word")
        .file("work/b", "word");
    for (target, link) in [
        ("../common", "work/linked"),
        (".", "work/loop"),
        ("../b", "work/same/b"),
    ] {
        std::fs::create_dir_all(folder.path().join(link).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let mut server = Server::start_with(json!({"rootUri": uri(&folder, "work")}));
    server.open(&uri(&folder, "work/b"), "plaintext", "word");
    let result = search(&mut server, "word", json!({}));
    assert_eq!(names(&folder, &result), ["work/b", "work/linked/a"]);
    assert_eq!(result["skipped"][0]["uri"], uri(&folder, "work/loop"));
    let result = search(&mut server, "word", json!({"followSymlinks": false}));
    assert_eq!(names(&folder, &result), ["work/b"]);
    assert_eq!(result["skippedCount"], 3);
    std::os::unix::fs::symlink("nowhere", folder.path().join("work/.#b")).unwrap();
    for (exclude, count) in [(json!([]), 2), (json!(["loop", ".#*"]), 0)] {
        assert_eq!(
            search(&mut server, "word", json!({"exclude": exclude}))["skippedCount"],
            count
        );
    }
}

#[test]
fn searches_untitled_ignored_and_remote_documents_that_are_open() {
    let folder = Folder::new()
        .file(".gitignore", "*.log")
        .file("a.log", "word")
        .file("sub/b", "word");
    let folders = json!([{"uri": "memfs:/work"}, {"uri": uri(&folder, "")}]);
    let mut server = Server::start_with(json!({"workspaceFolders": folders}));
    for name in [
        "untitled:Untitled-1",
        "memfs:/work/c",
        "git:/old",
        &uri(&folder, "a.log"),
    ] {
        server.open(name, "plaintext", "word");
    }
    let result = search(&mut server, "word", json!({}));
    assert_eq!(
        names(&folder, &result),
        ["sub/b", "a.log", "memfs:/work/c", "untitled:Untitled-1"]
    );
    assert_eq!(result["skipped"][0]["uri"], "memfs:/work");
    let result = search(
        &mut server,
        "word",
        json!({"folders": [uri(&folder, "sub")]}),
    );
    assert_eq!(names(&folder, &result), ["sub/b"]);
}

#[test]
fn gives_replacements_for_named_documents_with_what_they_were_made_from() {
    let folder = Folder::new()
        .file("a", b"\xF3\xCC\xCF\xD7\xCF\r\n")
        .file("b", "слово");
    let mut server = Server::start();
    server.open("untitled:1", "plaintext", "СЛОВО");
    let options = json!({
        "query": {"case": "insensitive"}, "replacement": r"дело\n", "preserveCase": true,
        "documents": [uri(&folder, "a"), "untitled:1", "untitled:2"], "encoding": "koi8r",
    });
    let result = search(&mut server, "слово", options);
    let [file, open] = [0, 1].map(|index| &result["files"][index]);
    let modified = folder
        .path()
        .join("a")
        .metadata()
        .unwrap()
        .modified()
        .unwrap();
    let modified = modified
        .duration_since(std::time::UNIX_EPOCH)
        .unwrap()
        .as_millis() as u64;
    assert_eq!(file["matches"][0]["newText"], "Дело\r\n");
    assert_eq!(
        (&file["modified"], &file["size"]),
        (&json!(modified), &json!(7))
    );
    assert_eq!(
        (&open["matches"][0]["newText"], &open["version"]),
        (&json!("ДЕЛО\n"), &json!(1))
    );
    assert_eq!(
        (&result["searched"], &result["skipped"][0]["uri"]),
        (&json!(2), &json!("untitled:2"))
    );
}
