//! Runs the rules over a file's literals.

use std::collections::{HashMap, HashSet};

use derivex_literals::{Anchoring, Form, Language, Literal, Purpose, Source, regex_file};
use derivex_syntax::{Flags, Span, Syntax};

use crate::finding::Fault;
use crate::rule::Check;
use crate::subject::Subject;
use crate::suppression::Suppressions;
use crate::{Finding, Levels, Rule};

/// A longer pattern is only parsed, in bytes.
const LONGEST_ANALYSED: usize = 20_000;

/// Checks one file, version after version. A pattern that is still there is not analysed again.
#[derive(Default)]
pub struct Linter {
    levels: Levels,
    known: HashMap<Key, Verdict>,
}

/// What came of checking a file.
#[derive(Debug, Default)]
pub struct Report {
    /// In the order of their places.
    pub findings: Vec<Finding>,
    /// How many regexes were not checked because the caller said to stop.
    pub unchecked: usize,
    /// The regexes that are over one of our limits and so were not analysed, each with the reason.
    pub too_large: Vec<(Span, String)>,
}

/// All that the rules on patterns can see of a literal.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    pattern: String,
    letters: String,
    flags: Vec<Flags>,
    syntax: Syntax,
    anchoring: Anchoring,
    purposes: Vec<Purpose>,
    holes: usize,
    is_fragment: bool,
}

/// The faults of a pattern, or the limit that it is over.
type Verdict = Result<Vec<(Rule, Fault)>, String>;

impl Linter {
    /// Checks a file. `stop` is asked before each pattern that is new.
    pub fn check(&mut self, source: &Source, levels: Levels, stop: &dyn Fn() -> bool) -> Report {
        let mut earlier = std::mem::take(&mut self.known);
        if std::mem::replace(&mut self.levels, levels) != levels {
            earlier.clear();
        }
        let mut reporter = Reporter {
            source,
            levels,
            suppressions: Suppressions::of(source),
            report: Report::default(),
        };
        if source.language() == Language::Regex {
            for (span, message) in regex_file::read(source.text()).errors {
                reporter.add(
                    Rule::SyntaxError,
                    Fault::new(span.clone(), message),
                    span,
                    None,
                );
            }
        }
        for (rule, check) in checks(levels) {
            if let Check::Calls(check) = check {
                for fault in check(source) {
                    reporter.add(rule, fault.clone(), fault.span, None);
                }
            }
        }
        for (index, literal) in source
            .literals()
            .iter()
            .enumerate()
            .filter(|(_, it)| it.is_regex())
        {
            let flags = match possible_flags(source, literal) {
                Ok(flags) => flags,
                Err((span, message)) if literal.is_certain() => {
                    reporter.add(
                        Rule::SyntaxError,
                        Fault::new(span.clone(), message),
                        span,
                        Some(index),
                    );
                    continue;
                }
                Err(_) => continue,
            };
            let key = Key::new(literal, flags);
            let known = self.known.remove(&key).or_else(|| earlier.remove(&key));
            let is_stopped = (known.is_none() || !literal.samples.is_empty()) && stop();
            if is_stopped {
                reporter.report.unchecked += 1;
                continue;
            }
            let verdict = known.unwrap_or_else(|| analyse(literal, &key.flags, levels));
            reporter.add_literal(index, &verdict);
            self.known.insert(key, verdict);
        }
        let mut report = reporter.report;
        report.findings.sort_by_key(|finding| finding.span.start);
        // A mistake in a constant is found in each regex that is built from it.
        let mut seen = HashSet::new();
        report
            .findings
            .retain(|it| seen.insert((it.rule, it.span.clone())));
        report
    }
}

impl Key {
    fn new(literal: &Literal, flags: Vec<Flags>) -> Key {
        Key {
            pattern: literal.pattern.clone(),
            letters: literal.flags.clone(),
            flags,
            syntax: literal.syntax,
            anchoring: literal.anchoring,
            purposes: literal.purposes.clone(),
            holes: literal.holes.len(),
            is_fragment: literal.is_fragment,
        }
    }
}

/// Places faults in a file, and leaves out those that the user does not want.
struct Reporter<'a> {
    source: &'a Source,
    levels: Levels,
    suppressions: Suppressions,
    report: Report,
}

impl Reporter<'_> {
    fn add_literal(&mut self, index: usize, verdict: &Verdict) {
        let literal = &self.source.literals()[index];
        let mut faults = verdict.clone().unwrap_or_else(|limit| {
            self.report.too_large.push((literal.span.clone(), limit));
            Vec::new()
        });
        for (rule, check) in checks(self.levels) {
            if let Check::Code(check) = check {
                faults.extend(check(self.source, literal).into_iter().map(|it| (rule, it)));
            }
        }
        let rules: Vec<Rule> = faults.iter().map(|(rule, _)| *rule).collect();
        for (rule, fault) in faults {
            let definition = rule.definition();
            let span = match definition.check {
                _ if definition.yields_to.iter().any(|it| rules.contains(it)) => continue,
                Check::Parts(_) if is_generated(literal, &fault.span) => continue,
                Check::Parts(_) => literal.written_span(fault.span.clone()),
                // A constant that serves many patterns may have a branch that this one does not need.
                _ if rule == Rule::DeadBranch
                    && fault.correction.is_none()
                    && is_from_constant(literal, &fault.span) =>
                {
                    continue;
                }
                _ if rule == Rule::CoveredBranch => literal.written_span(fault.span.clone()),
                Check::Whole(_) | Check::Syntax => literal.source_span(fault.span.clone()),
                Check::Code(_) | Check::Calls(_) => fault.span.clone(),
            };
            self.add(rule, fault, span, Some(index));
        }
    }

    fn add(&mut self, rule: Rule, fault: Fault, span: Span, literal: Option<usize>) {
        let lines = literal.map(|index| &self.source.literals()[index].span);
        let is_off = lines
            .into_iter()
            .chain([&span])
            .any(|it| self.suppressions.cover(rule, it));
        if let Some(severity) = self.levels.of_fault(rule, &fault).filter(|_| !is_off) {
            self.report.findings.push(Finding {
                rule,
                severity,
                span,
                message: fault.message.clone(),
                witness: fault.witness.clone(),
                literal,
                fault,
            });
        }
    }
}

/// The checks of the rules that are on.
fn checks(levels: Levels) -> impl Iterator<Item = (Rule, Check)> {
    let rules = Rule::ALL
        .iter()
        .filter(move |rule| levels.of(**rule).is_some());
    rules.map(|&rule| (rule, rule.definition().check))
}

/// Whether the host made any of a part of a pattern, in which case it is no slip of the hand.
fn is_generated(literal: &Literal, span: &Span) -> bool {
    let mut characters = literal.characters().iter();
    characters.any(|(at, it)| span.contains(at) && it.form == Form::Generated)
}

/// Whether a part of a pattern is written in the definition of a constant.
fn is_from_constant(literal: &Literal, span: &Span) -> bool {
    let mut characters = literal.characters().iter();
    characters.all(|(at, it)| !span.contains(at) || it.origin.is_some())
}

/// The flags with which a literal may be run, or what is wrong around its pattern.
fn possible_flags(source: &Source, literal: &Literal) -> Result<Vec<Flags>, (Span, String)> {
    if let Some(defect) = literal.defect.clone() {
        return Err(defect);
    }
    literal.possible_flags().map_err(|error| {
        // Flags come last, where they are written as letters.
        let is_written = source.text()[literal.span.clone()].ends_with(&literal.flags);
        let start = literal.span.end.saturating_sub(literal.flags.len());
        let span = start + error.span.start..start + error.span.end;
        (
            if is_written {
                span
            } else {
                literal.span.clone()
            },
            error.message,
        )
    })
}

/// The faults that a pattern has under each of the sets of flags with which it parses.
fn analyse(literal: &Literal, flags: &[Flags], levels: Levels) -> Verdict {
    let mut subjects = flags
        .iter()
        .filter_map(|&flags| Subject::new(literal, flags).ok());
    let subject = match Subject::new(literal, flags[0]) {
        Ok(subject) => subject,
        // The `regex` syntax is our own, so there our limits are its limits.
        Err(error) if error.is_limit && literal.syntax.is_host() => return Err(error.message),
        Err(_) if !literal.holes.is_empty() || subjects.next().is_some() => return Ok(Vec::new()),
        Err(error) => {
            return Ok(vec![(
                Rule::SyntaxError,
                Fault::new(error.span, error.message),
            )]);
        }
    };
    if subject.text.len() > LONGEST_ANALYSED {
        return Err(format!("it is longer than {LONGEST_ANALYSED} bytes"));
    }
    let is_whole = literal.holes.is_empty() && !literal.is_fragment;
    let is_regex_like = literal.syntax.is_host() || literal.syntax == Syntax::Regex;
    let mut others: Option<Vec<Subject>> = None;
    let mut all = Vec::new();
    for (rule, check) in checks(levels) {
        let check = match check {
            Check::Whole(check) if is_whole => check,
            Check::Parts(check) if is_regex_like || rule == Rule::ForeignSyntax => check,
            _ => continue,
        };
        let mut faults = check(&subject);
        if !faults.is_empty() {
            for other in others.get_or_insert_with(|| subjects.by_ref().skip(1).collect()) {
                let theirs = check(other);
                faults.retain(|fault| theirs.iter().any(|it| it.span == fault.span));
            }
        }
        all.extend(faults.into_iter().map(|fault| (rule, fault)));
    }
    Ok(all)
}
