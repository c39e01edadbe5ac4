//! Ignoring accents, variants and spacing.
//!
//! Each of these options says that some texts are equal. So the pattern and the text are both
//! *folded* to a normal form, an ordinary search runs on that, and its offsets are mapped back.
//! Distances, groups and backreferences then need no special cases.
//!
//! A text is folded in *clusters*: a character with the marks and invisible characters after it, or a
//! run of white space. A cluster folds the same wherever it stands, so a part of a text that is cut
//! between clusters can be folded on its own.

mod characters;
mod excerpt;
mod pattern;
mod surroundings;

use std::ops::Range;

use derivex_syntax::{Assertion, Kind, Pattern};

use crate::query::{Multiline, Query};
use crate::skip::bytes::ByteSet;
use crate::text::{Reader, decode_first, decode_last, is_continuation};
use characters::Role;
pub(crate) use characters::without_accents;
pub(crate) use excerpt::{Excerpt, Margins};
pub(crate) use pattern::{PatternFolder, marked_line_end, marked_line_start};
pub(crate) use surroundings::Surroundings;

/// What a run of white space with a line break in it folds to, under [`Spacing::MarkingBreaks`].
pub(crate) const BREAK_MARKER: u8 = 0x0B;

/// The differences that a search ignores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Folding {
    accents: bool,
    variants: bool,
    spacing: Spacing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Spacing {
    #[default]
    Kept,
    /// A run of white space other than CR and LF is one space.
    WithinLines,
    /// Any run of white space is one space.
    AcrossLines,
    /// The same, for a pattern with `^` or `$`. A run that holds a line break or an end of the text
    /// becomes [`BREAK_MARKER`], which the pattern takes for a space but its anchors can tell apart.
    MarkingBreaks,
}

impl Folding {
    pub fn of(query: &Query, patterns: &[Pattern]) -> Self {
        let is_line_anchor = |kind: &Kind| {
            matches!(
                kind,
                Kind::Assertion(Assertion::LineStart(_) | Assertion::LineEnd(_))
            )
        };
        Folding {
            accents: query.ignore_accents,
            variants: query.ignore_variants,
            spacing: match query.multiline {
                _ if !query.ignore_spacing => Spacing::Kept,
                Multiline::Off => Spacing::WithinLines,
                _ if query.whole_line => Spacing::MarkingBreaks,
                _ if patterns
                    .iter()
                    .any(|pattern| pattern.root.has(is_line_anchor)) =>
                {
                    Spacing::MarkingBreaks
                }
                _ => Spacing::AcrossLines,
            },
        }
    }

    /// Whether it ignores nothing.
    pub fn is_identity(self) -> bool {
        self == Folding::default()
    }

    /// Whether line breaks are folded to spaces.
    pub fn joins_lines(self) -> bool {
        matches!(self.spacing, Spacing::AcrossLines | Spacing::MarkingBreaks)
    }

    /// Every byte that may be part of a cluster which folds to something else.
    pub fn changeable_bytes(self) -> ByteSet {
        ByteSet::of((0..=u8::MAX).filter(|&byte| match byte {
            _ if self.is_identity() => false,
            b'\n' | b'\r' => self.joins_lines(),
            _ => !byte.is_ascii_punctuation() || b"<=>".contains(&byte),
        }))
    }

    /// The role of the character at the start of `bytes`, and its width.
    #[inline(always)]
    fn first_role(self, bytes: &[u8]) -> (Role, usize) {
        match bytes[0] {
            b'\n' | b'\r' if !self.joins_lines() => (Role::Kept, 1),
            byte @ ..0x80 => (self.role(byte.into()), 1),
            _ => {
                let (character, width) = decode_first(bytes);
                (self.role(character), width)
            }
        }
    }

    /// Whether a cluster is sure to start at `at`. The two ends of the text count.
    fn is_boundary(self, reader: &mut Reader, at: usize) -> bool {
        if at == 0 || at == reader.len() {
            return true;
        }
        let from = at.saturating_sub(4);
        let (before, after) = reader.window(from, at + 4).split_at(at - from);
        if is_continuation(after[0]) {
            return false;
        }
        match self.first_role(after).0 {
            Role::Space => {
                let previous = self
                    .first_role(&before[before.len() - decode_last(before).1..])
                    .0;
                previous != Role::Space && !previous.continues_cluster()
            }
            role => !role.continues_cluster(),
        }
    }

    /// The first boundary between clusters in `range`.
    pub fn first_boundary(self, reader: &mut Reader, mut range: Range<usize>) -> Option<usize> {
        range.find(|&at| self.is_boundary(reader, at))
    }

    /// `range`, widened to whole clusters.
    pub fn whole_clusters(self, reader: &mut Reader, range: Range<usize>) -> Range<usize> {
        let len = reader.len();
        let start = (0..=range.start).rfind(|&at| self.is_boundary(reader, at));
        start.unwrap_or(0)..self.first_boundary(reader, range.end..len).unwrap_or(len)
    }
}
