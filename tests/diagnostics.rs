//! Diagnostics, code actions, `derivex/regexes` and semantic tokens.

use serde_json::{Value, json};

use crate::support::*;

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics
        .iter()
        .filter_map(|diagnostic| diagnostic["code"].as_str())
        .collect()
}

#[test]
fn diagnostics_follow_the_edits() {
    let mut server = Server::start();
    let document = server.open("untitled", "python", "x = '😀'; re.compile('\\\\d[z-a]')\n");
    let [error] = &server.diagnostics(&document)[..] else {
        panic!("one finding is expected")
    };
    assert_eq!(
        (&error["source"], &error["code"], &error["severity"]),
        (&json!("derivex"), &json!("syntax-error"), &json!(1))
    );
    assert_eq!(corners(&error["range"]), [0, 26, 0, 29]);
    server.edit(&document, [0, 26, 0, 29], "a-z");
    assert_eq!(server.diagnostics(&document), [] as [Value; 0]);
}

#[test]
fn a_quick_fix_removes_its_finding() {
    let mut server = Server::start();
    let document = server.open("a.ts", "", "  f(/^(x|x)*y/)\n");
    let diagnostics = server.diagnostics(&document);
    assert_eq!(
        codes(&diagnostics),
        ["exponential-backtracking", "covered-branch"]
    );
    assert_eq!(diagnostics[0]["data"]["witness"]["pump"], "x");
    let params = json!({"textDocument": document, "range": range([0, 13, 0, 13]), "context": {"diagnostics": []}});
    let actions = server.request("textDocument/codeAction", params);
    let edit_of =
        |action: &Value| action["edit"]["changes"][document["uri"].as_str().unwrap()][0].clone();
    assert_eq!(actions[0]["title"], "Replace `(x|x)*` with `(x)*`");
    assert_eq!(
        edit_of(&actions[3])["newText"],
        "  // derivex-ignore: covered-branch\n"
    );
    let edit = edit_of(&actions[0]);
    server.edit(
        &document,
        corners(&edit["range"]),
        edit["newText"].as_str().unwrap(),
    );
    assert_eq!(server.diagnostics(&document), [] as [Value; 0]);
}

#[test]
fn settings_turn_rules_off_and_up() {
    let settings = json!({"disabledRules": ["never-matches"], "ruleSeverities": {"polynomial-backtracking": "warning"}});
    let mut server =
        Server::start_with(json!({"capabilities": {}, "initializationOptions": settings}));
    let document = server.open("a.regex", "regex", "a^b\n\\s+$\n+ a\n");
    let diagnostics = server.diagnostics(&document);
    assert_eq!(
        codes(&diagnostics),
        ["polynomial-backtracking", "failing-sample"]
    );
    assert_eq!(diagnostics[0]["severity"], 2);
}

#[test]
fn regexes_have_tokens_and_a_query_that_searches_as_they_would() {
    let mut server = Server::start();
    let text = "re.compile('\\\\d+' '.', re.I | re.S)\nre.compile(f'{a}+')\n";
    let document = server.open("a.py", "python", text);
    let regexes = &server.request("derivex/regexes", json!({"textDocument": document}))["regexes"];
    assert_eq!(
        (&regexes[0]["pattern"], &regexes[0]["flags"]),
        (&json!(r"\d+."), &json!("is"))
    );
    assert_eq!(
        regexes[0]["query"],
        json!({"pattern": r"(?s)\d+.", "syntax": "python", "case": "insensitive"})
    );
    let tokens = [
        ([0, 12, 0, 15], "class"),
        ([0, 15, 0, 16], "quantifier"),
        ([0, 19, 0, 20], "class"),
    ];
    assert_eq!(
        regexes[0]["tokens"],
        json!(tokens.map(|(at, kind)| json!({"range": range(at), "kind": kind})))
    );
    assert_eq!(regexes[1]["query"], Value::Null);
    let second = server.request(
        "derivex/regexes",
        json!({"textDocument": document, "range": range([1, 14, 1, 14])}),
    );
    assert_eq!(second["regexes"], json!([regexes[1]]));
}

#[test]
fn a_huge_minified_file_is_read_only_where_it_is_asked_about() {
    let mut server = Server::start();
    let statement = "var a=b/c/d,e=/f^g/;";
    let document = server.open("a.min.js", "javascript", &statement.repeat(500_000));
    assert_eq!(server.diagnostics(&document), [] as [Value; 0]);
    let at = 5_000_016;
    let result = server.request(
        "derivex/regexes",
        json!({"textDocument": document, "range": range([0, at, 0, at])}),
    );
    assert_eq!(
        corners(&result["regexes"][0]["range"]),
        [0, at - 2, 0, at + 3]
    );
}

#[test]
fn only_regex_files_have_semantic_tokens() {
    let mut server = Server::start();
    let mut tokens = |name, text| {
        let document = server.open(name, "", text);
        server.request(
            "textDocument/semanticTokens/full",
            json!({"textDocument": document}),
        )
    };
    let expected = [
        [0, 0, 4, 0, 0],
        [1, 1, 2, 6, 0],
        [0, 2, 1, 5, 0],
        [1, 0, 1, 1, 0],
        [0, 2, 2, 2, 0],
    ];
    assert_eq!(
        tokens("a.regex", "# 😀\né\\d+\n+ é1")["data"],
        json!(expected.concat())
    );
    assert_eq!(tokens("a.js", "/a+/"), Value::Null);
}

#[test]
fn a_fix_that_changes_matches_is_never_preferred() {
    let mut server = Server::start();
    let document = server.open("a.vue", "", "<script>\nf(/^a|b$/, /(?:a|a)b/)\n</script>");
    let params = json!({"textDocument": document, "range": range([1, 0, 1, 22]), "context": {"diagnostics": []}});
    let actions = server.request("textDocument/codeAction", params);
    let [first, second] =
        [0, 1].map(|index| json!([actions[index]["title"], actions[index]["isPreferred"]]));
    assert_eq!(
        first,
        json!([
            "Replace `^a|b$` with `^(?:a|b)$` (changes what is matched)",
            false
        ])
    );
    assert_eq!(second, json!(["Remove the branch `a`", true]));
}

#[test]
fn findings_that_are_cut_are_counted() {
    let mut server = Server::start();
    let document = server.open("a.js", "javascript", &"f(/[z-a]/);\n".repeat(1500));
    let diagnostics = server.diagnostics(&document);
    assert_eq!((diagnostics.len(), codes(&diagnostics).len()), (1000, 999));
    assert_eq!(
        diagnostics[999]["message"],
        "501 more findings are not shown; `derivex check` lists them all"
    );
}

#[test]
fn the_editor_reads_the_projects_settings() {
    let folder = Folder::new().file("derivex.toml", "[[wrappers]]\nfunction = 'grep'");
    let uri = |name| lsp_types::Url::from_file_path(folder.path().join(name)).unwrap();
    let mut server = Server::start();
    let document =
        json!({"uri": uri("a.py"), "languageId": "python", "version": 1, "text": "grep('[A-z]')"});
    server.notify("textDocument/didOpen", json!({"textDocument": document}));
    let mut diagnostics_after = |settings: Option<&str>| {
        if let Some(settings) = settings {
            std::fs::write(folder.path().join("derivex.toml"), settings).unwrap();
            server.notify(
                "workspace/didChangeWatchedFiles",
                json!({"changes": [{"uri": uri("derivex.toml"), "type": 2}]}),
            );
        }
        server.notification("textDocument/publishDiagnostics")["diagnostics"].clone()
    };
    assert_eq!(diagnostics_after(None)[0]["code"], "suspicious-range");
    assert_eq!(diagnostics_after(Some("")), json!([]));
    let message = diagnostics_after(Some("typo = 1"))[0]["message"].to_string();
    assert!(
        message.contains("derivex.toml:1: unknown field `typo`"),
        "{message}"
    );
}
