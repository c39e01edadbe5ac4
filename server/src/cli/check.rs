//! `derivex check`: lints, or lists, the regexes in source files.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use derivex_lints::{self as lints, Levels, Linter, Rule, Severity};
use derivex_literals::{Language, Source};

use super::check_report::{Report, Style};
use super::error::note;
use super::terminal::{self, Color};
use super::{Error, Outcome};
use crate::files::{self, Found, ReadError, Selection, Unlisted};

/// The longest file that is parsed, in bytes. A syntax tree takes some fifty times that.
const LONGEST_FILE: u64 = 16 << 20;
/// Recovering from errors in text that is not in its language at all can take much longer.
const LONGEST_CHECK: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct Args {
    /// Files or folders; the current folder by default
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// List the regexes that are found, and do not lint them
    #[arg(long)]
    list: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Turn rules off, such as covered-branch,dead-branch
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    disable: Vec<Rule>,
    /// Give a rule another severity, such as polynomial-backtracking=warning
    #[arg(long, value_name = "CODE=SEVERITY", value_parser = rule_and_severity)]
    severity: Vec<(Rule, Severity)>,
    /// Report only what is at least this severe: hint, information, warning or error
    #[arg(long, value_name = "SEVERITY", default_value = "hint")]
    min_severity: Severity,
    /// The language of the files that are named, whatever their names: javascript, typescript, tsx,
    /// python, rust, go, java, ruby, php, emacs-lisp or regex
    #[arg(long, value_parser = language_named)]
    language: Option<Language>,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: Color,
    #[command(flatten)]
    files: Selection,
}

/// What came of one file.
#[derive(Default)]
struct Checked {
    output: String,
    regexes: Option<usize>,
    findings: usize,
    /// Why it was not checked to the end.
    remark: Option<String>,
    has_failed: bool,
}

pub fn run(args: Args) -> Outcome {
    let style = if args.json {
        Style::Json
    } else {
        Style::Text {
            is_coloured: args.color.is_on(),
        }
    };
    let walk = args.files.walk(&args.paths).map_err(Error::new)?;
    let (mut files, mut regexes, mut findings, mut has_failed) = (0, 0, 0, false);
    let mut written = Ok(());
    let print = |checked: Checked| {
        let mut out = terminal::stdout();
        written = out
            .write_all(checked.output.as_bytes())
            .and_then(|()| out.flush());
        checked.remark.iter().for_each(note);
        files += usize::from(checked.regexes.is_some());
        regexes += checked.regexes.unwrap_or(0);
        findings += checked.findings;
        has_failed |= checked.has_failed;
        if written.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let check_found = |found: Result<Found, Unlisted>| match found {
        Ok(found) => check(&args, style, &found),
        Err(error) => Checked {
            remark: Some(error.to_string()),
            has_failed: true,
            ..Checked::default()
        },
    };
    files::in_order(walk, None, |found, _, _| check_found(found), print);
    written?;
    if !args.json && !args.list {
        let count = |number, one: &str, many: &str| {
            format!("{number} {}", if number == 1 { one } else { many })
        };
        let findings = count(findings, "finding", "findings");
        note(format!(
            "{findings} in {} of {}",
            count(regexes, "regex", "regexes"),
            count(files, "file", "files")
        ));
    }
    match has_failed {
        true => Err(Error::Reported),
        false => Ok(if args.list {
            regexes > 0
        } else {
            findings == 0
        }),
    }
}

fn check(args: &Args, style: Style, found: &Found) -> Checked {
    let path = found.path.to_string_lossy();
    // What was asked for by name must be checked; what was met in a folder may be passed over.
    let skip = |reason: &str, has_failed| Checked {
        remark: Some(format!("{path}: {reason}")),
        has_failed,
        ..Checked::default()
    };
    let language = args
        .language
        .filter(|_| found.is_named)
        .or(Language::from_path(&path));
    if language.is_none() && !found.is_named {
        return Checked::default();
    }
    if found
        .path
        .metadata()
        .is_ok_and(|metadata| metadata.len() > LONGEST_FILE)
    {
        return skip(
            &format!("not checked: over the limit of {} MB", LONGEST_FILE >> 20),
            found.is_named,
        );
    }
    let text = match files::read(&found.path, args.files.encoding) {
        Ok(text) => text,
        Err(error) => return skip(&error.to_string(), !matches!(error, ReadError::Binary)),
    };
    let Some(language) = language.or(Language::from_shebang(&text)) else {
        return skip(
            "its name does not tell its language; give that with --language",
            true,
        );
    };
    let deadline = Instant::now() + LONGEST_CHECK;
    let stop = || Instant::now() > deadline;
    let too_slow = || {
        skip(
            &format!(
                "not fully checked: over the limit of {} seconds",
                LONGEST_CHECK.as_secs()
            ),
            found.is_named,
        )
    };
    let Ok(source) = Source::new(language).with_text(text, &stop) else {
        return too_slow();
    };
    let mut report = Report::new(&path, &source, style);
    let mut checked = Checked::default();
    if args.list {
        source
            .literals()
            .iter()
            .for_each(|literal| report.literal(literal));
    } else {
        let (findings, passed_over) = Linter::default().check(&source, args.levels(), &stop);
        for finding in &findings {
            let fix = if stop() {
                None
            } else {
                lints::fix(&source, finding)
            };
            report.finding(finding, fix);
        }
        checked = Checked {
            findings: findings.len(),
            ..if passed_over > 0 { too_slow() } else { checked }
        };
    }
    Checked {
        output: report.output,
        regexes: Some(source.literals().len()),
        ..checked
    }
}

impl Args {
    fn levels(&self) -> Levels {
        let mut levels = Levels::default();
        for &(rule, severity) in &self.severity {
            levels.set(rule, Some(severity));
        }
        for rule in Rule::ALL {
            if self.disable.contains(&rule) || levels.of(rule) < Some(self.min_severity) {
                levels.set(rule, None);
            }
        }
        levels
    }
}

fn rule_and_severity(text: &str) -> Result<(Rule, Severity), String> {
    let (code, severity) = text
        .split_once('=')
        .ok_or("write a rule, `=` and a severity")?;
    Ok((code.parse()?, severity.parse()?))
}

fn language_named(name: &str) -> Result<Language, &'static str> {
    Language::from_id(name).ok_or("not a language that is checked; `--help` lists them")
}
