//! `derivex check`.

use serde_json::json;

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
    assert_eq!(output.stderr, "derivex: 1 finding in 1 regex of 1 file\n");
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
