//! Texts on which a backtracking engine takes more than linear time.
//!
//! Such an engine tries every path of the pattern's automaton until one accepts, so its time is
//! bound by the automaton's ambiguity. The ambiguity proposes a word to repeat. A finding is made
//! only when, with some ending that makes the match fail, a real run is seen to slow down.

mod ambiguity;
mod dialects;
mod positions;

use derivex_literals::Anchoring;
use derivex_syntax::{Kind, Node, Syntax};
use serde::Serialize;

pub(crate) use self::ambiguity::Candidate;
use self::positions::{Automaton, Counts, Start};
use super::matcher::{Matcher, Outcome};
use super::trees::example;
use crate::subject::Subject;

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
    pub(crate) fn text(&self, pumps: usize) -> Vec<char> {
        [&*self.prefix, &self.pump.repeat(pumps), &self.suffix]
            .concat()
            .chars()
            .collect()
    }

    pub(crate) fn describe(&self) -> String {
        let quote = |text: &str| serde_json::Value::from(text).to_string();
        let parts = [(&self.prefix, ""), (&self.pump, " × n"), (&self.suffix, "")];
        let parts = parts.iter().filter(|(text, _)| !text.is_empty());
        parts
            .map(|(text, times)| quote(text) + times)
            .collect::<Vec<_>>()
            .join(" + ")
    }
}

/// An ambiguity that was seen to slow a run down.
pub(crate) struct Slowdown {
    pub candidate: Candidate,
    pub witness: Witness,
    /// The power of the length with which the time grows; none if it grows exponentially.
    pub degree: Option<usize>,
}

impl Slowdown {
    /// The end of a message: the witness and its time.
    pub fn describe(&self) -> String {
        let time = match self.degree {
            None => "2ⁿ or worse",
            Some(2) => "n²",
            Some(3) => "n³",
            Some(4) => "n⁴",
            Some(_) => "n⁵ or worse",
        };
        format!("{} takes time {time}", self.witness.describe())
    }
}

/// Runs a pattern on candidate witnesses, as its host would.
pub(crate) struct Trial<'a> {
    subject: &'a Subject<'a>,
    root: Node,
    matcher: Matcher,
    steps_left: u64,
}

/// Which endings are tried. Most patterns only ever see one line, so an ending with a line break
/// is tried only when the stakes are high.
#[derive(Clone, Copy, PartialEq)]
enum Endings {
    WithinLine,
    Any,
}

impl<'a> Trial<'a> {
    /// None if the host does not backtrack, or the pattern has no loop.
    pub fn new(subject: &'a Subject<'a>) -> Option<Trial<'a>> {
        use Syntax::*;
        let backtracks = matches!(
            subject.syntax,
            Regex | JavaScript | Python | Java | Ruby | Php | Emacs | DotNet
        );
        let repeats = |kind: &Kind| matches!(kind, Kind::Repeat { max, .. } if *max != Some(1));
        let root = (backtracks && subject.root.has(repeats)).then(|| dialects::as_run(subject))?;
        Some(Trial {
            subject,
            matcher: if subject.syntax == Java {
                Matcher::memoising(&root)
            } else {
                Matcher::new(&root)
            },
            root,
            steps_left: MOST_STEPS,
        })
    }

    /// A text on which the time at least doubles with each pump.
    pub fn exponential(&mut self) -> Option<Slowdown> {
        let automaton = Automaton::new(&self.root, Counts::LargeAreEndless, Start::Fixed)?;
        ambiguity::exponential(&automaton)
            .into_iter()
            .find_map(|candidate| {
                let mut witnesses = self
                    .witnesses(&automaton, &candidate, Endings::Any)
                    .into_iter();
                let witness =
                    witnesses.find(|witness| self.doubles(witness, self.subject.anchoring))?;
                Some(Slowdown {
                    candidate,
                    witness,
                    degree: None,
                })
            })
    }

    /// A text on which a single attempt takes more than linear time.
    pub fn polynomial(&mut self) -> Option<Slowdown> {
        let automaton = Automaton::new(&self.root, Counts::LargeAreSmall, Start::Fixed)?;
        let mut candidates = ambiguity::polynomial(&automaton);
        if self.subject.syntax == Syntax::Java {
            // Memoising turns an exponential ambiguity into a polynomial one at worst.
            candidates.extend(ambiguity::exponential(&automaton));
        }
        let anchoring = match self.subject.anchoring {
            Anchoring::Whole => Anchoring::Whole,
            _ => Anchoring::Start,
        };
        let mut slowdown = self.first_polynomial(&automaton, candidates, anchoring)?;
        if self.subject.anchoring == Anchoring::Anywhere {
            slowdown.degree = Some(self.degree(&slowdown.witness, Anchoring::Anywhere)?);
        }
        Some(slowdown)
    }

    /// A text on which a search takes more than linear time because it scans a loop again from
    /// each start.
    pub fn restarting(&mut self) -> Option<Slowdown> {
        let is_search = matches!(
            self.subject.anchoring,
            Anchoring::Anywhere | Anchoring::Unknown
        );
        // These engines know that a pattern which starts with `.*` can only match from the start of a line.
        let starts_with_any = self
            .root
            .sequence()
            .first()
            .is_some_and(|it| self.subject.text_of(it).starts_with(".*"));
        let is_anchored = starts_with_any
            && matches!(
                self.subject.syntax,
                Syntax::Php | Syntax::Ruby | Syntax::DotNet
            );
        let automaton = (is_search && !is_anchored)
            .then(|| Automaton::new(&self.root, Counts::LargeAreSmall, Start::Anywhere))??;
        let mut candidates = ambiguity::polynomial(&automaton);
        candidates.retain(Candidate::is_restart);
        self.first_polynomial(&automaton, candidates, Anchoring::Anywhere)
    }

    fn first_polynomial(
        &mut self,
        automaton: &Automaton,
        candidates: Vec<Candidate>,
        anchoring: Anchoring,
    ) -> Option<Slowdown> {
        candidates.into_iter().find_map(|candidate| {
            let mut witnesses = self
                .witnesses(automaton, &candidate, Endings::WithinLine)
                .into_iter();
            let (degree, witness) =
                witnesses.find_map(|it| Some((self.degree(&it, anchoring)?, it)))?;
            Some(Slowdown {
                candidate,
                witness,
                degree: Some(degree),
            })
        })
    }

    /// PCRE and Ruby first look for a character that every match needs, and give up at once if it is
    /// not there. So their witnesses end with an example of what follows the ambiguous part.
    fn required_ending(&self, candidate: &Candidate) -> String {
        let span = candidate.span();
        let is_around = |node: &&Node| {
            matches!(node.kind, Kind::Concat(_))
                && node.span.start <= span.start
                && span.end <= node.span.end
        };
        let mut parts: Vec<&Node> = self
            .root
            .descendants()
            .filter(is_around)
            .flat_map(Node::children)
            .collect();
        parts.retain(|part| part.span.start >= span.end);
        parts.sort_by_key(|part| part.span.start);
        let is_required = matches!(self.subject.syntax, Syntax::Php | Syntax::Ruby)
            && parts
                .iter()
                .any(|part| part.has(|kind| matches!(kind, Kind::Literal { .. })));
        parts
            .into_iter()
            .filter(|_| is_required)
            .filter_map(example)
            .flatten()
            .collect()
    }

    /// The candidate with each ending that may make the match fail.
    fn witnesses(
        &self,
        automaton: &Automaton,
        candidate: &Candidate,
        endings: Endings,
    ) -> Vec<Witness> {
        let required = self.required_ending(candidate);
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
        if endings == Endings::Any {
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
                suffix: format!("{suffix}{required}"),
            }));
        }
        witnesses
    }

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
