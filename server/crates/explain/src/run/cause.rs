//! The one small change, to the flags, the pattern, the call or the text, that would make it match.
//!
//! Each guess is tried on the engine, so a cause that is named is one that cures.

use derivex_engine::internal::{Extent, Matcher};
use derivex_literals::{Anchoring, Literal};
use derivex_syntax::{Span, Syntax, TokenKind};

use crate::page::{Text, code, head, list, quoted, text};
use crate::subject::Subject;

/// The most tokens that are tried as plain text.
const MOST_TOKENS: usize = 40;

/// A mode that may be missing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    IgnoreCase,
    Multiline,
    DotAll,
    Unicode,
    Verbose,
}

impl Mode {
    const ALL: [Mode; 5] = [
        Mode::IgnoreCase,
        Mode::Multiline,
        Mode::DotAll,
        Mode::Unicode,
        Mode::Verbose,
    ];

    /// Its letter among a dialect's flags.
    fn letter(self, syntax: Syntax) -> Option<char> {
        Some(match (self, syntax) {
            (Mode::IgnoreCase, _) => 'i',
            (_, Syntax::Emacs) | (Mode::Multiline | Mode::Unicode, Syntax::Ruby) => return None,
            (Mode::Multiline, _) | (Mode::DotAll, Syntax::Ruby) => 'm',
            (Mode::DotAll, _) => 's',
            (Mode::Unicode, Syntax::Java) => 'U',
            (Mode::Unicode, _) => 'u',
            (Mode::Verbose, _) => 'x',
        })
    }

    /// How a program in the host language turns it on.
    fn spelling(self, syntax: Syntax) -> Text {
        let letter = self.letter(syntax).unwrap_or_default();
        let constant =
            |prefix: &str, names: [&str; 5]| code(&format!("{prefix}{}", names[self as usize]));
        match syntax {
            Syntax::Python => constant(
                "re.",
                ["IGNORECASE", "MULTILINE", "DOTALL", "UNICODE", "VERBOSE"],
            ),
            Syntax::Java => constant(
                "Pattern.",
                [
                    "CASE_INSENSITIVE",
                    "MULTILINE",
                    "DOTALL",
                    "UNICODE_CHARACTER_CLASS",
                    "COMMENTS",
                ],
            ),
            Syntax::DotNet => constant(
                "RegexOptions.",
                [
                    "IgnoreCase",
                    "Multiline",
                    "Singleline",
                    "None",
                    "IgnorePatternWhitespace",
                ],
            ),
            Syntax::Emacs => code("case-fold-search"),
            Syntax::JavaScript | Syntax::Ruby => text!["the ", code(&letter.to_string()), " flag"],
            Syntax::Php => text!["the ", code(&letter.to_string()), " modifier"],
            Syntax::Regex | Syntax::Boolean | Syntax::Rust | Syntax::Go => {
                text!["the flag ", code(&format!("(?{letter})"))]
            }
            _ => text!["the flag ", code(&letter.to_string())],
        }
    }

    fn effect(self) -> Text {
        match self {
            Mode::IgnoreCase => "ignores case".into(),
            Mode::Multiline => text![
                "lets ",
                code("^"),
                " and ",
                code("$"),
                " match at each line"
            ],
            Mode::DotAll => text!["lets ", code("."), " match a line break"],
            Mode::Unicode => "reads the pattern and the text as Unicode".into(),
            Mode::Verbose => "ignores the pattern's spaces and comments".into(),
        }
    }
}

impl Subject<'_> {
    /// Why `text` has no match of this `extent`, if one small change would give it one.
    pub(super) fn cause(&self, text: &str, extent: Extent) -> Option<Text> {
        self.missing_flag(text, extent, Reach::One)
            .or_else(|| self.wrong_call(text))
            .or_else(|| self.meant_literally(text, extent))
            .or_else(|| self.missing_flag(text, extent, Reach::Two))
            .or_else(|| self.stray_space(text, extent))
    }

    fn cures(&self, pattern: &str, flags: &str, text: &str, extent: Extent) -> bool {
        let Ok(parsed) = Literal::bare(pattern, self.syntax, flags).parse() else {
            return false;
        };
        let found = Matcher::new(parsed, self.syntax).find(text, extent, self.cancel);
        // An empty match is nobody's goal.
        matches!(found, Ok(Some(found)) if found.start < found.end)
    }

    fn missing_flag(&self, text: &str, extent: Extent, reach: Reach) -> Option<Text> {
        let pairs = (0..Mode::ALL.len())
            .flat_map(|first| (first..Mode::ALL.len()).map(move |second| (first, second)));
        let mut guesses =
            pairs.filter(|(first, second)| (first == second) == (reach == Reach::One));
        guesses.find_map(|(first, second)| {
            let mut modes = vec![Mode::ALL[first], Mode::ALL[second]];
            modes.dedup();
            let letters: String = modes
                .iter()
                .map(|mode| mode.letter(self.syntax))
                .collect::<Option<_>>()?;
            let is_new = !letters
                .chars()
                .any(|letter| self.literal.flags.contains(letter));
            (is_new
                && self.cures(
                    self.source,
                    &(self.literal.flags.clone() + &letters),
                    text,
                    extent,
                ))
            .then(|| {
                let each = modes
                    .iter()
                    .map(|mode| text![mode.spelling(self.syntax), ", which ", mode.effect()]);
                text!["it would match with ", list(each, ", and ")]
            })
        })
    }

    /// The call anchors the pattern, and a search would find it.
    pub(super) fn wrong_call(&self, text: &str) -> Option<Text> {
        let found = self
            .matcher
            .find(text, Extent::Anywhere, self.cancel)
            .ok()??;
        let (anchored, search) = match (self.syntax, self.anchoring) {
            _ if found.start == found.end || self.syntax.is_longest() => return None,
            (Syntax::Python, Anchoring::Start) => ("re.match", "re.search"),
            (Syntax::Python, Anchoring::Whole) => ("re.fullmatch", "re.search"),
            (Syntax::Java, Anchoring::Start) => ("lookingAt()", "find()"),
            (Syntax::Java, Anchoring::Whole) => ("matches()", "find()"),
            (Syntax::Emacs, Anchoring::Start) => ("looking-at", "re-search-forward"),
            // The call is not known, and this is the commonest surprise in each of the two.
            (Syntax::Python, _) if found.start > 0 => ("re.match", "re.search"),
            (Syntax::Java, _) => ("matches()", "find()"),
            (_, Anchoring::Start | Anchoring::Whole) => ("", ""),
            _ => return None,
        };
        let demand = match anchored {
            "re.fullmatch" | "matches()" => " needs the whole text to match",
            "" if self.anchoring == Anchoring::Whole => " needs the whole text to match",
            _ => " looks only at the start",
        };
        let name = |call: &str, otherwise: &str| {
            if call.is_empty() {
                otherwise.into()
            } else {
                code(call)
            }
        };
        let found = quoted(&head(&text[found.range()], 30));
        Some(text![
            name(anchored, "the call"),
            demand,
            "; ",
            name(search, "a search"),
            " finds ",
            found
        ])
    }

    /// Some operator was meant as the character itself.
    fn meant_literally(&self, text: &str, extent: Extent) -> Option<Text> {
        let is_operator = |c: char| "()[]{}.*+?|^$".contains(c);
        // Where each operator is written, with its partner if it is a bracket.
        let (mut operators, mut open): (Vec<(Vec<usize>, &str)>, Vec<Span>) = Default::default();
        for token in self.pattern.tokens.iter().take(MOST_TOKENS) {
            let (span, written) = (token.span.clone(), &self.source[token.span.clone()]);
            let places = || {
                written
                    .match_indices(is_operator)
                    .map(|(at, _)| span.start + at)
                    .collect()
            };
            match token.kind {
                _ if written.starts_with('\\') => {}
                TokenKind::Group if written != ")" => open.push(span),
                TokenKind::Group => {
                    let opening = open.pop().filter(|opening| opening.len() == 1);
                    operators.extend(
                        opening.map(|opening| (vec![opening.start, span.start], "make a group")),
                    );
                }
                TokenKind::Class if written.starts_with('[') => {
                    operators.push((vec![span.start, span.end - 1], "make a class"))
                }
                TokenKind::Quantifier if written.starts_with('{') => {
                    operators.push((places(), "make a count"))
                }
                TokenKind::Quantifier => {
                    operators.push((vec![span.start], "repeats what is before it"))
                }
                TokenKind::Anchor => operators.push((places(), "is an anchor")),
                TokenKind::Alternation => operators.push((places(), "separates branches")),
                _ => {}
            }
        }
        operators.retain(|(places, _)| {
            !places.is_empty()
                && places
                    .iter()
                    .all(|&at| text.contains(&self.source[at..=at]))
        });
        let escaped = |places: &[usize]| {
            let each = self
                .source
                .char_indices()
                .map(|(at, c)| format!("{}{c}", if places.contains(&at) { "\\" } else { "" }));
            each.collect::<String>()
        };
        let all: Vec<usize> = operators
            .iter()
            .flat_map(|(places, _)| places.clone())
            .collect();
        let together = (operators.len() > 1).then_some((all, "are operators"));
        operators
            .into_iter()
            .chain(together)
            .find_map(|(mut places, role)| {
                places.sort_unstable();
                let pattern = escaped(&places);
                self.cures(&pattern, &self.literal.flags, text, extent)
                    .then(|| {
                        let mut characters: Vec<&str> =
                            places.iter().map(|&at| &self.source[at..=at]).collect();
                        characters.dedup();
                        let characters = list(characters.into_iter().take(6).map(code), " and ");
                        let pattern = crate::page::around(&pattern, places[0], 40);
                        text![
                            characters,
                            format!(" {role}; for the plain text, write "),
                            code(&pattern)
                        ]
                    })
            })
    }

    /// The text has white space or a byte-order mark at one end.
    fn stray_space(&self, text: &str, extent: Extent) -> Option<Text> {
        let is_stray = |c: char| c.is_whitespace() || c == '\u{feff}';
        let (left, right) = (
            text.trim_start_matches(is_stray),
            text.trim_end_matches(is_stray),
        );
        let guesses = [
            (right, "ends in ", &text[right.len()..]),
            (left, "starts with ", &text[..text.len() - left.len()]),
        ];
        guesses.into_iter().find_map(|(trimmed, place, stray)| {
            (!stray.is_empty()
                && !trimmed.is_empty()
                && self.verdict(trimmed, extent) == Some(true))
            .then(|| {
                text![
                    "the text ",
                    place,
                    crate::page::example(&head(stray, 20)),
                    "; without that it matches"
                ]
            })
        })
    }
}

/// How many flags are added at once.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    One,
    Two,
}
