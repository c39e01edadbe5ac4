//! Texts on which a backtracking engine takes more than linear time.
//!
//! Such an engine tries every path of the pattern's automaton until one accepts, so its time is
//! bound by the automaton's ambiguity. The ambiguity proposes a word to repeat. A finding is made
//! only when, with some ending that makes the match fail, a real run is seen to slow down.

mod ambiguity;
mod dialects;
mod positions;

use derivex_syntax::{Kind, Node, Syntax};
use serde::Serialize;

use self::ambiguity::Candidate;
use self::positions::{Automaton, Counts};
use super::Rule;
use super::matcher::{Matcher, Outcome};
use super::subject::{Fault, Subject};
use super::trees::{is_end, sequence};
use derivex_literals::Anchoring;

/// The steps that the runs for one pattern may take in all.
const MOST_STEPS: u64 = 6_000_000;
/// The most endings that are tried with one word.
const MOST_SUFFIXES: usize = 10;

/// A slow text: the prefix, then the pump many times over, then the suffix.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Witness {
    /// What leads to the ambiguous part.
    pub prefix: String,
    /// What that part can match in several ways.
    pub pump: String,
    /// What makes the match fail, so that every way is tried.
    pub suffix: String,
}

impl Witness {
    pub(super) fn text(&self, pumps: usize) -> Vec<char> {
        [&*self.prefix, &self.pump.repeat(pumps), &self.suffix]
            .concat()
            .chars()
            .collect()
    }

    fn describe(&self) -> String {
        let quote = |text: &str| serde_json::Value::from(text).to_string();
        let parts = [(&self.prefix, ""), (&self.pump, " × n"), (&self.suffix, "")];
        let parts = parts.iter().filter(|(text, _)| !text.is_empty());
        parts
            .map(|(text, times)| quote(text) + times)
            .collect::<Vec<_>>()
            .join(" + ")
    }
}

/// Runs a pattern on candidate witnesses.
struct Trial {
    matcher: Matcher,
    steps_left: u64,
}

pub(super) fn find(subject: &Subject, is_polynomial_wanted: bool) -> Option<Fault> {
    use Syntax::*;
    let repeats = |node: &Node| matches!(node.kind, Kind::Repeat { max, .. } if max != Some(1));
    if !matches!(
        subject.syntax,
        Regex | JavaScript | Python | Java | Ruby | Php | Emacs
    ) || !subject.root.descendants().any(repeats)
    {
        return None;
    }
    let root = dialects::as_run(subject);
    let mut trial = Trial {
        matcher: Matcher::new(&root),
        steps_left: MOST_STEPS,
    };
    exponential(subject, &root, &mut trial)
        .or_else(|| is_polynomial_wanted.then(|| polynomial(subject, &root, &mut trial))?)
}

fn exponential(subject: &Subject, root: &Node, trial: &mut Trial) -> Option<Fault> {
    let automaton = Automaton::new(root, Counts::LargeAreEndless, false)?;
    ambiguity::exponential(&automaton).into_iter().find_map(|candidate| {
        let witness = witnesses(&automaton, &candidate, true).find(|witness| trial.doubles(witness, subject.anchoring))?;
        let engine = match subject.syntax {
            Syntax::Regex => " in a backtracking engine",
            Syntax::Java | Syntax::Ruby => " unless the engine memoises",
            _ => "",
        };
        let message = format!(
            "{} can match the same text in exponentially many ways: {} takes time 2ⁿ or worse{engine}",
            subject.quote(&candidate.span()),
            witness.describe(),
        );
        Some(Fault { witness: Some(witness), ..Fault::new(Rule::ExponentialBacktracking, candidate.span(), message) })
    })
}

fn polynomial(subject: &Subject, root: &Node, trial: &mut Trial) -> Option<Fault> {
    let is_search = matches!(subject.anchoring, Anchoring::Anywhere | Anchoring::Unknown);
    // Nearly every unanchored loop is rescanned from each start. That is only worth a word where
    // the failure is the usual case: before `$`, as in the trimming pattern `\s+$`.
    let ends_anchored = |branch: &Node| sequence(branch).last().is_some_and(|last| is_end(last));
    let branches = if let Kind::Alternation(branches) = &root.kind {
        branches
    } else {
        std::slice::from_ref(root)
    };
    let restarts = is_search && branches.iter().any(ends_anchored);
    let automaton = Automaton::new(root, Counts::LargeAreSmall, restarts)?;
    ambiguity::polynomial(&automaton)
        .into_iter()
        .find_map(|candidate| {
            let anchoring = if is_search && !candidate.is_restart() {
                Anchoring::Start
            } else {
                subject.anchoring
            };
            let mut witnesses = witnesses(&automaton, &candidate, false);
            let (witness, mut degree) = witnesses.find_map(|witness| {
                trial
                    .degree(&witness, anchoring)
                    .map(|degree| (witness, degree))
            })?;
            if subject.anchoring == Anchoring::Anywhere {
                degree = trial.degree(&witness, Anchoring::Anywhere)?;
            }
            let [first, second] =
                [&candidate.first, &candidate.second].map(|span| subject.quote(span));
            let cause = match candidate.is_restart() {
                true => format!("a search scans {second} again from each start"),
                false => format!("{first} and {second} can share the same text"),
            };
            let power = ["²", "³", "⁴"].get(degree - 2).unwrap_or(&"⁵ or worse");
            let message = format!("{cause}: {} takes time n{power}", witness.describe());
            Some(Fault {
                witness: Some(witness),
                ..Fault::new(Rule::PolynomialBacktracking, candidate.span(), message)
            })
        })
}

/// The candidate with each ending that may make the match fail. Most patterns only ever see one
/// line, so an ending with a line break is tried only when the stakes are high.
fn witnesses(
    automaton: &Automaton,
    candidate: &Candidate,
    may_break: bool,
) -> impl Iterator<Item = Witness> + use<> {
    let mut letters: Vec<char> = automaton
        .letters
        .iter()
        .copied()
        .filter(|letter| !"\n\r\u{85}\u{2028}\u{2029}".contains(*letter))
        .collect();
    letters.sort_by_key(|&letter| (automaton.uses(letter), letter != '!'));
    letters.truncate(MOST_SUFFIXES);
    let mut suffixes: Vec<String> = letters.iter().map(char::to_string).collect();
    suffixes.insert(suffixes.len().min(1), String::new());
    if may_break {
        suffixes.extend(["\n!", "\n\n!"].map(str::to_owned));
    }
    let (prefix, pump) = (
        candidate.prefix.trim_end_matches(&candidate.pump),
        &candidate.pump,
    );
    let mut prefixes = vec![prefix.to_owned()];
    // Something else may match at the very start, as in `^\s+|\s+$`.
    prefixes.extend(
        letters
            .first()
            .filter(|_| candidate.is_restart())
            .map(char::to_string),
    );
    let mut witnesses = Vec::new();
    for suffix in suffixes {
        witnesses.extend(prefixes.iter().map(|prefix| Witness {
            prefix: prefix.clone(),
            pump: pump.clone(),
            suffix: suffix.clone(),
        }));
    }
    witnesses.into_iter()
}

impl Trial {
    /// The steps on a witness, up to `limit`; none if that cannot be told.
    fn steps(
        &mut self,
        witness: &Witness,
        pumps: usize,
        anchoring: Anchoring,
        limit: u64,
    ) -> Option<u64> {
        if self.steps_left < limit {
            return None;
        }
        let (outcome, steps) = self.matcher.run(&witness.text(pumps), anchoring, limit);
        self.steps_left -= steps;
        (outcome != Outcome::Unknown).then_some(steps)
    }

    /// Whether each further pump still about doubles the steps when they reach a limit.
    fn doubles(&mut self, witness: &Witness, anchoring: Anchoring) -> bool {
        const LIMIT: u64 = 200_000;
        const MOST_PUMPS: usize = 24;
        if self.steps(witness, MOST_PUMPS, anchoring, LIMIT) != Some(LIMIT) {
            return false;
        }
        let counts = (1..MOST_PUMPS).map_while(|pumps| {
            self.steps(witness, pumps, anchoring, LIMIT)
                .filter(|&steps| steps < LIMIT)
        });
        match counts.collect::<Vec<u64>>()[..] {
            [.., before, last] => last as f64 >= 1.8 * before as f64,
            [_] => true,
            [] => false,
        }
    }

    /// The power of the number of pumps with which the steps grow, if it is above one.
    fn degree(&mut self, witness: &Witness, anchoring: Anchoring) -> Option<usize> {
        const LIMIT: u64 = 400_000;
        let mut counts = Vec::new();
        for pumps in [2, 4, 8, 16, 32, 64] {
            match self.steps(witness, pumps, anchoring, LIMIT)? {
                LIMIT => break,
                steps => counts.push(steps as f64),
            }
        }
        // Differences leave out what the prefix costs.
        let [.., first, second, third] = counts[..] else {
            return None;
        };
        let power = ((third - second) / (second - first).max(1.0)).log2();
        (power > 1.7).then_some((power + 0.2).round() as usize)
    }
}
