//! A backslash that the string uses up, so that the regex never sees it.

use derivex_literals::{Character, Form, Literal, Source};
use derivex_syntax::Syntax;

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "lost-backslash",
    severity: Some(Severity::Warning),
    summary: "a backslash that the string takes before the regex sees it",
    explanation: "\
JavaScript, Ruby and Emacs Lisp drop a backslash that starts no escape of theirs. In most languages `\\b` in a string is a backspace
and `\\1` a control character, in a replacement too. The fix doubles the backslashes. One whose loss changes nothing, as in
`\"\\/\"` or `\"[\\.]\"`, is left alone.",
    examples: &[
        (Language::JavaScript, r#"new RegExp("\d+")"#),
        (Language::Python, r"re.search('\bfoo', text)"),
        (Language::EmacsLisp, r#"(looking-at "a\|b")"#),
    ],
    check: Check::Code(check),
    yields_to: &[],
    simplify: None,
};

fn check(source: &Source, literal: &Literal) -> Vec<Fault> {
    let mut faults: Vec<Fault> = in_pattern(source, literal).into_iter().collect();
    // Beside a real reference such as `$1`, a control character is a marker.
    let has_reference = |characters: &[Character]| {
        characters
            .windows(2)
            .any(|pair| matches!(pair[0].value, '$' | '\\') && pair[1].value.is_ascii_digit())
    };
    for replacement in literal
        .replacements
        .iter()
        .filter(|it| !has_reference(&it.characters))
    {
        let is_reference = |it: &&Character| {
            escaped_letter(source, it).is_some_and(|letter| is_lost_digit(letter, it))
        };
        let lost: Vec<&Character> = replacement.characters.iter().filter(is_reference).collect();
        faults.extend(
            fault(
                source,
                &lost,
                "the replacement has it, and not what a group matched",
            )
            .filter(|_| literal.pattern.contains('(')),
        );
    }
    faults
}

fn in_pattern(source: &Source, literal: &Literal) -> Option<Fault> {
    let (mut lost, mut edits) = (Vec::new(), Vec::new());
    let escapes_closer = literal
        .characters()
        .iter()
        .any(|(_, it)| escaped_letter(source, it) == Some(']'));
    // Where the members of the class that is open start, and whether a backslash has come through.
    let (mut class_start, mut is_escaped) = (None, false);
    for (at, character) in literal.characters() {
        let (before, after) = (
            &literal.pattern[..*at],
            &literal.pattern[at + character.value.len_utf8()..],
        );
        let place = Place {
            syntax: literal.syntax,
            before,
            after,
            members: class_start.map(|start| &before[start..]),
            escapes_closer,
        };
        let letter = escaped_letter(source, character)
            .filter(|&it| !is_escaped && place.loses_meaning(it, character));
        if let Some(letter) = letter {
            lost.push(character);
            edits.push(Edit::new(
                *at..at + character.value.len_utf8(),
                format!("\\{letter}"),
            ));
        }
        match (character.value, place.members) {
            _ if is_escaped || letter.is_some() => {}
            ('[', None) => class_start = Some(at + 1),
            (']', Some(members)) if !matches!(members, "" | "^") && !members.ends_with(':') => {
                class_start = None
            }
            _ => {}
        }
        let is_plain_in_class = class_start.is_some() && literal.syntax == Syntax::Emacs;
        is_escaped = !is_escaped && character.value == '\\' && !is_plain_in_class;
    }
    lost.first()?;
    let subject = Subject::new(literal, literal.parsed_flags().ok()?).ok();
    let accepted = subject.as_ref().and_then(|it| {
        it.wrongly_rejected(&edits)
            .map(|text| format!("does not accept {}", quote(&text)))
    });
    let shown = accepted.or_else(|| {
        Some(format!(
            "also accepts {}",
            quote(&subject?.wrongly_accepted(&edits)?)
        ))
    });
    let shown = shown.map(|it| format!(", which {it}")).unwrap_or_default();
    fault(
        source,
        &lost,
        &format!("the pattern is {}{shown}", quote(&literal.pattern)),
    )
}

fn fault(source: &Source, lost: &[&Character], consequence: &str) -> Option<Fault> {
    let first = lost.first()?;
    let value = match first.value {
        '\x08' => "a backspace".to_owned(),
        ' ' => "a space".to_owned(),
        value if value.is_control() => "a control character".to_owned(),
        value => format!("`{value}`"),
    };
    let message = format!(
        "the string turns `{}` into {value}, so {consequence}",
        &source.text()[first.written()]
    );
    // Only Lisp reads `\d` as DEL, and its regexps have no `\d` either.
    let restore = |it: &&Character| match it.value {
        '\x7f' => Edit::new(it.written(), "[0-9]"),
        _ => Edit::insert(it.written().start, "\\"),
    };
    let mut edits: Vec<Edit> = lost.iter().map(restore).collect();
    // A constant may be used twice in one pattern.
    edits.sort_by_key(|edit| edit.span.start);
    edits.dedup();
    let title = match edits.len() {
        1 if first.value == '\x7f' => "Replace `\\d` with `[0-9]`",
        1 => "Double the backslash",
        _ => "Double the backslashes",
    };
    Some(Fault::new(first.written(), message).corrected(Repair::new(title, edits)))
}

/// The character after the backslash, if a character was written as just those two.
fn escaped_letter(source: &Source, character: &Character) -> Option<char> {
    let written = source.text()[character.written()].strip_prefix('\\')?;
    written
        .parse()
        .ok()
        .filter(|&it| character.form == Form::Quoted && it != '\\')
}

/// Whether `\1` was read as an octal escape.
fn is_lost_digit(letter: char, character: &Character) -> bool {
    ('1'..='7').contains(&letter) && character.value != letter
}

/// A place in a pattern.
struct Place<'a> {
    syntax: Syntax,
    before: &'a str,
    after: &'a str,
    /// The members of the class that it is in, up to here.
    members: Option<&'a str>,
    /// Whether a `]` is written with a backslash anywhere in the pattern.
    escapes_closer: bool,
}

impl Place<'_> {
    /// Whether the regex would have read `\letter` otherwise than the character that the string made
    /// of it, and the author probably meant the regex to.
    fn loses_meaning(&self, letter: char, character: &Character) -> bool {
        let is_repeated = self.after.starts_with(['+', '*', '{']) || self.after.starts_with("\\{");
        match (letter, self.members) {
            ('b', None) => {
                // A backspace is meant after the character that it strikes out, as in `.\b` and `_\b`.
                let strikes_out =
                    self.before.ends_with(['.', '_', '\x08']) || self.before.ends_with("(.)");
                let is_alone = self.before.is_empty() && self.after.is_empty();
                !(strikes_out
                    || is_alone
                    || is_repeated
                    || self.after.starts_with('\x08')
                    || self.after == "_"
                    || self.after.starts_with("_\\"))
            }
            ('1'..='7', None) => {
                is_lost_digit(letter, character)
                    && self.before.matches(')').count() >= character.value as usize
            }
            _ if self.syntax == Syntax::Emacs => {
                self.members.is_none() && self.loses_meaning_in_emacs(letter, is_repeated)
            }
            ('s', _) if self.syntax == Syntax::Ruby => true,
            _ if letter != character.value
                || !matches!(self.syntax, Syntax::JavaScript | Syntax::Ruby) =>
            {
                false
            }
            ('d' | 'D' | 'w' | 'W' | 's' | 'S', _) => true,
            ('p' | 'P', _) => self.after.starts_with('{'),
            (']', Some(_)) => self.after.contains(']'),
            ('-', Some(members)) => {
                !matches!(members, "" | "^")
                    && !self.after.starts_with(']')
                    && !self.ends_with_range_or_class(members)
            }
            ('^', Some(members)) => members.is_empty(),
            (_, Some(_)) => false,
            ('A' | 'z' | 'Z' | 'h', None) => self.syntax == Syntax::Ruby,
            ('B' | '.' | '*' | '+' | '?' | '(' | ')' | '[' | '|', None) => true,
            // At the ends of a pattern these are meant as anchors, and `\${` is how a template writes `${`.
            ('^', None) => !self.before.is_empty() && !self.before.ends_with(['(', '|', ':']),
            ('$', None) => !self.after.is_empty() && !self.after.starts_with([')', '|']),
            _ => false,
        }
    }

    /// After these, a hyphen is a plain character anyway.
    fn ends_with_range_or_class(&self, members: &str) -> bool {
        let follows = |text: &str, distance: usize| {
            members
                .len()
                .checked_sub(distance)
                .and_then(|at| members.get(at..))
                .is_some_and(|it| it.starts_with(text))
        };
        matches!(members.chars().nth_back(1), Some('-' | '\\'))
            || follows("-\\u", 7)
            || follows("-\\x", 5)
    }

    fn loses_meaning_in_emacs(&self, letter: char, is_repeated: bool) -> bool {
        // Whoever doubles the backslash of one `\\(` means a plain parenthesis by `\(`.
        let knows =
            |operator: &str| self.before.contains(operator) || self.after.contains(operator);
        let follows_nothing = self.before.is_empty()
            || ["^", "\\(", "\\|", "\\`", "\\(?:"]
                .iter()
                .any(|it| self.before.ends_with(it));
        match letter {
            '.' | 'w' | 'W' | 'B' => true,
            // A lone `\[` is an old way to keep a bracket out of the first column.
            '[' => self.escapes_closer,
            '*' | '+' | '?' => !follows_nothing,
            'd' => is_repeated,
            's' => self.after.starts_with("-*") || self.after.starts_with("-+"),
            '|' => !knows("\\|"),
            '(' => !knows("\\(") && self.after.contains(')'),
            ')' => !knows("\\(") && self.before.contains('('),
            '{' => self.after.starts_with(|c: char| c.is_ascii_digit()),
            '}' => {
                self.before
                    .trim_end_matches(|c: char| c.is_ascii_digit() || c == ',')
                    .ends_with('{')
                    && !self.before.ends_with('{')
            }
            '<' => self.before.is_empty() && !self.after.starts_with(['/', '!', '?']),
            '>' => self.after.is_empty() && self.before.ends_with(char::is_alphanumeric),
            '`' => self.before.is_empty(),
            '\'' => {
                self.after.is_empty()
                    && self.before.contains('.')
                    && !self.before.contains(['\'', '`'])
            }
            '_' => self.after.starts_with(['<', '>']),
            _ => false,
        }
    }
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::LostBackslash;
    fixes(
        rule,
        JavaScript,
        &[
            (r#"new RegExp("\d+\.\d+")"#, r#"new RegExp("\\d+\\.\\d+")"#),
            (r"new RegExp(`\b${word}\b`)", r"new RegExp(`\\b${word}\\b`)"),
            (r"new RegExp('\([\w\.]\)')", r"new RegExp('\\([\\w\.]\\)')"),
            (
                r"const A = '\s'; new RegExp(A + b + A)",
                r"const A = '\\s'; new RegExp(A + b + A)",
            ),
        ],
    );
    fixes(
        rule,
        Python,
        &[
            (r"re.search('\bfoo', s)", r"re.search('\\bfoo', s)"),
            (r"re.sub('(a)\1', '\1', s)", r"re.sub('(a)\\1', '\\1', s)"),
        ],
    );
    fixes(
        rule,
        Java,
        &[(r#"s.matches("\bfoo")"#, r#"s.matches("\\bfoo")"#)],
    );
    fixes(
        rule,
        Ruby,
        &[(r#"Regexp.new("\d\s")"#, r#"Regexp.new("\\d\\s")"#)],
    );
    fixes(
        rule,
        EmacsLisp,
        &[
            (r#"(looking-at "a\|b")"#, r#"(looking-at "a\\|b")"#),
            (r#"(looking-at "\d+")"#, r#"(looking-at "[0-9]+")"#),
            (
                r#"(string-match "\(a\)\.el\'" s)"#,
                r#"(string-match "\\(a\\)\\.el\\'" s)"#,
            ),
        ],
    );
    ignores(
        rule,
        JavaScript,
        &[
            r#"new RegExp("\/\"\n\\d[\.\-]")"#,
            r"new RegExp('\\\.')",
            r"/\d/",
            r"new RegExp(String.raw`\d`)",
        ],
    );
    ignores(
        rule,
        Python,
        &[
            r"re.search('\d\.', s)",
            r"re.sub('.\b', '', s)",
            r"re.search('[\b]', s)",
            r"re.search('\1', s)",
        ],
    );
    ignores(rule, Php, &[r#"preg_replace('/(a)/', "\1$1\1", $s);"#]);
    ignores(
        rule,
        EmacsLisp,
        &[
            r#"(looking-at "[\s\t]\\(\(a\)\\)")"#,
            r#"(looking-at "\*a")"#,
            r#"(looking-at "\[ab]")"#,
        ],
    );
}
