//! Checks one file.

use std::time::{Duration, Instant};

use derivex_lints::{self as lints, Linter};
use derivex_literals::{Language, Source};

use super::projects::Projects;
use super::report::{Locator, Report};
use super::{Args, Format, fixing, sarif, unread};
use crate::files::{self, Found, ReadError};

/// The longest file that is parsed, in bytes. A syntax tree takes some fifty times that.
const LONGEST_FILE: u64 = 16 << 20;
/// Recovering from errors in text that is not in its language at all can take much longer.
const LONGEST_CHECK: Duration = Duration::from_secs(60);

/// What came of one file.
#[derive(Default)]
pub struct Checked {
    pub output: String,
    pub sarif_results: Vec<serde_json::Value>,
    /// None if the file was not read.
    pub regexes: Option<usize>,
    pub findings: usize,
    /// How many of the findings have a safe fix.
    pub fixable: usize,
    /// How many fixes were applied, or with `--diff` would be.
    pub fixed: usize,
    /// What was not checked, and why.
    pub remarks: Vec<String>,
    pub has_failed: bool,
    /// The name of its programming language, if regexes are not found in that.
    pub unread_language: Option<&'static str>,
}

impl Checked {
    pub fn failed(remark: String) -> Checked {
        Checked {
            remarks: vec![remark],
            has_failed: true,
            ..Checked::default()
        }
    }

    /// Notes why some of a file was not checked. What was asked for by name must be checked, but
    /// what was met in a folder may be passed over.
    fn passed_over(mut self, found: &Found, reason: &str) -> Checked {
        self.remarks
            .push(format!("{}: {reason}", found.path.display()));
        self.has_failed |= found.is_named;
        self
    }
}

pub fn check(args: &Args, projects: &Projects, found: &Found) -> Checked {
    let path = found.path.to_string_lossy();
    let language = args
        .language
        .filter(|_| found.is_named)
        .or(Language::from_path(&path));
    let unread_language = unread::language_of(&found.path).filter(|_| language.is_none());
    if language.is_none() && unread_language.is_none() && !found.is_named {
        return Checked::default();
    }
    let settings = match projects.settings_for(found) {
        Ok(Some(settings)) => settings,
        Ok(None) => return Checked::default(),
        Err(error) => return Checked::failed(error),
    };
    if language.is_none() && !found.is_named {
        return Checked {
            unread_language,
            ..Checked::default()
        };
    }
    if found
        .path
        .metadata()
        .is_ok_and(|metadata| metadata.len() > LONGEST_FILE)
    {
        let reason = format!("not checked: over the limit of {} MB", LONGEST_FILE >> 20);
        return Checked::default().passed_over(found, &reason);
    }
    let text = match files::read(&found.path, args.files.encoding) {
        Ok(text) => text,
        Err(error) => {
            return Checked {
                has_failed: !matches!(error, ReadError::Binary),
                ..Checked::failed(format!("{path}: {error}"))
            };
        }
    };
    let Some(language) = language.or(Language::from_shebang(&text)) else {
        return Checked::failed(match unread_language {
            Some(name) => format!(
                "{path}: regexes are not found in {name}; --language reads a file as another language"
            ),
            None => {
                format!("{path}: its name does not tell its language; give that with --language")
            }
        });
    };
    let deadline = Instant::now() + LONGEST_CHECK;
    let stop = || Instant::now() > deadline;
    let checked =
        match Source::in_project(language, settings.conventions.clone()).with_text(text, &stop) {
            Ok(source) if args.list => list(args, &path, &source),
            Ok(source) => lint(args, found, source, args.levels(settings.levels), &stop),
            Err(_) => Checked::default(),
        };
    if stop() {
        let reason = format!(
            "not fully checked: over the limit of {} seconds",
            LONGEST_CHECK.as_secs()
        );
        return checked.passed_over(found, &reason);
    }
    checked
}

fn list(args: &Args, path: &str, source: &Source) -> Checked {
    let mut report = Report::new(path, source, args);
    source
        .literals()
        .iter()
        .for_each(|literal| report.literal(literal));
    Checked {
        output: report.output,
        regexes: Some(source.literals().len()),
        ..Checked::default()
    }
}

fn lint(
    args: &Args,
    found: &Found,
    mut source: Source,
    levels: lints::Levels,
    stop: &dyn Fn() -> bool,
) -> Checked {
    let path = found.path.to_string_lossy();
    let (mut linter, mut checked) = (Linter::default(), Checked::default());
    if args.fix || args.diff {
        let (fixed, count) = fixing::fix_all(args, &mut linter, &source, levels, stop);
        let outcome = match count {
            0 => Ok(String::new()),
            _ if args.diff => Ok(fixing::diff(&path, source.text(), fixed.text())),
            _ => fixing::write(
                &found.path,
                source.text(),
                fixed.text(),
                args.files.encoding,
            )
            .map(|()| String::new()),
        };
        match outcome {
            Ok(output) => (source, checked.fixed, checked.output) = (fixed, count, output),
            Err(error) => checked = Checked::failed(format!("{path}: not fixed: {error}")),
        }
    }
    let lints::Report {
        findings,
        too_large,
        ..
    } = linter.check(&source, levels, stop);
    let mut locator = Locator::new(source.text());
    for (span, reason) in too_large {
        let line = locator.locate(span.start).line;
        checked.remarks.push(format!(
            "{path}:{line}: this regex was not analysed: {reason}"
        ));
    }
    let mut report = Report::new(&path, &source, args);
    for finding in findings.iter().filter(|_| !args.diff) {
        let fix = (!stop()).then(|| lints::fix(&source, finding)).flatten();
        checked.fixable += usize::from(fix.as_ref().is_some_and(|fix| fix.is_safe));
        match args.format {
            Format::Sarif => {
                checked
                    .sarif_results
                    .push(sarif::result(&found.path, &mut locator, finding, fix))
            }
            Format::Text | Format::Json => report.finding(finding, fix),
        }
    }
    checked.output += &report.output;
    Checked {
        findings: findings.len(),
        regexes: Some(source.literals().len()),
        ..checked
    }
}
