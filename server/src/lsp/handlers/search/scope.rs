//! The part of a document that a request searches.

use std::ops::Range;

use derivex_engine::Match;

/// Ranges of bytes, in order, of which no two touch. A match counts if it lies inside one.
#[derive(Clone)]
pub struct Scope(Vec<Range<usize>>);

impl Scope {
    /// The union of `ranges`.
    pub fn new(ranges: impl IntoIterator<Item = Range<usize>>) -> Scope {
        let mut ranges: Vec<Range<usize>> = ranges.into_iter().collect();
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            if touches {
                last.end = last.end.max(next.end);
            }
            touches
        });
        Scope(ranges)
    }

    /// Leaves out all that is not in `span`.
    pub fn narrow(&mut self, span: &Range<usize>) {
        self.0.retain_mut(|range| {
            *range = range.start.max(span.start)..range.end.min(span.end);
            range.start <= range.end
        });
    }

    /// The one range, if there is just one.
    pub fn only(&self) -> Option<Range<usize>> {
        (self.0.len() == 1).then(|| self.0[0].clone())
    }

    /// What `span` has in common with the stretch from the first range to the last.
    pub fn clip(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let clipped = self.0.first()?.start.max(span.start)..self.0.last()?.end.min(span.end);
        (clipped.start <= clipped.end).then_some(clipped)
    }

    /// Whether a match lies inside one of the ranges.
    pub fn holds(&self, found: Match) -> bool {
        let index = self.0.partition_point(|range| range.end < found.end);
        self.0
            .get(index)
            .is_some_and(|range| range.start <= found.start)
    }
}
