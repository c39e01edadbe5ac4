//! For Derivex's other crates only. Nothing here is promised to stay.

mod chain;
mod deriver;

pub use chain::{Link, chain};
pub use deriver::{Derivative, Deriver};

use derivex_syntax::{Pattern, Syntax};

use crate::query::lower::parse_all;
use crate::skip::simd::Isa;
use crate::{Error, Query, Searcher};

/// An exact search for a pattern that is already parsed.
pub fn searcher(pattern: Pattern, syntax: Syntax) -> Result<Searcher, Error> {
    Searcher::compile(
        &Query {
            syntax,
            ..Query::default()
        },
        vec![pattern],
        Some(Isa::best()),
    )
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
