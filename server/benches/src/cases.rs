//! The patterns of the exact benchmarks, by the kind of work that they ask for.

use crate::corpus::Language::{Chinese, Code, English, Russian};
use crate::corpus::{Corpus, Language};
use crate::measure::cell;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Literals,
    Classes,
    Anchors,
    Lookarounds,
    /// Long counted repetitions between two parts.
    Gaps,
    /// The groups of each match are read too.
    Groups,
    Backreferences,
}

pub const CASES: &[(Kind, &[(Language, &str)])] = &[
    (
        Kind::Literals,
        &[
            (English, "Sherlock Holmes"),
            (English, "(?i)Sherlock Holmes"),
            (English, "Sherlock|Watson|Adler|Lestrade|Moriarty"),
            (English, "the"),
            (English, "o"),
            (Russian, "Шерлок Холмс"),
            (Russian, "(?i)Шерлок Холмс"),
            (Chinese, "夏洛克·福尔摩斯"),
            (Chinese, "我们|他们|什么|知道"),
        ],
    ),
    (
        Kind::Classes,
        &[
            (English, "[A-Za-z]{8,13}"),
            (English, r"\w+\s+Holmes"),
            (English, r"[\w.+-]+@[\w.-]+\.[\w.-]+"),
            (English, r"\w+"),
            (English, "\"[^\"]*\""),
            (English, "[^ -~\n]+"),
            (Russian, "[а-я]+ость"),
            (Russian, r"\w+"),
            (Chinese, r"\p{Han}{10,}"),
            (Code, r"fn \w+\("),
            (Code, "//.*"),
            (Code, "[A-Z][a-z]+(?:[A-Z][a-z]+)+"),
            (Code, r"\d+"),
        ],
    ),
    (
        Kind::Anchors,
        &[
            (English, r"\bthe\b"),
            (English, r"\b\w+ing\b"),
            (English, "(?m)^.*Holmes.*$"),
            (English, "(?m)^[A-Z]+ "),
            (Russian, r"\b\w{12,}\b"),
            (Code, r"\b(?:if|else|match|for|while|loop|return)\b"),
            (Code, "(?m) +$"),
            (Code, "(?m)^.{90,}$"),
            (Code, r"(?m)^ *use .*;$"),
        ],
    ),
    (
        Kind::Lookarounds,
        &[
            (English, r"(?<=Mr\. )[A-Z]\w+"),
            (English, r"\w+(?=,)"),
            (English, r"(?m)^(?=.*you)(?=.*know).+$"),
            (English, r"(?<!the )\bman\b"),
            (Code, r"(?m)^(?!.*let).+;$"),
            (Code, r"(?<![\w:])Some\("),
            (Code, r"\((?:(?!\)).)*\)"),
            (Code, r",(?![^(\n]*\))"),
        ],
    ),
    (
        Kind::Gaps,
        &[
            (English, "[a-q][^u-z]{13}x"),
            (English, "(?s)door.{0,2000}?window"),
            (English, "(?s)yes.{0,80}no|no.{0,80}yes"),
            (English, ".{0,40}Watson.{0,40}"),
            (Russian, "(?s)Холмс.{0,300}Ватсон"),
            (Code, "(?s)t.{100}q"),
        ],
    ),
    (
        Kind::Groups,
        &[
            (English, r"([A-Z]\w+) ([A-Z]\w+)"),
            (English, r"(\w+), (\w+)"),
            (English, r"(?m)^(\S+) (.*)$"),
            (Code, r"let (\w+) = (.*);"),
            (Code, r"(\w+)::(\w+)"),
            (Code, r"(//.*)|([A-Za-z_]\w*)|([0-9]+)|(\s+)|(.)"),
        ],
    ),
    (
        Kind::Backreferences,
        &[
            (English, r"\b(\w+) \1\b"),
            (English, r"([a-z])\1"),
            (English, r"(?m)^(.+)\n\1$"),
            (Code, r"(\w+): \1\b"),
        ],
    ),
];

pub struct Case<'a> {
    pub kind: Kind,
    /// The text's name and the pattern, as two cells of a table.
    pub cells: String,
    pub pattern: &'static str,
    pub text: &'a str,
}

/// The cases whose text is at hand.
pub fn all(corpus: &Corpus) -> impl Iterator<Item = Case<'_>> {
    CASES.iter().flat_map(move |&(kind, cases)| {
        cases.iter().filter_map(move |&(language, pattern)| {
            Some(Case {
                kind,
                cells: format!("{language:?} | {}", cell(pattern)),
                pattern,
                text: corpus.text(language, pattern)?,
            })
        })
    })
}

/// Those that the `regex` crate can run, and runs in reasonable time.
pub fn plain(corpus: &Corpus) -> impl Iterator<Item = Case<'_>> {
    all(corpus).filter(|case| matches!(case.kind, Kind::Literals | Kind::Classes | Kind::Anchors))
}
