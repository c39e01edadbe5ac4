//! A count in braces that is not read as one.

use derivex_literals::{Form, Literal, Source};
use derivex_syntax::{Kind, Span, Syntax, TokenKind};

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "broken-quantifier",
    severity: Some(Severity::Warning),
    summary: "a count such as `{1, 3}` that is read as plain text",
    explanation: "\
Most engines take braces for plain characters unless they hold exactly `{n}`, `{n,}` or `{n,m}`. In an f-string, or C#'s `$\"…\"`,
the string itself takes the braces of `\\d{3}` and leaves `\\d3`.",
    examples: &[
        (Language::JavaScript, r"/^\d{1, 3}$/.test(text)"),
        (Language::Python, r"re.compile(rf'{prefix}-\d{3}')"),
    ],
    check: Check::Code(check),
    yields_to: &[],
    simplify: None,
};

fn check(source: &Source, literal: &Literal) -> Vec<Fault> {
    let mut faults = taken_by_the_string(source, literal);
    let has_count = literal.pattern.contains('{') && literal.syntax != Syntax::Emacs;
    let subject = literal
        .parsed_flags()
        .ok()
        .filter(|_| has_count)
        .and_then(|it| Subject::new(literal, it).ok());
    if let Some(subject) = subject {
        let braces = subject.text.match_indices('{').map(|(at, _)| at);
        faults.extend(braces.filter_map(|at| read_as_text(source, &subject, at)));
    }
    faults
}

fn read_as_text(source: &Source, subject: &Subject, at: usize) -> Option<Fault> {
    let text = &subject.text;
    let inner = &text[at + 1..at + text[at..].find('}')?];
    let span = at..at + inner.len() + 2;
    let is_plain = |it: &derivex_syntax::Node| {
        it.span.start == at && matches!(it.kind, Kind::Literal { value: '{', .. })
    };
    // After a space, a `=` or a word, braces are more likely a set or a block that is spelled out.
    let before = subject.token_at(at.checked_sub(1)?);
    let follows_atom = matches!(before, Some(TokenKind::Class | TokenKind::Escape))
        || before == Some(TokenKind::Group) && text[..at].ends_with(')')
        || before.is_none() && text[..at].ends_with(char::is_alphanumeric) && inner.contains(',');
    let (min, max) = [",", "..", "-", ":", "."]
        .iter()
        .find_map(|it| inner.split_once(it))
        .unwrap_or((inner, "0"));
    let (min, max) = (min.trim(), max.trim());
    let is_number = |it: &str| it.is_empty() || it.parse::<u16>().is_ok();
    if !follows_atom
        || !is_number(min)
        || !is_number(max)
        || !inner.contains(|c: char| c.is_ascii_digit())
    {
        return None;
    }
    subject.root.find(&is_plain)?;
    let meant = match inner.trim() == min {
        true => min.to_owned(),
        false => format!("{},{max}", if min.is_empty() { "0" } else { min }),
    };
    let edits = vec![Edit::new(at + 1..span.end - 1, meant)];
    subject.edited(&edits)?;
    let message = format!(
        "{} is plain text and not a count{}",
        subject.quote(&span),
        subject.so_it_rejects(&edits)
    );
    let repair = subject.repair(&span, edits);
    let correction = source
        .edits_for(subject.literal, &repair.edits, None)
        .map(|edits| Repair { edits, ..repair });
    Some(Fault {
        // PCRE allows the spaces and `{,n}` since 10.43, which came with PHP 8.4.
        is_minor: subject.syntax == Syntax::Php
            && inner
                .chars()
                .all(|c| c.is_ascii_digit() || ", ".contains(c)),
        ..Fault::new(subject.literal.written_span(span), message).corrected(correction)
    })
}

/// The counts that an interpolated string takes for expressions.
fn taken_by_the_string(source: &Source, literal: &Literal) -> Vec<Fault> {
    let is_count = |span: &Span| {
        let inner = source.text()[span.clone()]
            .strip_prefix('{')
            .and_then(|it| it.strip_suffix('}'));
        inner.is_some_and(|it| {
            it.trim_end_matches(',')
                .splitn(2, ',')
                .all(|it| it.parse::<u16>().is_ok())
        })
    };
    // `format` reads `{0}` as its first argument, whose value is written elsewhere.
    let is_inserted_here = |it: &derivex_literals::Character| match it.form {
        Form::Generated => it
            .origin
            .as_ref()
            .is_some_and(|origin| it.source.contains(&origin.start)),
        Form::Hole => source.text()[it.source.clone()].contains(','),
        _ => false,
    };
    let pairs = literal
        .characters()
        .windows(2)
        .map(|pair| (&pair[0].1, &pair[1].1));
    let counts = pairs.filter(|(before, it)| {
        before.source != it.source
            && before.value != '{'
            && is_inserted_here(it)
            && is_count(&it.source)
    });
    let faults = counts.map(|(_, character)| {
        let (span, count) = (
            character.source.clone(),
            &source.text()[character.source.clone()],
        );
        let message = format!(
            "the string takes `{count}` for an expression, so the pattern is {}",
            quote(&literal.pattern)
        );
        let repair = Repair::new(
            format!("Replace `{count}` with `{{{count}}}`"),
            vec![Edit::new(span.clone(), format!("{{{count}}}"))],
        );
        Fault::new(span, message).corrected(repair)
    });
    faults.collect()
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::BrokenQuantifier;
    fixes(
        rule,
        JavaScript,
        &[
            (r"/\d{1, 3}/", r"/\d{1,3}/"),
            ("/[a-z]{2-4}/", "/[a-z]{2,4}/"),
            (r"/\w{,5}/", r"/\w{0,5}/"),
            ("/(ab){ 2 }/", "/(ab){2}/"),
            ("/a{2, }/", "/a{2,}/"),
        ],
    );
    fixes(
        rule,
        Python,
        &[
            (r"re.compile(rf'{a}\d{3}')", r"re.compile(rf'{a}\d{{3}}')"),
            (r"re.compile(rf'\d{1,3}')", r"re.compile(rf'\d{{1,3}}')"),
        ],
    );
    ignores(
        rule,
        JavaScript,
        &[
            r"/\d{1,3}/",
            r"/\d\{1, 3}/",
            "/set {1, 3}/",
            "/[{1, 3}]/",
            r"/\w{ }/",
        ],
    );
    ignores(
        rule,
        Python,
        &[
            r"re.compile(r'\d{,3}')",
            r"re.compile(rf'\d{{{3}}}')",
            r"re.compile(r'\d{0}'.format(a))",
            r"re.compile(r'\d{0}'.format(3))",
        ],
    );
}
