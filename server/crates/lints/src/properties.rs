//! Holds the findings on random patterns against every short text, as the matcher runs them.

use derivex_syntax::Syntax;

use crate::matcher::{Matcher, Outcome};
use crate::tests::{applied, lint};
use crate::{Rule, fix};
use derivex_literals::{Anchoring, Language, Literal};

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

/// The match and its groups in each text of up to four characters.
fn behaviour(pattern: &str) -> Vec<Outcome> {
    let matcher = Matcher::new(
        &Literal::bare(pattern, Syntax::JavaScript, "")
            .parse()
            .unwrap()
            .root,
    );
    let mut texts = vec![Vec::new()];
    for index in 0..1 + 3 + 9 + 27 {
        texts.extend(['a', 'b', '-'].map(|letter| [&texts[index][..], &[letter]].concat()));
    }
    texts
        .iter()
        .map(|text| matcher.run(text, Anchoring::Anywhere, 1_000_000).0)
        .collect()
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
            if let Some(fix) = fix(&source, finding) {
                let fixed = applied(&text, fix);
                assert!(
                    behaviour(&fixed[HEADER.len()..]) == before,
                    "{pattern} became {fixed}"
                );
            }
            seen.push(finding.rule);
        }
    }
    assert!(
        Rule::ALL[2..].iter().all(|rule| seen.contains(rule)),
        "{seen:?}"
    );
}
