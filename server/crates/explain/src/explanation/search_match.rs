//! Why a search found what it found.

use std::ops::Range;

use derivex_engine::{Cancel, Case, Error, Match, Query, Searcher, internal};
use derivex_syntax::{Flags, parse};

use super::derivatives::{Notation, chain_rows, show};
use super::edits::differences;
use super::page::{Page, Row, code, counted, head, label, list, quoted, text};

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
                    notation.derivative(&link.derivative),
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
    // A literal has no way to write "or", a gap or a word boundary.
    let is_plain = query.patterns.len() == 1
        && !query.whole_word
        && !query.ignore_accents
        && query.pieces.is_none();
    let syntax = if query.syntax == derivex_syntax::Syntax::Literal && !is_plain {
        derivex_syntax::Syntax::Regex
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
