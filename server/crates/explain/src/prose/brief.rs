//! Two or three words for a part, where there is no room for a sentence: in a synopsis and in a
//! railroad diagram's boxes.

use derivex_syntax::{Assertion, CharSet, Kind, Node, WordTest, complement, contains, members};

use super::nouns::Noun;
use super::parts::{Part, one, opened};
use super::{amount, class_run};
use crate::page::{Text, list, quoted, text};
use crate::subject::Subject;

/// A noun that is wider than this gives way to a rougher one.
const WIDEST_NOUN: usize = 24;
/// The most punctuation that a rough noun lists.
const MOST_LISTED: usize = 6;

impl Subject<'_> {
    /// Words for a class, however often it is repeated. That it may be absent is not said.
    pub(crate) fn brief(&self, run: Part) -> Option<Text> {
        let (class, min, max) = class_run(run)?;
        let Kind::Class { set, .. } = &class.kind else {
            return None;
        };
        let is_any = self.nouns.is_dot(set) || complement(set).ranges().is_empty();
        let full = self.noun(class)?;
        let few: String = members(set).take(MOST_LISTED + 1).collect();
        let noun = match set {
            _ if is_any && max.is_none() && min < 2 => return Some("any text".into()),
            _ if is_any => Noun::with_plural("any character".into(), "characters".into()),
            _ if self.nouns.is_space(set) => Noun::with_plural("a space".into(), "spaces".into()),
            _ if (2..=MOST_LISTED).contains(&few.len())
                && few.chars().all(|c| c.is_ascii_punctuation()) =>
            {
                Noun::with_plural(
                    text!["one of ", quoted(&few)],
                    text!["any of ", quoted(&few)],
                )
            }
            _ if full.many.width() <= WIDEST_NOUN && !full.many.plain().ends_with("this set") => {
                full
            }
            _ => rough_noun(set, full),
        };
        Some(match (min, max) {
            (_, Some(1)) => noun.one.without_article(),
            (0 | 1, None) => noun.many,
            (_, None) => text![format!("{min}+ "), noun.many],
            (_, Some(max)) => text![amount(min, max), " ", noun.many],
        })
    }

    /// Words for an assertion, a reference or another node with nothing inside it.
    pub(crate) fn short_phrase(&self, node: &Node) -> Text {
        match &node.kind {
            Kind::Assertion(Assertion::TextStart) => "start".into(),
            Kind::Assertion(Assertion::TextEnd | Assertion::TextEndOrFinalBreak(_)) => "end".into(),
            Kind::Assertion(Assertion::LineStart(_)) => "line start".into(),
            Kind::Assertion(Assertion::LineEnd(_)) => "line end".into(),
            Kind::Assertion(Assertion::Word {
                test: WordTest::Boundary,
                ..
            }) => "word boundary".into(),
            Kind::ResetStart => "match starts here".into(),
            Kind::Backreference { index, .. } => text!["same as ", self.group(*index)],
            Kind::Call { index: 0, .. } => "the whole pattern".into(),
            Kind::Call { index, .. } => text!["pattern of ", self.group(*index)],
            _ => self
                .sentence(one(node), usize::MAX)
                .unwrap_or_default()
                .without_article(),
        }
    }

    /// Whether this is `\s*` or its like.
    pub(crate) fn is_optional_space(&self, node: &Node) -> bool {
        let is_blank = |set: &CharSet| {
            self.nouns.is_space(set) || contains(set, ' ') && members(set).all(char::is_whitespace)
        };
        matches!(&node.kind, Kind::Repeat { body, min: 0, .. } if body.set().is_some_and(|set| is_blank(&set)))
    }

    /// For `(?=.*X)`, the `X`.
    pub(crate) fn somewhere_ahead<'n>(&self, look: &'n Node) -> Option<Part<'n>> {
        let Kind::Look { behind: false, .. } = look.kind else {
            return None;
        };
        let (first, rest) = opened(look.children()).split_first()?;
        let (class, 0, None) = class_run(one(first))? else {
            return None;
        };
        let set = class.set()?;
        let is_any = self.nouns.is_dot(&set) || complement(&set).ranges().is_empty();
        (is_any && !rest.is_empty()).then_some(rest)
    }
}

/// A noun that gives the kinds of character in a set and leaves out the details.
pub(crate) fn rough_noun(set: &CharSet, full: Noun) -> Noun {
    let is_wide = contains(set, char::MAX) || contains(set, '\u{e000}');
    let listed = if is_wide {
        complement(set)
    } else {
        set.clone()
    };
    let share = |all: &str| {
        all.chars()
            .filter(|&member| contains(&listed, member))
            .count()
    };
    let mut kinds: Vec<(Text, Text)> = Vec::new();
    let mut add = |one: &str, many: &str| kinds.push((one.into(), many.into()));
    match (
        share("abcdefghijklmnopqrstuvwxyz"),
        share("ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    ) {
        (0, 0) => {}
        (26, 26) => add("letter", "letters"),
        (26, 0) => add("a–z", "a–z"),
        (0, 26) => add("A–Z", "A–Z"),
        (small, capital) if small.max(capital) > 20 => add("most letters", "most letters"),
        _ => add("some letters", "some letters"),
    }
    match share("0123456789") {
        0 => {}
        10 => add("digit", "digits"),
        _ => add("some digits", "some digits"),
    }
    if contains(&listed, ' ') {
        add("space", "spaces");
    } else if contains(&listed, '\n') {
        add("line break", "line breaks");
    } else if members(&listed).next().is_some_and(char::is_control) {
        add("control character", "control characters");
    }
    if !is_wide
        && listed
            .iter()
            .any(|range| range.end() > '\u{7f}' && range.end().is_alphanumeric())
    {
        add("some non-ASCII", "some non-ASCII");
    }
    let marks: String = ('!'..='~')
        .filter(|c| c.is_ascii_punctuation() && contains(&listed, *c))
        .collect();
    match marks.len() {
        0 => {}
        1..=MOST_LISTED => kinds.push((quoted(&marks), quoted(&marks))),
        _ if is_wide => add("some symbols", "some symbols"),
        _ => add("symbol", "symbols"),
    }
    if kinds.is_empty() {
        return full;
    }
    let (one, many): (Vec<Text>, Vec<Text>) = kinds.into_iter().unzip();
    let (one, many) = (
        list(one, " or "),
        list(many, if is_wide { " or " } else { ", " }),
    );
    match is_wide {
        true => Noun::with_plural(text!["not ", one], text!["text without ", many]),
        false => Noun::with_plural(one, many),
    }
}
