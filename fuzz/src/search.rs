//! The target that searches.

use std::ops::ControlFlow;

use derivex_engine::internal::plain_searcher;
use derivex_engine::{Cancel, Error, Fuzzy, LiveIndex, Match, Query, Searcher};
use ropey::Rope;

/// Larger patterns are only slow, and the fuzzer would spend all its time on them.
const LARGEST: usize = 60;

/// Reads `SYNTAX/OPTIONS PATTERN`, a tab and a text; see [`query`] for the options.
///
/// The search finds what the plain DFA does, in a string and in a rope; its matches and groups lie
/// on characters; and a live index that was edited into this text agrees with a fresh search.
pub fn search(input: &str) {
    let Some((syntax, options, rest)) = crate::dialect(input) else {
        return;
    };
    let Some((pattern, text)) = rest.split_once('\t') else {
        return;
    };
    let parsed = derivex_syntax::parse(pattern, syntax, derivex_syntax::Flags::of(syntax));
    if parsed.is_ok_and(|parsed| parsed.root.expanded_size() <= LARGEST) {
        let mut query = query(pattern, options);
        query.syntax = syntax;
        // A pattern may be refused, and a backtracker may run out of its budget.
        let _ = check(&query, &text.repeat(3));
    }
}

fn query(pattern: &str, options: &str) -> Query {
    let mut query = Query::new(pattern);
    let edits = [('1', 1), ('2', 2)]
        .into_iter()
        .find(|(digit, _)| options.contains(*digit));
    query.fuzzy = edits.map(|(_, edits)| Fuzzy {
        max_distance: Some(edits),
        ..Fuzzy::default()
    });
    query.flags = options.matches(['i', 'm', 's']).collect();
    query.whole_word = options.contains('w');
    query.ignore_accents = options.contains('a');
    query.ignore_spacing = options.contains('_');
    query.ignore_variants = options.contains('v');
    query.overlapping = options.contains('o');
    query.best = options.contains('b');
    query
}

fn check(query: &Query, text: &str) -> Result<(), Error> {
    let (searcher, cancel) = (Searcher::new(query)?, Cancel::new());
    let matches = searcher.find_all(text)?;
    assert_eq!(matches, plain_searcher(query)?.find_all(text)?);
    assert_eq!(matches, searcher.find_all(&Rope::from_str(text))?);
    assert_eq!(matches.len(), searcher.count(text, &cancel)?);
    for &found in matches.iter().take(8) {
        let captures = searcher.captures(text, found, &cancel)?;
        assert!(
            captures
                .into_iter()
                .flatten()
                .all(|span| text.get(span).is_some())
        );
    }

    let [start, end] = [3, 2].map(|share| text.floor_char_boundary(text.len() / share));
    let before = [&text[..start], &text[end..]].concat();
    let mut index = LiveIndex::new(searcher, before.len());
    index.count(&before, &cancel)?;
    index.edit(start..start, end - start);
    let mut indexed: Vec<Match> = Vec::new();
    index.for_each(text, 0..usize::MAX, &cancel, |found| {
        indexed.push(found);
        ControlFlow::Continue(())
    })?;
    assert_eq!(matches, indexed);
    Ok(())
}
