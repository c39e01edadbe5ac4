//! Finds which lines match, for a caller that does not need the matches themselves.

use std::ops::ControlFlow;

use memchr::{memchr2, memrchr2};

use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::scan::{Carry, Output};
use crate::searcher::Searcher;

/// The bytes that are scanned between two looks at the cancel flag.
const STRIDE: usize = 256 << 10;

/// After so many matches in one line, each line is scanned on its own, up to its first match.
const DENSE_MATCHES: usize = 6;

/// After so many lines in a row with no match, the scan takes many lines at a time again.
const SPARSE_LINES: usize = 4;

/// Calls `visit` with the end of each line that has a match, before its line break.
///
/// The search must be [line-local](Searcher::is_line_local). This is quicker than listing the
/// matches, since it does not look for their starts, and passes over the rest of a crowded line.
pub fn for_each_matching_line(
    searcher: &Searcher,
    text: &str,
    cancel: &Cancel,
    mut visit: impl FnMut(usize) -> ControlFlow<()>,
) -> Result<(), Error> {
    let mut scanner = searcher.scanner(text.into(), cancel);
    // An approximate scan prepares a whole block before its first match, so it is never cut short.
    let most_in_line = if searcher.max_distance() == 0 {
        DENSE_MATCHES
    } else {
        usize::MAX
    };
    let (mut at, mut carry, mut single_lines) = (0, Carry::default(), 0);
    // The start of the line after the last one that was visited.
    let mut next_line = 0;
    while at < text.len() {
        cancel.check()?;
        let is_single = single_lines > 0;
        let end = match is_single {
            true => after_break(text, line_end(text, at)).min(text.len()),
            false => text.len().min(at + STRIDE),
        };
        let (mut flow, mut in_line) = (ControlFlow::Continue(()), 0);
        let mut take = |found: Match| {
            // A final line break ends a line and starts none.
            let is_after_last_line = found.end == text.len() && text.ends_with(['\n', '\r']);
            if found.end >= next_line && !is_after_last_line {
                let line_end = line_end(text, found.end);
                (next_line, in_line) = (after_break(text, line_end), 0);
                flow = visit(line_end);
            }
            in_line += 1;
            match is_single || in_line >= most_in_line {
                true => ControlFlow::Break(()),
                false => flow,
            }
        };
        let mut output = Output {
            wanted_from: usize::MAX,
            floor: 0,
            take: &mut take,
        };
        (at, carry, single_lines) =
            match scanner.scan(at..end, end == text.len(), &carry, &mut output) {
                Ok(_) if is_single => (end, Carry::default(), single_lines - 1),
                Ok(carry) => (end, carry, 0),
                Err(Halt::Satisfied) if flow.is_continue() => {
                    let at = if is_single { end } else { next_line };
                    (at, Carry::default(), SPARSE_LINES)
                }
                Err(halt) => return Halt::finish(Err(halt)),
            };
    }
    Ok(())
}

/// The start of the line that holds `offset`, which is not before `floor`.
pub(super) fn start(text: &str, floor: usize, offset: usize) -> usize {
    let is_inside_crlf = text[..offset].ends_with('\r') && text[offset..].starts_with('\n');
    let before = &text.as_bytes()[floor..(offset - usize::from(is_inside_crlf)).max(floor)];
    memrchr2(b'\n', b'\r', before).map_or(floor, |at| floor + at + 1)
}

fn line_end(text: &str, offset: usize) -> usize {
    memchr2(b'\n', b'\r', &text.as_bytes()[offset..]).map_or(text.len(), |at| offset + at)
}

/// The offset after the line break at `line_end`; one past the text if its last line has none.
fn after_break(text: &str, line_end: usize) -> usize {
    line_end + 1 + usize::from(text.as_bytes()[line_end..].starts_with(b"\r\n"))
}
