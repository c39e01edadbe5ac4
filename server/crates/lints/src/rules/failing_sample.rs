//! Tries the patterns of a `.regex` file on their samples, with the search's own engine.

use derivex_engine::Cancel;
use derivex_engine::internal::{Extent, Matcher};
use derivex_literals::{Anchoring, Literal, Source};

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "failing-sample",
    severity: Some(Severity::Error),
    summary: "a sample of a `.regex` file that does not go as it says, or cannot be tried",
    explanation: "\
A [`.regex` file](diagnostics.md#regex-files) lists texts that each pattern should and should not match. In a host's dialect they are
matched as that host would, line breaks included.",
    examples: &[(Language::Regex, "^\\d+$\n+ 12\n+ 1,200")],
    check: Check::Code(check),
    yields_to: &[Rule::SyntaxError],
    simplify: None,
};

fn check(_: &Source, literal: &Literal) -> Vec<Fault> {
    let Some(first) = literal.samples.first() else {
        return Vec::new();
    };
    let matcher = match literal.parse() {
        Ok(pattern) => Matcher::new(pattern, literal.syntax),
        Err(error) => {
            return vec![Fault::new(
                first.span.clone(),
                format!("the samples cannot be tried: {error}"),
            )];
        }
    };
    let extent = if literal.anchoring == Anchoring::Whole {
        Extent::Whole
    } else {
        Extent::Anywhere
    };
    let failures = literal.samples.iter().filter_map(|sample| {
        let message = match (
            matcher.find(&sample.text, extent, &Cancel::new()),
            sample.should_match,
        ) {
            (Err(error), _) => format!("this sample cannot be tried: {error}"),
            (Ok(None), true) => "the pattern should match this sample, but does not".to_owned(),
            (Ok(Some(found)), false) if found.range().len() == sample.text.len() => {
                "the pattern should not match this sample, but does".to_owned()
            }
            (Ok(Some(found)), false) => {
                let part = serde_json::Value::from(&sample.text[found.range()]);
                format!("the pattern should not match this sample, but finds {part} in it")
            }
            _ => return None,
        };
        Some(Fault::new(sample.span.clone(), message))
    });
    failures.collect()
}

#[test]
fn snapshots() {
    let (rule, language) = (Rule::FailingSample, Language::Regex);
    reports(
        rule,
        language,
        &[
            ("^\\d+$\n+ 12\n+ 1a\n- x\n- 3\n", "+ 1a|- 3"),
            ("# syntax: textbook\n(a+b)*a\n+ ba\n- ab\n+", "+"),
            ("# syntax: boolean\n(?=a)a\n+ b", "+ b"),
            ("# syntax: python\na{20000}\n+ b", "+ b"),
            (
                "# syntax: python\nHTTP\\r\\n\n+json \"HTTP\\n\"",
                "+json \"HTTP\\n\"",
            ),
        ],
    );
    ignores(
        rule,
        language,
        &[
            "# syntax: javascript\n# flags: is\na.b\n+json \"xA\\nB\"\n- ab",
            "# syntax: python\n^a.$\n+json \"a\\r\\n\"\n-json \"a\\n\"",
            "# syntax: javascript\n# flags: m\n^b\n+json \"a\\u2028b\"",
        ],
    );
}
