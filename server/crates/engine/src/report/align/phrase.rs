//! The alignment of a match with a pattern that is one fixed sequence of characters or classes.
//!
//! The search through derivatives serves these too, but takes seconds for a paragraph with many edits.

use derivex_syntax::{Kind, Node, contains, readable_member};

use super::{Alignment, Column, words};
use crate::query::{Match, Metric};
use crate::text::{Reader, is_break};

/// The columns for a match of `root`, if that is such a sequence.
pub(crate) fn align_phrase(
    root: &Node,
    reader: &mut Reader,
    found: Match,
    metric: Metric,
) -> Option<Vec<Column>> {
    let mut parts = root.sequence();
    parts.retain(|part| !matches!(part.kind, Kind::Assertion(_) | Kind::Look { .. }));
    let sets = parts
        .iter()
        .map(|part| part.set())
        .collect::<Option<Vec<_>>>()?;
    let spell = |(part, set): (&&Node, _)| match part.kind {
        Kind::Literal { value, .. } => Some(value),
        _ => readable_member(set),
    };
    let word = parts
        .iter()
        .zip(sets.iter().map(|set| &**set))
        .map(spell)
        .collect::<Option<Vec<_>>>()?;
    let (mut text, mut at) = (Vec::new(), found.start);
    while let Some((symbol, end)) = reader.symbol_at(at).filter(|_| at < found.end) {
        text.push((symbol, end - at));
        at = end;
    }
    let columns = words::columns(
        &text,
        &word,
        |symbol, index| contains(&sets[index], symbol),
        metric,
    )?;
    // The table knows neither that assertions must hold nor that a line break cannot be edited.
    let alignment = Alignment::of(&columns, found.start);
    let mut edits_line_break = |edit: &super::Edit| {
        alignment.word[edit.word.clone()].contains(is_break)
            || reader.string(edit.text.clone()).contains(is_break)
    };
    (alignment.distance == found.distance && !alignment.edits.iter().any(&mut edits_line_break))
        .then_some(columns)
}
