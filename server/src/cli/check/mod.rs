//! `derivex check`: lints, fixes or lists the regexes in source files.

mod file;
mod fixing;
mod projects;
mod report;
mod sarif;
mod unread;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;

use derivex_lints::{Levels, Rule, Severity};
use derivex_literals::Language;

use self::file::Checked;
use self::projects::Projects;
use self::unread::Unread;
use super::error::note;
use super::terminal::{self, Color};
use super::{Error, Outcome};
use crate::files::{self, Found, Selection, Unlisted};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("fixing").multiple(true))]
pub struct Args {
    /// Files or folders; the current folder by default
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// List the regexes that are found, and do not lint them
    #[arg(long, conflicts_with_all = ["fix", "diff"])]
    list: bool,
    /// Apply the fixes that are proven to change no match, and report what is left
    #[arg(long, group = "fixing")]
    fix: bool,
    /// Print those fixes as a unified diff, and change no file; exit status 1 if there are any
    #[arg(long, group = "fixing", conflicts_with_all = ["json", "format"])]
    diff: bool,
    /// With --fix or --diff, also take the fixes that change what the program does
    #[arg(long, requires = "fixing")]
    unsafe_fixes: bool,
    /// Print one JSON object a line; the same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to print the findings
    #[arg(long, default_value = "text")]
    format: Format,
    /// Turn rules off, such as covered-branch,dead-branch
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    disable: Vec<Rule>,
    /// Give a rule another severity, or turn one on, such as quadratic-search=warning
    #[arg(long, value_name = "CODE=SEVERITY", value_parser = rule_and_severity)]
    severity: Vec<(Rule, Severity)>,
    /// Report only what is at least this severe: hint (the default), information, warning or error
    #[arg(long, value_name = "SEVERITY")]
    min_severity: Option<Severity>,
    /// Read this settings file in place of the nearest derivex.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no derivex.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
    /// The language of the files that are named, whatever their names: javascript, typescript, tsx,
    /// html, python, rust, go, java, csharp, ruby, php, emacs-lisp or regex
    #[arg(long, value_parser = language_named)]
    language: Option<Language>,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: Color,
    #[command(flatten)]
    files: Selection,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For people
    Text,
    /// One JSON object a line
    Json,
    /// One SARIF 2.1.0 log, for code scanning services
    Sarif,
}

/// What came of all the files so far.
#[derive(Default)]
struct Totals {
    files: usize,
    regexes: usize,
    findings: usize,
    fixable: usize,
    fixed: usize,
    has_failed: bool,
    unread: Unread,
    remarks: Vec<String>,
    sarif_results: Vec<serde_json::Value>,
}

pub fn run(mut args: Args) -> Outcome {
    if args.json {
        args.format = Format::Json;
    }
    if args.list && args.format == Format::Sarif {
        return Err(Error::new(
            "SARIF holds findings, not a list of regexes; use --list with --json",
        ));
    }
    let projects = Projects::new(&args).map_err(Error::new)?;
    let walk = args.files.walk(&args.paths).map_err(Error::new)?;
    let (mut totals, mut written) = (Totals::default(), Ok(()));
    let print = |checked: Checked| {
        let mut out = terminal::stdout();
        written = out
            .write_all(checked.output.as_bytes())
            .and_then(|()| out.flush());
        totals.add(checked);
        match written {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    };
    let check_found = |found: Result<Found, Unlisted>| match found {
        Ok(found) => file::check(&args, &projects, &found),
        Err(error) => Checked::failed(error.to_string()),
    };
    files::in_order(walk, None, |found, _, _| check_found(found), print);
    written?;
    totals.finish(&args)
}

impl Totals {
    fn add(&mut self, mut checked: Checked) {
        // A bad settings file is met once for each file under it.
        for remark in checked.remarks {
            if !self.remarks.contains(&remark) {
                note(&remark);
                self.remarks.push(remark);
            }
        }
        self.files += usize::from(checked.regexes.is_some());
        self.regexes += checked.regexes.unwrap_or(0);
        self.findings += checked.findings;
        self.fixable += checked.fixable;
        self.fixed += checked.fixed;
        self.has_failed |= checked.has_failed;
        self.unread.add(checked.unread_language);
        self.sarif_results.append(&mut checked.sarif_results);
    }

    fn finish(mut self, args: &Args) -> Outcome {
        self.remarks
            .extend(self.unread.describe().inspect(|it| note(it)));
        if args.format == Format::Sarif {
            let log = sarif::log(
                std::mem::take(&mut self.sarif_results),
                &self.remarks,
                self.has_failed,
            );
            writeln!(terminal::stdout(), "{log:#}")?;
        } else if args.format == Format::Text && !args.list {
            note(self.summary(args));
        }
        match args {
            _ if self.has_failed => Err(Error::Reported),
            Args { list: true, .. } => Ok(self.regexes > 0),
            Args { diff: true, .. } => Ok(self.fixed == 0),
            _ => Ok(self.findings == 0),
        }
    }

    fn summary(&self, args: &Args) -> String {
        let findings = count(self.findings, "finding", "findings");
        let regexes = count(self.regexes, "regex", "regexes");
        let left = format!(
            "{findings} in {regexes} of {}",
            count(self.files, "file", "files")
        );
        let fixes = count(self.fixed, "fix", "fixes");
        match args {
            Args { diff: true, .. } => format!("{fixes} would leave {left}"),
            Args { fix: true, .. } => format!("{fixes} applied, which leaves {left}"),
            _ if self.fixable > 0 => format!("{left}; --fix can mend {} safely", self.fixable),
            _ => left,
        }
    }
}

impl Args {
    /// A project's levels, with those of the command line on top.
    fn levels(&self, mut levels: Levels) -> Levels {
        for &(rule, severity) in &self.severity {
            levels.set(rule, Some(severity));
        }
        for &rule in &self.disable {
            levels.set(rule, None);
        }
        levels.minimum = self.min_severity.unwrap_or(levels.minimum);
        levels
    }
}

fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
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
