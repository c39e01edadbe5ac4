//! The verdict, the groups, the derivatives and the examples agree, on seeded random patterns.

use derivex_engine::Cancel;
use derivex_engine::internal::{Extent, Matcher};
use derivex_literals::Literal;
use derivex_syntax::Syntax::{self, *};
use fastrand::Rng;
use serde_json::Value;

use crate::{Question, explain};

fn pattern(rng: &mut Rng, depth: u32) -> String {
    #[rustfmt::skip]
    const ATOMS: &[&str] = &["a", "b", "a", "é", ".", r"\r", r"\n", r"\r\n", r"\s", "[^a]", "^", "$", r"\b", r"\w", r"\1"];
    const FORMS: &[&str] = &[
        "XY", "XY", "XY", "X|Y", "(X)", "(X)*", "(?:X)+?Y", "(X)?Y", "(?=X)Y", "X(?!Y)",
    ];
    if depth == 0 || rng.u8(..5) == 0 {
        return rng.choice(ATOMS).unwrap().to_string();
    }
    let form = rng.choice(FORMS).unwrap();
    form.replace('X', &pattern(rng, depth - 1))
        .replace('Y', &pattern(rng, depth - 1))
}

fn explained(literal: &Literal, text: Option<&str>) -> Option<Value> {
    let explanation = explain(
        literal,
        Question {
            text,
            ..Question::default()
        },
        &Cancel::new(),
    );
    Some(serde_json::to_value(explanation.ok()?).unwrap())
}

#[test]
fn the_derivatives_end_as_the_verdict_says() {
    const SYNTAXES: [Syntax; 7] = [Regex, Python, JavaScript, Java, Ruby, Php, Go];
    let (mut rng, cancel, mut matches) = (Rng::with_seed(12), Cancel::new(), 0);
    for _ in 0..400 {
        let (syntax, flags) = (
            rng.choice(SYNTAXES).unwrap(),
            rng.choice(["", "m", "i"]).unwrap(),
        );
        let literal = Literal::bare(&pattern(&mut rng, 3), syntax, flags);
        let Ok(parsed) = literal.parse() else {
            continue;
        };
        let matcher = Matcher::new(parsed, syntax);
        let derivatives = matcher.derivatives().unwrap();
        for _ in 0..30 {
            let pieces = ["a", "b", "a", "é", "\r", "\n", "\r\n", "\u{2028}", " "];
            let text: String = (0..rng.usize(..4))
                .map(|_| rng.choice(pieces).unwrap())
                .collect();
            let case = format!("{syntax} /{}/{flags} on {text:?}", literal.pattern);
            let mut state = derivatives.start(&text, 0);
            for symbol in derivatives.symbols(&text, 0..text.len()) {
                state = derivatives.step(&state, symbol.character).unwrap();
            }
            let accepts = derivatives.accepts(&state, None).unwrap();
            let groups = matcher.captures(&text, Extent::Whole, &cancel).unwrap();
            assert!(
                accepts == groups.is_some() || accepts && !derivatives.is_exact(),
                "{case}"
            );
            if let Some(groups) = groups {
                assert_eq!(groups[0], Some(0..text.len()), "{case}");
                assert!(
                    matcher.is_match(&text, Extent::Start, &cancel).unwrap(),
                    "{case}"
                );
                matches += 1;
            }
        }
    }
    assert!(matches > 500, "{matches}");
}

#[test]
fn each_example_gets_the_verdict_that_it_is_listed_under() {
    let (mut rng, mut tried) = (Rng::with_seed(18), 0);
    for _ in 0..25 {
        let literal = Literal::bare(&pattern(&mut rng, 3), Python, "");
        let Some(explanation) = explained(&literal, None) else {
            continue;
        };
        for (kind, is_found) in [("matching", true), ("failing", false)] {
            for example in explanation["examples"][kind]
                .as_array()
                .unwrap()
                .iter()
                .take(2)
            {
                let run = &explained(&literal, example.as_str()).unwrap()["run"];
                assert_eq!(
                    !run["found"].is_null(),
                    is_found,
                    "{} on {example}",
                    literal.pattern
                );
                assert_eq!(
                    run["steps"].as_array().unwrap().last().unwrap()["accepting"],
                    run["matched"]
                );
                tried += 1;
            }
        }
    }
    assert!(tried > 30, "{tried}");
}
