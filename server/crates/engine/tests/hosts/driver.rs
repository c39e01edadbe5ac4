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

pub type Version = (u32, u32);

/// The major and minor version of the host. For PHP it is PCRE2's, and Mono's all come before .NET 7.
pub fn version(syntax: Syntax) -> Version {
    let arguments: &[&str] = match syntax {
        Syntax::Rust => return (1, 0),
        Syntax::Php | Syntax::Regex => &["-r", "echo PCRE_VERSION;"],
        Syntax::Go => &["version"],
        _ => &["--version"],
    };
    let said = run(Command::new(interpreter(syntax)).args(arguments));
    first_version(&said).expect("a host says its version")
}

fn first_version(text: &str) -> Option<Version> {
    let mut numbers = text
        .split(|character: char| !character.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok());
    Some((numbers.next()?, numbers.next().unwrap_or(0)))
}

/// Whether there is a .NET that can run a source file without a project. Otherwise Mono stands in.
fn has_dotnet() -> bool {
    let output = Command::new("dotnet").arg("--version").output();
    output.is_ok_and(|output| {
        first_version(&String::from_utf8_lossy(&output.stdout)) >= Some((10, 0))
    })
}

fn interpreter(syntax: Syntax) -> String {
    match syntax {
        Syntax::JavaScript => "node".into(),
        Syntax::Python => "python3".into(),
        Syntax::Ruby => "ruby".into(),
        Syntax::Php | Syntax::Regex => "php".into(),
        Syntax::Go => "go".into(),
        Syntax::Java => "java".into(),
        Syntax::Emacs => std::env::var("EMACS").unwrap_or("emacs".into()),
        Syntax::DotNet if has_dotnet() => "dotnet".into(),
        Syntax::DotNet => "mono".into(),
        _ => panic!("{syntax} has no host"),
    }
}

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
    let (arguments, driver): (&[&str], _) = match syntax {
        Syntax::JavaScript => (&[], drivers.join("javascript.js")),
        Syntax::Python => (&[], drivers.join("python.py")),
        Syntax::Ruby => (&[], drivers.join("ruby.rb")),
        Syntax::Php | Syntax::Regex => (&[], drivers.join("php.php")),
        Syntax::Go => (&["run"], drivers.join("go.go")),
        Syntax::Java => (&["-XX:TieredStopAtLevel=1"], drivers.join("Java.java")),
        Syntax::Emacs => (&["--quick", "--script"], drivers.join("emacs.el")),
        // Compiling ahead of time would fetch packages.
        Syntax::DotNet if has_dotnet() => (
            &[
                "run",
                "--property:PublishAot=false",
                "--property:Nullable=disable",
            ],
            drivers.join("DotNet.cs"),
        ),
        Syntax::DotNet => {
            let program = scratch.join("DotNet.exe");
            run(Command::new("mcs")
                .arg(format!("-out:{}", program.display()))
                .arg(drivers.join("DotNet.cs")));
            (&[], program)
        }
        _ => panic!("{syntax} has no host"),
    };
    let mut command = Command::new(interpreter(syntax));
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
