//! `derivex check`.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

const SLOW: &str = "import re\nré = re.compile(r'^(\\d+)*$')\n";

#[test]
fn a_finding_is_shown_with_its_line_and_its_fix() {
    let output = Folder::new().file("a.py", SLOW).run(&["check"]);
    let expected = r#"a.py:2:20: warning: `(\d+)*` can match the same text in exponentially many ways: "0" × n + "!" takes time 2ⁿ or worse [exponential-backtracking]
    ré = re.compile(r'^(\d+)*$')
                       ^^^^^^
    fix: Replace `(\d+)*` with `(\d+)?`
"#;
    assert_eq!((output.status, output.stdout.as_str()), (1, expected));
    assert_eq!(
        output.stderr,
        "derivex: 1 finding in 1 regex of 1 file; --fix can mend 1 safely\n"
    );
}

#[test]
fn json_has_the_witness_however_the_file_is_saved() {
    let windows = SLOW.replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{FEFF}{windows}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let folder = Folder::new()
        .file("a.py", SLOW)
        .file("b.py", windows)
        .file("c.py", utf16);
    let findings = folder.run(&["check", "--json", "."]).json();
    assert_eq!(findings.len(), 3);
    for finding in findings {
        assert_eq!(
            (&finding["line"], &finding["column"]),
            (&json!(2), &json!(20))
        );
        assert_eq!(
            (&finding["code"], &finding["severity"]),
            (&json!("exponential-backtracking"), &json!("warning"))
        );
        assert_eq!(
            finding["witness"],
            json!({"prefix": "", "pump": "0", "suffix": "!"})
        );
    }
}

#[test]
fn list_undoes_the_escapes() {
    let folder = Folder::new()
        .file("a.js", "\n  new RegExp('\\\\d\\x1b', 'i')")
        .file("b.js", "a / b / c");
    let expected = json!({
        "path": "a.js", "line": 2, "column": 14, "pattern": "\\d\u{1b}", "flags": "i", "syntax": "javascript",
        "interpolated": false, "checked": true,
    });
    assert_eq!(
        folder.run(&["check", "--list", "--json"]).json(),
        [expected]
    );
    assert_eq!(
        folder.run(&["check", "--list"]).stdout,
        "a.js:2:14: \\d\\u{1b}  (javascript, flags i)\n"
    );
    assert_eq!(folder.run(&["check", "--list", "b.js"]).status, 1);
}

#[test]
fn rules_can_be_turned_off_and_up() {
    let folder = Folder::new().file("a.js", r"s.replace(/\s+$/, '')");
    let status = |flags: &[&str]| folder.run(&[&["check"], flags].concat()).status;
    assert_eq!(status(&[]), 1);
    assert_eq!(
        status(&["--disable", "dead-branch,polynomial-backtracking"]),
        0
    );
    assert_eq!(status(&["--min-severity", "warning"]), 0);
    assert_eq!(
        status(&[
            "--min-severity",
            "warning",
            "--severity",
            "polynomial-backtracking=error"
        ]),
        1
    );
    assert_eq!(status(&["--disable", "typo"]), 2);
}

#[test]
fn a_file_that_cannot_be_checked_does_not_stop_the_others() {
    let script = format!("#!/usr/bin/env python3\n{SLOW}");
    let folder = Folder::new().file("notes.txt", SLOW).file("script", script);
    let output = folder.run(&["check", "--json", "missing.py", "notes.txt", "script"]);
    assert_eq!((output.status, output.json().len()), (2, 1));
    assert!(
        output.stderr.contains("missing.py") && output.stderr.contains("--language"),
        "{}",
        output.stderr
    );
    assert_eq!(
        folder
            .run(&["check", "--language", "python", "notes.txt"])
            .status,
        1
    );
}

#[test]
fn fix_applies_only_safe_fixes_and_keeps_the_encoding() {
    let before = "// é\r\nf(/(?:a|b|a|b)c/, /[A-z]/)\r\n";
    let after = "// é\r\nf(/(?:a|b)c/, /[A-z]/)\r\n";
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| {
            format!("\u{FEFF}{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
    ];
    for encode in encodings {
        let folder = Folder::new().file("a.js", encode(before));
        let output = folder.run(&["check", "--fix"]);
        assert_eq!(fs::read(folder.path().join("a.js")).unwrap(), encode(after));
        assert_eq!(
            output.stderr,
            "derivex: 2 fixes applied, which leaves 1 finding in 2 regexes of 1 file\n"
        );
        assert_eq!(output.status, 1);
        assert_eq!(folder.run(&["check", "--fix", "--unsafe-fixes"]).status, 0);
    }
    let mixed = b"// \xE9 \xC3\xA9\nf(/(?:a|a)c/)";
    let folder = Folder::new().file("a.js", mixed);
    assert_eq!(folder.run(&["check", "--fix"]).status, 2);
    assert_eq!(fs::read(folder.path().join("a.js")).unwrap(), mixed);
}

#[test]
fn diff_changes_nothing() {
    let folder = Folder::new().file("a.py", SLOW);
    let expected = "--- a.py\n+++ a.py\n@@ -1,2 +1,2 @@\n import re\n-ré = re.compile(r'^(\\d+)*$')\n+ré = re.compile(r'^(\\d+)?$')\n";
    for flags in [&["check", "--diff"][..], &["check", "--fix", "--diff"]] {
        let output = folder.run(flags);
        assert_eq!((output.status, output.stdout.as_str()), (1, expected));
    }
    assert_eq!(
        fs::read_to_string(folder.path().join("a.py")).unwrap(),
        SLOW
    );
}

#[test]
fn sarif_has_the_rules_the_places_and_the_fixes() {
    let output = Folder::new()
        .file("a b.py", SLOW)
        .file("c.kt", "")
        .run(&["check", "--format", "sarif"]);
    let log: Value = serde_json::from_str(&output.stdout).unwrap();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(
        (output.status, &rule["id"]),
        (1, &json!("exponential-backtracking"))
    );
    let region = json!({"startLine": 2, "startColumn": 20, "endLine": 2, "endColumn": 26});
    assert_eq!(
        result["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "a%20b.py"}, "region": region})
    );
    assert_eq!(
        result["fixes"][0]["artifactChanges"][0]["replacements"][0]["insertedContent"]["text"],
        "?"
    );
    let remark = "1 source file was not read, in languages that are not checked: 1 Kotlin";
    assert_eq!(
        run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"],
        remark
    );
    assert!(output.stderr.contains(remark));
}

#[test]
fn the_nearest_settings_file_holds() {
    let settings = "exclude = ['vendor']\n[rules]\nsuspicious-range = 'error'\n[[wrappers]]\nfunction = 'grep'";
    let code = "grep('[A-z]')";
    let folder = Folder::new()
        .file("derivex.toml", settings)
        .file("a.py", code)
        .file("vendor/b.py", code);
    let folder = folder
        .file("other/derivex.toml", "")
        .file("other/c.py", code);
    let found = |flags: &[&str]| -> Vec<Value> {
        let findings = folder.run(&[&["check", "--json"], flags].concat()).json();
        findings
            .iter()
            .map(|it| json!([it["path"], it["severity"]]))
            .collect()
    };
    assert_eq!(found(&[]), [json!(["a.py", "error"])]);
    assert_eq!(
        found(&["--severity", "suspicious-range=hint"]),
        [json!(["a.py", "hint"])]
    );
    assert_eq!(found(&["vendor/b.py"]).len(), 1);
    assert_eq!(found(&["--config", "derivex.toml"]).len(), 2);
    assert_eq!(found(&["--no-config"]).len(), 0);
    let output = folder
        .file("other/derivex.toml", "\n[rule]")
        .run(&["check"]);
    assert!(
        output.status == 2
            && output
                .stderr
                .contains("derivex.toml:2: unknown field `rule`"),
        "{}",
        output.stderr
    );
}
