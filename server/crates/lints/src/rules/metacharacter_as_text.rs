//! A separator such as `.` or `|`, given as text to a function that takes a regex.

use derivex_literals::{Literal, Purpose, Replacement, Source};
use derivex_syntax::Syntax;

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "metacharacter-as-text",
    severity: Some(Severity::Warning),
    summary: "`split(\".\")` and the like, where the string is a regex",
    explanation: "\
Java's `split` and `replaceAll` take a regex, as do `re.split` and Emacs's `split-string`. Replacing `.` with a mask such as `*` is
left alone.",
    examples: &[(Language::Java, r#"name.split(".")"#), (Language::Python, "re.split(' | ', line)")],
    check: Check::Code(|source, literal| check(source, literal).into_iter().collect()),
    yields_to: &[Rule::LostBackslash],
    simplify: None,
};

fn check(source: &Source, literal: &Literal) -> Option<Fault> {
    // Whoever writes a regex literal knows that it is one.
    let is_string = source.text()[literal.span.clone()].ends_with(['"', '\'', '`', '#']);
    let splits = literal.purposes.contains(&Purpose::Split);
    let is_replaced_with = |texts: &[&str]| {
        let text = |it: &Replacement| it.characters.iter().map(|it| it.value).collect::<String>();
        literal
            .replacements
            .iter()
            .any(|it| texts.contains(&text(it).as_str()))
    };
    let has_lines = literal.parsed_flags().ok()?.multi_line;
    let effect = match literal.pattern.trim_matches(' ') {
        _ if !is_string => return None,
        "." | ".." | "..." if splits => "matches any character, so the text is split at every one",
        "." if is_replaced_with(&["", "/", ",", ":", "::", "\\\\"]) => {
            "matches any character, so every one is replaced"
        }
        "|" | "||"
            if literal.syntax != Syntax::Emacs
                && (splits || literal.purposes.contains(&Purpose::Replace)) =>
        {
            "is a choice between the texts on its sides, and never matches a bar"
        }
        "$" | "$$" | "^" if !has_lines && (splits || is_replaced_with(&[""])) => {
            "is an anchor, and never matches that character"
        }
        _ => return None,
    };
    let signs = literal.pattern.match_indices(|it| it != ' ');
    let changes: Vec<Edit> = signs.map(|(at, _)| Edit::insert(at, "\\")).collect();
    let title = format!(
        "Replace {} with {}",
        quote(&literal.pattern),
        quote(&Edit::apply_all(&changes, &literal.pattern))
    );
    let correction = source
        .edits_for(literal, &changes, None)
        .map(|edits| Repair::new(title, edits));
    let message = format!(
        "this string is a regex, in which {} {effect}",
        quote(literal.pattern.trim_matches(' '))
    );
    Some(Fault::new(literal.source_span(0..literal.pattern.len()), message).corrected(correction))
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::MetacharacterAsText;
    fixes(
        rule,
        Java,
        &[
            (r#"s.split(".")"#, r#"s.split("\\.")"#),
            (
                r#"file.getPath().split("|", 2)"#,
                r#"file.getPath().split("\\|", 2)"#,
            ),
            (r#"s.replaceAll(".", "/")"#, r#"s.replaceAll("\\.", "/")"#),
        ],
    );
    fixes(
        rule,
        EmacsLisp,
        &[(r#"(split-string s ".")"#, r#"(split-string s "\\.")"#)],
    );
    ignores(
        rule,
        Java,
        &[
            r#"s.replaceAll(".", "*")"#,
            r#"StringUtils.split(".")"#,
            r#"s.split(",")"#,
            r#"s.replaceAll("^", "a")"#,
        ],
    );
    ignores(rule, EmacsLisp, &[r#"(split-string s "|")"#]);
    ignores(rule, JavaScript, &["s.split(/./)", "s.split('.')"]);
}
