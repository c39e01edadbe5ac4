//! Parses a query's patterns under its flags.

use std::ops::RangeInclusive;

use derivex_syntax::{CharRange, CharSet, Flags, Pattern, Syntax, SyntaxTable, parse, parse_emacs};

use crate::error::Error;
use crate::limits;
use crate::query::{Case, Query};

/// The tree of each pattern.
pub(crate) fn parse_all(query: &Query) -> Result<Vec<Pattern>, Error> {
    if query.patterns.is_empty() {
        return Err(Error::pattern("the query has no pattern", 0, 0..0));
    }
    if query.patterns.len() > limits::PATTERNS {
        let message = format!(
            "the query has too many patterns (the limit is {})",
            limits::PATTERNS
        );
        return Err(Error::pattern(message, 0, 0..0));
    }
    let flags = flags(query)?;
    let ignore_case = flags.ignore_case || query.case != Case::Sensitive;
    let patterns = parse_with(
        query,
        Flags {
            ignore_case,
            ..flags
        },
    )?;
    if query.case == Case::Smart && patterns.iter().any(|pattern| pattern.has_uppercase) {
        return parse_with(query, flags);
    }
    Ok(patterns)
}

/// The dialect's defaults with the query's letters applied.
pub(super) fn flags(query: &Query) -> Result<Flags, Error> {
    let flags = Flags::of(query.syntax).with_letters(query.syntax, &query.flags);
    flags.map_err(|error| Error::pattern(error.message, 0, 0..0))
}

pub(super) fn set_of(ranges: &[RangeInclusive<char>]) -> CharSet {
    let ranges = ranges.iter().filter(|range| !range.is_empty());
    CharSet::new(ranges.map(|range| CharRange::new(*range.start(), *range.end())))
}

fn parse_with(query: &Query, flags: Flags) -> Result<Vec<Pattern>, Error> {
    let table = (query.syntax == Syntax::Emacs).then(|| {
        SyntaxTable::new(
            query.word_characters.as_deref().map(set_of),
            query.symbol_characters.as_deref().map(set_of),
        )
    });
    let mut length = 0;
    let parse_one = |(index, pattern): (usize, &String)| {
        length += pattern.len();
        if index > 0 && length > limits::PATTERN_BYTES {
            let message = format!(
                "the patterns are too long together (the limit is {} bytes)",
                limits::PATTERN_BYTES
            );
            return Err(Error::pattern(message, index, 0..pattern.len()));
        }
        let parsed = match &table {
            Some(table) => parse_emacs(pattern, flags, table),
            None => parse(pattern, query.syntax, flags),
        };
        parsed.map_err(|error| Error::pattern(error.message, index, error.span))
    };
    query.patterns.iter().enumerate().map(parse_one).collect()
}
