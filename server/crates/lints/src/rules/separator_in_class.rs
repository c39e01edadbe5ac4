//! A bar or a comma between the members of a class, where it is one more member.

use derivex_syntax::Syntax;

use super::prelude::*;
use crate::analysis::class_members::{Class, Member, MemberKind, classes};

pub(super) const RULE: Definition = Definition {
    code: "separator-in-class",
    severity: Some(Severity::Warning),
    summary: "`|` or `,` between the members of a class",
    explanation: "\
The members of a class need nothing between them, and a class matches one character, never a word. A bar or a comma is reported if
it is repeated between members, or stands alone between two of a kind. `[|&]`, `[,;]` and `[\\w|-]` are left alone.",
    examples: &[
        (Language::JavaScript, r"/^[6|7]\d$/.test(code)"),
        (Language::Python, "re.match(r'[J,G,V]-', name)"),
        (Language::Python, r"re.search(r'\.[jpg|png]$', name)"),
    ],
    check: Check::Parts(check),
    yields_to: &[Rule::LostBackslash],
    simplify: None,
};

fn check(subject: &Subject) -> Vec<Fault> {
    let in_class = |class: Class| {
        ["|", ","]
            .into_iter()
            .find_map(|it| separated(subject, &class, it))
    };
    classes(subject).filter_map(in_class).collect()
}

fn separated(subject: &Subject, class: &Class, separator: &str) -> Option<Fault> {
    let mut items: Vec<&[Member]> = class.members.split(|it| it.text == separator).collect();
    // In `[a, b]` the space belongs to the separator.
    if items.len() > 1
        && items[1..]
            .iter()
            .all(|it| it.len() > 1 && it[0].text == " ")
    {
        for item in &mut items[1..] {
            *item = &item[1..];
        }
    }
    let is_mistake = match items[..] {
        [_] => false,
        _ if items.iter().any(|it| it.is_empty()) => false,
        [left, right] if separator == "|" => is_barred_pair(subject, class, left, right),
        [left, right] => is_comma_pair(subject, class, left, right),
        _ => {
            let is_word =
                |item: &&[Member]| item.iter().filter(|it| !it.is_alphanumeric()).count() <= 1;
            items.iter().all(|it| it.len() <= 2) || items.iter().all(is_word)
        }
    };
    if !is_mistake {
        return None;
    }
    let gaps = items
        .windows(2)
        .map(|pair| pair[0][pair[0].len() - 1].span.end..pair[1][0].span.start);
    let is_plain =
        |member: &Member| !matches!(member.kind, MemberKind::Range(..) | MemberKind::Named);
    let is_word = |item: &&[Member]| {
        item.len() > 1
            && item
                .iter()
                .all(|it| it.is_alphanumeric() || it.kind == MemberKind::Coded)
    };
    if items.iter().any(is_word) && class.members.iter().all(is_plain) {
        return Some(super::word_in_class::as_alternation(subject, class, &items));
    }
    let mut edits: Vec<Edit> = gaps.map(|gap| Edit::new(gap, "")).collect();
    // A hyphen between its new neighbours would make a range.
    let hyphens = class.members[1..class.members.len() - 1]
        .iter()
        .filter(|it| it.text == "-");
    let is_fixable = subject.syntax != Syntax::Emacs || hyphens.clone().next().is_none();
    edits.extend(hyphens.map(|it| Edit::insert(it.span.start, "\\")));
    edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
    // If the class has the separator anyway, as `[\s|\S]` does, no harm is done.
    let changed = subject.edited(&edits)?;
    if changed.root.without_spans() == subject.root.without_spans() {
        return None;
    }
    let mut shown = subject.so_it_accepts(&edits);
    if shown.is_empty() {
        let verb = if class.is_negated {
            "does not match"
        } else {
            "also matches"
        };
        shown = format!(", so {} {verb} `{separator}`", subject.quote(&class.span));
    }
    let message = format!("`{separator}` is a plain character in a class{shown}");
    Some(
        Fault::new(class.span.clone(), message)
            .corrected(is_fixable.then(|| subject.repair(&class.span, edits))),
    )
}

/// Whether a class with one bar has things of one kind on both sides of it.
fn is_barred_pair(subject: &Subject, class: &Class, left: &[Member], right: &[Member]) -> bool {
    const PAIRS: &[[char; 2]] = &[
        ['\'', '"'],
        ['/', '\\'],
        ['(', '（'],
        [')', '）'],
        [':', '：'],
    ];
    let is_alphanumeric = |it: &Member| it.is_alphanumeric() || matches!(it.text, r"\d" | r"\w");
    let is_space = |it: &Member| {
        matches!(
            it.text,
            " " | r"\s" | r"\t" | r"\r" | r"\n" | "\t" | "\r" | "\n"
        )
    };
    let both_are = |test: &dyn Fn(&Member) -> bool| left.iter().chain(right).all(test);
    let is_pair = |pair: &[char; 2]| match (left, right) {
        ([a], [b]) => pair
            .iter()
            .all(|&it| [a.kind, b.kind].contains(&MemberKind::Character(it))),
        _ => false,
    };
    let is_sign = is_pair(&['+', '-'])
        && ["?", r"\d", "[0", "[1", "("]
            .iter()
            .any(|it| subject.text[class.span.end..].starts_with(it));
    let is_decimal = both_are(&|it| matches!(it.text, r"\d" | "0-9" | "." | r"\."));
    both_are(&is_alphanumeric)
        || is_sign
        || !class.is_negated && (both_are(&is_space) || is_decimal || PAIRS.iter().any(is_pair))
}

/// Whether a class with one comma reads as a list of two. One that is repeated may well be meant
/// to match a list, commas and all.
fn is_comma_pair(subject: &Subject, class: &Class, left: &[Member], right: &[Member]) -> bool {
    let ([left], [right]) = (left, right) else {
        return false;
    };
    let is_repeated = subject.text[class.span.end..].starts_with(['+', '*']);
    let are_cases = left.text.eq_ignore_ascii_case(right.text);
    left.is_alphanumeric()
        && right.is_alphanumeric()
        && (are_cases || !is_repeated && !class.is_negated)
}

#[test]
fn snapshots() {
    let (rule, language) = (Rule::SeparatorInClass, Language::JavaScript);
    fixes(
        rule,
        language,
        &[
            (r"/^[6|7]\d$/", r"/^[67]\d$/"),
            ("/[J,G,V]/", "/[JGV]/"),
            ("/[a, b, c]/", "/[abc]/"),
            ("/[a-z,A-Z]+/", "/[a-zA-Z]+/"),
            ("/[A-Z|a-z]{2,}/", "/[A-Za-z]{2,}/"),
            (r"/[+|-]?\d/", r"/[+-]?\d/"),
            (r"/[\r|\n]/", r"/[\r\n]/"),
            (r"/\.[jpg|png]$/", r"/\.(?:jpg|png)$/"),
            (r"/[\r\n|\n]/", r"/(?:\r\n|\n)/"),
            ("new RegExp(a + '[x|X]')", "new RegExp(a + '[xX]')"),
        ],
    );
    fixes(
        rule,
        Language::EmacsLisp,
        &[(
            r#"(looking-at "[ab|cd]")"#,
            r#"(looking-at "\\(?:ab\\|cd\\)")"#,
        )],
    );
    ignores(
        rule,
        language,
        &[
            "/[|&]/",
            "/[,;]/",
            r"/[\w|-]/",
            r"/[\s|\S]/",
            "/[^|]/",
            r"/[\d,.]+/",
            "/[0-9,a-f]+/",
            "/[<|>]/",
            r"/[a\|b]/",
            r"/[\s,|;]/",
            r#"/[\\/:*?"<>|]/"#,
            "/[|!$%&*+|]/",
            r"/[^\s|\n]/",
            "/^[+|-]+$/",
        ],
    );
}
