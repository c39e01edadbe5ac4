//! Asks a host's own engine about a batch of cases, in one process.
//!
//! A driver reads one case a line: the flags, the pattern and some texts, as hexadecimal UTF-8
//! between tabs. It writes one line for each: `invalid`, or an answer for each text between tabs.
//! An answer is `none`, `unknown` if the host gave up, or the first match and then each group
//! between spaces, as `start,end` in bytes or as `-` if it is unset.

use std::fs::{self, File};
use std::ops::Range;
use std::path::Path;
use std::process::Command;

use derivex_engine::Syntax;

use crate::generate::Case;

/// The host's answer to each case.
pub fn ask(syntax: Syntax, cases: &[Case]) -> Vec<String> {
    if syntax == Syntax::Rust {
        return cases.iter().map(ask_regex_crate).collect();
    }
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(format!("hosts-{syntax}-{}", std::process::id()));
    fs::create_dir_all(&scratch).unwrap();
    fs::write(
        scratch.join("cases"),
        cases.iter().map(encode).collect::<String>(),
    )
    .unwrap();
    let output = run(command(syntax, &scratch).stdin(File::open(scratch.join("cases")).unwrap()));
    fs::remove_dir_all(&scratch).unwrap();
    let answers: Vec<String> = output.lines().map(str::to_owned).collect();
    assert_eq!(answers.len(), cases.len(), "{syntax} answers every case");
    answers
}

/// A match and its groups as a driver writes them.
pub fn spans(groups: impl Iterator<Item = Option<Range<usize>>>) -> String {
    let span = |group: Option<Range<usize>>| {
        group.map_or("-".into(), |span| format!("{},{}", span.start, span.end))
    };
    groups.map(span).collect::<Vec<_>>().join(" ")
}

fn encode(case: &Case) -> String {
    let hex = |field: &String| {
        field
            .bytes()
            .map(|byte| format!("{byte:02x}"))
            .collect::<String>()
    };
    let fields = [&case.flags, &case.pattern].into_iter().chain(&case.texts);
    fields.map(hex).collect::<Vec<_>>().join("\t") + "\n"
}

fn command(syntax: Syntax, scratch: &Path) -> Command {
    let drivers = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/hosts/drivers");
    let emacs = std::env::var("EMACS").unwrap_or("emacs".into());
    let (program, arguments, driver): (&str, &[&str], _) = match syntax {
        Syntax::JavaScript => ("node", &[], drivers.join("javascript.js")),
        Syntax::Python => ("python3", &[], drivers.join("python.py")),
        Syntax::Ruby => ("ruby", &[], drivers.join("ruby.rb")),
        Syntax::Php | Syntax::Regex => ("php", &[], drivers.join("php.php")),
        Syntax::Go => ("go", &["run"], drivers.join("go.go")),
        Syntax::Java => (
            "java",
            &["-XX:TieredStopAtLevel=1"],
            drivers.join("Java.java"),
        ),
        Syntax::Emacs => (&emacs, &["--quick", "--script"], drivers.join("emacs.el")),
        Syntax::DotNet => {
            let program = scratch.join("DotNet.exe");
            run(Command::new("mcs")
                .arg(format!("-out:{}", program.display()))
                .arg(drivers.join("DotNet.cs")));
            ("mono", &[], program)
        }
        _ => panic!("{syntax} has no host"),
    };
    let mut command = Command::new(program);
    command.args(arguments).arg(driver);
    command
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| {
        panic!("{command:?}: {error}; `scripts/prerequisites.sh hosts` installs the hosts")
    });
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn ask_regex_crate(case: &Case) -> String {
    let has = |letter| case.flags.contains(letter);
    let mut builder = regex::bytes::RegexBuilder::new(&case.pattern);
    builder
        .case_insensitive(has('i'))
        .multi_line(has('m'))
        .dot_matches_new_line(has('s'));
    builder
        .ignore_whitespace(has('x'))
        .swap_greed(has('U'))
        .crlf(has('R'));
    let regex = match builder.build() {
        Ok(regex) => regex,
        Err(regex::Error::CompiledTooBig(_)) => return "unknown".into(),
        Err(_) => return "invalid".into(),
    };
    let answer = |text: &String| match regex.captures(text.as_bytes()) {
        Some(groups) => spans(groups.iter().map(|group| Some(group?.range()))),
        None => "none".into(),
    };
    case.texts.iter().map(answer).collect::<Vec<_>>().join("\t")
}
