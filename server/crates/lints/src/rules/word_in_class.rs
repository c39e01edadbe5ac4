//! A group, a word or a count inside a class, where each of its characters is a member.

use derivex_syntax::Syntax;

use super::prelude::*;
use crate::analysis::class_members::{Class, Member, MemberKind, classes};

pub(super) const RULE: Definition = Definition {
    code: "word-in-class",
    severity: Some(Severity::Warning),
    summary: "a group or a count inside a class",
    explanation: "\
Parentheses and braces are plain characters in a class. `[(abc)]` is one character out of five, and `[^(abc)]` does not mean
\"anything but abc\", which takes a lookahead.",
    examples: &[
        (Language::JavaScript, "/^[(http)]:/.test(url)"),
        (Language::Python, r"re.match(r'[\d{4}]-', date)"),
    ],
    check: Check::Parts(check),
    yields_to: &[Rule::LostBackslash, Rule::SeparatorInClass],
    simplify: None,
};

fn check(subject: &Subject) -> Vec<Fault> {
    classes(subject)
        .filter_map(|class| group(subject, &class).or_else(|| count(subject, &class)))
        .collect()
}

fn group(subject: &Subject, class: &Class) -> Option<Fault> {
    let [open, inner @ .., close] = &class.members[..] else {
        return None;
    };
    let words: Vec<&[Member]> = inner.split(|it| it.text == "|").collect();
    let is_letter =
        |it: &Member| it.is_alphanumeric() && matches!(it.kind, MemberKind::Character(_));
    let is_word = |word: &&[Member]| !word.is_empty() && word.iter().all(is_letter);
    let is_group =
        (open.text, close.text) == ("(", ")") && inner.len() > 2 && words.iter().all(is_word);
    is_group.then(|| as_alternation(subject, class, &words))
}

/// The fault of a class that was meant to match any of some words.
pub(super) fn as_alternation(subject: &Subject, class: &Class, words: &[&[Member]]) -> Fault {
    let spell = |word: &&[Member]| -> String {
        let escaped = |it: &Member| {
            if "$()*+.?[^{".contains(it.text) {
                format!("\\{}", it.text)
            } else {
                it.text.to_owned()
            }
        };
        word.iter().map(escaped).collect()
    };
    let words: Vec<String> = words.iter().map(spell).collect();
    let quoted = subject.quote(&class.span);
    let first = class
        .members
        .iter()
        .find(|it| it.is_alphanumeric())
        .unwrap_or(&class.members[0])
        .text;
    let word = quote(
        words
            .iter()
            .max_by_key(|it| it.len())
            .map_or("", String::as_str),
    );
    if class.is_negated {
        let message = format!(
            "{quoted} rules out single characters such as {}, not the text {word}",
            quote(first)
        );
        return Fault::new(class.span.clone(), message);
    }
    let group = match subject.syntax {
        Syntax::Emacs => format!(r"\(?:{}\)", words.join(r"\|")),
        _ => format!("(?:{})", words.join("|")),
    };
    let message = format!(
        "{quoted} matches one character such as {}, not the text {word}",
        quote(first)
    );
    Fault::new(class.span.clone(), message)
        .corrected(subject.repair(&class.span, vec![Edit::new(class.span.clone(), group)]))
}

/// `[\d{4}]`, for `[\d]{4}`.
fn count(subject: &Subject, class: &Class) -> Option<Fault> {
    let open = class.members.iter().position(|it| it.text == "{")?;
    let repeated = class.members.get(open.checked_sub(1)?)?;
    let rest = &subject.text[class.members[open].span.start..class.body.end];
    let count = &rest[..=rest.find('}')?];
    let numbers = count[1..count.len() - 1].trim_end_matches(',');
    let is_count = numbers.splitn(2, ',').all(|it| it.parse::<u16>().is_ok());
    if !is_count
        || !matches!(repeated.kind, MemberKind::Named | MemberKind::Range(..))
        || repeated.text.len() == 2 && repeated.text.ends_with(['p', 'P'])
    {
        return None;
    }
    let start = class.members[open].span.start;
    let edits = vec![
        Edit::new(start..start + count.len(), ""),
        Edit::insert(class.span.end, count),
    ];
    let is_movable = count == rest
        && subject.syntax != Syntax::Emacs
        && !subject.text[class.span.end..].starts_with(['+', '*', '?', '{']);
    let message = format!(
        "`{count}` is no count inside a class, so {} matches one character, which may be `{{`",
        subject.quote(&class.span)
    );
    Some(
        Fault::new(class.span.clone(), message)
            .corrected(is_movable.then(|| subject.repair(&class.span, edits))),
    )
}

#[test]
fn snapshots() {
    let (rule, language) = (Rule::WordInClass, Language::JavaScript);
    fixes(
        rule,
        language,
        &[
            ("/[(http)]:/", "/(?:http):/"),
            ("/[(a|b)]/", "/(?:a|b)/"),
            ("/[0-9{1,3}]/", "/[0-9]{1,3}/"),
        ],
    );
    reports(rule, language, &[("/[^(and)]/", "[^(and)]")]);
    ignores(
        rule,
        language,
        &["/[()]/", "/[(a-z)]/", r"/[\w{}]/", "/[(,;)]/", r"/[\d{,}]/"],
    );
}
