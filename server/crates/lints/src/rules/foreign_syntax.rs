//! The syntax of another dialect, which this one reads as plain characters without complaint.

use derivex_syntax::{Span, Syntax, TokenKind};

use super::prelude::*;
use crate::analysis::class_members::classes;

pub(super) const RULE: Definition = Definition {
    code: "foreign-syntax",
    severity: Some(Severity::Warning),
    summary: "another dialect's syntax, which this one reads as plain characters",
    explanation: "\
| in | reported |
|---|---|
| JavaScript | `\\p{L}` and `\\u{…}` without the flag `u`; `\\A`, `\\Z`, `\\z`, `\\h`, `\\R`, `\\e`, `\\Q…\\E` |
| JavaScript, Python, Java, .NET | `[[:alpha:]]` |
| Emacs | `\\d`, `\\s+`, `\\n`, `\\t`, `\\A`, `\\z`; `\\w` or `\\d` in a class; `(a\\|b)`, `(?:` and `{2}` without backslashes |
| `textbook` | `\\|`, `∪`, `Σ` and the other operators of other books |
| any | `[:alpha:]` outside a class; the slashes and flags of `/…/g` inside a string |",
    examples: &[
        (Language::JavaScript, r"/^\p{L}+$/.test(name)"),
        (Language::JavaScript, r"/\A[[:alpha:]]+/.test(name)"),
        (Language::EmacsLisp, r#"(looking-at "\\d+")"#),
    ],
    check: Check::Parts(check),
    yields_to: &[Rule::LostBackslash],
    simplify: None,
};

/// The POSIX classes, with their ASCII members.
const POSIX_CLASSES: &[(&str, &str)] = &[
    ("[:alnum:]", "A-Za-z0-9"),
    ("[:alpha:]", "A-Za-z"),
    ("[:blank:]", r" \t"),
    ("[:cntrl:]", r"\x00-\x1f\x7f"),
    ("[:digit:]", "0-9"),
    ("[:graph:]", "!-~"),
    ("[:lower:]", "a-z"),
    ("[:print:]", " -~"),
    ("[:punct:]", r"!-\x2f:-@\[-`{-~"),
    ("[:space:]", r"\s"),
    ("[:upper:]", "A-Z"),
    ("[:word:]", r"\w"),
    ("[:xdigit:]", "0-9A-Fa-f"),
];

fn check(subject: &Subject) -> Vec<Fault> {
    if !subject.syntax.is_host() && subject.syntax != Syntax::Regex {
        let warnings = derivex_syntax::warnings(&subject.text, subject.syntax).into_iter();
        return warnings.map(|it| Fault::new(it.span, it.message)).collect();
    }
    let mut faults = posix_classes(subject);
    faults.extend(slashes(subject));
    match subject.syntax {
        Syntax::JavaScript if !subject.flags.unicode => {
            faults.extend(escapes(subject).find_map(|it| needs_unicode_flag(subject, it)));
            faults.extend(escapes(subject).filter_map(|it| in_javascript(subject, it)));
        }
        Syntax::Emacs => {
            faults.extend(escapes(subject).filter_map(|it| in_emacs(subject, it)));
            faults.extend(bare_operators_in_emacs(subject));
        }
        _ => {}
    }
    faults
}

/// A backslash with the letter after it.
struct Escape<'a> {
    span: Span,
    letter: char,
    before: &'a str,
    after: &'a str,
    is_in_class: bool,
}

fn escapes<'a>(subject: &'a Subject) -> impl Iterator<Item = Escape<'a>> {
    let mut characters = subject.text.char_indices();
    std::iter::from_fn(move || {
        let (at, _) = characters.find(|(_, it)| *it == '\\')?;
        let (_, letter) = characters.next()?;
        let span = at..at + 1 + letter.len_utf8();
        Some(Escape {
            letter,
            before: &subject.text[..at],
            after: &subject.text[span.end..],
            is_in_class: subject.token_at(at) == Some(TokenKind::Class)
                && subject
                    .tokens
                    .binary_search_by_key(&at, |it| it.span.start)
                    .is_err(),
            span,
        })
    })
}

/// The fault of a part that is read as `reading`, with what this dialect writes for what was meant.
fn misread(subject: &Subject, span: Span, reading: &str, meant: Option<&str>) -> Fault {
    let edits = meant.map(|meant| vec![Edit::new(span.clone(), meant)]);
    let shown = edits.as_ref().map(|edits| subject.so_it_rejects(edits));
    let message = format!(
        "{} reads {} as {reading}{}",
        subject.syntax.title(),
        subject.quote(&span),
        shown.unwrap_or_default()
    );
    let correction = edits.map(|edits| subject.repair(&span, edits));
    Fault::new(span, message).corrected(correction)
}

fn needs_unicode_flag(subject: &Subject, escape: Escape) -> Option<Fault> {
    let name = escape.after.strip_prefix('{')?.split_once('}')?.0;
    let span = escape.span.start..escape.span.end + name.len() + 2;
    let plain = quote(&subject.text[span.start + 1..span.end]);
    let reading = match escape.letter {
        'u' if name.parse::<u32>().is_ok() && !escape.is_in_class => {
            format!("{name} times the letter `u`")
        }
        'p' | 'P' | 'u' => format!("the plain characters {plain}"),
        _ => return None,
    };
    let message = format!(
        "without the flag `u`, {} is {reading}",
        subject.quote(&span)
    );
    Some(Fault::new(span, message).corrected(Repair::adding_flag('u')))
}

fn in_javascript(subject: &Subject, escape: Escape) -> Option<Fault> {
    let Escape { before, after, .. } = escape;
    // Before more letters, it is more likely a needless backslash in a word.
    let ends_word = !after.starts_with(char::is_alphanumeric);
    let is_single_line = !subject.flags.multi_line;
    let meant = match escape.letter {
        'h' if ends_word && escape.is_in_class => Some(r" \t"),
        _ if escape.is_in_class => return None,
        'A' if before.is_empty() || before.ends_with(['(', '|', ':']) => {
            is_single_line.then_some("^")
        }
        'Z' | 'z' if after.is_empty() || after.starts_with([')', '|']) => {
            is_single_line.then_some("$")
        }
        'h' if ends_word => Some(r"[ \t]"),
        'R' if ends_word => Some(r"(?:\r\n|[\r\n])"),
        'e' if after.starts_with(r"\[") => Some(r"\x1b"),
        'Q' if after.contains(r"\E") => None,
        'K' | 'G' | 'X' if ends_word => None,
        _ => return None,
    };
    Some(misread(
        subject,
        escape.span,
        &format!("the letter `{}`", escape.letter),
        meant,
    ))
}

fn in_emacs(subject: &Subject, escape: Escape) -> Option<Fault> {
    let Escape {
        letter,
        before,
        after,
        ..
    } = escape;
    let ends_word = !after.starts_with(char::is_alphabetic);
    if escape.is_in_class {
        let meant = match letter {
            _ if !ends_word
                || after.starts_with('-') && !after.starts_with("-]") && letter != 's' =>
            {
                return None;
            }
            'd' => Some("0-9"),
            'w' => Some("[:word:]"),
            's' | 'n' | 't' => None,
            _ => return None,
        };
        return Some(misread(
            subject,
            escape.span,
            &format!("a backslash and the letter `{letter}` in a class"),
            meant,
        ));
    }
    if matches!(letter, 's' | 'S') && after.starts_with(['+', '*', '?']) {
        let span = escape.span.start..escape.span.end + 1;
        let meant = format!("\\{letter}-{}", &after[..1]);
        return Some(misread(
            subject,
            span,
            "a syntax class that does not exist",
            Some(&meant),
        ));
    }
    let meant = match letter {
        'd' if ends_word => Some("[0-9]"),
        'D' if ends_word => Some("[^0-9]"),
        'A' if before.is_empty() => Some(r"\`"),
        'z' | 'Z' if after.is_empty() => Some(r"\'"),
        'n' | 't' | 'r' if ends_word => None,
        _ => return None,
    };
    Some(misread(
        subject,
        escape.span,
        &format!("the letter `{letter}`"),
        meant,
    ))
}

/// `(a|b)`, `(?:` and `[0-9]{2}`, in a pattern that shows no sign of knowing Emacs's own.
fn bare_operators_in_emacs(subject: &Subject) -> Option<Fault> {
    let text = &subject.text;
    if [r"\(", r"\|", r"\{"].iter().any(|it| text.contains(it)) {
        return None;
    }
    let plain = text
        .char_indices()
        .filter(|&(at, it)| "(|){}".contains(it) && subject.token_at(at).is_none());
    let plain: Vec<usize> = plain.map(|(at, _)| at).collect();
    let span = plain.iter().find_map(|&at| {
        let closer = if text[at..].starts_with('(') {
            ')'
        } else {
            '}'
        };
        let inner = text[at..].strip_prefix(['(', '{'])?.split_once(closer)?.0;
        let is_word = |it: &str| !it.is_empty() && it.chars().all(char::is_alphanumeric);
        let is_operator = match closer {
            ')' => inner.starts_with("?:") || inner.contains('|') && inner.split('|').all(is_word),
            _ => {
                subject.token_at(at.checked_sub(1)?) == Some(TokenKind::Class)
                    && inner
                        .trim_end_matches(',')
                        .splitn(2, ',')
                        .all(|it| it.parse::<u16>().is_ok())
            }
        };
        is_operator.then_some(at..at + inner.len() + 2)
    })?;
    let edits: Vec<Edit> = plain.into_iter().map(|at| Edit::insert(at, "\\")).collect();
    let message = format!(
        "Emacs reads {} as plain characters{}",
        subject.quote(&span),
        subject.so_it_rejects(&edits)
    );
    Some(
        Fault::new(span, message)
            .corrected(Repair::new("Put a backslash before each operator", edits)),
    )
}

fn posix_classes(subject: &Subject) -> Vec<Fault> {
    let has_them = !matches!(
        subject.syntax,
        Syntax::JavaScript | Syntax::Python | Syntax::Java | Syntax::DotNet
    );
    let mut faults = Vec::new();
    for (name, members) in POSIX_CLASSES.iter().filter(|_| subject.text.contains("[:")) {
        for (at, _) in subject.text.match_indices(name) {
            let span = at..at + name.len();
            let is_class_itself = classes(subject).any(|class| class.span == span);
            let is_member = subject.token_at(at) == Some(TokenKind::Class)
                && !subject.text[..at].ends_with('\\');
            let meant = match (is_class_itself, has_them) {
                (true, true) => format!("[{name}]"),
                (true, false) => format!("[{members}]"),
                (false, false) if is_member => (*members).to_owned(),
                (false, _) => continue,
            };
            let reading = format!("a set of the characters `{}`", &name[1..name.len() - 2]);
            faults.push(misread(subject, span, &reading, Some(&meant)));
        }
    }
    faults
}

/// `new RegExp("/\\d+/g")`: the delimiters of a regex literal, inside a string.
fn slashes(subject: &Subject) -> Option<Fault> {
    let (body, flags) = subject.text.strip_prefix('/')?.rsplit_once('/')?;
    let has_flags = matches!(flags, "g" | "i" | "gi" | "ig" | "gm" | "gim" | "gmi")
        && body.contains(['\\', '[', '^', '$', '+', '*']);
    let has_anchor = flags.is_empty()
        && body.len() > 1
        && (body.starts_with('^') || body.ends_with('$') && !body.ends_with("\\$"));
    if subject.syntax == Syntax::Php
        || subject.syntax == Syntax::Emacs
        || !(has_flags || has_anchor)
    {
        return None;
    }
    let end = subject.text.len();
    let removal = Repair::new(
        "Remove the slashes",
        vec![Edit::new(0..1, ""), Edit::new(end - 1..end, "")],
    );
    let message = format!(
        "in a string, the slashes are part of the pattern, so a match must start with `/` and end with `/{flags}`"
    );
    Some(Fault::new(0..end, message).corrected(has_anchor.then_some(removal)))
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::ForeignSyntax;
    fixes(
        rule,
        JavaScript,
        &[
            (r"/[\p{L}\p{N}]+/g", r"/[\p{L}\p{N}]+/gu"),
            (r"/\u{1F600}/", r"/\u{1F600}/u"),
            (r"/\Aab\z/", "/^ab$/"),
            ("/[[:alpha:]_]+/", "/[A-Za-z_]+/"),
            ("/[:digit:]/", "/[0-9]/"),
            ("new RegExp('/^a$/')", "new RegExp('^a$')"),
        ],
    );
    reports(rule, JavaScript, &[(r"new RegExp('/\\d+/g')", r"/\\d+/g")]);
    fixes(
        rule,
        Java,
        &[(r#"s.matches("[[:digit:]]+")"#, r#"s.matches("[0-9]+")"#)],
    );
    fixes(
        rule,
        EmacsLisp,
        &[
            (r#"(looking-at "\\d+")"#, r#"(looking-at "[0-9]+")"#),
            (r#"(looking-at "\\s+")"#, r#"(looking-at "\\s-+")"#),
            (
                r#"(looking-at "[:alpha:]")"#,
                r#"(looking-at "[[:alpha:]]")"#,
            ),
            (r#"(looking-at "[\\w-]")"#, r#"(looking-at "[[:word:]-]")"#),
            (
                r#"(looking-at "^(ab|cd)$")"#,
                r#"(looking-at "^\\(ab\\|cd\\)$")"#,
            ),
            (
                r#"(looking-at "[0-9]{3}")"#,
                r#"(looking-at "[0-9]\\{3\\}")"#,
            ),
        ],
    );
    ignores(
        rule,
        JavaScript,
        &[
            r"/\p{L}/u",
            r"/\\p{L}/",
            r"/\p{L}/.source",
            r"/\[:alpha:\]/",
            r"/\hello/",
            "new RegExp('/a/.*/')",
        ],
    );
    ignores(
        rule,
        EmacsLisp,
        &[
            r#"(looking-at "[[:alpha:]]\\\\d")"#,
            r#"(looking-at "(a b|c)")"#,
            r#"(looking-at "[\\nrt]")"#,
        ],
    );
    reports(rule, Regex, &[("# syntax: textbook\n(0∪1)*", "∪")]);
    ignores(rule, Ruby, &[r"/\A[[:alpha:]]\z/"]);
}
