//! Why a search found what it found.

use std::ops::Range;

use derivex_engine::{Cancel, Case, Error, Match, Query, Searcher, internal};
use derivex_syntax::{
    Assertion, CharRange, CharSet, Flags, Kind, Node, Syntax, WordTest, case_fold, parse,
};

use crate::derivatives::{Notation, chain_rows, show};
use crate::edits::differences;
use crate::page::{Page, Row, code, counted, head, label, list, quoted, text};

/// The most characters of a match that derivatives are taken over.
const LONGEST_CHAIN: usize = 500;
const MOST_ROWS: usize = 14;
const LONGEST_QUOTE: usize = 48;

/// Explains `found`, a match of `query` in `document`; `slice` gives a range of that text.
pub fn explain_match<'a>(
    (query, searcher): (&Query, &Searcher),
    document: impl Into<derivex_engine::Text<'a>>,
    found: Match,
    slice: impl Fn(Range<usize>) -> String,
    cancel: &Cancel,
) -> Result<Page, Error> {
    let document = document.into();
    let matched = quoted(&head(&slice(found.range()), LONGEST_QUOTE));
    let patterns = match &query.patterns[..] {
        few @ ([_] | [_, _] | [_, _, _]) => {
            let last = if query.combine == derivex_engine::Combine::Sequence {
                " then "
            } else {
                " or "
            };
            list(
                few.iter()
                    .map(|pattern| code(&head(pattern, LONGEST_QUOTE))),
                last,
            )
        }
        many => format!("the search's {} patterns", many.len()).into(),
    };
    let mut page = Page::default();
    let mut heading = "each character";
    if found.distance == 0 {
        page.lines([text![matched, " matches ", patterns]]);
    } else {
        let alignment = searcher.alignment(document, found)?;
        let word = quoted(&head(&alignment.word, LONGEST_QUOTE));
        page.lines([
            text![
                matched,
                " is ",
                word,
                " with ",
                differences(&alignment, &slice)
            ],
            text![counted(found.distance as usize, "edit"), " from ", patterns],
        ]);
        heading = "each character of the word meant";
    }
    if !searcher.group_names().is_empty() {
        let groups = optional(searcher.captures(document, found, cancel))?.unwrap_or_default();
        let groups = groups.into_iter().skip(1).map(|group| group.map(&slice));
        page.table(label("Groups"), &group_rows(searcher.group_names(), groups));
    }
    if let Some(chain) = optional(internal::chain(searcher, document, found, LONGEST_CHAIN))? {
        let notation = notation(query);
        let links: Vec<_> = (chain.iter())
            .map(|link| {
                (
                    String::from_iter(link.character),
                    notation.derivative(&as_typed(&link.derivative, query)),
                    link.accepting,
                )
            })
            .collect();
        let links = links
            .iter()
            .map(|(read, derivative, accepting)| (read.as_str(), derivative.as_str(), *accepting));
        show(&mut page, heading.into(), &chain_rows(links, MOST_ROWS));
    }
    Ok(page)
}

/// A section that the engine refuses is left out, but a cancellation ends the work.
pub(super) fn optional<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        other => Ok(other.ok()),
    }
}

pub(super) fn group_rows(
    names: &[Option<String>],
    groups: impl IntoIterator<Item = Option<String>>,
) -> Vec<Row> {
    let rows = (1..).zip(names).zip(groups).take(MOST_ROWS).map(
        |((index, name), group): ((u32, _), _)| {
            let name = name.as_ref().map_or(index.to_string(), |name| {
                format!("{index} {}", head(name, 24))
            });
            Row::new(
                name,
                group.map_or("took no part".into(), |group| {
                    quoted(&head(&group, LONGEST_QUOTE))
                }),
            )
        },
    );
    let more = (names.len() > MOST_ROWS).then(|| {
        Row::new(
            "…".to_owned(),
            format!("and {} more", names.len() - MOST_ROWS).into(),
        )
    });
    rows.chain(more).collect()
}

fn notation(query: &Query) -> Notation {
    let flags = Flags::of(query.syntax);
    let has_uppercase = |pattern: &String| {
        parse(pattern, query.syntax, flags).is_ok_and(|pattern| pattern.has_uppercase)
    };
    let ignore_case = match query.case {
        Case::Insensitive => true,
        Case::Smart => !query.patterns.iter().any(has_uppercase),
        _ => false,
    };
    // A literal has no way to write "or" or a gap.
    let is_plain = query.patterns.len() == 1 && query.pieces.is_none();
    let syntax = if query.syntax == Syntax::Literal && !is_plain {
        Syntax::Regex
    } else {
        query.syntax
    };
    Notation::new(
        syntax,
        Flags {
            ignore_case,
            ..flags
        },
    )
}

/// A derivative without what the query's options and its dialect have added to the typed pattern.
fn as_typed(node: &Node, query: &Query) -> Node {
    /// A letter with all its accents and cases has fewer forms than this; `\w` has more.
    const MOST_FORMS: usize = 1000;
    let all = || {
        node.children()
            .iter()
            .map(|child| as_typed(child, query))
            .collect::<Vec<_>>()
    };
    Node::from(match &node.kind {
        Kind::Assertion(Assertion::Word {
            test: WordTest::StartHalf | WordTest::EndHalf,
            ..
        }) if query.whole_word => Kind::Empty,
        Kind::Class { set, negated }
            if query.ignore_accents
                && set.iter().map(CharRange::len).sum::<usize>() < MOST_FORMS =>
        {
            let mut bare = CharSet::new([CharRange::new('\0', '\x7f')]);
            bare.intersect(set);
            case_fold(&mut bare);
            bare.intersect(set);
            let has_letter = bare.iter().any(|range| range.end().is_ascii_alphabetic());
            Kind::Class {
                set: if has_letter { bare } else { set.clone() },
                negated: *negated,
            }
        }
        Kind::Concat(_) if query.syntax == Syntax::Emacs => Kind::Concat(with_word_edges(all())),
        Kind::Concat(_) => Kind::Concat(all()),
        Kind::Alternation(_) => Kind::Alternation(all()),
        Kind::Repeat {
            body,
            min,
            max,
            greed,
            ..
        } => Kind::Repeat {
            body: Box::new(as_typed(body, query)),
            min: *min,
            max: *max,
            greed: *greed,
            iteration: Default::default(),
        },
        other => other.clone(),
    })
}

/// Emacs has no lookarounds of its own: each pair of them stands for an edge of a word.
fn with_word_edges(mut parts: Vec<Node>) -> Vec<Node> {
    for at in 1..parts.len() {
        let edge = match (&parts[at - 1].kind, &parts[at].kind) {
            (
                Kind::Look {
                    behind: true,
                    negated: before,
                    ..
                },
                Kind::Look { negated: after, .. },
            ) => match (before, after) {
                (true, false) => WordTest::Start,
                (false, true) => WordTest::End,
                _ => WordTest::NotBoundary,
            },
            _ => continue,
        };
        parts[at - 1].kind = Kind::Empty;
        parts[at].kind = Kind::Assertion(Assertion::Word {
            test: edge,
            words: derivex_syntax::Words::Unicode,
        });
    }
    parts
}
