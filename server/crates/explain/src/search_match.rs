//! Why a search found what it found.

use std::ops::Range;

use derivex_engine::internal::Derivatives;
use derivex_engine::{Cancel, Case, Error, Match, Query, Searcher};
use derivex_syntax::{
    Assertion, CharRange, CharSet, Flags, Kind, Node, Syntax, WordTest, case_fold, parse,
};

use crate::cost::{MOST_OPTIONAL, optional_in_a_row};
use crate::derivatives::{Notation, chain_rows, show};
use crate::edits::differences;
use crate::optional;
use crate::page::{Page, Row, Text, code, counted, head, label, list, quoted, text};

/// The most characters of a match that derivatives are taken over.
const LONGEST_CHAIN: usize = 500;
/// The most groups that are listed, and the most rows of derivatives that fit in a hover.
const MOST_ROWS: usize = 14;
const CHAIN_ROWS: usize = 7;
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
    let (mut heading, mut meant) = ("each character", None);
    if found.distance == 0 {
        page.lines([text![matched, " matches ", patterns]]);
    } else {
        let alignment = searcher.alignment(document, found)?;
        let word = quoted(&head(&alignment.word, LONGEST_QUOTE));
        let edits = differences(&alignment, &slice);
        let distance = text![counted(found.distance as usize, "edit"), " from ", patterns];
        let is_plain = query.patterns == [alignment.word.as_str()];
        page.lines([
            text![matched, " is ", word, " with ", edits],
            if is_plain { Text::default() } else { distance },
        ]);
        (heading, meant) = ("each character of the word meant", Some(alignment.word));
    }
    if !searcher.group_names().is_empty() {
        let groups = optional(searcher.captures(document, found, cancel))?.unwrap_or_default();
        let groups = groups.into_iter().skip(1).map(|group| group.map(&slice));
        let rows = group_rows(searcher.group_names(), groups).into_iter();
        let groups = list(rows.map(|row| text![row.source, " ", row.text]), " · ");
        page.lines([text![label("Groups"), " ", groups]]);
    }
    // The derivatives of plain text are its suffixes, which would only bury another hover.
    if !is_plain_text(query) {
        let chain = match &meant {
            Some(word) => chain(query, searcher, word.into(), 0..word.len()),
            None => chain(query, searcher, document, found.range()),
        };
        let links = optional(chain)?.unwrap_or_default();
        let links = links
            .iter()
            .map(|(read, rest, accepting)| (read.as_str(), rest.as_str(), *accepting));
        let rows = CHAIN_ROWS - 2 * usize::from(!searcher.group_names().is_empty());
        show(&mut page, heading.into(), &chain_rows(links, rows));
    }
    Ok(page)
}

fn is_plain_text(query: &Query) -> bool {
    let is_plain = |pattern: &String| {
        let parsed = parse(pattern, query.syntax, Flags::of(query.syntax));
        let is_text = |node: &&Node| matches!(node.kind, Kind::Literal { .. } | Kind::Assertion(_));
        parsed.is_ok_and(|parsed| parsed.root.sequence().iter().all(is_text))
    };
    query.patterns.len() > 3 || query.patterns.iter().all(is_plain)
}

/// For the start and each symbol of a match: what was read, what is left, and whether it can end there.
fn chain(
    query: &Query,
    searcher: &Searcher,
    text: derivex_engine::Text,
    range: Range<usize>,
) -> Result<Vec<(String, String, bool)>, Error> {
    let (derivatives, notation) = (Derivatives::new(searcher, None)?, notation(query));
    if optional_in_a_row(derivatives.regular()) > MOST_OPTIONAL {
        return Ok(Vec::new());
    }
    let mut symbols = derivatives.symbols(text, range.start..usize::MAX);
    let (mut state, mut read, mut links) = (
        derivatives.start(text, range.start),
        String::new(),
        Vec::new(),
    );
    loop {
        let next = symbols.next();
        let is_last = next
            .as_ref()
            .is_none_or(|next| next.span.start >= range.end);
        let next = next.map(|symbol| symbol.character);
        // Where conditions go unchecked, only the match's own end is known to be one.
        let accepting = is_last || derivatives.is_exact() && derivatives.accepts(&state, next)?;
        links.push((
            read,
            notation.derivative(&as_typed(&derivatives.to_node(&state), query)),
            accepting,
        ));
        let Some(next) = next.filter(|_| !is_last && links.len() <= LONGEST_CHAIN) else {
            return Ok(links);
        };
        (state, read) = (derivatives.step(&state, next)?, next.to_string());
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
