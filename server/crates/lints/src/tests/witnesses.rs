//! Runs the witnesses of the backtracking rules, and sees the steps grow as the messages say.

use derivex_literals::Language::Regex;
use derivex_literals::{Anchoring, Literal};
use derivex_syntax::Syntax;

use super::lint;
use crate::analysis::matcher::Matcher;
use crate::{Finding, Rule, Severity, Witness};

const EXPONENTIAL: &[&str] = &[
    r"^(x|x)*y",
    r"^(\d+)*$",
    r"^(a+)+$",
    r"^(\w+\s?)*$",
    r"^(a|aa)+$",
    r"^(a|b|ab)*c",
    r"^(a{1,3})*$",
    r"^(?:[a-z]+\.?){1,100}@",
    r#""(?:\\.|[^"])*"!"#,
    r"^(.*)*$",
    r"(?<=x)(a*)*b",
    r"^(?=(a+)+b)",
    r"^(?:a(?:|))*$",
    r"^(\w+)+\1!",
    r"^(é+)+$",
];

const LINEAR: &[&str] = &[
    r"^(xy+)*z",
    r"(a+)+",
    r"^(a+b)*$",
    r"^(\w+\s)*$",
    r"^(?:\w+\b\s?)*$",
    r"^\d+(?:\.\d+)*$",
    r"^(a{3})*$",
    r#"^"(?:\\.|[^"\\])*""#,
    r"^(?:(?=(a+))\1)+$",
    r"^(a+)+[\s\S]*",
    r"\d+px",
    r"^\s*(.*)$",
    r"\w{1,200}$",
];

fn slowdown(pattern: &str) -> Option<Finding> {
    let findings = lint(Regex, &format!("# syntax: javascript\n{pattern}")).1;
    findings
        .into_iter()
        .find(|finding| finding.witness.is_some())
}

fn steps(pattern: &str, witness: &Witness, pumps: usize) -> u64 {
    let literal = Literal::bare(pattern, Syntax::JavaScript, "");
    Matcher::new(&literal.parse().unwrap().root)
        .run(&witness.text(pumps), Anchoring::Anywhere, 50_000_000)
        .1
}

#[test]
fn exponential_witnesses_multiply_the_steps() {
    for pattern in EXPONENTIAL {
        let finding = slowdown(pattern).unwrap_or_else(|| panic!("{pattern} was missed"));
        assert_eq!(finding.rule, Rule::ExponentialBacktracking, "{pattern}");
        let [few, more] =
            [3, 6].map(|pumps| steps(pattern, finding.witness.as_ref().unwrap(), pumps));
        assert!(more > 5 * few, "{pattern}: {few} steps, then {more}");
    }
}

#[test]
fn polynomial_witnesses_grow_as_they_say() {
    let cases = [
        (r"^\d+\d+$", 2),
        (r"\s+$", 2),
        (r"^a*a*a*b", 3),
        (r".*.*=", 3),
        (r"^\d+\.?\d*$", 2),
        (r"^(?:ab)*a(?:ba)*$", 2),
    ];
    for (pattern, degree) in cases {
        let finding = slowdown(pattern).unwrap_or_else(|| panic!("{pattern} was missed"));
        assert_eq!(
            (finding.rule, finding.severity),
            (Rule::PolynomialBacktracking, Severity::Hint)
        );
        assert!(
            finding.message.ends_with(['²', '³'][degree - 2]),
            "{}",
            finding.message
        );
        let [few, more] =
            [40, 80].map(|pumps| steps(pattern, finding.witness.as_ref().unwrap(), pumps) as f64);
        assert_eq!((more / few).log2().round() as usize, degree, "{pattern}");
    }
}

#[test]
fn a_witness_for_ruby_has_the_character_that_ruby_looks_for_first() {
    let findings = lint(Regex, "# syntax: ruby\n(x|(\\d+)*\\.)y").1;
    assert!(findings[0].witness.as_ref().unwrap().suffix.ends_with(".y"));
}

#[test]
fn nesting_alone_is_no_fault() {
    for pattern in LINEAR {
        assert_eq!(
            slowdown(pattern).map(|finding| finding.message),
            None,
            "{pattern}"
        );
    }
}
