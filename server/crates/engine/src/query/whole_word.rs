//! The options that keep a match from starting or ending inside a word.

use derivex_syntax::{Assertion, Kind, Lines, Node, WordTest, Words};

use crate::fold::{Folding, marked_line_end, marked_line_start};
use crate::query::Query;
use crate::query::parse::set_of;

/// `node` with the conditions that the query puts on the two ends of a match.
pub(super) fn bounded(node: Node, query: &Query) -> Node {
    if query.whole_line && Folding::of(query, &[]).joins_lines() {
        return Kind::Concat(vec![marked_line_start(), node, marked_line_end()]).into();
    }
    if query.whole_line {
        let [start, end] =
            [Assertion::LineStart, Assertion::LineEnd].map(|at| Kind::Assertion(at(Lines::EDITOR)));
        return Kind::Concat(vec![start.into(), node, end.into()]).into();
    }
    if !query.whole_word && !query.word_boundaries {
        return node;
    }
    let custom = query.word_characters.as_deref().map(set_of);
    let test = |test: WordTest| match &custom {
        Some(words) => test.with_characters(words),
        None => Kind::Assertion(Assertion::Word {
            test,
            words: Words::Unicode,
        })
        .into(),
    };
    // Unlike `\b`, either rule lets a match start or end with punctuation.
    let bound = |outside: WordTest, inside: Option<&&Node>| {
        let is_word_inside = inside.and_then(|inside| inside.set()).is_some_and(|set| {
            let mut others = set.into_owned();
            others.difference(custom.as_ref().unwrap_or(Words::Unicode.set()));
            others.ranges().is_empty() && query.fuzzy.is_none()
        });
        if query.whole_word || is_word_inside {
            test(outside)
        } else {
            Kind::Alternation(vec![test(outside), test(outside.mirrored())]).into()
        }
    };
    let parts = node.sequence();
    let (start, end) = (
        bound(WordTest::StartHalf, parts.first()),
        bound(WordTest::EndHalf, parts.last()),
    );
    Kind::Concat(vec![start, node, end]).into()
}
