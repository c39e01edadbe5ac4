//! A character that the host reads as several units, in a place where that matters.

use derivex_syntax::{Syntax, TokenKind};

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "split-character",
    severity: Some(Severity::Warning),
    summary: "an emoji or the like in a class, or before a quantifier, without the flag `u`",
    explanation: "\
Without `u`, JavaScript reads a character above U+FFFF as two halves, as .NET always does, and PHP reads every character outside
ASCII as several bytes. A class then matches any one of the parts, and a quantifier repeats only the last.",
    examples: &[
        (Language::JavaScript, "text.replace(/[👍👎]/g, '')"),
        (Language::Php, "preg_replace('/[éè]/', 'e', $name);"),
    ],
    check: Check::Parts(check),
    yields_to: &[],
    simplify: None,
};

fn check(subject: &Subject) -> Vec<Fault> {
    let (last_whole, parts) = match subject.syntax {
        Syntax::JavaScript if !subject.flags.unicode => ('\u{FFFF}', "two halves"),
        Syntax::DotNet => ('\u{FFFF}', "two halves"),
        Syntax::Php if !subject.flags.unicode && !subject.text.starts_with("(*UTF") => {
            ('\x7f', "several bytes")
        }
        _ => return Vec::new(),
    };
    let is_hole = |at: usize| subject.literal.holes.iter().any(|it| it.span.start == at);
    let mut split = subject
        .text
        .char_indices()
        .filter(|&(at, it)| it > last_whole && !is_hole(at));
    let fault = split.find_map(|(at, character)| {
        let span = at..at + character.len_utf8();
        let effect = match (subject.token_at(at), subject.token_at(span.end)) {
            (Some(TokenKind::Class), _) => {
                "the class matches any one of them, also in other characters"
            }
            (None, Some(TokenKind::Quantifier)) => "the quantifier applies only to the last",
            _ => return None,
        };
        let has_flag = subject.syntax != Syntax::DotNet;
        let condition = if has_flag {
            "without the flag `u`, "
        } else {
            ""
        };
        let message = format!(
            "{condition}{} is read as {parts}, and {effect}",
            subject.quote(&span)
        );
        Some(Fault::new(span, message).corrected(has_flag.then(|| Repair::adding_flag('u'))))
    });
    fault.into_iter().collect()
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::SplitCharacter;
    fixes(
        rule,
        JavaScript,
        &[
            ("/[👍👎]/g", "/[👍👎]/gu"),
            ("/😀+/", "/😀+/u"),
            ("RegExp('[😀]')", "RegExp('[😀]', 'u')"),
            ("RegExp('[😀]', 'g')", "RegExp('[😀]', 'gu')"),
        ],
    );
    fixes(
        rule,
        Php,
        &[("preg_match('/[é]/i', $s);", "preg_match('/[é]/iu', $s);")],
    );
    // With `u` this pattern would be refused.
    reports(rule, JavaScript, &[(r"/[😀]\-/", "😀")]);
    ignores(
        rule,
        JavaScript,
        &["/[👍]/u", "/👍|👎/", "/(?:👍)+/", "/[é]/", "/[😀]/.source"],
    );
    ignores(
        rule,
        Php,
        &["preg_match('/é/', $s);", r#"preg_match("/[$a]/", $s);"#],
    );
}
