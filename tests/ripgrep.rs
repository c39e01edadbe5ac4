//! `derivex find` beside the real ripgrep, with the same flags on the same files.

use std::process::{Command, Stdio};

use crate::support::*;

/// Lines of a few short words. `\s` cannot reach from one to the next, as each ends in a stop.
fn prose(seed: u64, lines: usize) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let words = ["cat", "Cat", "cats", "dog", "a", "é", "42", "concat", "  "];
    let mut line = || {
        let count = random.usize(0..12);
        let words: Vec<&str> = (0..count).map(|_| random.choice(words).unwrap()).collect();
        words.join(" ") + ".\n"
    };
    (0..lines).map(|_| line()).collect()
}

fn tree() -> Folder {
    Folder::new()
        .file(".git/HEAD", "cat\n")
        .file(".gitignore", "*.log\n")
        .file(".hidden", "cat\n")
        .file("README.MD", "cat\ncat.\nconcat\n")
        .file("a.log", "cat\n")
        .file("a.rs", prose(1, 40))
        .file("sub/b.py", prose(2, 40))
        .file("sub/none.txt", "dog\n")
}

fn ripgrep(folder: &Folder, flags: &[&str]) -> Output {
    let mut command = Command::new("rg");
    command.args(["--no-config", "--sort=path"]).args(flags);
    let output = command
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .output();
    output.expect("ripgrep is installed").into()
}

/// `flags` is split at spaces.
#[track_caller]
fn check(folder: &Folder, flags: &str) {
    let flags: Vec<&str> = flags.split(' ').collect();
    let (ours, theirs) = (
        folder.run(&[&["find"], &flags[..]].concat()),
        ripgrep(folder, &flags),
    );
    let mut lines = ours.stdout.lines().zip(theirs.stdout.lines());
    assert_eq!(
        lines.find(|(ours, theirs)| ours != theirs),
        None,
        "{flags:?}"
    );
    assert_eq!(ours.stdout.len(), theirs.stdout.len(), "{flags:?}");
    assert_eq!(ours.status, theirs.status, "{flags:?}");
    assert_eq!(
        ours.stderr.is_empty(),
        theirs.stderr.is_empty(),
        "{flags:?}"
    );
}

#[test]
fn every_output_flag_with_every_pattern() {
    let folder = tree();
    let outputs = [
        "-n",
        "-c",
        "-l",
        "-o",
        "-v",
        "-vc",
        "-i",
        "-w",
        "-x",
        "-xv",
        "-b",
        "-bo",
        "-nbC1",
        "-vbA1",
        "-M20",
        "-nM20 -B1",
        "-vM20",
        "-oM2",
        "-m2",
        "-cm2",
        "--count-matches",
        "--files-without-match",
        "--heading -n",
        "-p --color=never",
        "-r<$0>",
        "-q",
    ];
    for output in outputs {
        for pattern in ["cat", r"cats?\.?", r"\w", r"\w+\s+dog", "^[^a]", "zebra"] {
            // ripgrep cannot span lines with `[^a]`, and has no line to show for an empty one.
            let by_line = if pattern == "^[^a]" {
                " --no-multiline"
            } else {
                ""
            };
            check(&folder, &format!("{output}{by_line} {pattern}"));
        }
    }
    check(&folder, "-x -e cat -e concat");
    check(&folder, "-xF cat.");
    check(&folder, "-x -w cat");
    check(&folder, "-w -x cat");
    check(&folder, "--column -M5 cat README.MD");
    check(&folder, "--vimgrep -b cat README.MD");
}

#[test]
fn flags_that_choose_files() {
    let folder = tree();
    for flags in [
        "-u",
        "-uu",
        "--iglob=*.md",
        "--iglob=!*.RS",
        "-g*.py --iglob=A.*",
        "-trust",
        "sub",
    ] {
        check(&folder, &format!("--files {flags}"));
        check(&folder, &format!("-c cat {flags}"));
    }
    check(&folder, "--files");
    check(&folder, "--files -0");
    check(&folder, "--files -g*.none");
    check(&folder, "--no-messages cat missing a.rs");
    assert_eq!(
        folder
            .run(&["find", "-Pc", "con(?=cat)", "README.MD"])
            .stdout,
        "1\n"
    );
    assert!(
        folder
            .run(&["find", "--type-list"])
            .stdout
            .contains("\nrust: *.rs\n")
    );
    let binary = Folder::new().file("a", "cat\0");
    assert_eq!(binary.run(&["find", "-uuu", "-l", "cat"]).stdout, "a\n");
}

#[test]
fn statistics() {
    let folder = tree();
    // Times differ, and ripgrep leaves some kinds of output out of the bytes that it has printed.
    let steady = |output: Output| -> Vec<String> {
        let is_steady = |line: &&str| !line.contains("seconds") && !line.contains("printed");
        output
            .stdout
            .lines()
            .filter(is_steady)
            .map(String::from)
            .collect()
    };
    for flag in ["-n", "-l", "-q", "-c", "-o"] {
        let ours = folder.run(&["find", "--stats", flag, "cat|dog"]);
        assert_eq!(
            steady(ours),
            steady(ripgrep(&folder, &["--stats", flag, "cat|dog"])),
            "{flag}"
        );
    }
    let output = folder.run(&["find", "--stats", "--json", "concat", "README.MD"]);
    assert_eq!(output.json()[1]["stats"]["matchedLines"], 1);
}

/// Such a file is shared among threads. One of its lines is longer than a share.
#[test]
fn a_large_file() {
    let text = prose(3, 50_000) + &"dog 42 ".repeat(200_000) + "\n" + &prose(4, 50_000) + "cat";
    let folder = Folder::new().file("a", &text);
    for flags in [
        "-nb concat.cats",
        "-nC2 42.42.42",
        "-vc a",
        "-c .",
        "-m3 dog",
        "-nbo é.é",
        r"-n \w+\s+Cat\s+dog",
        r"-U -n cat\.\n\w+.dog",
        r"-U --count-matches \.\s+\S",
    ] {
        check(&folder, &format!("-j3 {flags} a"));
    }
    let wanted = folder.run(&["find", "-n", "^cat.é", "a"]).stdout;
    for line_end in ["\r\n", "\r"] {
        let folder = Folder::new().file("a", "\u{FEFF}".to_owned() + &text.replace('\n', line_end));
        assert!(folder.run(&["find", "-j3", "-n", "^cat.é", "a"]).stdout == wanted);
    }
}
