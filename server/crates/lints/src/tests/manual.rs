//! Generates the manual's page on the rules. It runs every example, so the page is also the
//! snapshot of the messages and the fixes.

use std::path::Path;

use derivex_literals::Language;

use super::{findings_of, fixed};
use crate::{Rule, Severity, fix};

const INTRODUCTION: &str = "\
<!-- Generated from server/crates/lints/src/rules by `UPDATE=1 cargo test -p derivex-lints manual`. -->

# Rules

What the [diagnostics](diagnostics.md) report. A fix is [safe](diagnostics.md#fixes) unless its title says what it changes.

| code | severity | reports |
|---|---|---|
";

fn page() -> String {
    let mut page = INTRODUCTION.to_owned();
    for rule in Rule::ALL {
        let severity = rule.default_severity().map_or("off", Severity::name);
        page += &format!(
            "| [`{0}`](#{0}) | {severity} | {1} |\n",
            rule.code(),
            rule.summary().replace('|', "\\|")
        );
    }
    for &rule in Rule::ALL {
        page += &format!("\n## {}\n\n{}\n", rule.code(), rule.explanation());
        for &(language, code) in rule.definition().examples {
            page += &example(rule, language, code);
        }
    }
    page
}

fn example(rule: Rule, language: Language, code: &str) -> String {
    let (source, findings) = findings_of(rule, language, code);
    assert!(
        !findings.is_empty(),
        "{} does not report {code}",
        rule.code()
    );
    let name = format!("{language:?}")
        .to_lowercase()
        .replace("emacslisp", "elisp");
    let comment = language.line_comment();
    let mut lines = vec![format!("\n```{name}"), code.to_owned()];
    for finding in &findings {
        lines.push(format!("{comment} {}", finding.message));
        lines.extend(fix(&source, finding).map(|fix| format!("{comment} fix: {}", fix.title)));
    }
    lines.extend(fixed(rule, language, code));
    lines.join("\n") + "\n```\n"
}

#[test]
fn the_manual_is_not_stale() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../docs/rules.md");
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&path, page()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    for (written, generated) in written
        .lines()
        .chain(["(the end)"])
        .zip(page().lines().chain(["(the end)"]))
    {
        assert_eq!(
            written, generated,
            "run this test with UPDATE=1, and read the difference"
        );
    }
}
