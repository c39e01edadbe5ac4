//! A folded copy of a part of a text, and the map between their offsets.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::{BREAK_MARKER, Folding, Role, Spacing};
use crate::text::{Reader, Text, decode_first, decode_last};

/// The bytes on each side of a range that are folded with it at first.
const MARGIN: usize = if cfg!(test) { 2 } else { 320 };

/// Some whole clusters of a text, folded.
#[derive(Default)]
pub(crate) struct Excerpt {
    /// Where they are in the original text.
    pub original: Range<usize>,
    /// Whether the original text ends with them.
    is_at_end: bool,
    folded: Vec<u8>,
    /// In order. Between two changes, each character of the original has one of the same width.
    changes: Vec<Change>,
}

/// Some bytes of the original that folded to others, with no offset inside the one that matches an
/// offset inside the other. Both ranges count from the start of the excerpt.
struct Change {
    original: Range<usize>,
    folded: Range<usize>,
}

/// How much text to fold before and after the part that is of interest.
#[derive(Clone, Copy)]
pub(crate) struct Margins {
    before: usize,
    after: usize,
}

impl Margins {
    pub const NONE: Margins = Margins {
        before: 0,
        after: 0,
    };
    pub const USUAL: Margins = Margins {
        before: MARGIN,
        after: MARGIN,
    };

    /// Margins for the next block, if the scan of `block` read `read`. As much is folded ahead as
    /// behind, so that a scan which looks far back does not fold it all again for each block.
    pub fn ample_for(block: &Range<usize>, read: &Range<usize>) -> Self {
        let before = 2 * block.start.saturating_sub(read.start);
        let after = before.max(2 * read.end.saturating_sub(block.end));
        Margins { before, after }.at_least(MARGIN)
    }

    pub fn at_least(self, bytes: usize) -> Self {
        Margins {
            before: self.before.max(bytes),
            after: self.after.max(bytes),
        }
    }
}

impl Excerpt {
    /// Folds `range` and its margins, in place of what this held.
    pub fn fill(
        &mut self,
        folding: Folding,
        reader: &mut Reader,
        range: &Range<usize>,
        margins: Margins,
    ) {
        let len = reader.len();
        let wanted = range.start.saturating_sub(margins.before)..len.min(range.end + margins.after);
        self.original = folding.whole_clusters(reader, wanted);
        self.is_at_end = self.original.end == len;
        self.folded.clear();
        self.changes.clear();
        let bytes = reader.window(self.original.start, self.original.end);
        self.folded.reserve(bytes.len());
        self.fold(folding, bytes);
    }

    pub fn text(&self) -> Text<'_> {
        Text::from_utf8(&self.folded)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.folded
    }

    /// Whether work on `range` of the original, which read `reach` of the folded text, saw all that it
    /// would have seen in the whole text. If not, this widens the margins for another try.
    pub fn suffices(
        &self,
        range: &Range<usize>,
        reach: &Range<usize>,
        margins: &mut Margins,
    ) -> bool {
        let is_short_before = reach.start == 0 && self.original.start > 0;
        let is_short_after = reach.end >= self.folded.len() && !self.is_at_end;
        if is_short_before {
            margins.before = margins
                .before
                .max(2 * (range.start - self.original.start) + MARGIN);
        }
        if is_short_after {
            margins.after = margins
                .after
                .max(2 * (self.original.end - range.end) + MARGIN);
        }
        !is_short_before && !is_short_after
    }

    /// Where an offset of the original is in the folded text. One inside a change goes to its end.
    pub fn to_folded(&self, offset: usize) -> usize {
        let offset = offset - self.original.start;
        let passed = self
            .changes
            .partition_point(|change| change.original.start < offset);
        self.changes[..passed].last().map_or(offset, |change| {
            change.folded.end + offset.saturating_sub(change.original.end)
        })
    }

    /// Where an offset of the folded text is in the original: one offset, as an empty range, or else
    /// the characters that it would split. What vanished belongs to the character before it.
    #[inline]
    pub fn to_original(&self, offset: usize) -> Range<usize> {
        let has_begun =
            |change: &Change| change.folded.start < offset || change.folded.end <= offset;
        let base = self.original.start;
        let at = match self.changes[..self.changes.partition_point(has_begun)].last() {
            None => offset,
            Some(change) if offset >= change.folded.end => {
                change.original.end + offset - change.folded.end
            }
            Some(change) => return base + change.original.start..base + change.original.end,
        };
        base + at..base + at
    }

    /// The least part of the original that holds a range of the folded text.
    pub fn covering(&self, range: &Range<usize>) -> Range<usize> {
        let end = self.to_original(range.end).end;
        if range.is_empty() {
            return end..end;
        }
        self.to_original(range.start).start..end
    }

    /// The part of the original that folded to `range`, unless that would split a character. A letter
    /// that is not stored apart from its marks, such as U+0958, takes them with it.
    #[inline]
    pub fn exactly(&self, range: Range<usize>) -> Option<Range<usize>> {
        let (start, end) = (self.to_original(range.start), self.to_original(range.end));
        let leaves_only_marks = || {
            let rest = String::from_utf8_lossy(&self.folded[range.end..self.to_folded(end.end)]);
            rest.chars().all(is_combining_mark)
        };
        (start.is_empty() && (end.is_empty() || leaves_only_marks()))
            .then_some(start.start..end.end)
    }

    fn fold(&mut self, folding: Folding, bytes: &[u8]) {
        // `bytes[..copied]` is dealt with, and `bytes[copied..at]` needs only to be copied, except that
        // its last character may start a cluster which goes on at `at`.
        let (mut copied, mut at) = (0, 0);
        loop {
            at = skip_plain_ascii(bytes, at, folding.spacing);
            let skips_pairs = folding.spacing == Spacing::Kept;
            if skips_pairs {
                at = folding.skip_kept(bytes, at);
            }
            let mut role = Role::Kept;
            while role == Role::Kept && at < bytes.len() {
                let width;
                (role, width) = folding.first_role(&bytes[at..]);
                if role != Role::Kept {
                    break;
                }
                at += width;
                // In most scripts one ASCII character between two words is not worth a new skip.
                if width == 1 && bytes.get(at).is_some_and(u8::is_ascii)
                    || width == 2 && skips_pairs
                {
                    break;
                }
            }
            let start = match role {
                Role::Kept if at == bytes.len() => {
                    return self.folded.extend_from_slice(&bytes[copied..]);
                }
                Role::Kept => continue,
                Role::Space if bytes[at] == b' ' && self.is_lone_space(folding, bytes, at) => {
                    at += 1;
                    continue;
                }
                _ if at > copied
                    && bytes[at - 1] == b' '
                    && folding.spacing != Spacing::Kept
                    && matches!(role, Role::Space | Role::Dropped) =>
                {
                    role = Role::Space;
                    at - 1
                }
                _ if at > copied && role.continues_cluster() => at - last_width(&bytes[..at]),
                _ => at,
            };
            self.folded.extend_from_slice(&bytes[copied..start]);
            at = match role {
                Role::Space => self.fold_spaces(folding, bytes, start),
                _ => self.fold_cluster(folding, bytes, start),
            };
            copied = at;
        }
    }

    /// Whether the space at `at` stays as it is, unless what follows joins it.
    fn is_lone_space(&self, folding: Folding, bytes: &[u8], at: usize) -> bool {
        let is_at_an_end = at == 0 || at + 1 == bytes.len();
        !(folding.spacing == Spacing::MarkingBreaks && is_at_an_end)
            && (at == 0 || bytes[at - 1] != b' ')
    }

    /// Folds the run of white space at `start`, and returns its end.
    fn fold_spaces(&mut self, folding: Folding, bytes: &[u8], start: usize) -> usize {
        let mut end = start;
        while end < bytes.len()
            && let (Role::Space | Role::Dropped, width) = folding.first_role(&bytes[end..])
        {
            end += width;
        }
        let is_marked = folding.spacing == Spacing::MarkingBreaks
            && (self.original.start + start == 0
                || (self.is_at_end && end == bytes.len())
                || memchr::memchr3(b'\n', b'\r', BREAK_MARKER, &bytes[start..end]).is_some());
        self.folded
            .push(if is_marked { BREAK_MARKER } else { b' ' });
        if end - start > 1 {
            self.record(start..end, self.folded.len() - 1);
        }
        end
    }

    /// Folds the cluster at `start`, which is not white space, and returns its end.
    fn fold_cluster(&mut self, folding: Folding, bytes: &[u8], start: usize) -> usize {
        let (first, first_width) = folding.first_role(&bytes[start..]);
        let (mut end, mut kept_marks, mut may_compose) = (start + first_width, 0, false);
        while end < bytes.len()
            && !bytes[end].is_ascii()
            && let (role, width) = folding.first_role(&bytes[end..])
            && role.continues_cluster()
        {
            kept_marks += usize::from(role != Role::Dropped);
            may_compose |= role == Role::Combining;
            end += width;
        }
        let (cluster, folded_start) = (&bytes[start..end], self.folded.len());
        let base = match first {
            Role::Replaced(base) => Some(base),
            Role::Kept if first_width == 1 => Some(cluster[0].into()),
            Role::Kept => Some(decode_first(cluster).0),
            _ => None,
        };
        let rest = &cluster[first_width..];
        let is_one_inert_mark =
            || kept_marks == 1 && !may_compose && last_width(rest) == rest.len();
        match base {
            // A dropped mark composes with no letter but to give it an accent. `=` is not so lucky.
            Some(base)
                if rest.is_empty()
                    || (kept_marks == 0 && base.is_alphabetic() && !folding.variants) =>
            {
                self.push(base)
            }
            _ if first == Role::Kept && is_one_inert_mark() => {
                self.folded.extend_from_slice(cluster)
            }
            _ => folding
                .fold_cluster(String::from_utf8_lossy(cluster).chars())
                .for_each(|character| self.push(character)),
        }
        self.record_difference(bytes, start..end, folded_start);
        end
    }

    fn push(&mut self, character: char) {
        match u8::try_from(character) {
            Ok(byte @ ..0x80) => self.folded.push(byte),
            _ => self
                .folded
                .extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }

    /// Records that `original` folded to all from `start` on, less the characters that the two share
    /// at their fronts. The last folded character is never left out, since what vanished belongs to it.
    fn record_difference(&mut self, bytes: &[u8], mut original: Range<usize>, mut start: usize) {
        while start < self.folded.len() && !original.is_empty() {
            let (rest, width) = (&self.folded[start..], first_width(&self.folded[start..]));
            if width == rest.len()
                && width == original.len()
                && first_width(&bytes[original.clone()]) == width
            {
                return;
            }
            if width == rest.len()
                || width >= original.len()
                || !bytes[original.clone()].starts_with(&rest[..width])
            {
                break;
            }
            (original.start, start) = (original.start + width, start + width);
        }
        self.record(original, start);
    }

    fn record(&mut self, original: Range<usize>, folded_start: usize) {
        let folded = folded_start..self.folded.len();
        self.changes.push(Change { original, folded });
    }
}

fn first_width(bytes: &[u8]) -> usize {
    (bytes[0].leading_ones() as usize).max(1)
}

fn last_width(bytes: &[u8]) -> usize {
    if bytes.last().is_some_and(u8::is_ascii) {
        1
    } else {
        decode_last(bytes).1
    }
}

/// An offset from `at` on, before which there is only ASCII that needs no folding. If spacing is
/// ignored, that rules out control characters, a space after a space, and the first and last bytes.
#[inline(always)]
fn skip_plain_ascii(bytes: &[u8], mut at: usize, spacing: Spacing) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    const HIGH: u64 = ONES * 0x80;
    let word = |at: usize| {
        bytes[at..]
            .first_chunk()
            .map_or(0, |&chunk| u64::from_le_bytes(chunk))
    };
    while spacing == Spacing::Kept
        && bytes[at..]
            .first_chunk::<64>()
            .is_some_and(|chunk| chunk.is_ascii())
    {
        at += 64;
    }
    while at > 0 && at + 8 < bytes.len() {
        // A borrow can set a high bit wrongly only above one that is set rightly.
        let these = word(at);
        let mut stops = these;
        if spacing != Spacing::Kept {
            let second_spaces = (these ^ (ONES * 0x20)) | (word(at - 1) ^ (ONES * 0x20));
            stops |=
                these.wrapping_sub(ONES * 0x20) | second_spaces.wrapping_sub(ONES) & !second_spaces;
        }
        if stops & HIGH != 0 {
            return at + (stops & HIGH).trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at
}
