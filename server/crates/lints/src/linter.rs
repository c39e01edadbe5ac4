//! Runs the rules over a file's literals.

use std::collections::HashMap;

use derivex_syntax::{Span, Syntax};

use crate::subject::{Fault, Subject};
use crate::suppression::Suppressions;
use crate::{Levels, Rule, Severity, Witness, backtracking, covered, samples, unmatchable};
use derivex_literals::{Anchoring, Language, Literal, Source, regex_file};

/// A longer pattern is only parsed, in bytes.
const LONGEST_ANALYSED: usize = 20_000;

/// Something wrong in a source file.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The rule that it breaks.
    pub rule: Rule,
    /// How much that matters.
    pub severity: Severity,
    /// The bytes at fault.
    pub span: Span,
    /// What is wrong, in plain text.
    pub message: String,
    /// The slow text, for a finding about backtracking.
    pub witness: Option<Witness>,
    /// Which of the file's literals it is about, and which part of the pattern.
    pub(super) origin: Option<(usize, Span)>,
}

/// Checks one file, version after version. A pattern that is still there is not analysed again.
#[derive(Default)]
pub struct Linter {
    levels: Levels,
    known: HashMap<(String, String, Syntax, Anchoring), Vec<Fault>>,
}

impl Linter {
    /// The findings in order, and how many patterns were passed over because `stop` said so.
    pub fn check(
        &mut self,
        source: &Source,
        levels: Levels,
        stop: &dyn Fn() -> bool,
    ) -> (Vec<Finding>, usize) {
        let mut earlier = std::mem::take(&mut self.known);
        if std::mem::replace(&mut self.levels, levels) != levels {
            earlier.clear();
        }
        let mut report = Report {
            levels,
            suppressions: Suppressions::of(source),
            findings: Vec::new(),
        };
        if source.language() == Language::Regex {
            for (span, message) in regex_file::read(source.text()).errors {
                report.add(Fault::new(Rule::SyntaxError, span, message), None);
            }
        }
        let mut passed_over = 0;
        for (index, literal) in source
            .literals()
            .iter()
            .enumerate()
            .filter(|(_, literal)| literal.is_certain())
        {
            if let Some((span, message)) =
                literal.defect.clone().or_else(|| bad_flag(source, literal))
            {
                report.add(Fault::new(Rule::SyntaxError, span, message), None);
                continue;
            }
            let key = (
                literal.pattern.clone(),
                literal.flags.clone(),
                literal.syntax,
                literal.anchoring,
            );
            let known = self.known.remove(&key).or_else(|| earlier.remove(&key));
            let Some(faults) = known.or_else(|| (!stop()).then(|| faults(literal, levels))) else {
                passed_over += 1;
                continue;
            };
            for fault in &faults {
                report.add(fault.clone(), Some((index, literal)));
            }
            self.known.insert(key, faults);
            if levels.of(Rule::FailingSample).is_some()
                && !report
                    .suppressions
                    .cover(Rule::FailingSample, &literal.span)
            {
                for (span, message) in samples::failures(literal, stop) {
                    report.add(Fault::new(Rule::FailingSample, span, message), None);
                }
            }
        }
        report.findings.sort_by_key(|finding| finding.span.start);
        (report.findings, passed_over)
    }
}

struct Report {
    levels: Levels,
    suppressions: Suppressions,
    findings: Vec<Finding>,
}

impl Report {
    /// Adds a fault, whose span is in the pattern of `literal`, or without one in the source.
    fn add(&mut self, fault: Fault, literal: Option<(usize, &Literal)>) {
        let Fault {
            rule,
            span,
            message,
            witness,
        } = fault;
        let lines = literal.map_or(&span, |(_, literal)| &literal.span);
        if let Some(severity) = self
            .levels
            .of(rule)
            .filter(|_| !self.suppressions.cover(rule, lines))
        {
            let origin = literal.map(|(index, _)| (index, span.clone()));
            let span = literal.map_or(span.clone(), |(_, literal)| literal.source_span(span));
            self.findings.push(Finding {
                rule,
                severity,
                span,
                message,
                witness,
                origin,
            });
        }
    }
}

/// A letter that is no flag, and where it is: flags come last, where they are written as letters.
fn bad_flag(source: &Source, literal: &Literal) -> Option<(Span, String)> {
    let error = literal.parsed_flags().err()?;
    let is_written = source.text()[literal.span.clone()].ends_with(&literal.flags);
    let start = literal.span.end.saturating_sub(literal.flags.len());
    let span = if is_written {
        start + error.span.start..start + error.span.end
    } else {
        literal.span.clone()
    };
    Some((span, error.message))
}

fn faults(literal: &Literal, levels: Levels) -> Vec<Fault> {
    let subject = match Subject::new(&literal.pattern, literal) {
        Ok(subject) if subject.text.len() <= LONGEST_ANALYSED => subject,
        Err(error) if !error.is_limit => {
            return vec![Fault::new(Rule::SyntaxError, error.span, error.message)];
        }
        _ => return Vec::new(),
    };
    let is_on = |rule| levels.of(rule).is_some();
    let mut faults = Vec::new();
    if !subject.is_irregular {
        let root = subject.known_root();
        if is_on(Rule::NeverMatches) || is_on(Rule::DeadBranch) {
            faults = unmatchable::find(&subject, &root);
        }
        if faults.is_empty() && is_on(Rule::CoveredBranch) {
            faults = covered::find(&subject, &root);
        }
    }
    if is_on(Rule::ExponentialBacktracking) || is_on(Rule::PolynomialBacktracking) {
        faults.extend(backtracking::find(
            &subject,
            is_on(Rule::PolynomialBacktracking),
        ));
    }
    faults
}
