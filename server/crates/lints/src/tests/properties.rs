//! Holds the findings on random patterns against every short text, as the matcher runs them.

use derivex_engine::Cancel;
use derivex_engine::internal::{self, Extent};
use derivex_literals::{Anchoring, Edit, Language, Literal};
use derivex_syntax::{Node, Syntax};

use super::lint;
use crate::analysis::equivalence::behave_alike;
use crate::analysis::matcher::{Matcher, Outcome};
use crate::{Rule, fix};

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn pattern(&mut self, depth: usize) -> String {
        let mut pattern = String::new();
        for index in 0..1 + self.below(3) {
            pattern += if index > 0 {
                self.pick(&["", "", "|"])
            } else {
                ""
            };
            pattern += &match self.below(if depth == 0 { 6 } else { 10 }) {
                0 => self.pick(&["^", "$", r"\b", r"\B"]).to_owned(),
                1..=5 => [
                    self.pick(&["a", "b", "-", "[ab]", "."]),
                    self.pick(&["", "", "+", "*", "?", "+?"]),
                ]
                .concat(),
                6 => [
                    self.pick(&["(?=", "(?!", "(?<=", "(?<!"]),
                    &self.pattern(0),
                    ")",
                ]
                .concat(),
                _ => [
                    self.pick(&["(", "(?:"]),
                    &self.pattern(depth - 1),
                    ")",
                    self.pick(&["", "+", "*"]),
                ]
                .concat(),
            };
        }
        pattern
    }
}

fn tree(pattern: &str, syntax: Syntax) -> Option<Node> {
    Some(Literal::bare(pattern, syntax, "").parse().ok()?.root)
}

/// Every text of up to four of these letters.
fn texts(letters: [char; 3]) -> Vec<Vec<char>> {
    let mut texts = vec![Vec::new()];
    for index in 0..1 + 3 + 9 + 27 {
        texts.extend(letters.map(|letter| [&texts[index][..], &[letter]].concat()));
    }
    texts
}

/// The match and its groups in each short text, in a search and as a whole.
fn behaviour_in(pattern: &str, syntax: Syntax) -> Vec<Outcome> {
    let matcher = Matcher::new(&tree(pattern, syntax).unwrap());
    let run = |text: Vec<char>| {
        [Anchoring::Anywhere, Anchoring::Whole].map(|it| matcher.run(&text, it, 1_000_000).0)
    };
    texts(['a', 'b', '-']).into_iter().flat_map(run).collect()
}

fn behaviour(pattern: &str) -> Vec<Outcome> {
    behaviour_in(pattern, Syntax::JavaScript)
        .into_iter()
        .step_by(2)
        .collect()
}

#[test]
fn the_naive_backtracker_finds_what_the_engine_does() {
    let mut random = Random(12);
    for round in 0..300 {
        let syntax = [Syntax::JavaScript, Syntax::Python, Syntax::Java][round % 3];
        let literal = Literal::bare(&random.pattern(1), syntax, random.pick(&["", "m"]));
        let Ok(pattern) = literal.parse() else {
            continue;
        };
        let matcher = Matcher::new(&pattern.root);
        let engine = internal::Matcher::new(pattern, syntax);
        let (anchoring, extent) = [
            (Anchoring::Anywhere, Extent::Anywhere),
            (Anchoring::Whole, Extent::Whole),
        ][round % 2];
        for text in texts(['a', '\r', '\n']) {
            let string = String::from_iter(&text);
            let found = engine.captures(&string, extent, &Cancel::new()).unwrap();
            let naive = match matcher.run(&text, anchoring, 1_000_000).0 {
                Outcome::Matched(offsets) => Some(
                    offsets
                        .chunks(2)
                        .map(|it| (it[1] != usize::MAX).then_some(it[0]..it[1]))
                        .collect(),
                ),
                _ => None,
            };
            assert_eq!(
                naive, found,
                "{} with `{}` in {syntax} on {string:?}",
                literal.pattern, literal.flags
            );
        }
    }
}

#[test]
fn patterns_that_are_proven_alike_are_alike() {
    let (mut random, mut proven, mut refused) = (Random(3), 0, 0);
    for round in 0..1500 {
        let syntax = [Syntax::JavaScript, Syntax::Python][round % 2];
        let before = random.pattern(1);
        let mut after = before.clone();
        let at = random.below(after.len());
        after.replace_range(
            at..at + random.below(3).min(after.len() - at),
            random.pick(&["", "", "?", "+", "|a"]),
        );
        let Some((left, right)) = tree(&before, syntax)
            .zip(tree(&after, syntax))
            .filter(|_| before != after)
        else {
            continue;
        };
        let groups = |it: &Node| {
            (1..)
                .take_while(|&index| it.groups_numbered(index).next().is_some())
                .count()
        };
        if groups(&left) == groups(&right) && behave_alike(&left, &right) {
            assert!(
                behaviour_in(&before, syntax) == behaviour_in(&after, syntax),
                "{before} and {after} in {syntax}"
            );
            proven += 1;
        } else {
            refused += 1;
        }
    }
    assert!(
        proven > 30 && refused > 30,
        "{proven} proven, {refused} refused"
    );
}

#[test]
fn findings_are_true_and_fixes_change_no_match() {
    const HEADER: &str = "# syntax: javascript\n";
    let mut random = Random(6);
    let mut seen = Vec::new();
    for _ in 0..300 {
        let pattern = random.pattern(1);
        let text = [HEADER, &pattern].concat();
        let (source, findings) = lint(Language::Regex, &text);
        for finding in findings.iter().filter(|_| pattern != "-") {
            let before = behaviour(&pattern);
            match finding.rule {
                Rule::NeverMatches => assert!(
                    before.iter().all(|outcome| *outcome == Outcome::Failed),
                    "{pattern}"
                ),
                Rule::DeadBranch | Rule::CoveredBranch => {
                    let blocked = [
                        &text[HEADER.len()..finding.span.start],
                        "(?:(?!)",
                        &text[finding.span.clone()],
                        ")",
                        &text[finding.span.end..],
                    ];
                    assert!(
                        behaviour(&blocked.concat()) == before,
                        "{pattern}: {}",
                        finding.message
                    );
                }
                _ => {}
            }
            if let Some(fix) = fix(&source, finding).filter(|fix| fix.is_safe) {
                let fixed = Edit::apply_all(&fix.edits, &text);
                assert!(
                    behaviour(&fixed[HEADER.len()..]) == before,
                    "{pattern} became {fixed}"
                );
            }
            seen.push(finding.rule);
        }
    }
    assert!(
        [
            Rule::NeverMatches,
            Rule::DeadBranch,
            Rule::CoveredBranch,
            Rule::ExponentialBacktracking,
            Rule::PolynomialBacktracking
        ]
        .iter()
        .all(|rule| seen.contains(rule)),
        "{seen:?}"
    );
}
