//! A range in a class that takes in characters of other kinds than its ends.

use derivex_syntax::{Syntax, contains};

use super::prelude::*;
use crate::analysis::class_members::{Class, Member, MemberKind, classes};

pub(super) const RULE: Definition = Definition {
    code: "suspicious-range",
    severity: Some(Severity::Warning),
    summary: "a range such as `A-z`, or one that a stray hyphen makes",
    explanation: "\
Six punctuation characters lie between `Z` and `a`, and a hyphen between two others makes a range of all that ASCII puts between
them. The usual blocks of ASCII, such as `[ -~]` and `[!-/:-@]`, are left alone, and so is a class that lists its ranges in order.",
    examples: &[
        (Language::JavaScript, "/^[A-z]+$/.test(name)"),
        (Language::Python, "re.split('[+-=]', formula)"),
    ],
    check: Check::Parts(check),
    yields_to: &[Rule::LostBackslash, Rule::SeparatorInClass],
    simplify: None,
};

/// The ranges that standards define, such as the parts of a terminal's control sequence.
const BLOCKS: &[&str] = &["!/", " /", ":@", "[`", "0?", "@_", "@Z", "A_", "<?", ":?"];

fn check(subject: &Subject) -> Vec<Fault> {
    let in_class = |class: Class| -> Vec<Fault> {
        let members = class.members.iter();
        members
            .filter_map(|it| {
                across_cases(subject, &class, it).or_else(|| stray_hyphen(subject, &class, it))
            })
            .collect()
    };
    classes(subject).flat_map(in_class).collect()
}

/// `A-z`, `A-f`, `0-z`.
fn across_cases(subject: &Subject, class: &Class, range: &Member) -> Option<Fault> {
    let MemberKind::Range(first, last) = range.kind else {
        return None;
    };
    let (lower, upper) = (last.to_ascii_lowercase(), last.to_ascii_uppercase());
    let has = |start: char| {
        class
            .members
            .iter()
            .any(|it| matches!(it.kind, MemberKind::Range(other, _) if other == start))
    };
    let meant = match (first, last) {
        ('A', 'a'..='z') if has('a') => format!("A-{upper}"),
        ('A', 'a'..='z') => format!("A-{upper}a-{lower}"),
        ('0', 'A'..='Z') => format!("0-9A-{upper}"),
        ('0', 'z') => "0-9A-Za-z".to_owned(),
        ('0', 'a'..='y') => format!("0-9a-{lower}"),
        _ => return None,
    };
    fault(
        subject,
        class,
        range,
        vec![Edit::new(range.span.clone(), meant)],
    )
}

/// `+-=`, `.-_`, `9-_`.
fn stray_hyphen(subject: &Subject, class: &Class, range: &Member) -> Option<Fault> {
    let MemberKind::Range(first, last) = range.kind else {
        return None;
    };
    let is_odd = |member: &Member| match member.kind {
        MemberKind::Range(first, last) => {
            last.is_ascii() && !(first.is_alphanumeric() && last.is_alphanumeric())
        }
        _ => false,
    };
    let overlaps = |other: &Member| match other.kind {
        _ if other.span == range.span => false,
        MemberKind::Character(only) => (first..=last).contains(&only),
        MemberKind::Range(start, end) => start <= last && first <= end,
        MemberKind::Named => {
            matches!(other.text, r"\w" | r"\d") && (first..=last).any(char::is_alphanumeric)
        }
        MemberKind::Coded => false,
    };
    let start = |member: &Member| match member.kind {
        MemberKind::Character(start) | MemberKind::Range(start, _) => Some(start),
        _ => None,
    };
    let is_block = last == '~'
        || last == '\x7f'
        || BLOCKS.contains(&String::from_iter([first, last]).as_str());
    // Whoever writes several such ranges, or sorts many members, knows the table.
    let knows_table = class.members.iter().any(|it| {
        it.span != range.span && (is_odd(it) || it.kind == MemberKind::Coded && it.text.len() > 4)
    }) || class.members.len() > 2
        && class.members.iter().filter_map(start).is_sorted();
    let has_hyphen = class
        .members
        .iter()
        .any(|it| it.kind == MemberKind::Character('-'));
    let is_accident = !has_hyphen && (!knows_table || class.members.iter().any(overlaps));
    if !is_odd(range) || is_block || !is_accident || [first, last].contains(&'-') {
        return None;
    }
    let hyphen = range.span.start + range.text.find('-')?;
    let edits = match subject.syntax {
        Syntax::Emacs => vec![
            Edit::new(hyphen..hyphen + 1, ""),
            Edit::insert(class.body.end, "-"),
        ],
        _ => vec![Edit::insert(hyphen, "\\")],
    };
    fault(subject, class, range, edits)
}

/// The fault, unless the rest of the class has all the characters that the range lets in.
fn fault(subject: &Subject, class: &Class, range: &Member, edits: Vec<Edit>) -> Option<Fault> {
    let (set, changed) = (class.set(subject)?, subject.edited(&edits)?);
    let meant = classes(&changed)
        .find(|it| it.span.start == class.span.start)?
        .set(&changed)?;
    let is_extra = |it: &char| {
        contains(&set, *it) != class.is_negated && contains(&meant, *it) == class.is_negated
    };
    let extra: String = (' '..='~').filter(is_extra).collect();
    if extra.is_empty() {
        return None;
    }
    let message = format!(
        "the range `{}` also takes in {}{}",
        range.text,
        quote(&extra),
        subject.so_it_accepts(&edits)
    );
    Some(Fault::new(range.span.clone(), message).corrected(subject.repair(&class.span, edits)))
}

#[test]
fn snapshots() {
    let (rule, language) = (Rule::SuspiciousRange, Language::JavaScript);
    fixes(
        rule,
        language,
        &[
            ("/[A-z]/", "/[A-Za-z]/"),
            ("/[a-zA-z]/", "/[a-zA-Z]/"),
            ("/[0-9a-fA-f]/", "/[0-9a-fA-F]/"),
            ("/[+-=]/", r"/[+\-=]/"),
            ("/[a-zA-Z0-9.-_]/", r"/[a-zA-Z0-9.\-_]/"),
            ("/[+-/*]/", r"/[+\-/*]/"),
            (r"/[\w+-.]/", r"/[\w+\-.]/"),
        ],
    );
    fixes(
        rule,
        Language::EmacsLisp,
        &[(r#"(looking-at "[+-=]")"#, r#"(looking-at "[+=-]")"#)],
    );
    ignores(
        rule,
        language,
        &[
            "/[ -~]/",
            "/[!-~]/",
            r"/[!-\/:-@\[-`{-~]/",
            r"/\[[0-?]*[ -\/]*[@-~]/",
            "/[,-.]/",
            "/[a-z-_]/",
            r"/[\x00-\x1f]/",
            "/[!#-'*+/-9=?A-Z^-~]/",
            "/[а-я]/",
            r"/[\w-.]/",
            "/[+-]/",
        ],
    );
}
