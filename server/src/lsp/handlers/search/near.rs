//! What a query that finds nothing would find with a few edits.

use derivex_engine::{Error, Fuzzy, LiveIndex, Metric, Searcher};

use super::matches::Matches;
use crate::lsp::protocol::search::Near;
use crate::lsp::state::live::Built;
use crate::lsp::{Failure, Result};

/// The fewest edits, up to the automatic distance, with which the query finds anything.
pub fn near(matches: &mut Matches) -> Result<Option<Near>> {
    let mut indexes = std::mem::take(&mut matches.build().near);
    if indexes.is_empty() {
        // Some patterns have no approximate form, and the exact answer stands without one.
        indexes = indexes_by_distance(matches).unwrap_or_default();
    }
    let mut near = None;
    for index in indexes {
        let searcher = index.searcher().clone();
        let mut built = Some(Built {
            index,
            ceiling: None,
            near: Vec::new(),
        });
        let max_distance = searcher.max_distance();
        if near.is_none() && max_distance > 0 {
            let total = matches
                .with_other(&searcher, &mut built)
                .total()
                .unwrap_or(0);
            near = (total > 0).then_some(Near {
                max_distance,
                total,
            });
        }
        matches.build().near.extend(built.map(|built| built.index));
    }
    if matches.cancel.is_cancelled() {
        return Err(Failure::cancelled());
    }
    Ok(near)
}

/// Indexes of the query within one edit, two edits and so on.
fn indexes_by_distance(matches: &Matches) -> std::result::Result<Vec<LiveIndex>, Error> {
    let mut query = matches.query.clone();
    query.best = false;
    let metric = query.fuzzy.map_or(Metric::Dirt, |fuzzy| fuzzy.metric);
    let mut index_at = |max_distance| {
        query.fuzzy = Some(Fuzzy {
            max_distance,
            metric,
        });
        let length = matches.document.text.len_bytes();
        Searcher::new(&query).map(|searcher| LiveIndex::new(searcher, length))
    };
    let widest = index_at(None)?;
    let narrower = (1..widest.searcher().max_distance()).map(|distance| index_at(Some(distance)));
    narrower.chain([Ok(widest)]).collect()
}
