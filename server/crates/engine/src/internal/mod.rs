//! For Derivex's other crates only. Nothing here is promised to stay.

mod derivatives;
mod deriver;
mod matcher;

pub use derivatives::{Derivatives, Symbol};
pub use deriver::{Derivative, Deriver};
pub use matcher::{Extent, Matcher};

use derivex_syntax::{Pattern, Syntax};

use crate::query::parse::parse_all;
use crate::skip::simd::Isa;
use crate::{Error, Query, Searcher};

/// The query, but matching CR and LF as the host of its dialect does, if it has one.
pub fn as_host(query: Query) -> Query {
    Query {
        matches_as_host: true,
        ..query
    }
}

/// The query, but with no match that takes in the text's last character. In a text that is cut one
/// character after a bound, that finds the matches up to the bound, and `\b` and `$` are still right there.
pub fn sparing_last_character(query: Query) -> Query {
    Query {
        spares_last_character: true,
        ..query
    }
}

/// An exact search for a pattern that is already parsed, which matches [`as_host`].
pub fn searcher(pattern: Pattern, syntax: Syntax) -> Result<Searcher, Error> {
    Searcher::compile(
        &Query {
            syntax,
            matches_as_host: true,
            ..Query::default()
        },
        vec![pattern],
        Some(Isa::best()),
    )
}

/// The same search with no shortcuts, so that the DFA reads all of the text, for the fuzzer.
pub fn plain_searcher(query: &Query) -> Result<Searcher, Error> {
    Searcher::compile(query, parse_all(query)?, None)
}

/// The same search for each instruction set that the processor has, by name, for the benchmark.
pub fn searchers_by_instruction_set(query: &Query) -> Result<Vec<(String, Searcher)>, Error> {
    let compile = |isa: Isa| {
        Ok((
            isa.name(),
            Searcher::compile(query, parse_all(query)?, Some(isa))?,
        ))
    };
    Isa::available().map(compile).collect()
}
