//! English for the edits between a text and the word that it nearly is.

use derivex_engine::{Alignment, EditKind};

use crate::page::{Text, head, list, quoted, text};

/// The most edits that are spelled out.
const MOST_EDITS: usize = 5;

/// Says how a text differs from the word: "`ie` swapped". `slice` gives a range of the text.
pub(super) fn differences(
    alignment: &Alignment,
    slice: impl Fn(std::ops::Range<usize>) -> String,
) -> Text {
    let mut runs: Vec<derivex_engine::Edit> = Vec::new();
    for edit in &alignment.edits {
        match runs.last_mut() {
            Some(run)
                if run.kind == edit.kind
                    && edit.kind != EditKind::Swapped
                    && (run.text.end, run.word.end) == (edit.text.start, edit.word.start) =>
            {
                (run.text.end, run.word.end) = (edit.text.end, edit.word.end);
            }
            _ => runs.push(edit.clone()),
        }
    }
    let said = runs.iter().take(MOST_EDITS).map(|edit| {
        let found = quoted(&head(&slice(edit.text.clone()), 20));
        let wanted = quoted(&head(&alignment.word[edit.word.clone()], 20));
        match edit.kind {
            EditKind::Replaced => text![found, " for ", wanted],
            EditKind::Inserted => text!["an extra ", found],
            EditKind::Deleted => text![wanted, " missing"],
            EditKind::Swapped => text![found, " swapped"],
        }
    });
    let more =
        (runs.len() > MOST_EDITS).then(|| format!("{} more edits", runs.len() - MOST_EDITS).into());
    list(said.chain(more), " and ")
}
