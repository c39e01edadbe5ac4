//! Files as people save them, and which of them are searched.

use serde_json::json;

use crate::support::*;

const TEXT: &str = "café first\nsecond “café”\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_matches() {
    let marked = format!("\u{FEFF}{TEXT}");
    let found = |line, column| json!({"path": "a", "line": line, "column": column, "text": "café", "distance": 0});
    for (name, bytes) in [
        ("clean", TEXT.into()),
        ("marked", marked.clone().into_bytes()),
        ("CRLF", TEXT.replace('\n', "\r\n").into()),
        ("no final newline", TEXT.trim_end().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(TEXT, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(TEXT, u16::to_be_bytes)),
        (
            "Windows-1252",
            b"caf\xE9 first\nsecond \x93caf\xE9\x94\n".to_vec(),
        ),
        (
            "mixed",
            b"caf\xC3\xA9 first\nsecond \x93caf\xE9\x94".to_vec(),
        ),
    ] {
        let output =
            Folder::new()
                .file("a", bytes)
                .run(&["find", "--json", "^café|café(?=”$)", "a"]);
        assert_eq!(output.json(), [found(1, 1), found(2, 9)], "{name}");
        let is_guess = matches!(name, "Windows-1252" | "mixed");
        assert_eq!(
            output.stderr.contains("--encoding"),
            is_guess,
            "{name}: {}",
            output.stderr
        );
    }
}

#[test]
fn a_character_may_straddle_two_blocks() {
    let text = "語😀".repeat(100_000);
    for bytes in [
        text.clone().into_bytes(),
        utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
    ] {
        let output = Folder::new()
            .file("a", bytes)
            .run(&["find", "--count-matches", "語😀", "a"]);
        assert_eq!(
            (output.stdout.as_str(), output.stderr.as_str()),
            ("100000\n", "")
        );
    }
}

#[test]
fn the_encoding_flag_settles_the_rest_but_a_mark_wins() {
    let folder = Folder::new()
        .file("koi", b"\xCD\xC9\xD2\n")
        .file("marked", "\u{FEFF}мир\n");
    let output = folder.run(&["find", "--encoding", "koi8-r", "мир"]);
    assert_eq!(
        (output.stdout.as_str(), output.stderr.as_str()),
        ("koi:мир\nmarked:мир\n", "")
    );
}

#[test]
fn a_stray_nul_does_not_make_a_short_file_utf16() {
    for text in [
        "abc\0def\n",
        "abcd\0ef\n",
        "hello abc\nfoo\0 bar\n",
        "abc d\n\0\n",
    ] {
        let folder = Folder::new().file("a", text);
        assert!(
            folder.run(&["find", "abc", "a"]).stderr.contains("binary"),
            "{text:?}"
        );
        assert_eq!(
            folder.run(&["find", "-ac", "abc", "a"]).stdout,
            "1\n",
            "{text:?}"
        );
    }
    for text in ["abc", "abc Москва", "abc 語言，我们知道什么"] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let folder = Folder::new().file("a", utf16(text, to_bytes));
            assert_eq!(
                folder.run(&["find", "-c", "abc", "a"]).stdout,
                "1\n",
                "{text:?}"
            );
        }
    }
}

#[test]
fn binary_files_are_skipped_with_one_note() {
    let binary = b"word\0\0\x01\x02";
    let folder = Folder::new()
        .file("a.bin", binary)
        .file("b.bin", binary)
        .file("c.txt", "word");
    let output = folder.run(&["find", "word"]);
    assert_eq!((output.stdout.as_str(), output.status), ("c.txt:word\n", 0));
    assert_eq!(
        output.stderr,
        "derivex: a.bin and 1 more: binary, not searched; -a searches it as text\n"
    );
    assert_eq!(folder.run(&["find", "word", "a.bin"]).status, 1);
    assert_eq!(folder.run(&["find", "-ac", "word", "a.bin"]).stdout, "1\n");

    let late = Folder::new().file(
        "log",
        "word\n".to_owned() + &"filler\n".repeat(100_000) + "\0word\n",
    );
    let output = late.run(&["find", "word"]);
    assert_eq!(
        (
            output.stdout.as_str(),
            output.stderr.contains("stopped at binary data")
        ),
        ("log:word\n", true)
    );
}

#[test]
fn an_unreadable_file_is_reported_and_the_others_are_searched() {
    let folder = Folder::new()
        .file("good", "word")
        .file("wide", b"\xFF\xFE\0\0w\0\0\0");
    let output = folder.run(&["find", "-j1", "word", "missing", "wide", "good"]);
    assert_eq!((output.stdout.as_str(), output.status), ("good:word\n", 2));
    let complaints: Vec<&str> = output.stderr.lines().collect();
    assert!(
        complaints[0].starts_with("derivex: missing: "),
        "{complaints:?}"
    );
    assert!(
        complaints[1].starts_with("derivex: wide: UTF-32"),
        "{complaints:?}"
    );
    assert_eq!(
        folder
            .run(&["find", "-q", "word", "missing", "good"])
            .status,
        0
    );
}

#[test]
fn chooses_files_as_ripgrep_does() {
    let names = [
        ".git/HEAD",
        ".hidden",
        "a.rs",
        "b.py",
        "ignored.log",
        "sub/c.rs",
    ];
    let folder = names
        .iter()
        .fold(Folder::new(), |folder, name| folder.file(name, "word"))
        .file(".gitignore", "*.log");
    for (flags, wanted) in [
        (&[][..], "a.rs b.py sub/c.rs"),
        (&["--no-ignore"], "a.rs b.py ignored.log sub/c.rs"),
        (&["--hidden", "-g", "!.git"], ".hidden a.rs b.py sub/c.rs"),
        (&["-g", "*.py"], "b.py"),
        (&["-t", "rust", "-d", "1"], "a.rs"),
        (&["-T", "rust"], "b.py"),
        (&["ignored.log", "sub"], "ignored.log sub/c.rs"),
    ] {
        let listed = folder
            .run(&[&["find", "-l", "word"], flags].concat())
            .stdout;
        assert_eq!(
            listed.trim_end().replace('\n', " ").replace('\\', "/"),
            wanted,
            "{flags:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_file_name_cannot_command_the_terminal() {
    let folder = Folder::new().file("a\x1b[2J\nb", "word");
    assert_eq!(
        folder.run(&["find", "word"]).stdout,
        "a\\u{1b}[2J\\nb:word\n"
    );
    assert_eq!(folder.run(&["find", "-l0", "word"]).stdout, "a\x1b[2J\nb\0");
    assert!(
        folder
            .run(&["find", "word", "gone\x1b[2J"])
            .stderr
            .starts_with("derivex: gone\\u{1b}[2J: ")
    );
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_is_reported_once() {
    let folder = Folder::new().file("sub/a", "word");
    std::os::unix::fs::symlink("..", folder.path().join("sub/up")).unwrap();
    assert_eq!(folder.run(&["find", "word"]).stderr, "");
    let output = folder.run(&["find", "--follow", "word"]);
    assert_eq!(
        (output.stdout.as_str(), output.stderr.lines().count()),
        ("sub/a:word\n", 1)
    );
}
