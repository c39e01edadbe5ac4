//! `derivex find`: its flags and its output.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::json;

use crate::support::*;

const TEXT: &str = "one cat\ntwo\nthree\nfour\ncat, Cat and cats\nsix\nseven é cat";

/// `flags` is split at spaces. A lone CR ends a line too, though `\n` does not match it.
#[track_caller]
fn check(flags: &str, input: &str, wanted: &str) {
    let arguments: Vec<&str> = ["find"].into_iter().chain(flags.split(' ')).collect();
    for line_end in ["\n", "\r\n", "\r"] {
        if line_end == "\r" && flags.contains(r"\n") {
            continue;
        }
        let output = run_with_input(&arguments, input.replace('\n', line_end));
        assert_eq!(
            (output.stdout.as_str(), output.stderr.as_str()),
            (wanted, ""),
            "{flags}, {line_end:?}"
        );
        assert_eq!(output.status, i32::from(wanted.is_empty()), "{flags}");
    }
}

#[test]
fn prints_lines_as_ripgrep_does() {
    check("cat", TEXT, "one cat\ncat, Cat and cats\nseven é cat\n");
    check("dog", TEXT, "");
    check("-n -m2 cat", TEXT, "1:one cat\n5:cat, Cat and cats\n");
    check("-m0 cat", TEXT, "");
    check("--column é.c", TEXT, "7:7:seven é cat\n");
    check(
        "-o --column cat",
        TEXT,
        "1:5:cat\n5:1:cat\n5:14:cat\n7:9:cat\n",
    );
    check(
        "--vimgrep -i cat[,s]",
        TEXT,
        "<stdin>:5:1:cat, Cat and cats\n<stdin>:5:14:cat, Cat and cats\n",
    );
    check("-vn cat", TEXT, "2:two\n3:three\n4:four\n6:six\n");
    check("-v -m1 cat", TEXT, "two\n");
    check(
        r"-r [$1] c(a)t\b",
        TEXT,
        "one [a]\n[a], Cat and cats\nseven é [a]\n",
    );
    check("-n ^$", "a\n\nb\n", "2:\n");
    check("x*", "a\n\nb", "a\n\nb\n");
}

#[test]
fn counts() {
    check("-c cat", TEXT, "3\n");
    check("--count-matches cat", TEXT, "4\n");
    check("-co cat", TEXT, "4\n");
    check("--count-matches -m2 cat", TEXT, "3\n");
    check("-cv cat", TEXT, "4\n");
    check("-c dog", TEXT, "");
    for text in ["a\nb", "a\nb\n"] {
        check("-c ^", text, "2\n");
        check("--count-matches $", text, "2\n");
        check(r"-c \b", text, "2\n");
    }
}

#[test]
fn prints_context() {
    check(
        "-n -A1 cat",
        TEXT,
        "1:one cat\n2-two\n--\n5:cat, Cat and cats\n6-six\n7:seven é cat\n",
    );
    check(
        "-n -B2 cats",
        TEXT,
        "3-three\n4-four\n5:cat, Cat and cats\n",
    );
    check(
        "-C1 -A0 two|six",
        TEXT,
        "one cat\ntwo\n--\ncat, Cat and cats\nsix\n",
    );
    check("-n -m1 -A2 e", TEXT, "1:one cat\n2-two\n3-three\n");
    check(
        "-nv -C1 [eo]",
        TEXT,
        "4-four\n5:cat, Cat and cats\n6:six\n7-seven é cat\n",
    );
    check("-n -B2 x", "a\n\n\nx\n", "2-\n3-\n4:x\n");
}

#[test]
fn a_match_may_span_lines_unless_told_not_to() {
    check(r"-n o\s+t", TEXT, "2:two\n3:three\n");
    check(r"-no o\s+t", TEXT, "2:o\n3:t\n");
    check(r"-c o\s+t|ree", TEXT, "2\n");
    check(r"-n two\n", TEXT, "2:two\n");
    check(r"-r + \nt", "one\ntwo\nend\n", "one+wo\n");
    check(r"--no-multiline -no \w\s+\w", "a\nb c\n", "2:b c\n");
}

#[test]
fn a_line_is_printed_once_if_a_match_ends_between_its_cr_and_lf() {
    let found = |pattern| run_with_input(&["find", "-n", pattern], "a\r\nb\nc\r\n").stdout;
    assert_eq!(found(r"\r$"), "1:a\n3:c\n");
    assert_eq!(found(r"\r|\n"), "1:a\n2:b\n3:c\n");
}

#[test]
fn takes_every_flag_of_a_query() {
    check("-io cat", "Cat", "Cat\n");
    check("-So Cat", "cat Cat", "Cat\n");
    check("-i -s -o cat", "Cat cat", "cat\n");
    check("-wo cat.?", "concat cats", "cats\n");
    check("-Fo a.", "ab a.", "a.\n");
    check("--syntax wildcard -o a?c", "abc", "abc\n");
    check("-o -e b -e -a", "-a b", "-a\nb\n");
    check("-o --sequence -e a -e c", "c a b c", "a b c\n");
    check("-o --ignore-accents resume", "résumé", "résumé\n");
    check("-o --overlapping aa", "aaa", "aa\naa\n");
    check("--overlapping aa", "baaab", "baaab\n");
    check("-oF --pieces 3 abcdef", "xbcdx ab", "bcd\n");
    check("-o -k1 search", "a saerch", "saerch\n");
    check("-o -k auto search", "a saerhc", "saerhc\n");
    check("-o -k1 --metric levenshtein search", "a saerch", "");
}

#[test]
fn prints_json() {
    let json = |flags: &[&str]| {
        run_with_input(
            &[&["find", "--json"], flags].concat(),
            "\n😀 a saerch search",
        )
        .json()
    };
    let found = |column, text, distance| json!({"path": "<stdin>", "line": 2, "column": column, "text": text, "distance": distance});
    assert_eq!(
        json(&["-k1", "search"]),
        [found(5, "saerch", 1), found(12, "search", 0)]
    );
    assert_eq!(json(&["-c", "a"]), [json!({"path": "<stdin>", "count": 1})]);
    assert_eq!(json(&["-l", "a"]), [json!({"path": "<stdin>"})]);
    assert_eq!(
        json(&["-v", "a"]),
        [json!({"path": "<stdin>", "line": 1, "text": ""})]
    );
}

#[test]
fn colours_exact_and_approximate_matches_apart() {
    let wanted = "\x1b[32m1\x1b[0m:\x1b[1;31msearch\x1b[0m \\u{1b}[2J \x1b[1;33mserch\x1b[0m\n";
    check(
        "--color always -n -k1 search",
        "search \x1b[2J serch",
        wanted,
    );
}

#[test]
fn names_files_in_order() {
    let folder = Folder::new()
        .file("b", "x\ny\n")
        .file("a", "x\n")
        .file("c", "y\n")
        .file("patterns", "^y\r\n\r\n^z\r\n");
    for (flags, wanted) in [
        ("x", "a:x\nb:x\n"),
        ("x a", "x\n"),
        ("-H x a", "a:x\n"),
        ("-I x", "x\nx\n"),
        ("-e x b a", "b:x\na:x\n"),
        ("-f patterns", "b:y\nc:y\n"),
        ("-c x", "a:1\nb:1\n"),
        ("-l0 x", "a\0b\0"),
        ("--files-without-match x", "c\npatterns\n"),
        ("-q x", ""),
        ("-A1 x", "a:x\n--\nb:x\nb-y\n"),
        ("--heading -n . a b", "a\n1:x\n\nb\n1:x\n2:y\n"),
    ] {
        let output = folder.run(
            &["find"]
                .into_iter()
                .chain(flags.split(' '))
                .collect::<Vec<_>>(),
        );
        assert_eq!(
            (output.stdout.as_str(), output.status),
            (wanted, 0),
            "{flags}"
        );
    }
}

#[test]
fn keeps_the_order_of_many_files_with_much_output() {
    let text = |number: usize| {
        "x\n".repeat(if number.is_multiple_of(100) {
            50_000
        } else {
            1
        })
    };
    let folder = (100..700).fold(Folder::new(), |folder, number| {
        folder.file(&number.to_string(), text(number))
    });
    let wanted: String = (100..700)
        .map(|number| text(number).replace('x', &format!("{number}:x")))
        .collect();
    assert!(folder.run(&["find", "-j8", "x"]).stdout == wanted);
}

/// A file is searched a block at a time; these lines make the blocks end in every kind of place.
#[test]
fn numbers_and_context_carry_over_from_block_to_block() {
    let is_hit = |number: usize| number.is_multiple_of(7);
    let line = |number| if is_hit(number) { "hit é" } else { "语" };
    let folder = Folder::new().file(
        "a",
        (1..=150_000)
            .map(|number| format!("{}\r\n", line(number)))
            .collect::<String>(),
    );
    let group = |hit: usize| {
        format!(
            "{}-语\n{}-语\n{hit}:hit é\n{}-语\n",
            hit - 2,
            hit - 1,
            hit + 1
        )
    };
    let wanted: Vec<String> = (1..=150_000)
        .filter(|&number| is_hit(number))
        .map(group)
        .collect();
    assert!(
        folder
            .run(&["find", "-n", "-B2", "-A1", "^hit", "a"])
            .stdout
            == wanted.join("--\n")
    );
}

#[test]
fn prints_from_a_pipe_as_lines_come_and_ends_quietly_when_nobody_reads() {
    let folder = Folder::new();
    let mut child = folder
        .command(&["find", "x"])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"x\n").unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut line)
        .unwrap();
    assert_eq!(line, "x\n");
    wait_until("it ends", || input.write_all(b"x\n").is_err());
    let output = Output::from(child.wait_with_output().unwrap());
    assert_eq!((output.status, output.stderr.as_str()), (0, ""));
}

#[test]
fn points_at_what_is_wrong() {
    let output = run(&["find", "-e", "fine", "-e", "語\x1b(b"]);
    assert_eq!(output.status, 2);
    let shown: Vec<&str> = output.stderr.lines().skip(1).collect();
    assert_eq!(shown[0], "    語\\u{1b}(b");
    assert!(
        shown[1].starts_with(&format!("{}^", " ".repeat(12))),
        "{shown:?}"
    );
    for flags in [
        &["-r", "$9", "a"][..],
        &["-k", "some", "a"],
        &["-E", "klingon", "a"],
        &["-t", "nothing", "a"],
        &[],
    ] {
        let output = run(&[&["find"], flags].concat());
        assert_eq!(
            (output.status, output.stderr.is_empty()),
            (2, false),
            "{flags:?}"
        );
    }
    assert!(
        run_with_input(&["find", "-k5", "ab"], "ab")
            .stderr
            .contains("using -k 1")
    );
}

#[test]
fn completes_in_each_shell() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            run(&["completions", shell])
                .stdout
                .contains("ignore-accents"),
            "{shell}"
        );
    }
}

#[test]
fn prints_a_match_that_spans_lines_of_a_pipe_once_it_is_settled() {
    let folder = Folder::new();
    let mut command = folder.command(&["find", "-n", r"error\s+\d+"]);
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    input.write_all(b"error 1\nfine\nerror\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "1:error 1");
    input.write_all(b"  2\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "3:error");
    assert_eq!(lines.next().unwrap().unwrap(), "4:  2");
    drop(input);
    assert!(child.wait().unwrap().success() && lines.next().is_none());
}

#[test]
fn writes_manual_pages() {
    assert!(
        run(&["man", "find"])
            .stdout
            .contains(r"\-\-ignore\-accents")
    );
    let folder = Folder::new();
    assert_eq!(folder.run(&["man", "--dir", "man1"]).status, 0);
    for page in ["derivex.1", "derivex-find.1"] {
        assert!(
            std::fs::read_to_string(folder.path().join("man1").join(page))
                .unwrap()
                .contains(".TH")
        );
    }
}
