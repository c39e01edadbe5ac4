//! Comparing the text with what a group captured, and searching for copies of that.

use std::ops::Range;

use derivex_syntax::{cases, members};
use memchr::memmem;
use rustc_hash::FxHashMap;

use super::Vm;
use super::stack::Frame;
use crate::backtrack::program::{Direction, Pc};
use crate::backtrack::run::{Order, Reference, Run};

/// The bytes that a substring search passes over in the time of one step.
const BYTES_PER_STEP: usize = 256;

/// What a copy of a captured text starts with.
#[derive(Clone, Copy)]
pub(super) struct FirstByte {
    byte: u8,
    /// The bit that tells the cases of an ASCII letter apart, if case is ignored.
    case_bit: u8,
}

impl FirstByte {
    /// A letter may have a case beyond ASCII, as `k` has the Kelvin sign.
    #[inline(always)]
    pub fn admits(self, byte: u8) -> bool {
        byte | self.case_bit == self.byte || (self.case_bit != 0 && byte >= 0xC0)
    }
}

impl Vm<'_, '_> {
    /// The far end of a copy of `captured` at `at`, if there is one.
    #[inline(always)]
    pub(super) fn copy_of(
        &mut self,
        captured: Range<usize>,
        at: usize,
        ignore_case: bool,
        direction: Direction,
    ) -> Option<usize> {
        if direction == Direction::Forward {
            let (wanted, rest) = (&self.input.bytes[captured.clone()], &self.input.bytes[at..]);
            let are_same = |&(a, b): &(&u8, &u8)| {
                (a == b || (ignore_case && a.eq_ignore_ascii_case(b))) && *a != b'\r'
            };
            let same = wanted.iter().zip(rest).take_while(are_same).count();
            self.fuel -= same as isize / 8;
            match (wanted.get(same), rest.get(same)) {
                (None, _) => return Some(at + same),
                // Bytes that differ can still be the same line break, or the same letter in another case.
                (Some(&a), Some(&b))
                    if a != b'\r' && b != b'\r' && (!ignore_case || (a | b).is_ascii()) =>
                {
                    return None;
                }
                _ => {}
            }
        }
        self.copy_of_symbols(captured, at, ignore_case, direction)
    }

    #[inline(never)]
    fn copy_of_symbols(
        &mut self,
        mut captured: Range<usize>,
        mut at: usize,
        ignore_case: bool,
        direction: Direction,
    ) -> Option<usize> {
        while !captured.is_empty() {
            self.fuel -= 1;
            let near_end = match direction {
                Direction::Forward => &mut captured.start,
                Direction::Backward => &mut captured.end,
            };
            let (wanted, symbol);
            (wanted, *near_end) = self.input.symbol(*near_end, direction)?;
            (symbol, at) = self.input.symbol(at, direction)?;
            if symbol != wanted
                && !(ignore_case
                    && self
                        .folding
                        .get_or_insert_default()
                        .are_cases(wanted, symbol))
            {
                return None;
            }
        }
        Some(at)
    }

    /// The first byte of the backreference that comes right after a run, if that tells more than the pattern does.
    #[inline(always)]
    pub(super) fn start_of_copy(&self, run: &Run) -> Option<FirstByte> {
        let reference = run.reference.filter(|reference| reference.distance == 0)?;
        let captured = self.groups[reference.group as usize].clone()?;
        let byte = *self.input.bytes[captured].first()?;
        let case_bit = 0x20 * u8::from(reference.ignore_case && byte.is_ascii_alphabetic());
        let is_telling =
            byte != b'\r' && byte != b'\n' && (!reference.ignore_case || byte.is_ascii());
        is_telling.then_some(FirstByte {
            byte: byte | case_bit,
            case_bit,
        })
    }

    /// Whether [`Self::seek`] finds every copy of the group as it now stands.
    pub(super) fn can_seek(&mut self, reference: Reference) -> bool {
        let needle = self.needle(reference);
        !needle.is_empty()
            && (!self.needs_folding(reference, needle)
                || self
                    .folding
                    .get_or_insert_default()
                    .fold(self.input.base, self.input.bytes))
    }

    /// The part of a captured text that each copy has byte for byte: its first line.
    fn needle(&self, reference: Reference) -> Range<usize> {
        let Range { start, end } = self.groups[reference.group as usize]
            .clone()
            .unwrap_or_default();
        let line_break = memchr::memchr2(b'\n', b'\r', &self.input.bytes[start..end]);
        start..line_break.map_or(end, |length| start + length)
    }

    fn needs_folding(&self, reference: Reference, needle: Range<usize>) -> bool {
        let may_have_cases = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
        reference.ignore_case && self.input.bytes[needle].iter().any(may_have_cases)
    }

    /// The next end, in `from..=to`, of a run that a backreference follows, found by a substring search.
    #[inline(never)]
    pub(super) fn seek(&mut self, pc: Pc, run: &Run, from: usize, to: usize) -> Option<usize> {
        let reference = run.reference?;
        let (needle, is_lazy) = (self.needle(reference), run.order == Order::ShortestFirst);
        let is_folded = self.needs_folding(reference, needle.clone());
        let last = self
            .input
            .bytes
            .len()
            .min(to + 4 * reference.distance as usize + needle.len());
        let mut rest = from..last;
        let end = loop {
            let text = match self.folding.as_deref() {
                Some(folding) if is_folded => &folding.folded,
                _ => self.input.bytes,
            };
            let (haystack, word) = (&text[rest.clone()], &text[needle.clone()]);
            let found = if is_lazy {
                memmem::find(haystack, word)
            } else {
                memmem::rfind(haystack, word)
            };
            let Some(copy) = found.map(|offset| rest.start + offset) else {
                rest = last..last;
                break None;
            };
            rest = if is_lazy {
                copy + 1..rest.end
            } else {
                rest.start..copy + needle.len() - 1
            };
            let end = self.step_back(copy, reference.distance);
            if end.is_some_and(|end| (from..=to).contains(&end)) {
                break end;
            }
        };
        self.fuel -= (4 + (last - from - rest.len()) / BYTES_PER_STEP) as isize;
        if !is_lazy || end.is_none() {
            self.input.depends_on(last);
        }
        let end = end?;
        if is_lazy && end < to {
            self.scratch.stack.push(Frame::Seek {
                pc,
                from: end + 1,
                to,
            });
        } else if !is_lazy && end > from {
            self.scratch.stack.push(Frame::Seek {
                pc,
                from,
                to: end - 1,
            });
        }
        Some(end)
    }
}

/// What is known about the cases of one text's characters.
#[derive(Default)]
pub(in crate::backtrack) struct CaseFolding {
    /// The first of all the cases of a character, which is also the shortest in UTF-8.
    first_cases: FxHashMap<char, char>,
    /// A window of the text, with each character in its first case.
    folded: Vec<u8>,
    /// That window, and whether every character kept its width.
    window: Option<(Range<usize>, bool)>,
}

impl CaseFolding {
    fn are_cases(&mut self, a: char, b: char) -> bool {
        self.first_case(a) == self.first_case(b)
    }

    fn first_case(&mut self, character: char) -> char {
        let first = || members(&cases(character)).next().unwrap_or(character);
        *self.first_cases.entry(character).or_insert_with(first)
    }

    /// Folds the window at `base`, and says whether `folded` has its offsets. That fails only for a
    /// few characters, such as the Kelvin sign, which is longer than `K`.
    fn fold(&mut self, base: usize, bytes: &[u8]) -> bool {
        let range = base..base + bytes.len();
        if let Some((_, keeps_widths)) = self.window.as_ref().filter(|window| window.0 == range) {
            return *keeps_widths;
        }
        let mut folded = bytes.to_ascii_uppercase();
        let mut keeps_widths = true;
        if !bytes.is_ascii() {
            let text = std::str::from_utf8(bytes).unwrap_or_default();
            keeps_widths = !text.is_empty();
            for (at, character) in text
                .char_indices()
                .filter(|(_, character)| !character.is_ascii())
            {
                let first = self.first_case(character);
                keeps_widths &= first.len_utf8() == character.len_utf8();
                first.encode_utf8(&mut folded[at..]);
            }
        }
        (self.folded, self.window) = (folded, Some((range, keeps_widths)));
        keeps_widths
    }
}
