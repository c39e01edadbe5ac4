//! A range of numbers written as a class.

use derivex_syntax::Syntax;

use super::prelude::*;
use crate::analysis::class_members::{Class, MemberKind, classes};

pub(super) const RULE: Definition = Definition {
    code: "number-in-class",
    severity: Some(Severity::Warning),
    summary: "a range of numbers written as a class",
    explanation: "\
A class matches one character, so `[1-31]` is the digits 1 to 3, and 1 again. The fix spells the numbers out. A class that makes
sense digit by digit, such as `[0-79]`, is left alone.",
    examples: &[(Language::Python, "re.fullmatch('[1-31]', day)")],
    check: Check::Parts(check),
    yields_to: &[],
    simplify: None,
};

fn check(subject: &Subject) -> Vec<Fault> {
    let candidates: Vec<(Class, &str, &str)> = classes(subject)
        .filter_map(|it| bounds(subject, it))
        .collect();
    // `[0-59]` makes sense as it stands, but not beside `[0-23]` or after a colon.
    let has_clear_case = candidates.iter().any(|(class, ..)| is_redundant(class));
    let is_mistake = |class: &Class, high: &str| {
        is_redundant(class)
            || has_clear_case
            || high == "59" && subject.text[..class.span.start].ends_with(':')
    };
    let mistakes = candidates
        .iter()
        .filter(|(class, _, high)| is_mistake(class, high));
    mistakes
        .filter_map(|(class, low, high)| fault(subject, class, low, high))
        .collect()
}

/// The class with its two numbers, if it reads as `[low-high]`.
fn bounds<'a>(subject: &'a Subject, class: Class<'a>) -> Option<(Class<'a>, &'a str, &'a str)> {
    let (low, high) = subject.text[class.body.clone()].split_once('-')?;
    let number = |text: &str| {
        text.parse::<u32>()
            .ok()
            .filter(|_| text.len() <= 6 && !text.starts_with('+'))
    };
    let is_range = number(low)? < number(high)? && high.len() > 1 && low.len() <= high.len();
    (is_range && !class.is_negated).then_some((class, low, high))
}

/// Whether nobody who meant its digits would have written them so: one is repeated, out of order,
/// or next to the range that could have included it.
fn is_redundant(class: &Class) -> bool {
    let ends = class.members.iter().filter_map(|member| match member.kind {
        MemberKind::Character(digit) => Some((digit as u32, digit as u32, 0)),
        MemberKind::Range(first, last) => Some((first as u32, last as u32, 1)),
        _ => None,
    });
    let ends: Vec<(u32, u32, u32)> = ends.collect();
    ends.windows(2)
        .any(|pair| pair[1].0 <= pair[0].1 + pair[0].2)
        || ends.iter().any(|it| it.2 == 1 && it.0 == it.1)
}

fn fault(subject: &Subject, class: &Class, low: &str, high: &str) -> Option<Fault> {
    let mut branches = Vec::new();
    // Longer numbers first, or else a search would stop at their first digit.
    for length in (low.len()..=high.len()).rev() {
        let first = if length == low.len() {
            low.to_owned()
        } else {
            format!("1{}", "0".repeat(length - 1))
        };
        let last = if length == high.len() {
            high.to_owned()
        } else {
            "9".repeat(length)
        };
        branches.extend(spell_range(&first, &last));
    }
    let text = match subject.syntax {
        _ if branches.len() == 1
            && !subject.text[class.span.end..].starts_with(['?', '*', '+', '{', '\\']) =>
        {
            branches.concat()
        }
        Syntax::Emacs => format!(r"\(?:{}\)", branches.join(r"\|")),
        _ => format!("(?:{})", branches.join("|")),
    };
    let digits: String = ('0'..='9')
        .filter(|&it| {
            class
                .set(subject)
                .is_some_and(|set| derivex_syntax::contains(&set, it))
        })
        .collect();
    let message = format!(
        "{} matches one digit out of `{digits}`, not a number such as `{high}`",
        subject.quote(&class.span)
    );
    let repair = subject.repair(&class.span, vec![Edit::new(class.span.clone(), text)]);
    Some(Fault::new(class.span.clone(), message).corrected(repair))
}

/// The branches that match the strings of digits from `low` to `high`, which are of one length.
fn spell_range(low: &str, high: &str) -> Vec<String> {
    let (Some(mut first), Some(mut last)) = (low.bytes().next(), high.bytes().next()) else {
        return vec![String::new()];
    };
    let (low, high) = (&low[1..], &high[1..]);
    let after = |digit: u8, low: &str, high: &str| -> Vec<String> {
        let rests = spell_range(low, high).into_iter();
        rests
            .map(|rest| format!("{}{rest}", digit as char))
            .collect()
    };
    if first == last {
        return after(first, low, high);
    }
    let (zeros, nines) = ("0".repeat(low.len()), "9".repeat(low.len()));
    let (mut lowest, mut highest) = (Vec::new(), Vec::new());
    if low != zeros {
        lowest = after(first, low, &nines);
        first += 1;
    }
    if high != nines {
        highest = after(last, &zeros, high);
        last -= 1;
    }
    let lead = if first == last {
        (first as char).to_string()
    } else {
        format!("[{}-{}]", first as char, last as char)
    };
    let middle = (first <= last).then(|| lead + &"[0-9]".repeat(low.len()));
    highest.into_iter().chain(middle).chain(lowest).collect()
}

#[test]
fn snapshots() {
    let (rule, language) = (Rule::NumberInClass, Language::JavaScript);
    fixes(
        rule,
        language,
        &[
            ("/^[1-31]$/", "/^(?:3[0-1]|[1-2][0-9]|[1-9])$/"),
            ("/[01-12]/", "/(?:1[0-2]|0[1-9])/"),
            (
                "/[0-255]/",
                "/(?:25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9][0-9]|[0-9])/",
            ),
            ("/[10-99]/", "/[1-9][0-9]/"),
            (r"/\d:[00-59]/", r"/\d:[0-5][0-9]/"),
        ],
    );
    ignores(
        rule,
        language,
        &[
            "/[0-79]/",
            "/[1-35]/",
            "/[02-9]/",
            "/[13-9]/",
            "/[0-9]/",
            "/[0-589]/",
            "/[01-9]/",
        ],
    );
}
